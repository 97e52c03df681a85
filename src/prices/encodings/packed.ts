import { codeBooks } from "../layout/code-book.js";
import { bytesToHold, type CellFiller, cellsLiteral, type Dialect } from "../layout/dialect.js";
import { declareWeights, groupLookup, groupNumbers, packGroups, pricedItems } from "../layout/groups.js";
import { PAGE_SIZES, paginate, planPaging } from "../layout/paging.js";
import { ARRAY_SLOT } from "../layout/tables.js";
import type { Encoding, Layout } from "./encoding.js";

// Fifteen base-3 digits just fit in three bytes.
const GROUP_SIZE = 15;
const STATES_WIDTH = 3;

/** Where each group's record lies in the string of records. */
interface Placement {
  readonly details: string;
  readonly heap: number;
  readonly steps: number;
  readonly length: number;
  /** Each group's record; and Lua that declares any data; sets `slot`; says if there is a record; gives the position before the record. */
  write(recordWidth: number): { indexes: Uint32Array; data: string; prepare: string; exists: string; at: string };
}

function flat(numbers: Uint32Array, lua: Dialect): Placement {
  const length = (numbers.at(-1) ?? 0) + 1;
  return {
    details: "",
    heap: 0,
    steps: 0,
    length,
    write: (recordWidth) => ({
      indexes: numbers,
      data: "",
      prepare: `local slot = ${lua.mod("id", GROUP_SIZE)}`,
      exists: `id < ${length * GROUP_SIZE}`,
      at: `(id - slot) / ${GROUP_SIZE} * ${recordWidth}`,
    }),
  };
}

function paged(numbers: Uint32Array, lua: Dialect, groupsPerPage: number): Placement {
  const { heap, hashedShare, length } = planPaging(numbers, groupsPerPage);
  const span = groupsPerPage * GROUP_SIZE;
  return {
    details: `, pages of ${span} ids`,
    heap,
    steps: 6 + lua.modSteps + 4 * hashedShare,
    length,
    write(recordWidth) {
      const { directory, starts, cellOfKey } = paginate(numbers, groupsPerPage);
      return {
        indexes: cellOfKey,
        data: `local pages = ${directory.write(Float64Array.from(starts).map((start) => start * recordWidth))}`,
        prepare: `local rest, slot = ${lua.mod("id", span)}, ${lua.mod("id", GROUP_SIZE)}
        local page = pages[(id - rest) / ${span}]`,
        exists: "page",
        at: `page + (rest - slot) / ${GROUP_SIZE} * ${recordWidth}`,
      };
    },
  };
}

/** Interlocked groups, each described by a record in a string. Two string reads, and the least memory. */
export const packed: Encoding = (items, lua) => {
  const priced = pricedItems(items);
  const numbers = groupNumbers(items, GROUP_SIZE);
  const expectedWidth = STATES_WIDTH + bytesToHold(priced.length);
  const books = codeBooks(priced, lua, "none");
  const placements = [flat(numbers, lua), ...PAGE_SIZES.map((size) => paged(numbers, lua, size))];
  return placements.flatMap((placement) =>
    books.map(
      (book): Layout => ({
        details: `${book.width}-byte codes${placement.details}`,
        heap:
          placement.heap +
          placement.length * expectedWidth +
          GROUP_SIZE * ARRAY_SLOT +
          priced.length * book.width +
          book.heap,
        steps:
          14 +
          2 * lua.modSteps +
          placement.steps +
          lua.readSteps(expectedWidth) +
          (priced.length / items.length) * (2 + book.steps),
        write() {
          const { states, starts, startLimit, declare } = packGroups(items, GROUP_SIZE);
          const startWidth = bytesToHold(startLimit);
          const recordWidth = STATES_WIDTH + startWidth;
          const { indexes, data, prepare, exists, at } = placement.write(recordWidth);
          const records: CellFiller = (put) => {
            for (const [group, index] of indexes.entries()) {
              put(index, (states[group] ?? 0) * 256 ** startWidth + (starts[group] ?? 1));
            }
          };
          const record = lua.read("groups", 1, [STATES_WIDTH, startWidth]);
          return {
            data: `${lua.imports}
              ${declareWeights(GROUP_SIZE, 1)}
              ${data}
              local groups = ${cellsLiteral(placement.length, recordWidth, records)}
              ${declare(book)}`,
            lookup: `${prepare}
              local weight = weights[slot]
              if weight and ${exists} then
                local at = ${at}
                ${record.fetch}
                ${groupLookup(lua, book, `(${record.values[0]})`, `${record.values[1]}`)}
              end`,
          };
        },
      }),
    ),
  );
};
