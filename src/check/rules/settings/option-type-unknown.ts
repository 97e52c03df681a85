import { is, outlineAt } from "../../../lua/outline/values.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";

const TYPES = [
  "group",
  "toggle",
  "execute",
  "input",
  "range",
  "select",
  "multiselect",
  "color",
  "keybinding",
  "header",
  "description",
];

const offering = (type: string): Record<string, string> => ({
  "Kettle.toc": "## Interface: 120105\n## Dependencies: Ace3\nOptions.lua",
  "Options.lua": `function Kettle_OpenOptions()
  LibStub("AceConfig-3.0"):RegisterOptionsTable("Kettle", {
    type = "group",
    args = { whistle = { type = "${type}", name = "Whistle", order = 1 } },
  })
end`,
});

export default defineRule({
  code: "option-type-unknown",
  severity: "warning",
  summary: "The type of an AceConfig option is misspelt",
  explanation: `AceConfig refuses the whole panel. This rule reads options wherever they are written, so it also finds those that are
    made only when the panel opens. \`options-invalid\` judges all else about those that exist at login.`,
  wrong: offering("togle"),
  right: offering("toggle"),
  word: ({ name, near }: { name: string; near: string }) => [
    `AceConfig has no type of option "${name}"`,
    `Did you mean "${near}"?`,
  ],
  checkCode({ code, index }, report) {
    if (code.callsNamed("RegisterOptionsTable").length === 0) return;
    const types = index.stores().get("type") ?? [];
    for (const store of types) {
      const { owner, value: name } = store;
      if (typeof name !== "string" || !is(owner, "table") || TYPES.includes(name) || code.fileAt(store).isLibrary)
        continue;
      const near = nearest(name, TYPES, 1);
      // A type that is written again, or is a key somewhere, is one of the addon's own.
      if (!near || code.storesNamed(name).length > 0 || types.some((other) => other !== store && other.value === name))
        continue;
      const keys = outlineAt(store).stores.flatMap((field) => (field.owner === owner ? [field.key] : []));
      if (keys.includes("name") && keys.includes("order")) report(store, { name, near });
    }
  },
});
