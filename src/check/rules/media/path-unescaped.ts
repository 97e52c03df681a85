import { glanceAt } from "../../../addon/glance.js";
import { decodeByteString } from "../../../tree/text.js";
import { perFile } from "../../../tree/tree.js";
import { defineRule, likeMore } from "../../rule.js";
import { findInOwnFiles, placesIn, type ReadFile } from "../files/read-files.js";
import { stringsIn } from "../lua/string-literals.js";

const BACKSLASH = 0x5c;
const LONGEST_PATH = 260;
/** What ends a string, or a path inside one, as in `|TInterface\\Icons\\Cup:16|t`. */
const BOUNDS = new Set(Buffer.from("\"'|:\r\n"));
const IN_GAME_FOLDER = /^\\*(interface|fonts|sound|world|spells|creature|textures)\\/i;
const MEDIA_FILE = /^[\w !.\\/-]+\.(tga|blp|png|jpe?g|ttf|otf|ogg|mp3|wav|m2|mdx)$/i;

/** `at` is where a backslash stands that Lua will take for an escape. */
function isSlip(path: string, at: number): boolean {
  const [before, after] = [path.slice(0, at), path.slice(at + 1)];
  const [isInGameFolder, isMedia] = [IN_GAME_FOLDER.test(path), MEDIA_FILE.test(path)];
  if (/^\d/.test(after)) return isMedia && /^\d{1,2}\D/.test(after);
  // A message may well break its line after a word such as "Interface", or before a file's name.
  if (/^[nrt]/.test(after))
    return (
      /^[nrt][a-z]/.test(after) &&
      !path.includes(" ") &&
      (isInGameFolder ? isMedia || before.includes("\\") : isMedia && !/^n/.test(after))
    );
  return isInGameFolder || isMedia;
}

/** The stretch around a backslash, if it is a path that the backslash spoils. It may yet be in a comment. */
function spoiltPathAt(bytes: Buffer, at: number): { path: string; end: number } | undefined {
  let [start, end] = [at, at];
  while (start > 0 && at - start < LONGEST_PATH && !BOUNDS.has(bytes[start - 1] ?? 0)) start--;
  while (end < bytes.length && end - at < LONGEST_PATH && !BOUNDS.has(bytes[end] ?? 0)) end++;
  const opener = bytes.toString("latin1", Math.max(0, start - 1), start + 1);
  if (opener === "|T") start++;
  else if (!/^["']/.test(opener)) return undefined;
  const path = bytes.toString("latin1", start, end);
  return isSlip(path, at - start) ? { path, end } : undefined;
}

const spoiltPathsIn = perFile((file) => {
  const bytes = file.readLines();
  const suspects: { at: number; path: string }[] = [];
  for (let at = bytes.indexOf(BACKSLASH); at >= 0; at = bytes.indexOf(BACKSLASH, at)) {
    const found = /[\w!]/.test(String.fromCharCode(bytes[at + 1] ?? 0)) ? spoiltPathAt(bytes, at) : undefined;
    if (found) suspects.push({ at, path: decodeByteString(found.path) });
    at = found?.end ?? at + 2;
  }
  if (suspects.length === 0) return [];
  const strings = stringsIn(file);
  let next = 0;
  return suspects.flatMap(({ at, path }) => {
    while ((strings[next]?.end ?? Number.POSITIVE_INFINITY) <= at) next++;
    const string = strings[next];
    return string && string.start < at && !string.text.startsWith("[") ? { path, line: string.line } : [];
  });
});

const showing = (path: string): Record<string, string> => ({ "Core.lua": `local _, ns = ...\nns.icon = "${path}"` });

export default defineRule({
  code: "path-unescaped",
  severity: "warning",
  summary: "A path in a quoted Lua string has single backslashes",
  explanation: `Lua 5.1 drops such a backslash without a word, or makes a control character of it. The client finds no
    file, so the texture, font or sound is missing. A string in \`[[ ]]\` keeps its backslashes.`,
  wrong: showing(String.raw`Interface\Icons\INV_Drink_15`),
  right: showing(String.raw`Interface\\Icons\\INV_Drink_15`),
  word: ({ path, others }: { path: string; others: number }) => [
    `Lua drops the single backslashes in "${path}"${likeMore(others)}, so the file is not found`,
    `Write "${path.replace(/\\+/g, "\\\\")}".`,
  ],
  cause: ({ path }) => path,
  check(subject, report) {
    const find = ({ syntax, file }: ReadFile) =>
      syntax === "lua" && glanceAt(file).hasBackslash ? spoiltPathsIn(file) : [];
    for (const [read, spoilt] of findInOwnFiles(subject, find)) {
      const [first, ...related] = spoilt
        .map(({ path, line }) => ({ ...read, line, written: path }))
        .filter((place) => !subject.findings.passesOver("path-unescaped", place));
      if (!first) continue;
      for (const place of placesIn(read, first.line))
        report({ ...place, related }, { path: first.written, others: related.length });
    }
  },
});
