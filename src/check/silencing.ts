import { type BlockSyntax, syntaxOfPath } from "../addon/block-markers.js";
import { embeddedLua, uiXmlOf } from "../addon/xml.js";
import { lexLua } from "../lua/lexer.js";
import { splitLines } from "../tree/lines.js";
import { BOM, lineFinder } from "../tree/text.js";
import { perFile, type TreeFile } from "../tree/tree.js";

const MARK = "addonsmith-ignore";
const CODES = /^(?:--(?:\[=*\[|-*)|<!--|#)\s*addonsmith-ignore\s*:\s*([\w-]*\w(?:\s*,\s*[\w-]*\w)*)/i;
const XML_COMMENT = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<!--[\s\S]*?(?:-->|$)/g;

interface Comment {
  readonly text: string;
  readonly firstLine: number;
  readonly lastLine: number;
  /** No code shares its lines, so it speaks of the line below. */
  readonly alone: boolean;
}

function commentsAt(spans: Iterable<{ start: number; end: number }>, source: string, firstLine = 1): Comment[] {
  const lineAt = lineFinder(source);
  const isBlankFrom = (from: number, step: 1 | -1): boolean => {
    let at = from;
    while (source[at] === " " || source[at] === "\t") at += step;
    return /[\r\n]/.test(source[at] ?? "\n");
  };
  return Array.from(spans, ({ start, end }) => ({
    text: source.slice(start, end),
    firstLine: firstLine + lineAt(start) - 1,
    lastLine: firstLine + lineAt(end - 1) - 1,
    alone: isBlankFrom(start - 1, -1) && isBlankFrom(end, 1),
  }));
}

function luaComments(source: string, firstLine = 1): Comment[] {
  const comments = [...lexLua(source)].filter(({ kind }) => kind === "comment");
  return commentsAt(comments, source, firstLine);
}

function commentsIn(file: TreeFile, syntax: BlockSyntax): Comment[] {
  const source = file.text().replace(new RegExp(`^${BOM}`), "");
  if (syntax === "lua") return luaComments(source);
  if (syntax === "toc")
    return splitLines(source).map(({ text, number }) => ({ text, firstLine: number, lastLine: number, alone: true }));
  const spans = Array.from(source.matchAll(XML_COMMENT), ({ 0: text, index }) => ({
    start: index,
    end: index + text.length,
  }));
  const { root } = uiXmlOf(file);
  const scripts = root ? embeddedLua(root, file.text()) : [];
  return [...commentsAt(spans, source), ...scripts.flatMap((script) => luaComments(script.source, script.line))];
}

/** Line to the codes that are silenced on it. */
function readSilenced(file: TreeFile, syntax: BlockSyntax): Map<number, string[]> {
  const silenced = new Map<number, string[]>();
  if (!file.readLines().includes(MARK)) return silenced;
  const add = (line: number, codes: readonly string[]): void =>
    void silenced.set(line, [...(silenced.get(line) ?? []), ...codes]);
  for (const { text, firstLine, lastLine, alone } of commentsIn(file, syntax)) {
    const codes = CODES.exec(text)?.[1]
      ?.toLowerCase()
      .split(/\s*,\s*/);
    if (!codes) continue;
    add(firstLine, codes);
    // Such comments may be stacked, so what the ones above said is handed down too.
    if (alone) add(lastLine + 1, silenced.get(firstLine) ?? []);
  }
  return silenced;
}

const silencedIn = perFile(() => new Map<BlockSyntax, Map<number, string[]>>());

/**
 * Whether an `addonsmith-ignore` comment covers this line of the file as it ships. A finding about the whole file has
 * no line, and such a comment anywhere in the file covers it.
 */
export function isSilenced(code: string, path: string, file: TreeFile, line: number | undefined): boolean {
  const syntax = syntaxOfPath(path);
  if (!syntax) return false;
  const silenced = silencedIn(file).get(syntax) ?? readSilenced(file, syntax);
  silencedIn(file).set(syntax, silenced);
  return (line === undefined ? [...silenced.values()].flat() : (silenced.get(line) ?? [])).includes(code);
}
