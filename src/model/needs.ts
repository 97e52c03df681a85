import type { Outline, Use, Value } from "../lua/outline/types.js";
import { calleeName, globalPath, is, isExpression } from "../lua/outline/values.js";

/** Functions that fail when their first argument is nil. */
const NEED_FIRST =
  /^(i?pairs|next|unpack|wipe|sort|tinsert|tremove|format|floor|ceil|abs|setmetatable|Mixin|CreateFromMixins|hooksecurefunc|(table|string|math)\.\w+)$/;

const needsIn = new WeakMap<Outline, readonly Use[]>();
const testedIn = new WeakMap<Outline, ReadonlySet<Value>>();

/** All that fails if a look-up or a variable is nil: what Lua does with it, and what standard functions do. */
export function needsOf(outline: Outline): readonly Use[] {
  let needs = needsIn.get(outline);
  if (needs) return needs;
  const given = outline.calls.flatMap((call): Use | [] => {
    const [value] = call.args;
    const mayBeNil = !call.hasColon && (is(value, "read") || is(value, "variable"));
    return mayBeNil && NEED_FIRST.test(globalPath(call.value) ?? "")
      ? { scope: call.scope, pc: call.pc, how: "pass", value }
      : [];
  });
  needs = given.length > 0 ? [...outline.uses, ...given] : outline.uses;
  needsIn.set(outline, needs);
  return needs;
}

function addTested(tested: Set<Value>, value: Value): void {
  if (!isExpression(value) || tested.has(value)) return;
  tested.add(value);
  if (value.kind === "choice") for (const option of value.options) addTested(tested, option);
  else if (value.kind === "variable") for (const set of [value, ...value.assignments]) addTested(tested, set.value);
  else if (value.kind === "call" && calleeName(value) === "type") addTested(tested, value.args[0]);
  else if (value.kind === "operation" && value.operator === "equal")
    for (const operand of value.operands) if (is(operand, "call")) addTested(tested, operand);
}

/** The values of which a chunk asks whether they are there: by `if`, `and`, `or`, `not`, `== nil` or `type`. */
export function testedValuesOf(outline: Outline): ReadonlySet<Value> {
  const known = testedIn.get(outline);
  if (known) return known;
  const tested = new Set<Value>();
  for (const { test } of outline.branches) addTested(tested, test);
  testedIn.set(outline, tested);
  return tested;
}
