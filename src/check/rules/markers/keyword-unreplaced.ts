import { glanceAt } from "../../../addon/glance.js";
import { VALUE_KEYWORD } from "../../../addon/keywords.js";
import { lineFinder } from "../../../tree/text.js";
import { perFile } from "../../../tree/tree.js";
import { defineRule } from "../../rule.js";
import { legibleFiles, placesIn } from "../files/read-files.js";

const firstKeywordIn = perFile((file) => {
  if (!glanceAt(file).hasAtSign) return undefined;
  const bytes = file.readLines();
  if (!["@project-", "@file-", "@build-"].some((start) => bytes.includes(start))) return undefined;
  const text = bytes.toString("latin1");
  const [match] = text.matchAll(VALUE_KEYWORD);
  return match && { line: lineFinder(text)(match.index), keyword: match[0] };
});

export default defineRule({
  code: "keyword-unreplaced",
  severity: "warning",
  summary: "A loaded file still holds a keyword such as `@project-version@`",
  explanation: `Players would see the keyword itself. Either the folder was never packaged, or the file is one that keeps
    its keywords: one under \`plain-copy\`, or one with an upper-case extension.`,
  wrong: { "Kettle.toc": "## Interface: 120105\n## Version: @project-version@" },
  right: { "Kettle.toc": "## Interface: 120105\n## Version: 1.2.0" },
  word: (f: { keyword: string }) => [
    `${f.keyword} was never replaced`,
    "Package the addon; files under plain-copy, or with an upper-case extension, keep their keywords.",
  ],
  check(subject, report) {
    for (const read of legibleFiles(subject)) {
      const found = firstKeywordIn(read.file);
      if (found) for (const place of placesIn(read, found.line)) report(place, { keyword: found.keyword });
    }
  },
});
