import { defineRule } from "../../rule.js";

const greeting = (lookUp: string): Record<string, string> => ({
  "Core.lua": `local names = { enUS = { title = "Kettle" }, deDE = { title = "Kessel" } }\nprint(${lookUp}.title)`,
});

export default defineRule({
  code: "language-unhandled",
  severity: "error",
  summary: "The addon looks its language up in a table that lacks some, and has no fallback",
  explanation: "The addon fails at login for every player whose client is in a language that the table does not have.",
  wrong: greeting("names[GetLocale()]"),
  right: greeting("(names[GetLocale()] or names.enUS)"),
  word: ({ name }: { name: string }) => [
    `${name} has no entry for the player's language`,
    `Fall back on another, as in "${name}[GetLocale()] or ${name}.enUS".`,
  ],
  checkLogin: ({ cause }) => (cause.kind === "language" ? { name: cause.name } : undefined),
});
