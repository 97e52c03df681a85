import type { Comment } from "./comment.js";
import { resolveExports } from "./exports.js";
import { asCandidate, type Candidate, NO_COMMENT, type Reading, readAbove } from "./function.js";
import type { LibraryTables } from "./libraries.js";
import type { Definition } from "./scan.js";

/** Whether the comment is about a module, a table or a section, though a function follows it. */
function isElsewhere({ subject, tables, types, opens, markup }: Reading): boolean {
  if (markup === "wikitext" && subject !== "module") return false;
  return subject === "module" || (subject === "other" && (tables.length + types.length > 0 || opens !== undefined));
}

/** Pairs the definitions with their comments, and adds the functions that only a comment's `@name` tells of. */
export function findCandidates(
  definitions: readonly Definition[],
  readings: ReadonlyMap<Comment, Reading>,
  libraries: LibraryTables,
): Candidate[] {
  const candidates = resolveExports(definitions, libraries).flatMap((definition) => {
    const reading = (definition.comment && readings.get(definition.comment)) ?? NO_COMMENT;
    if (!definition.parameters && reading.subject !== "function") return [];
    const library = libraries.get(definition.owner ?? "");
    const own = isElsewhere(reading) ? { ...definition, comment: undefined } : definition;
    return [asCandidate(own, readAbove(own, own.comment ? reading : NO_COMMENT), library)];
  });
  const attached = new Set(candidates.map(({ comment }) => comment));
  for (const [comment, reading] of readings) {
    const isFunction = reading.subject === "function" || reading.subject === undefined;
    if (attached.has(comment) || !isFunction || !reading.deliberate || !reading.name) continue;
    const line = comment.lines[0]?.line ?? 1;
    const place = { owner: undefined, form: "global", parameters: undefined, nested: false } as const;
    candidates.push(asCandidate({ ...place, name: reading.name, line, comment }, reading, undefined));
  }
  return candidates;
}
