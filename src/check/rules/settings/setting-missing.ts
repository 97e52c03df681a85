import { defineRule } from "../../rule.js";

const counting = (first: string): Record<string, string> => ({
  "Kettle.toc": "## Interface: 120105\n## SavedVariables: KettleDB\nCore.lua",
  "Core.lua": `local frame = CreateFrame("Frame")
frame:RegisterEvent("PLAYER_LOGIN")
frame:SetScript("OnEvent", function()
${first}  KettleDB.cups = 0
end)`,
});

export default defineRule({
  code: "setting-missing",
  severity: "error",
  summary: "The addon uses a saved variable, or a part of one, that a new player does not have",
  explanation: `Your own saved variables hide this. addonsmith logs in with none, and then again with what that login
    saved. It is only a warning if code that addonsmith did not run may have made the setting in time.`,
  wrong: counting(""),
  right: counting("  KettleDB = KettleDB or {}\n"),
  word: (f: { name: string; written: string; nearest: string | undefined; isSecond: boolean }) => [
    `the setting ${f.written} is nil here${f.isSecond ? "" : " on a first install"}`,
    f.nearest
      ? `Did you mean ${f.nearest}?`
      : `Give it a default before this line runs, as in "${f.written} = ${f.written} or …".`,
  ],
  cause: ({ name }) => name,
  checkLogin: ({ cause, login }) =>
    cause.kind === "setting"
      ? { name: cause.name, written: cause.written, nearest: cause.nearest, isSecond: login === "second" }
      : undefined,
});
