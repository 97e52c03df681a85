import { isUtf8 } from "node:buffer";
import { glanceAt } from "../../../addon/glance.js";
import { tocOf } from "../../../addon/toc.js";
import { fromByteString } from "../../../tree/text.js";
import { perFile } from "../../../tree/tree.js";
import { type DescribedExample, defineRule, likeMore } from "../../rule.js";
import { findInOwnFiles, placesIn, type ReadFile } from "../files/read-files.js";
import { stringsIn } from "../lua/string-literals.js";

const isInvalid = (text: string): boolean => /[\x80-\xff]/.test(text) && !isUtf8(fromByteString(text));

/** A word with an accent, or one of another script. A lone byte is more likely a separator. */
const WORD = /[A-Za-z][\x80-\xff]|[\x80-\xff][A-Za-z\x80-\xff]/;
const CONTROL_CHARACTER = /[^\t\r\n -\xff]/;

const linesInLua = perFile((file) => {
  const invalid = stringsIn(file).filter(({ text }) => isInvalid(text));
  const holdsPackedData = invalid.some(({ text }) => CONTROL_CHARACTER.test(text));
  return holdsPackedData
    ? []
    : invalid
        .filter(({ text }) => WORD.test(text))
        .map(({ line, text }) => line + text.split(/\r\n?|\n/).findIndex(isInvalid));
});

const linesInToc = perFile((file) =>
  tocOf(file).directives.flatMap(({ name, line }) =>
    /^(Title|Notes|Category)\b/i.test(name) && isInvalid(line.text) ? line.number : [],
  ),
);

const savedAs = (name: string, encoding: "latin1" | "utf8"): DescribedExample => ({
  inWords: `deDE.lua holds the string "Grüner Tee", and is saved as ${name}.`,
  files: () => ({ "deDE.lua": Buffer.from('local _, ns = ...\nns.green = "Grüner Tee"', encoding) }),
});

export default defineRule({
  code: "text-not-utf8",
  severity: "warning",
  summary: "A string in Lua, or a title or note in a TOC, is not UTF-8",
  explanation: `The client shows such text with question marks or boxes, or cuts it off, and it never equals a name that
    the game gives. The file was saved as Latin-1, Windows-1251, GBK or the like. Comments do not matter, and strings of
    packed data are not judged.`,
  wrong: savedAs("Latin-1", "latin1"),
  right: savedAs("UTF-8", "utf8"),
  word: ({ others }: { others: number }) => [
    `the text on this line${likeMore(others)} is not UTF-8, so players see it garbled`,
    "Open the file in the encoding that it has, and save it as UTF-8.",
  ],
  cause: () => "file",
  check(subject, report) {
    const find = ({ syntax, file }: ReadFile) =>
      syntax === "xml" || glanceAt(file).isUtf8 ? [] : (syntax === "lua" ? linesInLua : linesInToc)(file);
    for (const [read, lines] of findInOwnFiles(subject, find)) {
      const [first, ...related] = [...new Set(lines)]
        .map((line) => ({ ...read, line }))
        .filter((place) => !subject.findings.passesOver("text-not-utf8", place));
      if (first)
        for (const place of placesIn(read, first.line)) report({ ...place, related }, { others: related.length });
    }
  },
});
