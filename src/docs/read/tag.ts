import type { Passage } from "../model.js";
import { type CommentLine, dedent } from "./comment.js";

export interface Tag {
  readonly name: string;
  /** LDoc's `[opt]` or `[type=string]`, without the brackets. */
  readonly options: string;
  readonly head: CommentLine;
  readonly rest: Passage[];
}

const TAG = /^\s*@([A-Za-z]\w*)(?:\[([^\]]*)\])?(?::|\s|$)\s*(.*)/s;
/** These take one line, so the text below them is the description again. */
const ONE_LINE_TAGS = new Set(
  `as async author cast classmod copyright deprecated diagnostic file function generic lfunction license local meta module
  name nodiscard operator overload package paramsig private protected public release script section since source table
  type version within`.split(/\s+/),
);

/** Returns the lines before the first tag, and the tags. A tag runs on to the next. */
export function splitTags(lines: readonly CommentLine[]): [prose: CommentLine[], tags: Tag[]] {
  const prose: CommentLine[] = [];
  const tags: Tag[] = [];
  let target: Passage[] = prose;
  for (const line of lines) {
    const [, name, options = "", text = ""] = TAG.exec(line.text) ?? [];
    if (name === undefined) {
      target.push(line);
      continue;
    }
    const tag: Tag = { name, options, head: { ...line, text }, rest: [] };
    tags.push(tag);
    const namesKind = name === "class" && /^(?:file|function|table|module)$/.test(text);
    target = ONE_LINE_TAGS.has(name) || namesKind ? prose : tag.rest;
  }
  return [prose, tags];
}

export function textOf({ head, rest }: Tag): string {
  // LuaLS lists the allowed values one to a line, each after a bar.
  const lines = dedent(rest).map(({ text }) => text.replace(/^\s*\|[>+]?\s*(\S+)\s*(?:#\s*)?/, "- `$1` "));
  return [head.text, ...lines].join("\n").trimEnd();
}

/** The text as a description, without the `#`, `@` or dash that may set it off. */
export function passage(text: string, { head }: Tag): Passage {
  const skipped = /^[\s:]*(?:(?:[#@]|--?(?=\s))[ \t]*)?/.exec(text)?.[0] ?? "";
  const isList = /\n\s*-\s*$/.test(skipped);
  return { text: isList ? text.trim() : text.slice(skipped.length), line: head.line + skipped.split("\n").length - 1 };
}
