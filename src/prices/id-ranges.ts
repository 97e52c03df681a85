import type { Item } from "./items.js";

// A library cannot list its ids, and trying two billion takes too long. A comment says where to look.

export type IdRange = [first: number, last: number];

const LABEL = "-- Ids lie within:";
const WIDEST_GAP = 256;
const RANGES_PER_LINE = 8;

export function writeIdRanges(items: readonly Item[]): string {
  const lines: string[] = [];
  let words: string[] = [];
  let first: number | undefined;
  items.forEach(([id], index) => {
    const next = items[index + 1]?.[0];
    first ??= id;
    if (next !== undefined && next - id <= WIDEST_GAP) return;
    words.push(first === id ? `${id}` : `${first}-${id}`);
    first = undefined;
    if (next !== undefined && words.length < RANGES_PER_LINE) return;
    lines.push([LABEL, ...words].join(" "));
    words = [];
  });
  return lines.join("\n");
}

export function readIdRanges(source: string): IdRange[] {
  return source
    .split(/[\r\n]+/)
    .filter((line) => line.startsWith(LABEL))
    .flatMap((line) => [...line.matchAll(/(\d+)(?:-(\d+))?/g)])
    .map(([, first, last]) => [Number(first), Number(last ?? first)]);
}
