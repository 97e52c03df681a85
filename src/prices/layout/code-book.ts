import { type Item, numbersOf, withoutRepeats } from "../items.js";
import { bytesToHold, type CellFiller, cellsLiteral, type Dialect } from "./dialect.js";

/** Short codes for prices: most stand for the price itself, and the top few point into a list of large prices. */
export interface CodeBook {
  /** Bytes in a code. */
  readonly width: number;
  readonly heap: number;
  /** The average time that `lookup` takes. */
  readonly steps: number;
  /** Declares the string `codes`, with these prices at these indexes, and the list of large prices. */
  declare(length: number, prices: CellFiller): string;
  /** Reads the code at `at` plus `offset`, and returns its price unless it is unknown. */
  lookup(offset: number): string;
}

/** Which code means unknown. The lowest is shorter to write in a file; the highest is quicker to decode. */
export type UnknownCode = "none" | "lowest" | "highest";

const WIDTHS = [1, 2, 3, 4];

/** The index of the first of the ascending numbers that is not below `value`. */
function placeIn(numbers: Uint32Array, value: number): number {
  let low = 0;
  for (let high = numbers.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] ?? 0) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One book for each width that can hold these prices. */
export function codeBooks(items: readonly Item[], lua: Dialect, unknown: UnknownCode): CodeBook[] {
  const reserved = unknown === "none" ? 0 : 1;
  const shift = unknown === "lowest" ? 1 : 0;
  const prices = numbersOf(items, ([, price]) => price).sort();
  const distinct = withoutRepeats(prices);
  const fullWidth = bytesToHold((distinct.at(-1) ?? 0) + reserved);

  return WIDTHS.filter((width) => width <= fullWidth && distinct.length + reserved <= 256 ** width).map((width) => {
    const codeLimit = 256 ** width - (unknown === "highest" ? 1 : 0);
    // Each price that moves to the list takes a code from the top, which may push out the next one.
    let firstListed = codeLimit;
    let direct = distinct.length;
    while (direct > 0 && (distinct[direct - 1] ?? 0) + shift >= firstListed) {
      direct--;
      firstListed--;
    }
    const listed = distinct.subarray(direct);
    const listWidth = bytesToHold(listed.at(-1) ?? 0);
    const listedShare = listed[0] === undefined ? 0 : 1 - prices.indexOf(listed[0]) / prices.length;

    return {
      width,
      heap: listed.length * listWidth,
      steps: lua.readSteps(width) + 1 + 2 * shift + listedShare * (lua.readSteps(listWidth) + 10),
      declare(length, cells) {
        const codeOf = (price: number): number =>
          price < (listed[0] ?? Infinity) ? price + shift : firstListed + placeIn(listed, price);
        const codes: CellFiller = (put) => cells((index, price) => put(index, codeOf(price)));
        const large: CellFiller = (put) => {
          for (const [index, price] of listed.entries()) put(index, price);
        };
        return `local codes = ${cellsLiteral(length, width, codes, unknown === "highest" ? 0xff : 0)}
          ${listed.length > 0 ? `local large = ${cellsLiteral(listed.length, listWidth, large)}` : ""}`;
      },
      lookup(offset) {
        const code = lua.read("codes", offset, [width]);
        const large = lua.read("large", 1 - listWidth, [listWidth]);
        const fromList = `if code ${unknown === "highest" ? `< ${codeLimit}` : `>= ${firstListed}`} then
          at = (code - ${firstListed - 1}) * ${listWidth}
          ${large.fetch}
          return ${large.values[0]}
        end`;
        const lines = [code.fetch, `local code = ${code.values[0]}`];
        if (unknown === "highest") lines.push(`if code < ${firstListed} then return code end`);
        if (listed.length > 0) lines.push(fromList);
        if (unknown === "lowest") lines.push("if code > 0 then return code - 1 end");
        if (unknown === "none") lines.push("return code");
        return lines.join("\n");
      },
    };
  });
}
