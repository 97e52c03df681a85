import type { Arguments } from "../arguments.js";
import { UNKNOWN_RESULTS, valuesFrom } from "../calls.js";
import { Fault } from "../faults.js";
import type { Machine } from "../machine.js";
import { textOf } from "../numbers.js";
import type { Table } from "../table.js";
import { isNil, SOME, truthOf, Unknown, type Value, valueAt } from "../values.js";
import { define } from "./define.js";

/** Calls a function, and returns its error in place of throwing it. */
export function attempt(machine: Machine, callee: Value, args: readonly Value[]): readonly Value[] | Fault {
  const { frame } = machine;
  const wasInProtectedCall = frame?.isInProtectedCall ?? false;
  if (frame) frame.isInProtectedCall = true;
  try {
    return machine.call(callee, args);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    machine.caught = error;
    return error;
  } finally {
    if (frame) frame.isInProtectedCall = wasInProtectedCall;
  }
}

/** What `pcall` returns, or `xpcall` if there is a handler. A call that took unknown steps may have failed. */
export function protectedCall(machine: Machine, callee: Value, args: readonly Value[], handler?: Value): Value[] {
  const { doubts } = machine;
  const outcome = attempt(machine, callee, args);
  if (!(outcome instanceof Fault)) return [machine.doubts === doubts ? true : SOME.boolean, ...outcome];
  if (handler === undefined) return [false, outcome.value];
  const handled = attempt(machine, handler, [outcome.value]);
  return [false, handled instanceof Fault ? "error in error handling" : valueAt(handled, 0)];
}

function pcall(args: Arguments, machine: Machine): Value[] {
  machine.pcallDepth++;
  try {
    return protectedCall(machine, args.given(0), valuesFrom(args.values, 1));
  } finally {
    machine.pcallDepth--;
  }
}

function raise(args: Arguments, machine: Machine): never {
  const level = args.at(1) instanceof Unknown ? 1 : args.integer(1, 1);
  const text = level > 0 ? textOf(args.at(0)) : undefined;
  machine.budget.allocate(text?.length ?? 0);
  throw machine.raised(text === undefined ? args.at(0) : `${machine.where(level)}${text}`);
}

function assert(args: Arguments, machine: Machine): readonly Value[] {
  const value = args.given(0);
  if (value instanceof Unknown) machine.relyOn(value);
  if (truthOf(value) !== false) return args.values;
  machine.noteTested(value);
  const message = isNil(args.at(1)) ? "assertion failed!" : textOf(args.at(1));
  machine.budget.allocate(message?.length ?? 0);
  machine.throwUnlessPrevented(machine.raised(message === undefined ? SOME.string : `${machine.where(1)}${message}`));
  return UNKNOWN_RESULTS;
}

export function addErrorFunctions(globals: Table): void {
  define(globals, {
    error: raise,
    assert,
    pcall,
    xpcall: (args, machine) => protectedCall(machine, args.at(0), [], args.given(1) ?? false),
  });
}
