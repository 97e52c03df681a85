import type { Comment, CommentLine } from "./comment.js";
import type { Definition, Scan } from "./scan.js";

const NAMING_TAG = /^\s*@(function|method|metamethod|object|table|class)\s+([\w.:]+(?:[ \t]+\w+){0,2})(?:\(.*\))?$/;
/** The tags by which this style differs from LDoc's and LuaLS's. */
const OWN_TAG = /^\s*@(?:brief|method|metamethod|object)\s/;

interface Entry {
  readonly comment: Comment;
  /** Undefined for a table. */
  readonly name: string | undefined;
  readonly owner: string | undefined;
}

/** Cuts a comment at each naming tag, and words that tag as LDoc would: `@method Cat prototype purr`. */
function entriesOf(comment: Comment): Entry[] {
  if (!comment.lines.some(({ text }) => OWN_TAG.test(text))) return [];
  const entries: Entry[] = [];
  let lines: CommentLine[] = [];
  let table: string | undefined;
  for (const line of comment.lines) {
    const [, tag, words = ""] = NAMING_TAG.exec(line.text) ?? [];
    if (tag === undefined) {
      lines.push(line);
      continue;
    }
    if (entries.length > 0) lines = [];
    const path = words.split(/[\s.:]+/);
    const isTable = /^(?:object|table|class)$/.test(tag);
    const name = isTable ? undefined : (tag === "metamethod" ? "__" : "") + path.pop()?.replace(/^__/, "");
    if (isTable) table = path.join(".");
    const owner = path.join(".") || (tag === "function" ? undefined : table);
    const prefix = owner === undefined ? "" : owner + (tag === "function" && !words.includes(":") ? "." : ":");
    lines.push({ ...line, text: isTable ? `@table ${table}` : `@function ${prefix}${name}` });
    entries.push({ comment: { ...comment, lines, marked: true }, name, owner });
  }
  return entries;
}

/**
 * In the style of `@method` and `@brief`, one comment may describe a class and several methods, which are defined
 * further down. Gives each a comment of its own, and each definition the comment that names it.
 */
export function withEntriesApart(scan: Scan): Scan {
  const definitions = [...scan.definitions];
  const indexUnder = new Map(definitions.map(({ comment }, index) => [comment, index]));
  const indexesNamed = new Map<string, number[]>();
  definitions.forEach(({ owner, name }, index) => {
    for (const key of [` ${name}`, `${owner} ${name}`])
      if (!indexesNamed.get(key)?.push(index)) indexesNamed.set(key, [index]);
  });
  const comments = scan.comments.flatMap((whole) => {
    const entries = entriesOf(whole);
    if (entries.length === 0) return [whole];
    const attach = (index: number, comment: Comment | undefined): void => {
      if (index >= 0) definitions[index] = { ...(definitions[index] as Definition), comment };
    };
    const below = indexUnder.get(whole) ?? -1;
    attach(below, undefined);
    for (const { comment, name, owner } of entries) {
      const isFree = (each: Definition | undefined): boolean =>
        each?.parameters !== undefined && each.comment === undefined && each.line > (comment.lines[0]?.line ?? 0);
      const named = indexesNamed.get(`${owner ?? ""} ${name}`)?.find((index) => isFree(definitions[index])) ?? -1;
      attach(named < 0 && entries.length === 1 && name !== undefined ? below : named, comment);
    }
    return entries.map(({ comment }) => comment);
  });
  return { ...scan, comments, definitions };
}
