import type { Outline, Site, Value, Variable } from "../lua/outline/types.js";
import { is, isExpression, writtenName } from "../lua/outline/values.js";
import { append } from "./maps.js";

const namedIn = new WeakMap<Outline, ReadonlyMap<string, readonly Variable[]>>();

/** The locals and parameters of a chunk, in all its functions. */
export function localsByName(outline: Outline): ReadonlyMap<string, readonly Variable[]> {
  const known = namedIn.get(outline);
  if (known) return known;
  const named = new Map<string, Variable[]>();
  for (const variable of outline.locals) append(named, variable.local.name, variable);
  namedIn.set(outline, named);
  return named;
}

export function isInScope({ scope, local }: Variable, site: Site): boolean {
  let at: Site | undefined = site;
  while (at && at.scope.routine !== scope.routine) at = at.scope.routine.madeAt;
  return at !== undefined && local.from <= at.pc && at.pc < local.to;
}

/** What the code calls a value: its path, or the local that holds it. */
export function nameOf(value: Value, { locals }: Outline): string | undefined {
  if (is(value, "read")) return writtenName(value);
  return isExpression(value) ? locals.find((local) => local === value || local.value === value)?.local.name : undefined;
}
