import MarkdownIt, { type Token } from "markdown-it";
import { type Block, type Inline, paragraph } from "./blocks.js";

const parser = new MarkdownIt({ maxNesting: 30 });

const BREAK = /<br ?\/?>[ \t]*\n?/iy;
const CREOLE_LINK = /\[\[(https?:\/\/[^\s|\]]+)\s*(?:\|([^\]]*))?\]\]/y;

// As rules of the parser, these leave code and escaped text alone.
parser.inline.ruler.before("link", "break_or_creole_link", (state, silent) => {
  BREAK.lastIndex = state.pos;
  CREOLE_LINK.lastIndex = state.pos;
  const [whole, address, label] = BREAK.exec(state.src) ?? CREOLE_LINK.exec(state.src) ?? [];
  if (whole === undefined || state.pos + whole.length > state.posMax) return false;
  state.pos += whole.length;
  if (silent) return true;
  if (address === undefined) state.push("hardbreak", "br", 0);
  else {
    state.push("link_open", "a", 1).attrSet("href", address);
    state.push("text", "", 0).content = label?.trim() || address;
    state.push("link_close", "a", -1);
  }
  return true;
});

/** A backslash before a letter escapes nothing, so the word is a Windows or game path. */
const PATH = /^\W*(?:Interface|[A-Za-z]:)\\|(?<!\\)(?:\\\\)*\\[A-Za-z\d]/;
const SEPARATOR = /\\(?:[*_]+|[!#-&+-/:;=?@\\^{}~])?/y;
/** In `w*h`, `(a+b)*c`, `Media/*.tga` and `UNIT_*`. */
const LITERAL_STAR = /(?<=[\w)\]])\*(?=[\w(])|(?<=\/)\*+|(?<=\w_)\*|\*(?=\.[a-z])/y;
const LONGEST_PATH = 260;

function isInPath(text: string, at: number): boolean {
  const before = text
    .slice(Math.max(at - LONGEST_PATH, 0), at)
    .split(/\s/)
    .at(-1);
  return PATH.test(before + (text.slice(at, at + LONGEST_PATH).split(/\s/, 1)[0] ?? ""));
}

// Whoever writes a comment seldom means Markdown by these.
parser.inline.ruler.before("escape", "path_or_product", (state, silent) => {
  if (!state.env?.isComment) return false;
  const pattern = state.src[state.pos] === "\\" && isInPath(state.src, state.pos) ? SEPARATOR : LITERAL_STAR;
  pattern.lastIndex = state.pos;
  const [text] = pattern.exec(state.src) ?? [];
  if (text === undefined || state.pos + text.length > state.posMax) return false;
  state.pos += text.length;
  if (!silent) state.pending += text;
  return true;
});

export function decodeEntity(entity: string): string {
  return parser.utils.unescapeAll(entity);
}

interface Branch {
  readonly token: Token;
  readonly branches: Branch[];
}

/** Deeper emphasis is flattened, so that no input can exhaust the stack. */
const DEEPEST = 60;

function nest(tokens: readonly Token[]): Branch[] {
  const top: Branch[] = [];
  const open = [top];
  for (const token of tokens) {
    const branch: Branch = { token, branches: [] };
    if (token.nesting < 0) open.pop();
    else open[Math.min(open.length - 1, DEEPEST)]?.push(branch);
    if (token.nesting > 0) open.push(branch.branches);
  }
  return top;
}

function inlinesOf(branches: readonly Branch[]): Inline[] {
  return branches.flatMap(({ token, branches: inner }): Inline[] => {
    const children = inlinesOf(token.children ? nest(token.children) : inner);
    switch (token.type) {
      case "text":
        return token.content === "" ? [] : [token.content];
      case "softbreak":
        return [" "];
      case "hardbreak":
        return [{ type: "break" }];
      case "code_inline":
        return [{ type: "code", text: token.content }];
      case "strong_open":
        return [{ type: "strong", children }];
      case "em_open":
        return [{ type: "emphasis", children }];
      case "link_open":
        return [{ type: "link", address: String(token.attrGet("href")), children }];
      case "image":
        return [{ type: "image", address: String(token.attrGet("src")), children }];
      case "s_open":
        return ["~~", ...children, "~~"];
      default:
        return children;
    }
  });
}

function withoutLastBreak(inlines: readonly Inline[]): readonly Inline[] {
  const last = inlines.at(-1);
  return typeof last === "object" && last.type === "break" ? inlines.slice(0, -1) : inlines;
}

function blocksOf(branches: readonly Branch[]): Block[] {
  return branches.map(({ token, branches: inner }): Block => {
    switch (token.type) {
      case "heading_open":
        return { type: "heading", level: Number(token.tag.slice(1)), children: inlinesOf(inner) };
      case "bullet_list_open":
      case "ordered_list_open":
        return { type: "list", ordered: token.tag === "ol", items: inner.map((item) => blocksOf(item.branches)) };
      case "blockquote_open":
        return { type: "quote", blocks: blocksOf(inner) };
      case "fence":
      case "code_block": {
        const language = /^[\w+-]*/.exec(token.info.trim())?.[0].toLowerCase() ?? "";
        return { type: "code", text: token.content.trimEnd(), language, line: (token.map?.[0] ?? 0) + 1 };
      }
      case "table_open": {
        const rows = inner.flatMap((group) => group.branches);
        return { type: "table", rows: rows.map((row) => row.branches.map((cell) => inlinesOf(cell.branches))) };
      }
      case "hr":
        return { type: "rule" };
      default:
        return paragraph(...withoutLastBreak(inlinesOf(inner)));
    }
  });
}

/** Most comments are lines with no mark that Markdown heeds, and the parser is slow to warm up. */
const PLAIN_SENTENCES = /^[A-Za-z](?:[^\n\0*_`\\/[<&~|@]|(?<! )\n(?=[A-Za-z]))*(?<!\s)$/;

/** Raw HTML, other than `<br>`, is read as text. */
export function parseMarkdown(text: string, { isComment = false } = {}): Block[] {
  return blocksOf(nest(parser.parse(text, { isComment })));
}

/** Code, which stays as it is; `//italics//`; or `\\`, with the start of the next line if the paragraph goes on. */
const CREOLE = /```[^`]*```|`[^`\n]*`|(?<!\S)\/\/(\w[\w ]*)\/\/|\\\\$(?=(\n[ \t]*(?![*+-] |\d+\. |```)\S)?)/gm;

function fromCreole(whole: string, italics?: string, nextLine?: string): string {
  if (italics) return `*${italics}*`;
  return whole.startsWith("`") ? whole : nextLine ? "<br>" : "";
}

/** Code; `<pre>`; LDoc's `@{name}`; or a bracket that Markdown would swallow, as in `t[key](x)` or `[name]: text`. */
const HABITS =
  /```[^`]*```|`[^`\n]*`|<pre>\n?([^`]{0,20000}?)<\/pre>|@\{([\w.:]+)\}|(?<=\w)\[(?=[^\]\n]{0,200}\]\()|(?<=^ {0,3})\[(?=[^\]\n]{0,200}\]:(?!\s*(?:https?:|#)))/gm;

function fromHabit(whole: string, preformatted?: string, name?: string): string {
  if (preformatted !== undefined) return `\n\`\`\`\n${preformatted.trimEnd()}\n\`\`\`\n`;
  return name ? `\`${name}\`` : whole === "[" ? "\\[" : whole;
}

/** As parseMarkdown, but with what LuaDoc and LDoc comments add, such as WikiCreole's italics and line breaks. */
export function parseCommentMarkdown(text: string): Block[] {
  if (PLAIN_SENTENCES.test(text)) return [paragraph(text.replaceAll("\n", " "))];
  return parseMarkdown(text.replace(HABITS, fromHabit).replace(CREOLE, fromCreole), { isComment: true });
}
