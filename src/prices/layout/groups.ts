import { type Item, numbersOf, withoutRepeats } from "../items.js";
import type { CodeBook } from "./code-book.js";
import type { Dialect } from "./dialect.js";
import { FREE, interlock, type Row } from "./interlock.js";

/**
 * Ids in groups. A base-3 digit for each id says unknown, unsellable or priced, so only priced ids need a code.
 * That code lies at the group's start plus the id's slot, and other groups' codes fill the holes between.
 */
export interface PackedGroups {
  /** One for each group that holds an item, ascending. */
  readonly states: Float64Array;
  readonly starts: Uint32Array;
  /** Higher than any start. */
  readonly startLimit: number;
  /** Declares `codes`, and the list of large prices. */
  declare(book: CodeBook): string;
}

const UNSELLABLE = 1;
const PRICED = 2;

export function pricedItems(items: readonly Item[]): Item[] {
  return items.filter(([, price]) => price > 0);
}

export function groupNumbers(items: readonly Item[], size: number): Uint32Array {
  return withoutRepeats(numbersOf(items, ([id]) => Math.floor(id / size)));
}

export function packGroups(items: readonly Item[], size: number): PackedGroups {
  const numbers = groupNumbers(items, size);
  const states = new Float64Array(numbers.length);
  /** For each group, the index after its last item. */
  const ends = new Uint32Array(numbers.length);
  let group = 0;
  items.forEach(([id, price], index) => {
    if (Math.floor(id / size) !== numbers[group]) group++;
    states[group] = (states[group] ?? 0) + (price > 0 ? PRICED : UNSELLABLE) * 3 ** (id % size);
    ends[group] = index + 1;
  });
  const rowAt = (index: number): Row =>
    pricedItems(items.slice(ends[index - 1] ?? 0, ends[index])).map(([id, price]) => [id % size, price]);
  const { starts, cells } = interlock(numbers.length, rowAt, size);
  return {
    states,
    starts,
    startLimit: cells.length + 1,
    declare: (book) =>
      book.declare(cells.length - 1, (put) => {
        for (const [place, price] of cells.entries()) if (price !== FREE) put(place - 1, price);
      }),
  };
}

/** Declares `weights`: for each slot, the place value of its digit. A fractional slot has none. */
export function declareWeights(size: number, lowest: number): string {
  return `local weights = {[0]=${Array.from({ length: size }, (_, slot) => lowest * 3 ** slot).join(",")}}`;
}

/** Returns the price of the id in `slot`, whose `weight` is known, given expressions for its group. */
export function groupLookup(lua: Dialect, book: CodeBook, states: string, start: string): string {
  return `local state = ${lua.mod(`${states} / weight`, 3)}
    if state >= ${PRICED} then
      local at = (${start} + slot) * ${book.width}
      ${book.lookup(1 - book.width)}
    elseif state >= ${UNSELLABLE} then
      return 0
    end`;
}
