import type { Arguments } from "../arguments.js";
import { COST } from "../budget.js";
import { UNKNOWN_RESULTS, valuesFrom } from "../calls.js";
import { NOT_KNOWN } from "../faults.js";
import { handOver, loseSightOf } from "../handed-over.js";
import { metatableOf, rawAssign, rawIndex } from "../indexing.js";
import { lookUpNext } from "../iteration.js";
import type { Machine } from "../machine.js";
import { readNumber, writeText } from "../numbers.js";
import { rawEquals } from "../operators.js";
import { NO_GAPS, Table } from "../table.js";
import {
  Builtin,
  isNil,
  Missing,
  SOME,
  typeOf,
  UNKNOWN,
  UNKNOWN_REST,
  Unknown,
  type Value,
  valueAt,
} from "../values.js";
import { define } from "./define.js";

/** Lua's own bound on the values that a builtin returns. */
export const MOST_RESULTS = 8000;

const addresses = new WeakMap<object, number>();
let lastAddress = 0;

export function toText(machine: Machine, value: Value): Value {
  if (value instanceof Unknown) return SOME.string;
  const handler = metatableOf(machine, value)?.get("__tostring");
  if (handler !== undefined) return valueAt(machine.call(handler, [value]), 0);
  if (isNil(value)) return "nil";
  if (typeof value !== "object") return writeText(machine.budget, value) ?? String(value);
  machine.budget.spend(COST.thrown);
  if (!addresses.has(value)) addresses.set(value, ++lastAddress);
  return `${value.type}: 0x${addresses.get(value)?.toString(16).padStart(8, "0")}`;
}

/** The nil for a string that is not what the code took it for. */
export function refused(machine: Machine, text: string): Missing {
  return new Missing(NO_GAPS, machine.now, text);
}

function toNumber(args: Arguments, machine: Machine): Value {
  if (args.given(0) instanceof Unknown) return typeOf(args.at(0)) === "number" ? SOME.number : UNKNOWN;
  const base = args.integer(1, 10);
  const value = args.at(0);
  if (base === 10 && isNil(value)) return value;
  if (base === 10)
    return readNumber(machine.budget, value) ?? (typeof value === "string" ? refused(machine, value) : undefined);
  machine.budget.spend(args.string(0).length * COST.step);
  const digits = args.string(0).trim();
  if (base < 2 || base > 36) args.refuse(1, "base out of range");
  const bare = base === 16 ? digits.replace(/^0x/i, "") : digits;
  const isValid = bare !== "" && [...bare].every((digit) => Number.parseInt(digit, 36) < base);
  return isValid ? Number.parseInt(bare, base) : undefined;
}

function select(args: Arguments): readonly Value[] {
  if (args.at(0) === "#") return [args.values.at(-1) === UNKNOWN_REST ? SOME.number : args.count - 1];
  const wanted = args.integer(0);
  const start = wanted < 0 ? args.count + wanted : wanted;
  return start < 1 ? args.refuse(0, "index out of range") : valuesFrom(args.values, start);
}

function unpack(args: Arguments, machine: Machine): Value[] {
  const table = args.table(0);
  if (table.isOpen && isNil(args.at(2))) throw NOT_KNOWN;
  const first = args.integer(1, 1);
  const length = Math.max(args.integer(2, table.length) - first + 1, 0);
  if (length >= MOST_RESULTS) args.fail("too many results to unpack");
  machine.budget.spend(length * COST.step);
  return Array.from({ length }, (_, offset) => rawIndex(machine, table, first + offset));
}

function setMetatable(args: Arguments, machine: Machine): Value[] {
  const [object, metatable] = [args.at(0), args.at(1)];
  if (object instanceof Unknown) {
    loseSightOf(machine, object);
    handOver(machine, metatable);
    return [object];
  }
  const table = args.table(0);
  if (metatable instanceof Unknown) table.isOpen = true;
  else if (!(metatable instanceof Table || (isNil(metatable) && args.count > 1)))
    args.refuse(1, "nil or table expected");
  else if (table.metatable?.get("__metatable") !== undefined) args.fail("cannot change a protected metatable");
  else if (table.born < machine.guessingSince) {
    table.isOpen ||= metatable !== table.metatable;
    handOver(machine, metatable);
  } else table.metatable = metatable instanceof Table ? metatable : undefined;
  return [table];
}

function getMetatable(args: Arguments, machine: Machine): Value[] {
  const value = args.given(0);
  const metatable = metatableOf(machine, value);
  const mayHaveOne = value instanceof Unknown || (value instanceof Table && value.isOpen);
  return [metatable?.get("__metatable") ?? metatable ?? (mayHaveOne ? UNKNOWN : undefined)];
}

const NEXT = new Builtin("next", (args, machine) => lookUpNext(machine, args.table(0), args.at(1)), UNKNOWN_RESULTS);

const NEXT_ITEM = new Builtin(
  "ipairs",
  (args) => {
    const [table, position] = [args.table(0), args.integer(1) + 1];
    const item = table.get(position);
    if (item !== undefined) return [position, item];
    return table.isOpen ? UNKNOWN_RESULTS : [];
  },
  UNKNOWN_RESULTS,
);

export function addBaseFunctions(globals: Table): void {
  globals.set("next", NEXT);
  define(
    globals,
    {
      type: (args, machine) => {
        machine.noteTested(args.at(0));
        return [typeOf(args.given(0)) ?? SOME.string];
      },
      tostring: (args, machine) => [toText(machine, args.given(0))],
      tonumber: (args, machine) => [toNumber(args, machine)],
      pairs: (args) => [NEXT, args.table(0), undefined],
      ipairs: (args) => [NEXT_ITEM, args.table(0), 0],
      select,
      unpack,
      getmetatable: getMetatable,
      rawequal: (args) => [rawEquals(args.given(0), args.given(1)) ?? SOME.boolean],
      rawget: (args, machine) => [rawIndex(machine, args.table(0), args.given(1))],
      collectgarbage: () => [SOME.number],
      print: () => [],
    },
    UNKNOWN_RESULTS,
  );
  define(globals, {
    setmetatable: setMetatable,
    rawset: (args, machine) => {
      rawAssign(machine, args.table(0), args.given(1), args.given(2));
      return [args.at(0)];
    },
  });
}
