import { LIMITS } from "../limits.js";
import { decodeByteString, lineFinder } from "../tree/text.js";
import { perFile } from "../tree/tree.js";
import { decodeEntities, type XmlFault, xmlFault } from "./xml-syntax.js";

/** Positions are offsets in the file's byte string. */
export interface XmlElement {
  /** In lower case and without a namespace prefix, as the client compares it. */
  readonly name: string;
  /** As in the file, with any prefix. */
  readonly writtenName: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
  /** Between the tags. Both are `end` for an element that closes itself. */
  readonly contentStart: number;
  readonly contentEnd: number;
  /** By name as written. */
  readonly attributes: ReadonlyMap<string, XmlAttribute>;
  readonly children: readonly XmlElement[];
}

export interface XmlAttribute {
  readonly value: string;
  /** Between the quotes. */
  readonly start: number;
  readonly end: number;
}

/** A Script or Include that the client acts on. */
export interface XmlLoad {
  readonly element: XmlElement;
  readonly file: XmlAttribute | undefined;
  /** Lua between the tags, as a byte string. It runs after the file. */
  readonly inline: string | undefined;
}

export type UiXml =
  | { readonly fault: undefined; readonly root: XmlElement; readonly loads: readonly XmlLoad[] }
  | { readonly fault: XmlFault; readonly root: undefined; readonly loads: readonly [] };

/** What holds no elements; an end tag; or a start tag, with its name. */
const MARKUP =
  /<!--[\s\S]*?-->|<!\[CDATA\[[\s\S]*?\]\]>|<\?[\s\S]*?\?>|<![^>]*>|<(\/)[^>]*>|<([^\s/>]+)(?:[^"'>]|"[^"]*"|'[^']*')*>/g;
const ATTRIBUTE = /\s([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const NO_ATTRIBUTES: XmlElement["attributes"] = new Map();

function attributesIn(tag: string, start: number): XmlElement["attributes"] {
  if (!tag.includes("=")) return NO_ATTRIBUTES;
  const attributes = new Map<string, XmlAttribute>();
  for (const match of tag.matchAll(ATTRIBUTE)) {
    const raw = match[2] ?? match[3] ?? "";
    const end = start + match.index + match[0].length - 1;
    attributes.set(match[1] ?? "", { value: decodeByteString(decodeEntities(raw)), start: end - raw.length, end });
  }
  return attributes;
}

/** The outermost elements of XML that is known to be well formed. */
function elementsIn(text: string): XmlElement[] | XmlFault {
  const lineAt = lineFinder(text);
  const outermost: XmlElement[] = [];
  const open: { end: number; contentEnd: number; children: XmlElement[] }[] = [];
  for (const { 0: tag, 1: closes, 2: writtenName, index: start } of text.matchAll(MARKUP)) {
    const end = start + tag.length;
    const closed = closes ? open.pop() : undefined;
    if (closed) [closed.contentEnd, closed.end] = [start, end];
    if (writtenName === undefined) continue;
    const line = lineAt(start);
    if (open.length >= LIMITS.xmlDepth) return { line, message: `elements nest more than ${LIMITS.xmlDepth} deep` };
    const name = writtenName.slice(writtenName.indexOf(":") + 1).toLowerCase();
    const attributes = attributesIn(tag, start);
    const element = {
      name,
      writtenName,
      line,
      start,
      end,
      contentStart: end,
      contentEnd: end,
      attributes,
      children: [],
    };
    (open.at(-1)?.children ?? outermost).push(element);
    if (!tag.endsWith("/>")) open.push(element);
  }
  return outermost;
}

/** An element's text with CDATA, comments and entities resolved. Line breaks in comments stay, to keep line numbers. */
function textOf(element: XmlElement, text: string): string {
  return text
    .slice(element.contentStart, element.contentEnd)
    .replace(
      /<!\[CDATA\[([\s\S]*?)\]\]>|(<!--[\s\S]*?-->)|&[^;\s]+;/g,
      (whole, data?: string, comment?: string) => data ?? comment?.replace(/[^\r\n]/g, "") ?? decodeEntities(whole),
    );
}

function loadsIn(parent: XmlElement, text: string): XmlLoad[] {
  return parent.children.flatMap((element) => {
    if (element.name === "scopedmodifier") return loadsIn(element, text);
    if (element.name !== "script" && element.name !== "include") return [];
    const file = [...element.attributes].find(([name]) => name.toLowerCase() === "file")?.[1];
    const inline = element.name === "script" ? textOf(element, text) : "";
    return { element, file, inline: inline.trim() === "" ? undefined : inline };
  });
}

/** Reads UI XML, given as a byte string. The client loses a malformed file whole, so that one loads nothing. */
export function parseUiXml(text: string): UiXml {
  const failed = (fault: XmlFault): UiXml => ({ fault, root: undefined, loads: [] });
  const fault = xmlFault(text);
  if (fault) return failed(fault);
  const elements = elementsIn(text);
  if (!Array.isArray(elements)) return failed(elements);
  const [root, second] = elements;
  if (!root || second) return failed({ line: second?.line ?? 1, message: "there must be exactly one root element" });
  return { fault: undefined, root, loads: loadsIn(root, text) };
}

export const uiXmlOf = perFile((file) => parseUiXml(file.text()));

/** Lua between an element's tags, as a byte string. */
export interface EmbeddedLua {
  readonly source: string;
  /** The line of the file on which `source` starts. */
  readonly line: number;
}

/** The Lua in one element, unless it is blank. `text` is the whole file's byte string. */
export function luaIn(element: XmlElement, text: string): EmbeddedLua | undefined {
  const source = textOf(element, text);
  const openingTag = text.slice(element.start, element.contentStart);
  const line = element.line + lineFinder(openingTag)(openingTag.length) - 1;
  return source.trim() === "" ? undefined : { source, line };
}

/** The elements that may hold Lua: inline scripts, the handlers under Scripts, and key bindings. */
export function holdersOfLua(parent: XmlElement): XmlElement[] {
  return parent.children.flatMap((child) => {
    const holdsLua = child.name === "script" || child.name === "binding" || parent.name === "scripts";
    return holdsLua && child.children.length === 0 ? child : holdersOfLua(child);
  });
}

/** All the Lua inside an XML file. */
export function embeddedLua(root: XmlElement, text: string): EmbeddedLua[] {
  return holdersOfLua(root).flatMap((element) => luaIn(element, text) ?? []);
}
