import { InputError } from "../errors.js";
import { HIGHEST, isWholeFrom } from "./options.js";

/** An id and its price in copper; 0 means that it cannot be sold. Lists of items are sorted by id. */
export type Item = readonly [id: number, price: number];

export function sortItems(prices: Iterable<Item>): Item[] {
  const items = [...prices].sort((a, b) => a[0] - b[0]);
  if (items.length === 0) throw new InputError("there are no prices to put in a library");
  items.forEach(([id, price], index) => {
    if (!isWholeFrom(id, 1)) throw new InputError(`the id ${id} is not a whole number from 1 to ${HIGHEST}`);
    if (!isWholeFrom(price, 0)) {
      throw new InputError(`the price ${price} of item ${id} is not a whole number from 0 to ${HIGHEST}`);
    }
    if (items[index - 1]?.[0] === id) throw new InputError(`item ${id} is listed twice`);
  });
  return items;
}

export function highestId(items: readonly Item[]): number {
  return items.at(-1)?.[0] ?? 0;
}

/** As Uint32Array.from, which would first copy the items. */
export function numbersOf(items: readonly Item[], pick: (item: Item) => number): Uint32Array {
  const numbers = new Uint32Array(items.length);
  items.forEach((item, index) => {
    numbers[index] = pick(item);
  });
  return numbers;
}

export function withoutRepeats(ascending: Uint32Array): Uint32Array {
  const distinct = new Uint32Array(ascending.length);
  let length = 0;
  for (const number of ascending) if (length === 0 || number !== distinct[length - 1]) distinct[length++] = number;
  return distinct.subarray(0, length);
}

/** Cuts the ids into runs of `size`, and returns the runs that hold any item, each with its number. */
export function groupItems(items: readonly Item[], size: number): [number: number, members: Item[]][] {
  const groups: [number, Item[]][] = [];
  for (const item of items) {
    const number = Math.floor(item[0] / size);
    const last = groups.at(-1);
    if (last?.[0] === number) last[1].push(item);
    else groups.push([number, [item]]);
  }
  return groups;
}
