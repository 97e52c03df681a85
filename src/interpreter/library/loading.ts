import { Prototype } from "../../lua/bytecode.js";
import type { Arguments } from "../arguments.js";
import { COST } from "../budget.js";
import { NOT_KNOWN } from "../faults.js";
import type { Machine } from "../machine.js";
import type { Table } from "../table.js";
import { Builtin, Closure, Unknown, type Value } from "../values.js";
import { define } from "./define.js";

const SHOWN_OF_SOURCE = 43;
const LONGEST_SOURCE = 20_000;
const COMPILING_COST = 5000;
const BYTES_PER_SOURCE_BYTE = 20;

/** How Lua names a chunk in its messages. */
function chunkName(given: string): string {
  if (/^[=@]/.test(given)) return given.slice(1);
  const shown = given.slice(0, SHOWN_OF_SOURCE).split(/[\r\n]/)[0] ?? "";
  return `[string "${shown}${shown.length < given.length ? "..." : ""}"]`;
}

function loadString(args: Arguments, machine: Machine): Value[] {
  const source = args.string(0);
  // Such a string is data, and a guess gains too little from it to pay for compiling.
  if (machine.patience && (machine.isGuessing || source.length > LONGEST_SOURCE)) throw NOT_KNOWN;
  const name = chunkName(args.at(1) instanceof Unknown ? source : args.string(1, source));
  machine.budget.spend(COMPILING_COST + source.length * COST.call);
  machine.budget.allocate(source.length * BYTES_PER_SOURCE_BYTE);
  const compiled = machine.compile(source);
  if (compiled instanceof Prototype) return [machine.load(compiled, { name, firstLine: 1 })];
  return [undefined, `${name}:${compiled.line}: ${compiled.message}`];
}

/** The function that the first argument is, or names by its level. Undefined for a builtin or the thread. */
function functionMeant(args: Arguments, machine: Machine): Closure | undefined {
  const given = args.known(0);
  if (given instanceof Closure) return given;
  const level = given instanceof Builtin ? 0 : args.integer(0, 1);
  return level === 0 ? undefined : machine.frameAt(level)?.closure;
}

function setEnvironment(args: Arguments, machine: Machine): Value[] {
  const closure = functionMeant(args, machine);
  if (!closure) throw NOT_KNOWN;
  if (args.at(1) instanceof Unknown || closure.born < machine.guessingSince) {
    // Its globals may now be those of either table.
    const former = closure.environment;
    closure.environment = machine.newTable();
    closure.environment.isOpen = true;
    if (!(args.at(1) instanceof Unknown)) args.table(1).isOpen = former.isOpen = true;
  } else closure.environment = args.table(1);
  return [closure];
}

export function addLoadingFunctions(globals: Table): void {
  define(globals, {
    loadstring: loadString,
    getfenv: (args, machine) => [functionMeant(args, machine)?.environment ?? machine.globals],
    setfenv: setEnvironment,
  });
}
