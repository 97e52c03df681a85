import { defineRule } from "../../rule.js";
import { LIB_TEA } from "../libraries/example-library.js";

const REGISTRY = `-- A stand-in for the real library.
local lib = LibStub:NewLibrary("AceConfigRegistry-3.0", 1)
lib.tables = {}
function lib:ValidateOptionsTable(options, name)
  for key, option in pairs(options.args) do
    if not option.name then error(name .. ".args." .. key .. ".name: expected a string", 0) end
  end
end
function lib:RegisterOptionsTable(name, options)
  self.tables[name] = function() self:ValidateOptionsTable(options, name) end
end`;

const registering = (fields: string): Record<string, string> => ({
  "Libs/LibStub.lua": LIB_TEA["Libs/LibStub.lua"],
  "Libs/AceConfigRegistry.lua": REGISTRY,
  "Options.lua": `LibStub("AceConfigRegistry-3.0"):RegisterOptionsTable("Kettle", {
  type = "group",
  args = { whistle = { ${fields} } },
})`,
});

export default defineRule({
  code: "options-invalid",
  severity: "warning",
  summary: "AceConfig would refuse the options that the addon registers",
  explanation: `The library objects only when a player opens the panel, which then stays empty. addonsmith has the addon's own
    copy of AceConfigRegistry-3.0 judge the options as they are after login, so that library must be in the package.`,
  wrong: registering('type = "toggle"'),
  right: registering('type = "toggle", name = "Whistle"'),
  word: (f: { option: string; error: string }) => [
    `AceConfig refuses this option when the panel opens: ${f.error}`,
    f.error.endsWith("unknown parameter")
      ? "Mend that key's spelling, or remove it. Data of your own can go under the key arg."
      : "Give that key a value of the type that the message names.",
  ],
  cause: ({ option }) => option,
  checkLogin: ({ cause, error = "" }) => (cause.kind === "options" ? { option: cause.name, error } : undefined),
});
