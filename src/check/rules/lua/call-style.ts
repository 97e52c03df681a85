import type { Call, Parameter, Routine, Value } from "../../../lua/outline/types.js";
import { is, isExpression, outlineAt } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { nameOf } from "../../../model/locals.js";
import { defineRule } from "../../rule.js";

export interface WrongCall {
  readonly name: string;
  readonly owner?: string | undefined;
  readonly needs: "." | ":";
}

/** A function that asks what it was given, or replaces it, may take both forms. */
function takesAnything(parameter: Parameter | undefined): boolean {
  if (!parameter) return false;
  const { outline } = parameter.routine;
  const isCompared = outline.branches.some(
    ({ test }) => is(test, "operation") && test.operator === "equal" && test.operands.includes(parameter),
  );
  const isReplaced = outline.locals.some(({ value, assignments }) => value === parameter && assignments.length > 0);
  return isCompared || isReplaced || parameter.isTested;
}

function parameterName({ prototype }: Routine, index: number): string | undefined {
  return index < prototype.parameterCount ? prototype.locals()[index]?.name : undefined;
}

function isNoTable(value: Value, { origins }: AddonModel): boolean {
  const isPlain = (origin: Value): boolean =>
    isExpression(origin)
      ? origin.kind === "function" || (origin.kind === "operation" && origin.operator !== "result")
      : origin !== null;
  return origins.of(value).every(isPlain);
}

function lacksSelf(call: Call, callee: Routine, addon: AddonModel): boolean {
  const { self, prototype } = callee;
  const { args, hasOpenArgs } = call;
  if (!self || self.isTested || (hasOpenArgs && args.length <= 1)) return false;
  const [first] = args;
  // A nil or a string may hold the place of a self that the function has no use for.
  if (args.length === 0 || args.length >= prototype.parameterCount)
    return self.firstUse !== undefined && isNoTable(first, addon);
  if (first === undefined) return false;
  const isOneShort = !hasOpenArgs && args.length === prototype.parameterCount - 1;
  const last = callee.parameters.at(-1);
  const isSelf = is(first, "parameter") && first.routine.self === first;
  if (isOneShort && !isSelf && last?.firstUse && !last.firstUse.scope.outer && !takesAnything(last)) return true;
  if (isOneShort && nameOf(first, outlineAt(call)) === parameterName(callee, 1)) return true;
  return isNoTable(first, addon) && (self.firstUse !== undefined || callee.parameters[1]?.firstUse !== undefined);
}

function getsTableInstead({ args, hasOpenArgs }: Call, callee: Routine): boolean {
  const { parameters, prototype } = callee;
  const [first] = parameters;
  if (!first || callee.self) return false;
  const how = first.firstUse?.how;
  if (how === "calculate" || how === "join" || how === "compare") return !takesAnything(first);
  const hasOneTooMany = !hasOpenArgs && !prototype.isVararg && args.length === parameters.length + 1;
  // A first parameter that is indexed, or never used, is a self under another name.
  return hasOneTooMany && how !== "index" && (how !== undefined || first.isHandedOn) && !takesAnything(first);
}

/** The calls whose mark does not suit some function of their name. */
function* suspectCalls({ index, code }: AddonModel): Generator<[string, Call]> {
  for (const [name, calls] of index.calls()) {
    let [takesSelf, takesOthers] = [false, false];
    for (const { value } of code.storesNamed(name)) {
      if (!is(value, "function")) continue;
      if (value.self) takesSelf = true;
      else takesOthers ||= value.parameters.length > 0;
    }
    if (takesSelf || takesOthers)
      for (const call of calls) if (call.hasColon ? takesOthers : takesSelf) yield [name, call];
  }
}

const resetting = (mark: string): Record<string, string> => ({
  "Core.lua": `local Timer = {}\nfunction Timer:Reset()\n  self.seconds = 0\nend\nfunction Kettle_Stop()\n  Timer${mark}Reset()\nend`,
});

export default defineRule({
  code: "call-style",
  severity: "warning",
  summary: "One of the addon's functions is called with a dot for a colon, or the reverse",
  explanation: `A colon hands the table to the function as its first argument, \`self\`. With the wrong mark \`self\` is nil, or
    each argument lands in its neighbour's place. The rule is silent unless it knows which function is called, and if that
    function tests what it was given.`,
  wrong: resetting("."),
  right: resetting(":"),
  word: ({ name, owner = "", needs }: WrongCall) => [
    needs === ":"
      ? `${name} takes self, but is called with a dot, so it does not get its table`
      : `${name} takes no self, but is called with a colon, so it gets the table as its first argument`,
    `Write ${owner}${needs}${name}(…).`,
  ],
  cause: ({ name, needs }) => [name, needs],
  checkLogin: ({ cause }) =>
    cause.kind === "call-style" ? { name: cause.name, owner: cause.owner, needs: cause.needs } : undefined,
  checkCode(addon, report) {
    const { code, origins, callers } = addon;
    for (const [name, call] of suspectCalls(addon)) {
      const read = call.value;
      if (!is(read, "read") || is(read.owner, "globals") || code.fileAt(call).isLibrary) continue;
      // An object may have a method of its own in place of its class's.
      const overrides = is(read.owner, "parameter")
        ? code.storesNamed(name).map(({ value }) => origins.sole(value))
        : [];
      const callees = [...origins.of(read), ...overrides];
      const isWrong = (callee: Value): boolean =>
        is(callee, "function") &&
        (call.hasColon
          ? getsTableInstead(call, callee)
          : lacksSelf(call, callee, addon) && !takesAnything(callee.self));
      if (callees.length === 0 || !callees.every(isWrong) || callers.isDead(call)) continue;
      report(call, { name, owner: nameOf(read.owner, outlineAt(call)), needs: call.hasColon ? "." : ":" });
    }
  },
});
