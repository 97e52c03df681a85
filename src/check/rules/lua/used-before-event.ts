import { defineRule } from "../../rule.js";

const handler = (body: string): string => `local _, ns = ...
local frame = CreateFrame("Frame")
frame:RegisterEvent("PLAYER_LOGIN")
frame:SetScript("OnEvent", function()
  ${body}
end)`;

export default defineRule({
  code: "used-before-event",
  severity: "warning",
  summary: "A file uses something as it loads, and only an event's handler makes it",
  explanation: `All of an addon's files run before its first event, and before the game loads its saved variables, so
    the file stops at that line. It is an error if nothing that addonsmith left out could have made the thing in time.`,
  wrong: { "Core.lua": `${handler("ns.settings = { cups = 2 }")}\nprint(ns.settings.cups)` },
  right: { "Core.lua": handler("ns.settings = { cups = 2 }\n  print(ns.settings.cups)") },
  word: (f: { used: string; event: string }) => [
    `${f.used} is used while this file loads, but it is nil until ${f.event}`,
    `Move this code to a handler of ${f.event}, or of a later event.`,
  ],
  cause: ({ used }) => used,
  checkLogin: ({ cause }) => (cause.kind === "late-event" ? { used: cause.name, event: cause.event } : undefined),
});
