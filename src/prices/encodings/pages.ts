import { numbersOf } from "../items.js";
import { codeBooks } from "../layout/code-book.js";
import type { CellFiller } from "../layout/dialect.js";
import { PAGE_SIZES, paginate, planPaging } from "../layout/paging.js";
import type { Encoding, Layout } from "./encoding.js";

/** A short code for every id, in pages. Pages without an item are left out. */
export const pages: Encoding = (items, lua) => {
  const ids = numbersOf(items, ([id]) => id);
  const books = codeBooks(items, lua, "highest");
  return PAGE_SIZES.flatMap((size) => {
    const { heap, hashedShare, length } = planPaging(ids, size);
    return books.map(
      (book): Layout => ({
        details: `${book.width}-byte codes, pages of ${size} ids`,
        heap: heap + length * book.width + book.heap,
        steps: 8 + 2 * lua.modSteps + 8 * hashedShare + book.steps,
        write() {
          const { directory, starts, cellOfKey } = paginate(ids, size);
          const cells: CellFiller = (put) => {
            for (const [index, [, price]] of items.entries()) put(cellOfKey[index] ?? 0, price);
          };
          return {
            data: `${lua.imports}
              local pages = ${directory.write(Float64Array.from(starts).map((start) => start * book.width + 1))}
              ${book.declare(length, cells)}`,
            lookup: `local slot = ${lua.mod("id", size)}
              local at = pages[(id - slot) / ${size}]
              if at and ${lua.mod("id", 1)} == 0 then
                at = at + slot * ${book.width}
                ${book.lookup(0)}
              end`,
          };
        },
      }),
    );
  });
};
