import {
  isNil,
  NO_CANDIDATES,
  type Reference,
  SOME,
  typeOf,
  UNKNOWN,
  UNKNOWN_REST,
  Unknown,
  type Value,
  valueAt,
} from "./values.js";

const MOST_CANDIDATES = 8;

/** The tables and functions that a value is, or may be. */
export function referencesIn(value: Value): readonly Reference[] {
  if (typeof value !== "object") return NO_CANDIDATES;
  if (value instanceof Unknown) return value.candidates;
  return value.type === "table" || value.type === "function" ? [value] : NO_CANDIDATES;
}

/** What is known of a value that is one of two. */
export function either(first: Value, second: Value): Value {
  if (first === second || (isNil(first) && isNil(second))) return first;
  const firstType = typeOf(first);
  const type = firstType === typeOf(second) && firstType !== "nil" ? firstType : undefined;
  const some = referencesIn(first);
  const others = referencesIn(second);
  if (some.length + others.length === 0) return type ? SOME[type] : UNKNOWN;
  if (some.length === 0 || others.length === 0) return new Unknown(type, some.length > 0 ? some : others);
  const candidates = [...some, ...others.filter((other) => !some.includes(other))];
  // What is written to a table that is no longer followed would go unseen.
  for (const dropped of candidates.splice(MOST_CANDIDATES)) if (dropped.type === "table") dropped.isOpen = true;
  return new Unknown(type, candidates);
}

export function eitherList(first: readonly Value[], second: readonly Value[]): Value[] {
  const length = Math.max(first.length, second.length);
  const values = Array.from({ length }, (_, index) => either(valueAt(first, index), valueAt(second, index)));
  const lengthIsKnown = first.length === second.length && ![first.at(-1), second.at(-1)].includes(UNKNOWN_REST);
  return lengthIsKnown ? values : [...values, UNKNOWN_REST];
}
