import type { Table } from "./table.js";
import { isNil, SOME, typeOf, UNKNOWN, UNKNOWN_REST, Unknown, type Value, valueAt } from "./values.js";

const MOST_CANDIDATES = 8;
const NONE: readonly Table[] = [];

/** The tables that a value is, or may be. */
export function tablesIn(value: Value): readonly Table[] {
  if (value instanceof Unknown) return value.candidates;
  return typeof value === "object" && value.type === "table" ? [value] : NONE;
}

/** What is known of a value that is one of two. */
export function either(first: Value, second: Value): Value {
  if (first === second || (isNil(first) && isNil(second))) return first;
  const firstType = typeOf(first);
  const type = firstType === typeOf(second) && firstType !== "nil" ? firstType : undefined;
  const [some, others] = [tablesIn(first), tablesIn(second)];
  if (some.length + others.length === 0) return type ? SOME[type] : UNKNOWN;
  const candidates = [...some, ...others.filter((table) => !some.includes(table))];
  // What is written to a table that is no longer followed would go unseen.
  for (const table of candidates.splice(MOST_CANDIDATES)) table.isOpen = true;
  return new Unknown(type, candidates);
}

export function eitherList(first: readonly Value[], second: readonly Value[]): Value[] {
  const length = Math.max(first.length, second.length);
  const values = Array.from({ length }, (_, index) => either(valueAt(first, index), valueAt(second, index)));
  const lengthIsKnown = first.length === second.length && ![first.at(-1), second.at(-1)].includes(UNKNOWN_REST);
  return lengthIsKnown ? values : [...values, UNKNOWN_REST];
}

/** Code that the run cannot see has this value now, and may add to it. */
export function loseSightOf(value: Value): void {
  for (const table of tablesIn(value)) table.isOpen = true;
}
