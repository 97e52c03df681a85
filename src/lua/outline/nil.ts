import type { Call, Outline, Read, Use, Value, Variable } from "./types.js";
import { calleeName, globalName, is, isExpression } from "./values.js";

/* What fails if a value is nil, and what asks whether it is. */

const NEED_FIRST = new Set(
  `pairs ipairs next unpack wipe sort tinsert tremove format floor ceil abs setmetatable Mixin CreateFromMixins
  hooksecurefunc`.split(/\s+/),
);

/** Whether a function is a standard one that fails when its first argument is nil. */
export function needsFirstArgument(callee: Value): boolean {
  if (!is(callee, "read")) return false;
  if (is(callee.owner, "globals")) return NEED_FIRST.has(callee.key);
  const library = globalName(callee.owner);
  return library === "table" || library === "string" || library === "math";
}

/** In the order in which they are written. */
export function usesOf({ lastUse }: Read | Variable): Use[] {
  const uses: Use[] = [];
  for (let use = lastUse; use; use = use.earlier) uses.push(use);
  return uses.reverse();
}

export function markTested(value: Value): void {
  if (!isExpression(value) || value.isTested) return;
  value.isTested = true;
  if (value.kind === "choice") for (const option of value.options) markTested(option);
  else if (value.kind === "call" && calleeName(value) === "type") markTested(value.args[0]);
  else if (value.kind === "operation" && value.operator === "equal")
    for (const operand of value.operands) if (is(operand, "call")) markTested(operand);
}

/** A test of a variable is one of all that it may hold, which is known only at the chunk's end. */
export function markTestedThroughVariables({ locals }: Outline): void {
  for (const variable of locals) {
    if (!variable.isTested) continue;
    markTested(variable.value);
    for (const { value } of variable.assignments) markTested(value);
  }
}

export const isCall = (use: Use): use is Call => use.how === "call";
