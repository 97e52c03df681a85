import { glanceAt } from "../../../addon/glance.js";
import { defineRule } from "../../rule.js";
import { judgedTocs } from "../tocs/judged.js";
import { filesRead, placesIn } from "./read-files.js";

export default defineRule({
  code: "file-encoding",
  severity: "error",
  summary: "A file that the game reads is UTF-16 or UTF-32",
  explanation: `The client gets nothing out of such a file. Notepad calls UTF-16 "Unicode", and \`>\` in Windows
    PowerShell writes it.`,
  wrong: {
    inWords: "Core.lua is saved as UTF-16.",
    files: () => ({ "Core.lua": Buffer.from('\uFEFFprint("Ready")', "utf16le") }),
  },
  right: { inWords: "Core.lua is saved as UTF-8.", files: () => ({ "Core.lua": 'print("Ready")' }) },
  word: (f: { encoding: string }) => [
    `the file is ${f.encoding.toUpperCase()}, which the game does not read`,
    "Save it as UTF-8.",
  ],
  check(subject, report) {
    for (const { path, file } of subject.addons.flatMap(judgedTocs)) {
      const encoding = glanceAt(file).wideEncoding;
      if (encoding) report({ path, file }, { encoding });
    }
    for (const read of filesRead(subject)) {
      const encoding = glanceAt(read.file).wideEncoding;
      if (encoding) for (const place of placesIn(read)) report(place, { encoding });
    }
  },
});
