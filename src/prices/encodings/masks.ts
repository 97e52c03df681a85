import { codeBooks } from "../layout/code-book.js";
import { declareWeights, groupLookup, groupNumbers, packGroups, pricedItems } from "../layout/groups.js";
import { ARRAY_SLOT, planDirectory } from "../layout/tables.js";
import type { Encoding } from "./encoding.js";

/** Cells for each priced item, holes included, that wide groups usually come to. */
const USUAL_SPREAD = 1.1;

/** The most ids whose states fit in one Lua number, above a start. */
function groupSizeFor(startLimit: number): number {
  let size = 1;
  while (3 ** (size + 1) * startLimit <= Number.MAX_SAFE_INTEGER) size++;
  return size;
}

/** Interlocked groups, each described by one number in a table. One string read, and none for an unsellable item. */
export const masks: Encoding = (items, lua) => {
  const priced = pricedItems(items);
  const expectedCells = Math.ceil(priced.length * USUAL_SPREAD);
  const plannedSize = groupSizeFor(expectedCells + 64);
  const planned = planDirectory(groupNumbers(items, plannedSize));
  const pricedShare = priced.length / items.length;
  return codeBooks(priced, lua, "none").map((book) => ({
    details: `${book.width}-byte codes`,
    heap: planned.heap + plannedSize * ARRAY_SLOT + expectedCells * book.width + book.heap,
    steps: 17 + 2 * lua.modSteps + 8 * planned.hashedShare + pricedShare * (2 + lua.modSteps + book.steps),
    write() {
      let size = plannedSize;
      let packed = packGroups(items, size);
      while (groupSizeFor(packed.startLimit) < size) packed = packGroups(items, --size);
      const { states, starts, startLimit, declare } = packed;
      const entries = states.map((state, group) => state * startLimit + (starts[group] ?? 1));
      return {
        data: `${lua.imports}
          ${declareWeights(size, startLimit)}
          local groups = ${planDirectory(groupNumbers(items, size)).write(entries)}
          ${declare(book)}`,
        lookup: `local slot = ${lua.mod("id", size)}
          local group, weight = groups[(id - slot) / ${size}], weights[slot]
          if group and weight then
            ${groupLookup(lua, book, "group", lua.mod("group", startLimit))}
          end`,
      };
    },
  }));
};
