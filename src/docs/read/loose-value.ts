import { isBuiltInList } from "./lua-type.js";

/** An argument or a result, as a line of a comment without tags gives it. */
export interface LooseValue {
  readonly name?: string | undefined;
  readonly type?: string | undefined;
  readonly optional: boolean;
  readonly text: string;
}

const NAME = /^\s*(?<bullet>(?:[*+-]|\d+[.)])\s+)?(?<open>[`*<["@]*)(?<name>\w+|\.\.\.)(?<close>[`*>\]"?]*)/;
const SEPARATOR = /^\s*(?:-+|–|:)(?:\s+|$)|^(?:\t| {2})\s*/;
const OPTIONAL = /^optional\b[\s,]*|[\s,]*\boptional$|\?$/i;

/** Reads what stands in brackets, such as `string, optional`. Undefined if it is not a type. */
function readKind(inner: string): Pick<LooseValue, "type" | "optional"> | undefined {
  const type = inner.trim().replace(OPTIONAL, "");
  const isType = type === "" || isBuiltInList(type) || /^[A-Z][a-z]+(?:[A-Z]\w*)*$/.test(type);
  return isType ? { type: type || undefined, optional: type !== inner.trim() } : undefined;
}

/** Takes a type off either end: `(string) its name`, `string - its name`, `its name (string)`. */
function splitKind(text: string): Omit<LooseValue, "name"> {
  const patterns = [
    /^_?[([](?<inner>[^()[\]]+)[)\]](?!\()_?[\s:-]*(?<rest>.*)$/,
    /^(?<inner>[a-z][\w|/, ]*?)(?:\s+-\s+|:\s+|$)(?<rest>.*)$/,
    /^(?<rest>.*?\S)\s+_?\((?<inner>[^()]+)\)_?\.?$/,
  ];
  for (const pattern of patterns) {
    const { inner, rest = "" } = pattern.exec(text)?.groups ?? {};
    const kind = inner === undefined ? undefined : readKind(inner);
    if (kind) return { ...kind, text: rest };
  }
  return { optional: false, text };
}

/**
 * Reads `* colour - its name (string)` and its kin. A sentence may start with an argument's name too, so outside a list
 * of arguments the name needs a bullet, a type or a separator beside it.
 */
export function readLooseValue(line: string, place: "anywhere" | "listed" | "result"): LooseValue | undefined {
  const match = NAME.exec(line);
  const { bullet, open = "", name = "", close = "" } = match?.groups ?? {};
  const after = line.slice(match?.[0].length ?? 0);
  const separator = SEPARATOR.exec(after)?.[0];
  const value = splitKind(after.slice(separator?.length ?? 0).trim());
  const isSetOff = separator !== undefined || (/^\s*[([]/.test(after) && value.type !== undefined);
  if (place === "result" && (!match || !isSetOff || isBuiltInList(name) || /^(?:true|false)$/.test(name))) {
    return splitKind(line.replace(/^\s*(?:[*+-]\s+)?/, ""));
  }
  if (!match || !(isSetOff || ((bullet || place === "listed") && /^(?:\s|$)/.test(after)))) return undefined;
  const optional = value.optional || open.includes("[") || close.includes("?") || /\(optional\b/i.test(value.text);
  return { ...value, name, optional };
}
