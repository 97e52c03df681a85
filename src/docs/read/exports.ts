import { findDirective } from "./comment.js";
import type { LibraryTables } from "./libraries.js";
import type { Definition } from "./scan.js";

export interface Resolved extends Definition {
  /** The function that a library's `lib.Old = lib.New` gives a second name. */
  readonly original?: Resolved | undefined;
  /** The other comment, where both a local function and the line that exports it have one. */
  readonly aside?: Definition["comment"];
}

const pathOf = ({ owner, name }: Definition): string => (owner === undefined ? name : `${owner}.${name}`);

function exportOf(local: Definition, assignment: Definition): Resolved {
  const { owner, name, form, nested, comment } = assignment;
  const [kept, other] = comment?.marked || !local.comment ? [comment, local.comment] : [local.comment, comment];
  const line = comment?.marked ? assignment.line : local.line;
  return { ...local, owner, name, form, nested, line, comment: kept, aside: other };
}

/** Gives `Lib.Name = name` the parameters and the comment of the function on its right. */
export function resolveExports(definitions: readonly Definition[], libraries: LibraryTables): Resolved[] {
  const inLibrary = ({ owner = "" }: Definition): boolean => libraries.has(owner);
  const libraryExports = new Set(definitions.filter(inLibrary).map(({ aliasOf }) => aliasOf));
  const functions = new Map<string, Definition>();
  const exported = new Map<Definition, Resolved>();
  const resolved = definitions.map((definition): Resolved => {
    if (definition.parameters) functions.set(pathOf(definition), definition);
    const source = functions.get(definition.aliasOf ?? "");
    if (!source) return definition;
    const isClaimed = exported.has(source) || (libraryExports.has(source.name) && !inLibrary(definition));
    const isPublic = inLibrary(definition) || !definition.nested || source.comment?.marked;
    const keepsOwnName = !source.comment?.marked && findDirective(source.comment, "FORCE_DOC", "EXPLICIT_DOC");
    if (source.form === "local" && !isClaimed && isPublic && !keepsOwnName) {
      const result = exportOf(source, definition);
      exported.set(source, result);
      return result;
    }
    const { parameters, form } = source;
    if (!inLibrary(definition)) return definition.comment?.marked ? { ...definition, parameters } : definition;
    const original = exported.get(source) ?? source;
    return { ...definition, parameters, form: form === "method" ? form : definition.form, original };
  });
  return resolved.filter((definition) => !exported.has(definition));
}
