import { Op, opOf } from "../opcodes.js";
import type { Call, Expression, Outline, Read, Scope, Site, Store, Value } from "./types.js";

/** Stands for the first value of a file's `...` in strings, since an outline knows no addon. */
export const ADDON_NAME = "\0";

export function withAddonName(text: string, addon: string): string {
  return text.includes(ADDON_NAME) ? text.replaceAll(ADDON_NAME, addon) : text;
}

export function is<Kind extends Expression["kind"]>(value: Value, kind: Kind): value is Expression & { kind: Kind } {
  return typeof value === "object" && value !== null && value.kind === kind;
}

export function isExpression(value: Value): value is Expression {
  return typeof value === "object" && value !== null;
}

/** The name under which a value was read. */
export function keyOf(value: Value): string | undefined {
  return is(value, "read") ? value.key : undefined;
}

/** The name of a global. */
export function globalName(value: Value): string | undefined {
  return is(value, "read") && is(value.owner, "globals") ? value.key : undefined;
}

/** The dotted path of a global, or of a member of one. */
export function globalPath(value: Value): string | undefined {
  let root = value;
  while (is(root, "read")) root = root.owner;
  return is(root, "globals") && is(value, "read") ? writtenName(value) : undefined;
}

/** The name of the function or method, if it has one. */
export function calleeName({ value }: Call): string | undefined {
  return keyOf(value);
}

export function outlineAt({ scope }: Site): Outline {
  return scope.routine.outline;
}

export function lineAt({ scope: { routine }, pc }: Site): number {
  return routine.outline.firstLine + routine.prototype.lineAt(pc) - 1;
}

/** The scopes of the tests that decide whether a site of a function is reached, innermost first. */
export function* branchesAround({ scope }: Site): Generator<Scope> {
  for (let at = scope; at.outer; at = at.outer) yield at;
}

/** How a test came out if this instruction is reached, where that is plain. */
export function outcomeAt({ outcome, target, isExit }: Scope, pc: number): boolean | undefined {
  if (pc < target) return outcome;
  return isExit ? !outcome : undefined;
}

/** Whether every way to `later` within its function leads through `earlier`. */
export function precedes(earlier: Site, later: Site): boolean {
  if (earlier.scope.routine !== later.scope.routine || earlier.pc > later.pc) return false;
  return [...branchesAround(earlier)].every(({ target }) => earlier.pc >= target || later.pc < target);
}

/** A look-up as it may be written, such as `ns.tools`. A local on the way gives no name. */
export function writtenName({ owner, key }: Read): string {
  let name = key;
  for (let at = owner; is(at, "read"); at = at.owner) name = `${at.key}.${name}`;
  return name;
}

/** Whether a global is read or set by its bare name, as a local would be, and not through `_G`. */
export function isBare({ scope, pc }: Read | Store): boolean {
  const op = opOf(scope.routine.prototype.code[pc] ?? 0);
  return op === Op.GetGlobal || op === Op.SetGlobal;
}

/** Whether a site lies in this function, or in one within it. */
export function isWithin(site: Site | undefined, routine: Value): boolean {
  return site !== undefined && (site.scope.routine === routine || isWithin(site.scope.routine.madeAt, routine));
}
