import type { BlockSyntax } from "../../addon/block-markers.js";
import { decodeEntities, escapeAttribute } from "../../addon/xml-syntax.js";
import { lexLua, type Token } from "../../lua/lexer.js";

/*
 * Tags and author names are users' text, and must not end the string, comment or element that they land in. Only what
 * would break is changed, so that the bytes stay release.sh's wherever those work.
 */

/** The byte strings on either side of a keyword. */
export interface Surroundings {
  readonly before: string;
  readonly after: string;
}

type XmlPlace =
  | { readonly kind: "comment" }
  | { readonly kind: "attribute"; readonly quote: string }
  /** `lua` is the element's code up to here, if it holds code. */
  | { readonly kind: "text" | "cdata"; readonly lua: string | undefined };

/** The last piece may be cut short. */
const XML_PIECE =
  /<!--.*?(?:-->|$)|<!\[CDATA\[(.*?)(?:\]\]>|$)|<(\/?)([^\s/>]*)(?:[^"'>]|"[^"]*"|'[^']*')*(?:>|(["'])?.*$)|[^<]+/gs;

/** Puts `filler` after each character of the value at which `sequence` would form, with or without its neighbours. */
function brokenUp(value: string, sequence: string, filler: string, { before, after }: Surroundings): string {
  const lead = before.slice(1 - sequence.length);
  const joined = lead + value + after.slice(0, sequence.length - 1);
  const startsInLead = [...lead].some((_, at) => joined.startsWith(sequence, at));
  const parts = [...value].map((part, at) => (joined.startsWith(sequence, lead.length + at) ? part + filler : part));
  return (startsInLead ? filler : "") + parts.join("");
}

function escapedForLua(value: string, { before, after }: Surroundings): string {
  let last: Token | undefined;
  for (const token of lexLua(`${before}x`)) last = token;
  const quote = /^["']/.exec(last?.text ?? "")?.[0];
  if (quote) return value.replaceAll("\\", "\\\\").replaceAll(quote, `\\${quote}`);
  const [opener, level] = /^(?:--)?\[(=*)\[/.exec(last?.text ?? "") ?? [];
  if (opener === undefined) return value;
  // A long string or comment has no escapes. Lua 5.1 also refuses [[ inside [[.
  const inside = { before: before.slice((last?.start ?? 0) + opener.length), after };
  const open = brokenUp(value, `]${level}]`, " ", inside);
  return level === "" ? brokenUp(open, "[[", " ", inside) : open;
}

function xmlPlaceAfter(before: string): XmlPlace {
  const elements: string[] = [];
  let content = "";
  let kind: "text" | "cdata" = "text";
  for (const [piece, data, slash, name, quote] of before.matchAll(XML_PIECE)) {
    kind = data !== undefined && !piece.endsWith("]]>") ? "cdata" : "text";
    if (piece.startsWith("<!--")) {
      if (!piece.endsWith("-->")) return { kind: "comment" };
    } else if (name === undefined) content += data ?? decodeEntities(piece);
    else if (quote) return { kind: "attribute", quote };
    else {
      content = "";
      if (slash) elements.pop();
      else if (!/^[?!]/.test(name) && !piece.endsWith("/>")) elements.push(name.replace(/.*:/, "").toLowerCase());
    }
  }
  const holdsLua = elements.at(-1) === "script" || elements.at(-1) === "binding" || elements.at(-2) === "scripts";
  return { kind, lua: holdsLua ? content : undefined };
}

function escapedForXml(value: string, around: Surroundings): string {
  const place = xmlPlaceAfter(around.before);
  if (place.kind === "comment") return brokenUp(value, "--", " ", around);
  if (place.kind === "attribute") return value.replace(new RegExp(`[&<${place.quote}]`, "g"), escapeAttribute);
  const text = place.lua === undefined ? value : escapedForLua(value, { before: place.lua, after: around.after });
  if (place.kind === "cdata") return brokenUp(text, "]]>", "]]><![CDATA[", around);
  return brokenUp(text.replace(/[&<]/g, escapeAttribute), "]]>", "<!---->", around);
}

/** A keyword's value, a byte string, as it has to be written between `before` and `after`. */
export function escapedValue(value: string, syntax: BlockSyntax | undefined, around: Surroundings): string {
  if (syntax === "lua" && /["'\\[\]=]/.test(value)) return escapedForLua(value, around);
  if (syntax === "xml" && /["'\\[\]=&<>]|--|^-|-$/.test(value)) return escapedForXml(value, around);
  return value;
}
