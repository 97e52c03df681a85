import { defineRule } from "../../rule.js";
import { type MarkerFacts, markersThatAre } from "./blocks.js";

export default defineRule({
  code: "block-unopened",
  severity: "error",
  summary: "The end marker of a build block has no start",
  explanation: "What was meant to be in the block always ships. In a TOC this is a warning.",
  wrong: { "Core.lua": 'print("Boiling")\n--@end-debug@' },
  right: { "Core.lua": '--@debug@\nprint("Boiling")\n--@end-debug@' },
  word: (f: MarkerFacts) => [
    `${f.written} closes no block`,
    `Add ${f.expected} where the block starts, or remove this marker.`,
  ],
  check: markersThatAre("unopened"),
});
