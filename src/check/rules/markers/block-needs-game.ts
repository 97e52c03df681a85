import { defineRule } from "../../rule.js";

const TOC = "## Interface: 120105, 11509\nCore.lua";

/** Reported by the build, in package/steps/project-files.ts. */
export default defineRule({
  code: "block-needs-game",
  severity: "error",
  summary: "`package` met a `version-` block in a build for several games",
  explanation: `One zip cannot have the block both on and off. Build each game apart with \`-g\`, or test for the game when
    the addon runs. This stops a build even with \`--no-check\`.`,
  wrong: { "Kettle.toc": TOC, "Core.lua": '--@version-classic@\nprint("Classic")\n--@end-version-classic@' },
  right: { "Kettle.toc": TOC, "Core.lua": 'if WOW_PROJECT_ID == WOW_PROJECT_CLASSIC then print("Classic") end' },
  examplesAre: "packaged",
  word: (f: { written: string }) => [
    `${f.written} cannot be decided in a build for several games`,
    "Build one game with -g, or test WOW_PROJECT_ID in Lua and [AllowLoadGameType] in the TOC.",
  ],
});
