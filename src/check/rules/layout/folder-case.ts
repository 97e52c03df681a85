import { posix } from "node:path";
import { defineRule } from "../../rule.js";
import { caseTwins } from "./case-twins.js";
import { folderPlace, foldersOf } from "./folders.js";

const TOC = { "Kettle/Kettle.toc": "## Interface: 120105" };

export default defineRule({
  code: "folder-case",
  severity: "warning",
  summary: "Two folders differ only in letter case",
  explanation: "They become one folder on Windows and macOS, but stay two on Linux.",
  wrong: { ...TOC, "Kettle/Notes/a.txt": "Milk", "Kettle/notes/b.txt": "Sugar" },
  right: { ...TOC, "Kettle/Notes/a.txt": "Milk", "Kettle/Notes/b.txt": "Sugar" },
  examplesAre: "zipped",
  word: (f: { path: string; other: string }) => [
    `the folders ${f.path} and ${f.other} differ only in letter case`,
    "Spell them alike: they become one folder on Windows and macOS, but stay two on Linux.",
  ],
  check(subject, report) {
    for (const [path, other] of caseTwins(foldersOf(subject).keys())) {
      // Folders under such a pair differ for the same cause.
      if (posix.dirname(path) === posix.dirname(other)) report(folderPlace(subject, path), { path, other });
    }
  },
});
