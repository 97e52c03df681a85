import { defineRule } from "../../rule.js";
import { caseTwins } from "./case-twins.js";

export default defineRule({
  code: "case-collision",
  severity: "error",
  summary: "Two files' paths differ only in letter case",
  explanation: "On Windows and macOS, one overwrites the other as the zip is unpacked.",
  wrong: { "Kettle/Kettle.toc": "## Interface: 120105", "Kettle/Notes.txt": "Milk", "Kettle/notes.txt": "Sugar" },
  right: { "Kettle/Kettle.toc": "## Interface: 120105", "Kettle/Notes.txt": "Milk and sugar" },
  examplesAre: "zipped",
  word: (f: { path: string; other: string }) => [
    `${f.path} and ${f.other} differ only in letter case`,
    "Keep one: on Windows and macOS one overwrites the other.",
  ],
  check({ tree }, report) {
    const hasSource = (path: string): boolean => tree.get(path)?.origin !== undefined;
    for (const [later, earlier] of caseTwins(tree.keys())) {
      // The author can open only the one that was not generated.
      const [path, other] = hasSource(earlier) && !hasSource(later) ? [earlier, later] : [later, earlier];
      report({ path, file: tree.get(path) }, { path, other });
    }
  },
});
