import { type Comment, standaloneDirective } from "./comment.js";
import { resolveExports } from "./exports.js";
import { asCandidate, type Candidate, NO_COMMENT, type Reading, readAbove } from "./function.js";
import { readHeaded } from "./introduction.js";
import type { LibraryTables } from "./libraries.js";
import type { Definition, Scan } from "./scan.js";
import { parametersIn, titleOf } from "./title.js";

/** Whether the comment is about a module, a table or a section, though a function follows it. */
function isElsewhere({ subject, tables, types, opens, markup }: Reading): boolean {
  if (markup === "wikitext" && subject !== "module") return false;
  return subject === "module" || (subject === "other" && (tables.length + types.length > 0 || opens !== undefined));
}

/** Whether the comment above it opens with a heading, or with another signature, such as the public name of a local. */
function isUnderOtherTitle({ comment, form, name }: Definition, { deliberate }: Reading): boolean {
  const title = comment && !deliberate ? titleOf(comment) : undefined;
  if (!title?.standsAlone) {
    const isApart = form === "local" || comment?.localAt !== undefined;
    return isApart && !deliberate && comment !== undefined && title?.name !== name && readHeaded(comment) !== undefined;
  }
  return form === "local" || (title.name !== name && (title.label !== undefined || comment?.localAt !== undefined));
}

/** The function of a comment such as `Callback: Health:PostUpdate(unit)`, which no definition stands for. */
function titledIn(comment: Comment, reading: Reading): Candidate[] {
  const { owner, name = "", method = false, list, line = 1, standsAlone } = titleOf(comment) ?? {};
  if (!standsAlone || list === undefined || standaloneDirective(comment)) return [];
  const form = owner === undefined ? "global" : "field";
  const definition = { owner, name, form, parameters: parametersIn(list), nested: false, line, comment } as const;
  return [{ ...definition, method, reading: readAbove(definition, reading), library: undefined }];
}

/** Pairs the definitions with their comments, and adds the functions that only a comment's title or `@name` tells of. */
export function findCandidates(
  { definitions, comments }: Scan,
  readings: ReadonlyMap<Comment, Reading>,
  libraries: LibraryTables,
): Candidate[] {
  const candidates = resolveExports(definitions, libraries).flatMap((definition) => {
    const reading = (definition.comment && readings.get(definition.comment)) ?? NO_COMMENT;
    if (!definition.parameters && reading.subject !== "function") return [];
    const library = libraries.get(definition.owner ?? "");
    const own =
      isElsewhere(reading) || isUnderOtherTitle(definition, reading)
        ? { ...definition, comment: undefined }
        : definition;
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
  const listed = new Set(candidates.flatMap(({ comment, aside }) => [comment, aside]));
  const loose = comments.filter((comment) => !listed.has(comment));
  return [...candidates, ...loose.flatMap((comment) => titledIn(comment, readings.get(comment) ?? NO_COMMENT))];
}
