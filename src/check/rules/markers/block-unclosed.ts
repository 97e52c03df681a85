import { defineRule } from "../../rule.js";
import { type MarkerFacts, markersThatAre } from "./blocks.js";

export default defineRule({
  code: "block-unclosed",
  severity: "error",
  summary: "A build block has no end marker",
  explanation: `The build would switch off, or cut out, the rest of the file. In your own files this stops a build even
    with \`--no-check\`.`,
  wrong: { "Core.lua": '--@debug@\nprint("Boiling")' },
  right: { "Core.lua": '--@debug@\nprint("Boiling")\n--@end-debug@' },
  word: (f: MarkerFacts) => [`the ${f.written} block is never closed`, `Add ${f.expected} where it ends.`],
  check: markersThatAre("unclosed"),
});
