import { defineRule } from "../../rule.js";

const reading = (key: string): Record<string, string> => ({
  "Kettle.toc": "## Interface: 120105\n## Dependencies: Ace3\nenUS.lua\nCore.lua",
  "enUS.lua": 'local L = LibStub("AceLocale-3.0"):NewLocale("Kettle", "enUS", true)\nL["Boil"] = true',
  "Core.lua": `local L = LibStub("AceLocale-3.0"):GetLocale("Kettle")\nprint(L["${key}"])`,
});

export default defineRule({
  code: "locale-key-missing",
  severity: "warning",
  summary: "The addon reads a phrase that AceLocale's default locale lacks",
  explanation: `AceLocale raises an error there. The rule is silent if the locale is registered as silent, or if some of
    its keys cannot be seen.`,
  wrong: reading("Boli"),
  right: reading("Boil"),
  word: ({ key }: { key: string }) => [
    `the default locale lacks ${JSON.stringify(key)}, so AceLocale raises an error here`,
    "Add the key to the default locale, or mend its spelling.",
  ],
});
