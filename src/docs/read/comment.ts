import type { Token } from "../../lua/lexer.js";
import type { Passage } from "../model.js";

export interface CommentLine extends Passage {
  /** Whether it began with `---`, as LuaLS requires of every annotation. */
  readonly tripleDash?: boolean;
  /** Whether it is a row of dashes, stars or the like. */
  readonly rule?: boolean;
}

export const LINE_BREAK = /\r\n|\n\r|\r|\n/;
const DIRECTIVE =
  /^\s*#(AUTODOC_(?:NAMESPACE|MODULE|TABLE|PAGE)|NODOC_DEFAULT|NODOC|FORCE_DOC|EXPLICIT_DOC)(?!\w)(.*)/s;
/** `@debug@`, `@end-alpha@` and the like belong to the packager. */
const BUILD_KEYWORD = /^\s*@[\w-]+(?:\(.*\))?@\s*$/;

/** So do these to linters, formatters and editors. */
const TOOL_REMARK = /^\s*(?:(?:luacheck|selene|stylua|luacov|GLOBALS|vim):)/;

export interface Directive {
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

/** A run of comments with no blank line between them. */
export interface Comment {
  /** Rules of dashes and directives are blank here, so that the lines keep their numbers. */
  readonly lines: CommentLine[];
  readonly directives: Directive[];
  /** Whether it has the opening by which LuaDoc and LuaLS tell documentation from a remark. */
  marked: boolean;
  /** Whether it opens with a rule of dashes, which LuaDoc accepts as well but banners also use. */
  readonly ruled: boolean;
  /** Whether it opens with `---` alone on a line, which is documentation to LuaDoc and a short rule to Autodoc. */
  readonly bare: boolean;
  /** The line of a `]]` that was meant to close a link or a string, but ends the comment. */
  cutAt?: number | undefined;
  /** The line of the last `local` that it reaches across. */
  localAt?: number | undefined;
  /** The index in `lines` at which its first block comment starts. */
  blockAt?: number | undefined;
  /** The index of the token that follows it. */
  next: number;
}

function withoutClosingDashes(text: string): string {
  let end = text.length;
  while (text[end - 1] === "-") end -= 1;
  return text.length - end >= 2 ? text.slice(0, end) : text;
}

function linesOf(token: Token): CommentLine[] {
  const opener = /^--\[=*\[/.exec(token.text)?.[0];
  if (opener === undefined) {
    const tripleDash = /^---(?!-)/.test(token.text);
    return [{ text: token.text.slice(tripleDash ? 3 : 2), line: token.line, tripleDash }];
  }
  const body = token.text.slice(opener.length, token.unfinished ? undefined : 2 - opener.length);
  const lines = withoutClosingDashes(body.replace(/^-+/, "")).split(LINE_BREAK);
  const endsInRule = (text: string, index: number) => text === "" && index === lines.length - 1 && body.endsWith("---");
  return lines.map((text, index) => ({ text, line: token.line + index, rule: endsInRule(text, index) }));
}

export const isBlock = ({ text }: Token): boolean => /^--\[=*\[/.test(text);

export function startComment({ text }: Token): Comment {
  const ruled = /^--(?:\[=*\[)?--/.test(text);
  return { lines: [], directives: [], marked: false, ruled, bare: text.trimEnd() === "---", next: 0 };
}

export function extendComment(comment: Comment, token: Token): void {
  if (isBlock(token)) comment.blockAt ??= comment.lines.length;
  for (const source of linesOf(token)) {
    const [, name, value = ""] = DIRECTIVE.exec(source.text) ?? [];
    if (name) comment.directives.push({ name, value: value.trim(), line: source.line });
    const isForTool = BUILD_KEYWORD.test(source.text) || TOOL_REMARK.test(source.text);
    const blank = name !== undefined || /^\s*(?:-{2,}\s*)?$/.test(source.text) || isForTool;
    const rule = source.rule || /^\s*[-=*#~_/+]{4,}\s*$/.test(source.text);
    // Text pasted from a web page is indented with no-break spaces.
    const text = source.text.trimEnd().replace(/^\s+/, (indent) => indent.replaceAll("\u00a0", " "));
    comment.lines.push({ ...source, text: blank ? "" : text, rule });
    if (source.tripleDash && !blank) comment.marked = true;
  }
  if (/^--\[=*\[--(?!-)/.test(token.text)) comment.marked = true;
  if (token.text.startsWith("--[[") && token.text.includes("[[", 4)) comment.cutAt ??= comment.lines.at(-1)?.line;
}

/** Parts a boxed heading of a few words, which is about all the code below it, from the rest of the comment. */
export function splitBanner({ lines, ruled }: Comment): [banner: Passage | undefined, rest: readonly CommentLine[]] {
  const at = lines.findIndex(({ text, rule }) => text !== "" && !rule);
  const { text = "", line = 0 } = lines[at] ?? {};
  const isBoxed =
    (ruled || lines[at - 1]?.rule) &&
    [1, 2].some((gap) => lines[at + gap]?.rule && (gap === 1 || !lines[at + 1]?.text));
  const isHeading = /^\s*(?!Returns?\b)[\w/&'-]+(?: [\w/&'-]+){0,3}$/.test(text);
  return isBoxed && isHeading ? [{ text: text.trim(), line }, lines.slice(at + 1)] : [undefined, lines];
}

export function findDirective(comment: Comment | undefined, ...names: string[]): Directive | undefined {
  return comment?.directives.find(({ name }) => names.includes(name));
}

/** The directive, if any, that makes this comment an introduction, a table or a page instead of a function's. */
export function standaloneDirective(comment: Comment): Directive | undefined {
  return findDirective(comment, "AUTODOC_MODULE", "AUTODOC_TABLE", "AUTODOC_PAGE");
}

/** Removes as many leading spaces and tabs as every line that is not blank has. */
export function dedent(lines: readonly Passage[]): Passage[] {
  const indent = lines.reduce(
    (least, { text }) => (text ? Math.min(least, text.search(/[^ \t]|$/)) : least),
    Number.POSITIVE_INFINITY,
  );
  return lines.map(({ text, line }) => ({ text: text.slice(indent), line }));
}

/** Joins lines, less the blank ones at each end, into a list of one passage or none. Gaps become blank lines. */
export function joinLines(lines: readonly Passage[]): Passage[] {
  const filled = lines.filter(({ text }) => text !== "");
  const first = filled[0];
  if (!first) return [];
  const text = filled.map(({ text, line }, index) => "\n".repeat(line - (filled[index - 1] ?? first).line) + text);
  return [{ text: text.join(""), line: first.line }];
}
