import { codeBooks } from "../layout/code-book.js";
import type { CellFiller } from "../layout/dialect.js";
import { splitOverflow } from "../layout/overflow.js";
import type { Encoding } from "./encoding.js";

/** A short code for every id. */
export const codes: Encoding = (items, lua) => {
  const split = splitOverflow(items, () => true);
  return codeBooks(split.inCells, lua, "lowest").map((book) => ({
    details: `${book.width}-byte codes`,
    heap: split.lastId * book.width + book.heap + split.overflowHeap,
    steps: 3 + lua.modSteps + book.steps,
    write() {
      const cells: CellFiller = (put) => {
        for (const [id, price] of split.inCells) put(id - 1, price);
      };
      return {
        data: `${lua.imports}
          ${book.declare(split.lastId, cells)}
          ${split.declare()}`,
        lookup: `if id <= ${split.lastId} and ${lua.mod("id", 1)} == 0 then
            local at = id * ${book.width}
            ${book.lookup(1 - book.width)}
          end`,
        fallback: split.fallback,
      };
    },
  }));
};
