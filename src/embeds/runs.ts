import { findBlocks, GAME_KEYWORDS, type Marker } from "../addon/block-markers.js";
import { type TocEntry, tocOf } from "../addon/toc.js";
import type { Line } from "../tree/lines.js";
import type { TreeFile } from "../tree/tree.js";

/** A TOC line that has a counterpart in XML. */
export type MovableLine =
  | { readonly kind: "library" | "embeds"; readonly line: Line; readonly path: string }
  | { readonly kind: "marker"; readonly line: Line; readonly marker: string; readonly partner: number }
  | { readonly kind: "comment"; readonly line: Line };

export type EntryRole = "library" | "embeds" | undefined;

/** Each line of the TOC, or undefined where one has to stay. */
function classify(file: TreeFile, roleOf: (entry: TocEntry) => EntryRole): (MovableLine | undefined)[] {
  const text = file.text();
  const { lines, entries } = tocOf(file);
  const result = lines.map((line): MovableLine | undefined =>
    /^(#(?!#)|\s*$)/.test(line.text) ? { kind: "comment", line } : undefined,
  );
  for (const entry of entries) {
    // XML has no conditions and no variables.
    const kind = entry.conditions.length === 0 && /^[^[]*\.(lua|xml)$/i.test(entry.path) ? roleOf(entry) : undefined;
    if (kind) result[entry.line.number - 1] = { kind, line: entry.line, path: entry.path };
  }
  const indexOf = (marker: Marker | undefined): number => lines.findIndex(({ end }) => marker && marker.start < end);
  for (const { opener, closer, negated, keyword } of findBlocks(text, "toc")) {
    const [first, last] = [indexOf(opener), indexOf(closer)];
    // The commented lines of a `non-` block become file lines in some builds, and -S settles a game's block only in a TOC.
    const stays = negated || GAME_KEYWORDS.has(keyword);
    const converts = !stays && opener?.form === "live" && closer?.form === "live" && first < last;
    if (stays && first >= 0) result.fill(undefined, first, last < 0 ? undefined : last);
    for (const [marker, at, partner] of [[opener, first, last] as const, [closer, last, first] as const]) {
      const line = lines[at];
      if (!marker || !line) continue;
      const isMovable = converts && result[at]?.kind === "comment";
      result[at] = isMovable
        ? { kind: "marker", line, marker: text.slice(marker.start, marker.end), partner }
        : undefined;
    }
  }
  return result;
}

/** A block can move only whole, and not around the embeds.xml line, whose contents it would then no longer cover. */
function pinSplitBlocks(lines: (MovableLine | undefined)[]): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const [index, item] of lines.entries()) {
      if (item?.kind !== "marker") continue;
      const span = lines.slice(Math.min(index, item.partner), Math.max(index, item.partner) + 1);
      if (span.every((other) => other && other.kind !== "embeds")) continue;
      lines[index] = undefined;
      changed = true;
    }
  }
}

/** The stretches of library lines that can each become one XML file without any change in what loads when. */
export function libraryRuns(file: TreeFile, roleOf: (entry: TocEntry) => EntryRole): MovableLine[][] {
  const lines = classify(file, roleOf);
  pinSplitBlocks(lines);
  const stretches: MovableLine[][] = [[]];
  for (const item of lines) item ? stretches.at(-1)?.push(item) : stretches.push([]);
  const isContent = ({ kind }: MovableLine): boolean => kind !== "comment";
  return stretches
    .filter((stretch) => stretch.some(({ kind }) => kind === "library"))
    .map((stretch) => stretch.slice(stretch.findIndex(isContent), stretch.findLastIndex(isContent) + 1));
}
