import { defineRule } from "../../rule.js";
import { type Exclusion, referencePlace } from "../../subject.js";
import { absentFiles } from "./absent.js";

export default defineRule({
  code: "file-excluded",
  severity: "error",
  summary: "A TOC or XML file names a file that exists, but is left out of the package",
  explanation: `The addon works in your checkout and fails for players. A file is left out if \`ignore\` or \`alpha-only\`
    matches it, if it is not under version control, or if a part of its path starts with a dot.`,
  wrong: {
    ".pkgmeta": "ignore:\n  - Debug.lua",
    "Kettle.toc": "## Interface: 120105\nDebug.lua",
    "Debug.lua": 'print("Debugging")',
  },
  right: {
    ".pkgmeta": "ignore:\n  - Debug.lua",
    "Kettle.toc": "## Interface: 120105\n#@do-not-package@\nDebug.lua\n#@end-do-not-package@",
    "Debug.lua": 'print("Debugging")',
  },
  word(f: { written: string; exclusion: Exclusion }) {
    const [reason, fix] = exclusionWords(f.exclusion);
    return [`${f.written} exists but is excluded from the package: ${reason}`, fix];
  },
  cause: ({ written }) => written,
  check(subject, report) {
    for (const { graph, absent } of absentFiles(subject))
      for (const { node, exclusion } of absent)
        if (exclusion)
          report(referencePlace(subject.tree, node, graph.flavour), { written: node.reference.written, exclusion });
  },
});

function exclusionWords(exclusion: Exclusion): readonly [reason: string, fix: string] {
  if (exclusion.by === "ignore")
    return [
      `the ignore pattern "${exclusion.pattern}" matches it`,
      "Narrow the pattern, or put the reference in a do-not-package block.",
    ];
  if (exclusion.by === "alpha-only")
    return [`the alpha-only pattern "${exclusion.pattern}" matches it`, "Put the reference in an alpha block."];
  if (exclusion.by === "hidden") return ["a part of its path starts with a dot", "Rename it."];
  return ["it is not under version control", "Add it to the repository, or list it under plain-copy or externals."];
}
