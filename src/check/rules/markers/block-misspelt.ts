import { defineRule } from "../../rule.js";
import { type MarkerFacts, markersThatAre } from "./blocks.js";

export default defineRule({
  code: "block-misspelt",
  severity: "error",
  summary: "The marker of a build block is nearly right, or only one of a pair is",
  explanation: `The build would act on half of the block, or on none of it. In your own files this stops a build even
    with \`--no-check\`. In a TOC, a misspelt pair around nothing but directives is only a warning: those always ship.`,
  wrong: { "Core.lua": '--@debgu@\nprint("Boiling")\n--@end-debug@' },
  right: { "Core.lua": '--@debug@\nprint("Boiling")\n--@end-debug@' },
  word: (f: MarkerFacts) => [`the marker ${f.written} is miswritten`, `Write it exactly as ${f.expected}`],
  check: markersThatAre("misspelt"),
});
