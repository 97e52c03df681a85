import { defineRule } from "../../rule.js";

export default defineRule({
  code: "event-missing",
  severity: "warning",
  summary: "The addon registers an event that this client lacks",
  explanation: "`RegisterEvent` raises an error, and the rest of the file or handler does not run.",
  wrong: { "Core.lua": 'CreateFrame("Frame"):RegisterEvent("LEARNED_SPELL_IN_TAB")' },
  right: { "Core.lua": 'CreateFrame("Frame"):RegisterEvent("LEARNED_SPELL_IN_SKILL_LINE")' },
  exampleGame: {
    retail: {
      functions: ["CreateFrame"],
      events: ["LEARNED_SPELL_IN_SKILL_LINE"],
      widgets: { Frame: { methods: ["RegisterEvent"] } },
      older: { events: ["LEARNED_SPELL_IN_TAB"] },
    },
  },
  word: (f: { name: string }) => [
    `this client has no event ${f.name}, and registering it raises an error`,
    "Remove it, or register it only if C_EventUtils.IsEventValid says so.",
  ],
  checkLogin: ({ cause }) => (cause.kind === "event" ? { name: cause.name } : undefined),
});
