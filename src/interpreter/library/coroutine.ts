import type { Arguments } from "../arguments.js";
import { BYTES, COST } from "../budget.js";
import { newFrame, UNKNOWN_RESULTS, valuesFrom } from "../calls.js";
import { deliver, execute } from "../execute.js";
import { Fault, NOT_KNOWN, OutOfBudget } from "../faults.js";
import { handOver } from "../handed-over.js";
import { type Machine, MOST_NESTING } from "../machine.js";
import { Table } from "../table.js";
import { Builtin, Closure, Coroutine, SOME, type Value } from "../values.js";
import { define } from "./define.js";

function create(args: Arguments, machine: Machine): Coroutine {
  const body = args.known(0);
  machine.budget.allocate(BYTES.table);
  return body instanceof Closure ? new Coroutine(body, machine.clock) : args.refuse(0, "Lua function expected");
}

function coroutineIn(args: Arguments): Coroutine {
  const value = args.known(0);
  return value instanceof Coroutine ? value : args.refuse(0, "coroutine expected");
}

function runUntilPause(machine: Machine, coroutine: Coroutine, values: readonly Value[]): readonly Value[] {
  const { guessingSince } = machine;
  const frame = coroutine.frame ?? newFrame(machine, coroutine.body, values);
  if (coroutine.frame) deliver(frame, values);
  const results = execute(machine, frame, frame.outermost);
  if (!machine.yielded) return results;
  machine.yielded = undefined;
  coroutine.frame = machine.frame;
  coroutine.status = machine.guessingSince > guessingSince ? "lost" : "suspended";
  if (coroutine.status !== "lost") return results;
  handOver(machine, coroutine.body);
  return UNKNOWN_RESULTS;
}

/** Returns the error that ends the coroutine, or the reason why it cannot run, in place of throwing it. */
function resume(machine: Machine, coroutine: Coroutine, values: readonly Value[]): readonly Value[] | Fault {
  if (coroutine.born < machine.guessingSince) coroutine.status = "lost";
  if (coroutine.status === "lost") {
    handOver(machine, coroutine.body);
    throw NOT_KNOWN;
  }
  machine.budget.spend(COST.call * COST.step);
  if (coroutine.status !== "suspended") return machine.fault(`cannot resume ${coroutine.status} coroutine`, undefined);
  if (machine.nesting >= MOST_NESTING) throw new OutOfBudget("stack");
  const { coroutine: resumer, guessingSince } = machine;
  if (resumer) resumer.status = "normal";
  [machine.coroutine, coroutine.status, coroutine.nesting] = [coroutine, "running", ++machine.nesting];
  try {
    return machine.apart(() => runUntilPause(machine, coroutine, values));
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    machine.caught = error;
    return error;
  } finally {
    if (machine.coroutine.status === "running") coroutine.status = "dead";
    if (resumer) resumer.status = "running";
    [machine.coroutine, machine.guessingSince] = [resumer, guessingSince];
    machine.nesting--;
  }
}

function wrap(coroutine: Coroutine): Builtin {
  return new Builtin(
    "wrap",
    (args, machine) => {
      const outcome = resume(machine, coroutine, args.values);
      if (!(outcome instanceof Fault)) return outcome;
      const { value, circumstances } = outcome;
      throw new Fault(typeof value === "string" ? machine.where(1) + value : value, circumstances);
    },
    undefined,
    [coroutine.body],
  );
}

export function coroutineLibrary(): Table {
  const library = new Table();
  define(library, {
    create: (args, machine) => [create(args, machine)],
    wrap: (args, machine) => [wrap(create(args, machine))],
    running: (_, machine) => [machine.coroutine],
    status: (args) => {
      const { status } = coroutineIn(args);
      return [status === "lost" ? SOME.string : status];
    },
    resume: (args, machine) => {
      const { doubts } = machine;
      const outcome = resume(machine, coroutineIn(args), valuesFrom(args.values, 1));
      if (outcome instanceof Fault) return [false, outcome.value];
      return [machine.doubts === doubts ? true : SOME.boolean, ...outcome];
    },
    yield: (args, machine) => {
      if (machine.coroutine?.nesting !== machine.nesting)
        throw machine.fault("attempt to yield across metamethod/C-call boundary", undefined);
      machine.yielded = args.values;
      return [];
    },
  });
  return library;
}
