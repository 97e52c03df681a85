import type { Missing } from "./values.js";

/** A nil may have been copied from table to table. These are the look-ups that it came through, the latest first. */
export function trailOf(culprit: Missing | undefined): Missing[] {
  const found = new Set(culprit && [culprit]);
  for (const { gaps } of found) {
    const earlier = gaps.flatMap(({ cause, table }) => [cause, table.metatable?.gaps?.get("__index")?.cause]);
    for (const missing of earlier) if (missing) found.add(missing);
  }
  return [...found];
}
