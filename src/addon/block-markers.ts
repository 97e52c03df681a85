import { lexLua } from "../lua/lexer.js";
import { nearest } from "../suggest.js";
import { GAME_TYPES, type GameType } from "./flavours.js";

export type BlockSyntax = "lua" | "xml" | "toc";

export function syntaxOfPath(path: string): BlockSyntax | undefined {
  return /\.(lua|xml|toc)$/i.exec(path)?.[1]?.toLowerCase() as BlockSyntax | undefined;
}

/** The keywords that depend on the game, with the type that keeps each one on. */
export const GAME_KEYWORDS: ReadonlyMap<string, GameType> = new Map([
  ["retail", "retail"],
  ["version-vanilla", "classic"],
  ...GAME_TYPES.map((type): [string, GameType] => [`version-${type}`, type]),
]);
const KEYWORDS = ["do-not-package", "no-lib-strip", "debug", "alpha", ...GAME_KEYWORDS.keys()];
const NAMES = KEYWORDS.flatMap((keyword) => ["", "end-", "non-", "end-non-"].map((prefix) => prefix + keyword));

export interface Marker {
  readonly keyword: string;
  /** `@non-debug@` rather than `@debug@`. */
  readonly negated: boolean;
  readonly closes: boolean;
  /** The span from one `@` to the other. */
  readonly start: number;
  readonly end: number;
  /** `live` markers are acted on, `spent` ones were by an earlier build, and the other two are mistakes. */
  readonly form: "live" | "spent" | "spaced" | "misspelt";
}

export interface Block {
  readonly keyword: string;
  readonly negated: boolean;
  /** A lone marker lacks one of these. */
  readonly opener: Marker | undefined;
  readonly closer: Marker | undefined;
}

export interface BlockFault {
  readonly kind: "unclosed" | "unopened" | "misspelt" | "ignored";
  readonly at: number;
  readonly written: string;
  /** The marker that is missing, or the right spelling. */
  readonly expected: string;
  /** The same files load whether or not it is mended. */
  readonly isHarmless: boolean;
}

type Shape = Pick<Marker, "keyword" | "negated" | "closes">;

function commentMarks(syntax: BlockSyntax, { negated, closes }: Shape): [before: string, after: string] {
  if (syntax === "toc") return ["#", ""];
  if (syntax === "lua") return [negated && !closes ? "--[===[" : "--", negated && closes ? "]===]" : ""];
  return [negated && closes ? "" : "<!--", negated && !closes ? "" : "-->"];
}

function spelling(syntax: BlockSyntax, shape: Shape): string {
  const [before, after] = commentMarks(syntax, shape);
  return `${before}@${shape.closes ? "end-" : ""}${shape.negated ? "non-" : ""}${shape.keyword}@${after}`;
}

