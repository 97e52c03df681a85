import { type ArgumentDoc, type FunctionDoc, type Passage, qualifiedName, type ResultDoc } from "./model.js";
import { isBuiltInList } from "./read/lua-type.js";

/** An argument's name as headings show it: quoted if it must be a string, and once for each of several types. */
export function argumentLabel({ name, optional, values }: ArgumentDoc): string {
  if (values.length <= 1) return values[0]?.type === "string" && !optional ? `"${name}"` : name;
  const forms = values.map(({ type }) => (type === "string" ? `"${name}"` : type === "table" ? `{${name}}` : name));
  return [...new Set(forms)].join(" or ");
}

/** `options.width` is a part of an argument, and has no place of its own in a signature. */
const isPart = (name: string): boolean => /\w\.(?!\.)/.test(name);

export function signatureOf(list: readonly ArgumentDoc[]): string {
  return list
    .filter(({ name }) => !isPart(name))
    .map((argument, index) => {
      const piece = (index === 0 ? "" : ", ") + argumentLabel(argument);
      return argument.optional ? `[${piece}]` : piece;
    })
    .join(" ");
}

/** `:Light` in the file's own namespace, else `Owner:Light`. */
export function displayName(doc: FunctionDoc): string {
  return doc.main && doc.method ? `:${doc.name}` : qualifiedName(doc);
}

const CALL = /(?<call>(?:[\w.?]+(?:,\s*[\w.?]+)*\s*=\s*)?(?:[\w.-]*[.:])?(?<name>\w+)(?:\s*\((?<list>[^()]*)\))?)/;
const AFTER_CALL = /\s*(?:->|=>)\s*(?<result>.+)|\s*[-:–]\s+(?<rest>.+)|\s+(?<badges>!\[.*\))/;
const TITLE = new RegExp(`^\\s*(?:#+\\s*)?(?:function\\s+)?\`?${CALL.source}\`?(?:${AFTER_CALL.source})?$`);

type Title = Partial<Record<"call" | "list" | "result" | "rest" | "badges", string>>;

/** Matches a line such as `Lamp:Light(colour[, fade]) -> boolean`, or the bare name. The list may be in italics. */
export function matchTitle(text: string, name: string): Title | undefined {
  const groups = text.length < 500 ? TITLE.exec(text.replace(/\(([_*])(.+?)\1\)/, "($2)"))?.groups : undefined;
  return groups?.name === name ? groups : undefined;
}

/** Many an Autodoc comment opens with a call of its function, which is no description. */
export function splitPreamble({ preamble = [], name }: FunctionDoc): { call: string | undefined; text: Passage[] } {
  const [{ text, line } = { text: "", line: 0 }] = preamble;
  const [first = "", ...rest] = text.split("\n");
  const title = matchTitle(first, name);
  if (!title) return { call: undefined, text: [...preamble] };
  const remainder = [title.rest ?? "", ...rest].join("\n").trim();
  return { call: title.rest ? title.call : first, text: remainder === "" ? [] : [{ text: remainder, line }] };
}

/** `a, b?`. A list that the author wrote is kept, with its brackets turned into question marks if it is that simple. */
export function parameterList({ signature, arguments: list }: FunctionDoc): string {
  const mark = (name: string, optional: boolean): string => (optional && name !== "..." ? `${name}?` : name);
  if (signature === signatureOf(list)) {
    const own = list.filter(({ name }) => !isPart(name));
    return own.map(({ name, optional }) => mark(name, optional)).join(", ");
  }
  if (!/^[\w\s,.[\]]*$/.test(signature)) return signature;
  let depth = 0;
  const names = (signature.match(/[[\]]|[\w.]+/g) ?? []).flatMap((piece) => {
    depth += Number(piece === "[") - Number(piece === "]");
    const isOptional = depth > 0 || list.some(({ name, optional }) => optional && name === piece);
    return /[[\]]/.test(piece) ? [] : [mark(piece, isOptional)];
  });
  return names.join(", ");
}

/** Autodoc's `Returns:` is prose, but often has `type - description` lines, perhaps under a line of their names. */
export function resultsOf({ returns, markup }: FunctionDoc): ResultDoc[] {
  return returns.flatMap((result): ResultDoc[] => {
    if (markup !== "wikitext" || result.type !== undefined) return [result];
    const { text, line } = result.description;
    const [first = "", ...others] = text.split("\n");
    const names = /^\w+(?:, ?\w+)*$/.test(first) ? first.split(/, ?/) : [];
    const isNamed = names.length > 0 && names.length === others.length;
    const results = (isNamed ? others : [first, ...others]).map((each, index) => {
      const [, type = "", rest = ""] = /^(?:\* *)?(.+?) - (.*)/.exec(each) ?? [];
      return { name: isNamed ? names[index] : undefined, type, description: { text: rest, line } };
    });
    return results.every(({ type }) => isBuiltInList(type)) ? results : [result];
  });
}

/** What follows the arrow in a signature. A result without a type goes by its name. */
export function resultTypes(doc: FunctionDoc): string | undefined {
  const labels = resultsOf(doc).map(({ type, name }) => type ?? name);
  return labels.some(Boolean) ? labels.map((label) => label ?? "any").join(", ") : undefined;
}
