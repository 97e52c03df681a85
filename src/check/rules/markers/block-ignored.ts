import { defineRule } from "../../rule.js";
import { type MarkerFacts, markersThatAre } from "./blocks.js";

export default defineRule({
  code: "block-ignored",
  severity: "warning",
  summary: "Both markers of a build block have a space in them",
  explanation: "They are plain comments then, so the code between them is always on.",
  wrong: { "Core.lua": '-- @debug@\nprint("Boiling")\n-- @end-debug@' },
  right: { "Core.lua": '--@debug@\nprint("Boiling")\n--@end-debug@' },
  word: (f: MarkerFacts) => [
    `the ${f.written} block has no effect, because of the spaces in its markers`,
    `Write it exactly as ${f.expected}`,
  ],
  check: markersThatAre("ignored"),
});
