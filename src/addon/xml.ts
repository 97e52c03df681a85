import { XMLParser } from "fast-xml-parser";
import { LIMITS } from "../limits.js";
import { BOM, decodeByteString, lineFinder } from "../tree/text.js";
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

type ParsedNode = Record<string | symbol, unknown>;

const parser = new XMLParser({
  preserveOrder: true,
  captureMetaData: true,
  processEntities: false,
  parseTagValue: false,
  ignoreDeclaration: true,
  ignorePiTags: true,
  maxNestedTags: LIMITS.xmlDepth,
});
const POSITION = XMLParser.getMetaDataSymbol() as symbol;
const OPENING_TAG = /<(?:[^"'>]+|"[^"]*"|'[^']*')*>/y;
const ATTRIBUTE = /\s([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;

function elementsOf(nodes: readonly ParsedNode[], text: string, lineAt: (offset: number) => number): XmlElement[] {
  return nodes.flatMap((node) => {
    const position = node[POSITION] as { startIndex: number; endIndex: number } | undefined;
    const [tag = "", content] = Object.entries(node)[0] ?? [];
    if (!position) return [];
    const { startIndex: start, endIndex: end } = position;
    OPENING_TAG.lastIndex = start;
    const opening = OPENING_TAG.exec(text)?.[0] ?? "";
    const attributes = new Map<string, XmlAttribute>();
    for (const match of opening.matchAll(ATTRIBUTE)) {
      const raw = match[2] ?? match[3] ?? "";
      const valueEnd = start + match.index + match[0].length - 1;
      attributes.set(match[1] ?? "", {
        value: decodeByteString(decodeEntities(raw)),
        start: valueEnd - raw.length,
        end: valueEnd,
      });
    }
    const contentStart = start + opening.length;
    return {
      name: tag.slice(tag.indexOf(":") + 1).toLowerCase(),
      writtenName: /^<([^\s/>]+)/.exec(opening)?.[1] ?? tag,
      line: lineAt(start),
      start,
      end,
      contentStart,
      contentEnd: contentStart === end ? end : text.lastIndexOf("<", end - 1),
      attributes,
      children: elementsOf(content as ParsedNode[], text, lineAt),
    };
  });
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
  // The parser drops each CR before it counts positions, so it gets blanks of the same length instead.
  const sameLength = (text.startsWith(BOM) ? `   ${text.slice(BOM.length)}` : text).replaceAll("\r", " ");
  let nodes: ParsedNode[];
  try {
    nodes = parser.parse(sameLength);
  } catch (error) {
    const cause = (error as Error).message;
    return failed({
      line: 1,
      message: /nested/i.test(cause) ? `elements nest more than ${LIMITS.xmlDepth} deep` : cause,
    });
  }
  const [root, second] = elementsOf(nodes, text, lineFinder(text));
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

/** The Lua inside an XML file: inline scripts, the handlers under Scripts, and key bindings. */
export function embeddedLua(element: XmlElement, text: string): EmbeddedLua[] {
  return element.children.flatMap((child) => {
    const holdsLua = child.name === "script" || child.name === "binding" || element.name === "scripts";
    if (!holdsLua || child.children.length > 0) return embeddedLua(child, text);
    return luaIn(child, text) ?? [];
  });
}
