import { withAddonName } from "../../../lua/outline/values.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";

const saving = (name: string): Record<string, string> => ({
  "Kettle.toc": `## Interface: 120105\n## Dependencies: Ace3\n## SavedVariables: ${name}\nCore.lua`,
  "Core.lua": `local Kettle = LibStub("AceAddon-3.0"):NewAddon("Kettle")
function Kettle:OnInitialize()
  self.db = LibStub("AceDB-3.0"):New("KettleDB")
end`,
});

export default defineRule({
  code: "settings-not-saved",
  severity: "warning",
  summary: "AceDB keeps its settings in a variable that no TOC saves",
  explanation: "Players lose their settings at each logout, and see no error.",
  wrong: saving("KettleDb"),
  right: saving("KettleDB"),
  word: ({ name, near }: { name: string; near: string | undefined }) => [
    `AceDB keeps its settings in ${name}, which no TOC saves, so they are lost at logout`,
    near ? `The TOC saves ${near}: use one spelling in both places.` : `Add "## SavedVariables: ${name}" to the TOC.`,
  ],
  cause: ({ name }) => name,
  checkCode({ name: addon, clients, code, origins, savedVariables }, report) {
    for (const call of code.callsNamed("New")) {
      const [file, given] = [code.fileAt(call), call.args[1]];
      // A library's own database is saved only when it is installed by itself.
      if (typeof given !== "string" || file.addon !== addon || file.isLibrary) continue;
      const name = withAddonName(given, addon);
      if (savedVariables.has(name) || origins.libraryOf(call.args[0]) !== "AceDB-3.0") continue;
      for (const client of clients)
        if (client.loads(file) && !client.isGuarded(call))
          report(call, { name, near: nearest(name, savedVariables) }, { client });
    }
  },
});
