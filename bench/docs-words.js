// Counts, word by word, how much of the comments above public functions reaches the pages. It finds those functions
// with patterns of its own, so that it does not share the reader's blind spots.
// Usage: node bench/docs-words.js [--details] [--product CHECKOUT] LIBRARY...     (`npm run build` first)
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import fastGlob from "fast-glob";
import MarkdownIt from "markdown-it";
import { bin, printRow, requireArguments } from "./measure.js";

const { values: flags, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: { details: { type: "boolean" }, product: { type: "string", default: join(bin, "../..") } },
});
requireArguments(folders.length > 0, "docs-words.js [--details] [--product CHECKOUT] LIBRARY...");
const { readDocs, renderDocs } = await import(pathToFileURL(resolve(flags.product, "dist/index.js")).href);

const NOT_THE_LIBRARY = [
  "**/{lib,libs,test,tests,spec,example,examples,archive,tools,docs,LibStub,CallbackHandler-1.0}/**",
  "**/{test*,LibStub,CallbackHandler-1.0,ChatThrottleLib}.lua",
];
const STRING_OR_COMMENT = /(?:--)?\[(=*)\[.*?\]\1\]|--[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/gs;
const DEFINITION =
  /^(\s*)(?:function\s+(?:([\w.]+)[.:])?(\w+)\s*\(|([\w.]+)\.(\w+)\s*=\s*(?:function\b|(\w+)\s*;?\s*$))/;
/** Marks that give a comment its structure. A page says the same with headings of its own. */
const STRUCTURE =
  /(?:@diagnostic|luacheck:|GLOBALS:).*|@class\s+function|@[\w-]+@?(?:\[opt(?:chain)?)?|#[A-Z_]{5,}|<\/?(?:br|pre|tt|code|nowiki) ?\/?>|```\w*|&\w+;|^[-*\s]*(?:arg(?:ument)?s?|param(?:eter)?s?|returns?(?: values)?|notes?|remarks|examples?|usage)\**:/gim;

const wordsOf = (text) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
const isPublicName = (name) => /^[A-Za-z]/.test(name) && /[a-z]/.test(name) && !/^On[A-Z]/.test(name);

/** Each line twice: its code, without strings, and its comment. */
function linesOf(source) {
  const blank = (text) => text.replace(/[^\n]/g, " ");
  const code = source.replace(STRING_OR_COMMENT, (text) => (text.startsWith("--") ? "\0" : '"') + blank(text.slice(1)));
  const inComment = source.replace(STRING_OR_COMMENT, (text) =>
    text.startsWith("--") ? text.replace(/^.*$/gm, "\0") : blank(text),
  );
  const [codeLines, marks] = [code.replaceAll("\0", " ").split("\n"), inComment.split("\n")];
  return source.split("\n").map((text, index) => {
    const isComment = codeLines[index].trim() === "" && marks[index].includes("\0");
    return { code: codeLines[index], comment: isComment ? text : undefined };
  });
}

function commentAbove(lines, index) {
  let start = index;
  while (lines[start - 1]?.comment !== undefined) start -= 1;
  return lines
    .slice(start, index)
    .map(({ comment }) => comment)
    .join("\n");
}

function registeredIn(source) {
  const code = source.replace(STRING_OR_COMMENT, " ");
  const calls = /([\w.]+)(?:\s*,\s*\w+)?\s*=[^=\n]*:NewLibrary\s*\(|AceLibrary:Register\(\s*(\w+)/g;
  return [...code.matchAll(calls)].slice(0, 1).map((match) => match[1] ?? match[2]);
}

/** Those on a registered table; and those on any other table, or global, that start at the margin. */
function publicFunctions(source, registered) {
  const lines = linesOf(source);
  const code = lines.map((line) => line.code).join("\n");
  const locals = new Set(
    [...code.matchAll(/\blocal\s+(\w+(?:\s*,\s*\w+)*)/g)].flatMap(([, list]) => list.split(/\W+/)),
  );
  const hiddenFrom = lines.findIndex(({ comment }) => comment?.includes("#NODOC_DEFAULT"));
  return lines.flatMap((line, index) => {
    const match = DEFINITION.exec(line.code);
    if (!match) return [];
    const [indent, owner, name, exported] = [match[1], match[2] ?? match[4], match[3] ?? match[5], match[6]];
    const original = exported && lines.findIndex((each) => each.code.includes(`local function ${exported}(`));
    const inLibrary = registered.includes(owner);
    if (original === -1 || !isPublicName(name) || (!owner && locals.has(name)) || (indent && !inLibrary)) return [];
    const comment = (exported && commentAbove(lines, original)) || commentAbove(lines, index);
    const isHidden = /#NODOC|@(?:private|package|local)\b/.test(comment) || (hiddenFrom >= 0 && index > hiddenFrom);
    if (isHidden && !/#(?:FORCE|EXPLICIT)_DOC/.test(comment)) return [];
    return [{ name, inLibrary, line: index + 1, words: wordsOf(comment.replace(STRUCTURE, " ")) }];
  });
}

const markdown = new MarkdownIt({ html: true });
const RENDERERS = { html: (text) => text, markdown: (text) => markdown.render(text) };
const visible = (html) =>
  html
    .replace(/<(?:a href|img src)="(http[^"]*)"/g, " $1 <a")
    .replace(/<[^>]*>/g, " ")
    .replace(/&#?\w+;/g, " ");

/** The words under the headings that name the function: words elsewhere on the page do not count. */
function shownFor(name, html) {
  const heading = new RegExp(`^<h3[^>]*>(?:<[^>]*>|[\\w.:-])*?\\b${name}(?:<[^>]*>)*\\(`);
  const sections = html.split(/(?=<h[123][ >])/).filter((section) => heading.test(section));
  return sections.length > 0 ? wordsOf(visible(sections.join(" "))) : undefined;
}

function lacking(words, shown) {
  const available = new Set(shown);
  return words.filter((word) => !available.has(word));
}

async function measure(folder) {
  const { model, warnings } = await readDocs([folder]).catch(() => ({ model: { pages: [] }, warnings: [] }));
  const paths = fastGlob.sync("**/*.lua", { cwd: folder, ignore: NOT_THE_LIBRARY, caseSensitiveMatch: false });
  const textOf = (path) => readFileSync(join(folder, path), "utf8").replace(/\r\n?/g, "\n");
  const registered = paths.flatMap((path) => registeredIn(textOf(path)));
  const tally = { words: 0, shown: 0, warned: 0, lost: 0, methods: 0, missing: 0, errors: 0 };
  const details = [];
  for (const path of paths) {
    const page = model.pages.find(({ kind, source }) => kind === "module" && `/${path}`.endsWith(`/${source}`));
    const pages = Object.entries(RENDERERS).map(([format, toHtml]) =>
      page ? toHtml([...renderDocs({ version: 1, pages: [page] }, format).values()][0]) : "",
    );
    const messages = warnings.filter(({ file }) => file === join(folder, path)).map(({ message }) => message);
    const isFileNamed = !page && warnings.some(({ message }) => message.includes(path));
    for (const { name, inLibrary, line, words } of publicFunctions(textOf(path), registered)) {
      const shown = pages.map((html) => shownFor(name, html));
      const absent = shown.map((each) => lacking(words, each)).sort((a, b) => b.length - a.length)[0];
      const isNamed = isFileNamed || messages.some((message) => new RegExp(`(?:[.:]|: |, |^)${name}\\b`).test(message));
      tally.words += words.length;
      tally.shown += words.length - absent.length;
      tally[isNamed ? "warned" : "lost"] += absent.length;
      tally.methods += Number(inLibrary);
      tally.missing += Number(inLibrary && !shown[0]);
      if (inLibrary && !shown[0]) details.push(`${path}:${line}: ${name} is missing`);
      if (absent.length > 0)
        details.push(`${path}:${line}: ${name} ${isNamed ? "warned" : "LOST"}: ${absent.join(" ")}`);
    }
  }
  const command = [resolve(flags.product, "bin/addonsmith.js"), "docs", ".", "--check", "--json"];
  const { stdout } = spawnSync(process.execPath, command, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28 });
  for (const { severity, file, line, message } of JSON.parse(stdout || "{}").findings ?? []) {
    if (severity !== "error") continue;
    tally.errors += 1;
    details.push(`${file}:${line}: error: ${message}`);
  }
  return { name: basename(folder), tally, details };
}

const results = [];
for (const folder of folders) results.push(await measure(resolve(folder)));
const total = {};
for (const [key, count] of results.flatMap(({ tally }) => Object.entries(tally)))
  total[key] = (total[key] ?? 0) + count;
printRow("Library", "Words", "On the page", "In a warning", "Lost", "Kept", "Methods", "Missing", "Errors");
printRow(...Array(9).fill("---"));
for (const { name, tally } of [...results, { name: "All", tally: total }]) {
  const { words, shown, warned, lost, methods, missing, errors } = tally;
  const kept = words === 0 ? "-" : `${(100 - (100 * lost) / words).toFixed(1)}%`;
  printRow(name, words, shown, warned, lost, kept, methods, missing, errors);
}
for (const { name, details } of flags.details ? results : []) {
  for (const detail of details) console.log(`${name}/${detail.slice(0, 240)}`);
}
