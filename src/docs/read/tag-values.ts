import type { FieldDoc, Passage, ResultDoc, TableDoc } from "../model.js";
import { isBuiltInList, isFillerWord, splitLikelyType, splitType } from "./lua-type.js";
import type { DescribedArgument } from "./sections.js";
import { passage, type Tag, textOf } from "./tag.js";

/** A name, a field's `[key]`, or `...`, which older comments put in parentheses. */
const NAME = /^\s*(\.\.\.|\(\w*\.\.+\w*\)|\[[^\]]*\]|[\w.]*)(\?)?[:,]?[ \t]*/;

export function readNamedValue(
  tag: Tag,
  text: string,
  givenType?: string,
): DescribedArgument & { readonly name: string } {
  const [taken = "", written = "", mark] = NAME.exec(text) ?? [];
  const name = written.replace(/^\((.*)\)$/, "$1");
  const stated = givenType ?? /\btype=([^,]+)/.exec(tag.options)?.[1];
  const after = text.slice(taken.length);
  const [type, rest] = stated ? [stated, after] : splitLikelyType(after, tag.head.tripleDash === true);
  const fallback = /\bopt=([^,]+)/.exec(tag.options)?.[1];
  const description = passage(fallback ? `${rest} (default: \`${fallback}\`)` : rest, tag);
  const optionalType = type !== undefined && /^\?|^(?!fun\().*\?$/.test(type);
  return {
    name,
    optional: mark !== undefined || optionalType || /\bopt/.test(tag.options) || /\(optional\b/i.test(rest),
    line: tag.head.line,
    values: [{ type: optionalType ? type.replace(/^\?\|?|\?$/, "") : type, description }],
  };
}

/** LDoc's `@tparam`, `@tfield` and `@treturn` put the type first. */
export function splitLeadingType(text: string): [type: string, rest: string] {
  const mark = /^\?\|?/.exec(text)?.[0] ?? "";
  const [type, rest] = splitType(text.slice(mark.length));
  return [mark + type, rest];
}

/** A type or a name in brackets. `(...)` is neither. */
const ENCLOSED = /^(?:\[(\w[^\n]*?)\]|\((\w[^.\n]*?)\)|\{(\w[^\n]*?)\}|<(\w[^\n]*?)>)(?=[\s:]|$)/;

/** The other reading of a `@param`, for when its first word turns out to name no parameter. */
function readNameless(tag: Tag, text: string): DescribedArgument["typeFirst"] {
  const [whole, ...forms] = ENCLOSED.exec(text) ?? [];
  const [marked, rest] = whole ? [forms.find(Boolean) ?? "", text.slice(whole.length)] : splitLeadingType(text);
  const type = marked.replace(/^\?\|?|^optional\b[\s,]*|[\s,]*\boptional$/g, "");
  if (whole || isBuiltInList(type))
    return { optional: type !== marked, value: { type: type || undefined, description: passage(rest, tag) } };
  return /^(?:the|an?|whether)\s/i.test(text)
    ? { optional: false, value: { description: passage(text, tag) } }
    : undefined;
}

export function readParam(tag: Tag, text: string): DescribedArgument {
  return { ...readNamedValue(tag, text), typeFirst: readNameless(tag, text) };
}

export function readResults(tag: Tag): ResultDoc[] {
  const results: ResultDoc[] = [];
  const isAnnotation = tag.head.tripleDash === true;
  for (let text = textOf(tag); text !== ""; ) {
    const [type, rest] = splitLikelyType(text, isAnnotation);
    const [taken = "", word = ""] = /^[ \t]+([A-Za-z_]\w*|\.\.\.)(?=[\s,]|$)/.exec(rest) ?? [];
    const after = rest.slice(taken.length);
    const endsThere = /^(?:[ \t]*(?:\n|$)|,|\s+[#@A-Z-])/.test(after);
    const isName =
      isAnnotation &&
      type !== undefined &&
      word !== "" &&
      !isFillerWord(word) &&
      (endsThere || /^[a-z]+[A-Z_]/.test(word));
    const remainder = isName ? after : rest;
    const further = isAnnotation && type !== undefined ? /^,\s*(.*)/s.exec(remainder)?.[1] : undefined;
    results.push({ name: isName ? word : undefined, type, description: passage(further ? "" : remainder, tag) });
    text = further ?? "";
  }
  return results;
}

export function readField(tag: Tag): FieldDoc[] {
  const text = textOf(tag);
  if (/^(?:private|package)\s+\S+\s+\S/.test(text)) return [];
  const [type, rest] = tag.name === "tfield" ? splitLeadingType(text) : [undefined, text];
  const { name, optional, line, values } = readNamedValue(
    tag,
    rest.replace(/^(?:public|protected)\s+(?=\S+\s+\S)/, ""),
    type,
  );
  return [{ name, optional, line, values, markup: "markdown", notes: [], examples: [], seeAlso: [] }];
}

export type OpenTable = Pick<TableDoc, "name" | "line" | "parents"> & { notes: Passage[]; fields: FieldDoc[] };

export function openTable(tag: Tag): OpenTable {
  const [name, afterName] = splitType(textOf(tag).replace(/^\(\w+\)\s*/, ""));
  const parents: string[] = [];
  let rest = afterName;
  for (let mark = /^[ \t]*:\s*/.exec(rest); mark; mark = /^,[ \t]*/.exec(rest)) {
    const [parent, after] = splitType(rest.slice(mark[0].length));
    parents.push(parent);
    rest = after;
  }
  const notes = [passage(rest, tag)].filter(({ text }) => text !== "");
  return { name, line: tag.head.line, parents: parents.join(", ") || undefined, notes, fields: [] };
}
