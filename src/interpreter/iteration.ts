import { UNKNOWN_RESULTS } from "./calls.js";
import type { Machine } from "./machine.js";
import type { Table } from "./table.js";
import { isNil, Unknown, type Value } from "./values.js";

/** Lua's `next`. After the known entries of a table that may hold more, the results are unknown. */
export function lookUpNext(machine: Machine, table: Table, after: Value): readonly Value[] {
  if (after instanceof Unknown) return UNKNOWN_RESULTS;
  const place = table.placeAfter(isNil(after) ? undefined : after);
  // Keys were added during the traversal. What real Lua does then depends on when it grows the table.
  if (place === undefined && table.hasDroppedKeys) return UNKNOWN_RESULTS;
  if (place === undefined) return [machine.fail("invalid key to 'next'")];
  const { key, value, skipped } = table.entryFrom(place);
  machine.budget.spend(skipped >> 3);
  if (key !== undefined) return [key, value];
  return table.isWhole ? [undefined] : UNKNOWN_RESULTS;
}