function formOf(syntax: BlockSyntax, shape: Shape, before: string, after: string): Marker["form"] | undefined {
  if (syntax === "xml") {
    const [opens, ends] = [before.endsWith("<!--"), after.startsWith("-->")];
    const [wantsOpen, wantsEnd] = commentMarks(syntax, shape).map(Boolean);
    if (opens === wantsOpen && ends === wantsEnd) return "live";
    if (/<!--[ \t]+$/.test(before) || /^[ \t]+-->/.test(after)) return "spaced";
    return opens || ends ? "spent" : undefined;
  }
  const [wantedBefore, wantedAfter] = commentMarks(syntax, shape);
  if (before.endsWith(wantedBefore) && after.startsWith(wantedAfter)) return "live";
  if (syntax === "lua" && /--(\[=*\[)?$/.test(before)) return "spent";
  return (syntax === "lua" ? /--(\[=*\[)?[ \t]+$/ : /#[ \t]+$/).test(before) ? "spaced" : undefined;
}

/** The same few words come up in every file, and finding the nearest name is slow. */
const meanings = new Map<string, string | undefined>(NAMES.map((name) => [name, name]));

function markerMeant(written: string): string | undefined {
  if (!meanings.has(written)) meanings.set(written, nearest(written, NAMES, written.length > 7 ? 2 : 1));
  return meanings.get(written);
}

function findMarkers(text: string, syntax: BlockSyntax): Marker[] {
  const markers: Marker[] = [];
  for (const { 0: whole, 1: written = "", index: start } of text.matchAll(/@([A-Za-z][\w-]{3,30})@/g)) {
    const name = markerMeant(written);
    const [, closes, negated, keyword = ""] = /^(end-)?(non-)?(.*)/.exec(name ?? "") ?? [];
    if (name === undefined || (syntax === "lua" && keyword === "no-lib-strip")) continue;
    const shape = { keyword, negated: negated !== undefined, closes: closes !== undefined };
    const end = start + whole.length;
    const form = formOf(syntax, shape, text.slice(Math.max(0, start - 24), start), text.slice(end, end + 12));
    if (name !== written && form === "live") markers.push({ ...shape, start, end, form: "misspelt" });
    else if (name === written && form) markers.push({ ...shape, start, end, form });
  }
  return markers;
}

/** Pairs the build markers in a byte string. Blocks are in the order of their first marker. */
export function findBlocks(text: string, syntax: BlockSyntax): Block[] {
  const blocks: { -readonly [Key in keyof Block]: Block[Key] }[] = [];
  const open = new Map<string, typeof blocks>();
  for (const marker of findMarkers(text, syntax)) {
    const { keyword, negated, closes } = marker;
    const stackOf = (spaced: boolean): typeof blocks => {
      const key = [keyword, negated, spaced].join();
      return open.get(key) ?? open.set(key, []).get(key) ?? [];
    };
    // A mention in prose, such as `-- @debug@ is off here`, must not take a real block's end.
    const [alike, unlike] = [stackOf(marker.form === "spaced"), stackOf(marker.form !== "spaced")];
    const closed = closes ? (alike.pop() ?? unlike.pop()) : undefined;
    if (closed) closed.closer = marker;
    else {
      const block = { keyword, negated, opener: closes ? undefined : marker, closer: closes ? marker : undefined };
      blocks.push(block);
      if (!closes) alike.push(block);
    }
  }
  return blocks;
}

/** Two misspelt markers are plain comments, so it matters only whether a file is listed between them. */
function enclosesNoFile(opener: Marker, closer: Marker, text: string): boolean {
  const lines = text
    .slice(opener.end, closer.start)
    .split(/[\r\n]+/)
    .slice(1, -1);
  return lines.every((line) => /^(#|\s*$)/.test(opener.negated ? line.replace(/^#[ \t]+/, "") : line));
}

function faultsOf({ opener, closer }: Block, text: string, syntax: BlockSyntax): BlockFault[] {
  const fault = (kind: BlockFault["kind"], marker: Marker, closes: boolean = marker.closes): BlockFault[] => [
    {
      kind,
      at: marker.start,
      written: text.slice(marker.start, marker.end),
      expected: spelling(syntax, { ...marker, closes }),
      // In a TOC, a stray end marker is a comment like any other.
      isHarmless: syntax === "toc" && kind === "unopened",
    },
  ];
  const misspelt = [opener, closer].filter((marker) => marker?.form === "misspelt");
  if (syntax === "toc" && opener && closer && misspelt.length === 2 && enclosesNoFile(opener, closer, text))
    return fault("misspelt", opener).map((found) => ({ ...found, isHarmless: true }));
  if (misspelt.length > 0) return misspelt.flatMap((marker) => (marker ? fault("misspelt", marker) : []));
  if (!closer) return opener?.form === "live" ? fault("unclosed", opener, true) : [];
  if (!opener) return closer.form === "live" ? fault("unopened", closer, false) : [];
  if (opener.form === "live" && closer.form !== "live") return fault("misspelt", closer);
  if (opener.form === "spaced") return fault(closer.form === "live" ? "misspelt" : "ignored", opener);
  return syntax === "xml" && opener.form === "spent" && closer.form === "live" ? fault("misspelt", opener) : [];
}

export function blockFaults(text: string, syntax: BlockSyntax): BlockFault[] {
  const faults = findBlocks(text, syntax).flatMap((block) => faultsOf(block, text, syntax));
  if (syntax !== "lua" || faults.length === 0) return faults;
  const inString = new Uint8Array(text.length);
  for (const { kind, start, end } of lexLua(text)) if (kind === "string") inString.fill(1, start, end);
  return faults.filter(({ at }) => !inString[at]);
}
