import { defineRule } from "../../rule.js";

const LIBRARY = {
  "Libs/AceLocale.lua": `-- A stand-in for AceLocale-3.0.
AceLocale = {}
function AceLocale:NewLocale(addon, language)
  if language == GetLocale() then return {} end
end`,
};

const german = (guard: string): Record<string, string> => ({
  ...LIBRARY,
  "deDE.lua": `local L = AceLocale:NewLocale("Kettle", "deDE")\n${guard}L.Pot = "Kanne"`,
});

export default defineRule({
  code: "translation-misused",
  severity: "error",
  summary: "A translation does not test what AceLocale's NewLocale gave it, or reads from that",
  explanation: `\`NewLocale\` returns nil on a client in any other language, so a file without a test fails for nearly every
    player. In its own language, it returns a table that can only be written to.`,
  wrong: german(""),
  right: german("if not L then return end\n"),
  word: (f: { language: string; misuse: "unguarded" | "read"; path: string }) =>
    f.misuse === "unguarded"
      ? [
          `NewLocale returns nil here unless the client is in ${f.language}, and this file goes on to use it`,
          'Add "if not L then return end" after this line.',
        ]
      : [
          "this reads a phrase from what NewLocale returned, which can only be written to",
          "Write the phrase out, or keep it in a local.",
        ],
  cause: ({ path, misuse }) => [path, misuse],
  checkLogin: ({ cause, place }) =>
    cause.kind === "translation" ? { language: cause.name, misuse: cause.misuse, path: place.path } : undefined,
});
