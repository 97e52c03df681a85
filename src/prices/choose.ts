import { base36 } from "./encodings/base36.js";
import { base256 } from "./encodings/base256.js";
import { codes } from "./encodings/codes.js";
import type { Encoding, Layout } from "./encodings/encoding.js";
import { fixed36 } from "./encodings/fixed36.js";
import { masks } from "./encodings/masks.js";
import { packed } from "./encodings/packed.js";
import { pages } from "./encodings/pages.js";
import { table } from "./encodings/table.js";
import type { Item } from "./items.js";
import { DIALECTS } from "./layout/dialect.js";
import type { PriceEncoding, PriceLibraryOptions } from "./options.js";

export interface ChosenLayout extends Layout {
  readonly encoding: PriceEncoding;
}

const ENCODINGS: Readonly<Record<PriceEncoding, Encoding>> = {
  table,
  base36,
  fixed36,
  base256,
  codes,
  pages,
  masks,
  packed,
};

/** Those whose lookups take constant time and make no garbage. */
const AUTOMATIC: readonly PriceEncoding[] = ["table", "base256", "codes", "pages", "masks", "packed"];

/** The steps of the call itself, which every layout pays. */
const CALL_STEPS = 12;
/** How much memory a layout must save to make up for its time: 1% slower needs this many percent smaller. */
const TIME_WEIGHT = 4;

/** The default's memory against the smallest layout's. The promise is 2; the rest is room for wrong estimates. */
const MOST_HEAP = 1.9;
/** The default's file against a plain table's. Cells without an item cost little memory, but much text. */
const MOST_TEXT = 1.25;
/** Too little memory or text to choose by. */
const NEGLIGIBLE_BYTES = 2048;

function least<T extends Layout>(layouts: readonly T[], cost: (layout: T) => number): T {
  return layouts.reduce((best, layout) => (cost(layout) < cost(best) ? layout : best));
}

/** The first layout whose file is short enough, or else the shortest. Each try is a write, so an encoding gets one. */
function firstWithShortFile(ranked: readonly ChosenLayout[], items: readonly Item[]): ChosenLayout {
  const tableLength = items.reduce((sum, [id, price]) => sum + `[${id}]=${price},`.length, 0);
  const tried = ranked.filter(
    ({ encoding }, rank) => ranked.findIndex((other) => other.encoding === encoding) === rank,
  );
  const written: (ChosenLayout & { readonly length: number })[] = [];
  for (const layout of tried) {
    const decoder = layout.write();
    written.push({ ...layout, write: () => decoder, length: decoder.data.length });
    if (decoder.data.length <= tableLength * MOST_TEXT + NEGLIGIBLE_BYTES) break;
  }
  return least(written, ({ length }) => length);
}

export function chooseLayout(items: readonly Item[], options: PriceLibraryOptions): ChosenLayout {
  const lua = DIALECTS[options.lua ?? "5.1"];
  const layoutsOf = (encoding: PriceEncoding): ChosenLayout[] =>
    ENCODINGS[encoding](items, lua, options).map((layout) => ({ ...layout, encoding }));
  const { encoding = "auto", optimize = "balanced" } = options;
  const layouts = encoding === "auto" ? AUTOMATIC.flatMap(layoutsOf) : layoutsOf(encoding);
  const smallest = least(layouts, ({ heap }) => heap);
  if (optimize === "size") return smallest;

  const limit = Math.max(smallest.heap, least(layoutsOf("base256"), ({ heap }) => heap).heap);
  const affordable = layouts.filter(({ heap }) => heap <= limit).sort((a, b) => a.heap - b.heap);
  if (optimize === "speed") return least(affordable, ({ steps }) => steps);

  const cost = ({ heap, steps }: Layout): number => heap * (CALL_STEPS + steps) ** TIME_WEIGHT;
  if (encoding !== "auto") return least(affordable, cost);
  const compact = affordable.filter(({ heap }) => heap <= smallest.heap * MOST_HEAP + NEGLIGIBLE_BYTES);
  return firstWithShortFile(
    compact.sort((a, b) => cost(a) - cost(b)),
    items,
  );
}
