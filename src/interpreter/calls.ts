import { Arguments } from "./arguments.js";
import { COST } from "./budget.js";
import { NOT_KNOWN, OutOfBudget } from "./faults.js";
import { Frame } from "./frame.js";
import { handOver, handOverStrings, loseSightOf } from "./handed-over.js";
import { metamethod, setItems } from "./indexing.js";
import type { Machine } from "./machine.js";
import { describeOperand } from "./operand-names.js";
import { Table } from "./table.js";
import { Builtin, Closure, SOME, UNKNOWN, UNKNOWN_REST, Unknown, type Value, valueAt } from "./values.js";

/** Lua allows 20,000, and any number of tail calls. Here each takes a frame. */
const MOST_DEPTH = 20_000;
const NO_VALUES: readonly Value[] = [];
export const UNKNOWN_RESULTS: readonly Value[] = [UNKNOWN_REST];

/** A function that calls itself under a guess of its own might never stop. */
function isWorthFollowing(machine: Machine, { prototype }: Closure): boolean {
  // What the host calls is a whole file or handler, of which only the loops are cut.
  if (machine.frame && machine.patience?.allowsCall(prototype) === false) return false;
  if (!machine.isGuessing) return true;
  if (machine.hasGuessedLong) return false;
  for (let frame = machine.frame; frame; frame = frame.caller) {
    if (frame.closure.prototype === prototype && frame.forkedSince > 0) return false;
    machine.budget.spend(1);
  }
  return true;
}

/** The function that a call of this value runs. For `__call`, the value is put in front of `args`. */
export function resolveCallee(machine: Machine, callee: Value, args: Value[]): Closure | Builtin | Unknown {
  if (callee instanceof Closure) return isWorthFollowing(machine, callee) ? callee : new Unknown("function", [callee]);
  if (callee instanceof Builtin) return callee;
  if (callee instanceof Unknown) return callee.ifCalled ?? callee;
  const handler = metamethod(machine, callee, "__call");
  if (handler === undefined || handler instanceof Table)
    return machine.fail(`attempt to call ${describeOperand(machine, callee)}`, callee);
  machine.budget.spend(args.length);
  args.unshift(callee);
  return resolveCallee(machine, typeof handler === "object" ? handler : undefined, args);
}

export function callUnknown(machine: Machine, callee: Unknown, args: readonly Value[]): readonly Value[] {
  machine.budget.spend(COST.call + args.length);
  machine.relyOn(callee);
  handOver(machine, callee);
  handOverStrings(machine, args);
  for (const argument of args) loseSightOf(machine, argument);
  return UNKNOWN_RESULTS;
}

function withoutResults(machine: Machine, { unknownResults }: Builtin, args: readonly Value[]): readonly Value[] {
  if (!unknownResults) return callUnknown(machine, UNKNOWN, args);
  machine.doubts++;
  for (const argument of args) if (!(argument instanceof Table)) handOver(machine, argument);
  return unknownResults;
}

export function callBuiltin(machine: Machine, builtin: Builtin, args: readonly Value[]): readonly Value[] {
  machine.budget.spend(COST.builtin + args.length);
  try {
    return builtin.body(new Arguments(machine, builtin.name, args), machine);
  } catch (error) {
    if (error !== NOT_KNOWN) throw error;
    machine.budget.spend(COST.thrown);
    return withoutResults(machine, builtin, args);
  }
}

function argTable(machine: Machine, varargs: readonly Value[]): Table {
  const table = machine.newTable();
  setItems(machine, table, 1, varargs);
  table.set("n", table.isOpen ? SOME.number : varargs.length);
  return table;
}

export function newFrame(machine: Machine, closure: Closure, args: readonly Value[]): Frame {
  const { parameterCount, stackSize, isVararg, needsArgTable } = closure.prototype;
  if ((machine.frame?.depth ?? 0) >= MOST_DEPTH) throw new OutOfBudget("stack");
  machine.budget.spend(COST.call + ((stackSize + args.length) >> 2));
  const registers: Value[] = [];
  for (let index = 0; index < stackSize; index++)
    registers.push(index < parameterCount ? valueAt(args, index) : undefined);
  const varargs = isVararg ? valuesFrom(args, parameterCount) : NO_VALUES;
  if (needsArgTable) registers[parameterCount] = argTable(machine, varargs);
  return new Frame(closure, registers, args.length, varargs, machine.frame, machine.guessingSince);
}

export function valuesFrom(values: readonly Value[], start: number): readonly Value[] {
  return start >= values.length && values.at(-1) === UNKNOWN_REST ? UNKNOWN_RESULTS : values.slice(start);
}
