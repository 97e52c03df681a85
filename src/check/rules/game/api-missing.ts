import { defineRule } from "../../rule.js";

export default defineRule({
  code: "api-missing",
  severity: "warning",
  summary: "The addon uses a function or table of the game that this client lacks",
  explanation: `Another client has the name, or an earlier patch had it. The rule is silent where the addon tests for the
    name or the client first, or defines the name itself.`,
  wrong: { "Core.lua": 'print(IsAddOnLoaded("Teapot"))' },
  right: { "Core.lua": 'print(C_AddOns.IsAddOnLoaded("Teapot"))' },
  exampleGame: { retail: { functions: ["print", "C_AddOns.IsAddOnLoaded"], older: { functions: ["IsAddOnLoaded"] } } },
  word: ({ name }: { name: string }) => [
    `this client has no ${name}`,
    "Use what has replaced it, or test that it exists first.",
  ],
});
