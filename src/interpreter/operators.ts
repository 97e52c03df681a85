import { Op } from "../lua/opcodes.js";
import { BYTES, COST } from "./budget.js";
import { metamethod, metatableOf } from "./indexing.js";
import type { Machine } from "./machine.js";
import { readNumber, writeText } from "./numbers.js";
import { describeOperand } from "./operand-names.js";
import { Table } from "./table.js";
import { isNil, SOME, truthOf, typeOf, UNKNOWN, Unknown, type Value, valueAt } from "./values.js";

const ARITHMETIC_EVENTS = ["__add", "__sub", "__mul", "__div", "__mod", "__pow", "__unm"];

function calculate(op: Op, left: number, right: number): number {
  switch (op) {
    case Op.Add:
      return left + right;
    case Op.Sub:
      return left - right;
    case Op.Mul:
      return left * right;
    case Op.Div:
      return left / right;
    case Op.Mod:
      return left - Math.floor(left / right) * right;
    case Op.Pow:
      return left === 1 ? 1 : left ** right;
    default:
      return -left;
  }
}

/** Tries the metamethod of either operand. `plain` is the result's type if neither turns out to have one. */
function byMetamethod(machine: Machine, event: string, left: Value, right: Value, plain: Unknown): Value[] | undefined {
  machine.budget.spend(COST.call);
  const handler = metamethod(machine, left, event) ?? metamethod(machine, right, event);
  if (handler !== undefined) return [valueAt(machine.call(handler, [left, right]), 0)];
  const unknowns = [left, right].filter((operand) => operand instanceof Unknown);
  // Beside an unknown operand, nil is as good as certain to fail: hardly any metamethod takes it.
  if (unknowns.length === 0 || isNil(left) || isNil(right)) return undefined;
  for (const unknown of unknowns) machine.relyOn(unknown);
  return [unknowns.some(({ type }) => type === "table") ? UNKNOWN : plain];
}

/** For `Op.Negate`, both operands are the one value. */
export function arithmetic(machine: Machine, op: Op, left: Value, right: Value): Value {
  if (typeof left === "number" && typeof right === "number") return calculate(op, left, right);
  const first = readNumber(machine.budget, left);
  const second = readNumber(machine.budget, right);
  if (first !== undefined && second !== undefined) return calculate(op, first, second);
  const result = byMetamethod(machine, ARITHMETIC_EVENTS[op - Op.Add] ?? "", left, right, SOME.number);
  if (result) return result[0];
  const culprit = first === undefined && !(left instanceof Unknown) ? left : right;
  return machine.fail(`attempt to perform arithmetic on ${describeOperand(machine, culprit)}`, culprit);
}

export function concatenate(machine: Machine, left: Value, right: Value): Value {
  const first = writeText(machine.budget, left);
  const second = writeText(machine.budget, right);
  machine.noteUse(left);
  machine.noteUse(right);
  if (first !== undefined && second !== undefined) {
    machine.budget.allocate(BYTES.entry + first.length + second.length);
    return first + second;
  }
  const result = byMetamethod(machine, "__concat", left, right, SOME.string);
  if (result) return result[0];
  const culprit = first === undefined && !(left instanceof Unknown) ? left : right;
  return machine.fail(`attempt to concatenate ${describeOperand(machine, culprit)}`, culprit);
}

export function lengthOf(machine: Machine, value: Value): Value {
  if (typeof value === "string") return value.length;
  if (value instanceof Table) return value.isOpen ? SOME.number : value.length;
  if (!(value instanceof Unknown))
    return machine.fail(`attempt to get length of ${describeOperand(machine, value)}`, value);
  machine.relyOn(value);
  return SOME.number;
}

/** Comparisons use a metamethod only if both operands have the same one. */
function sharedHandler(machine: Machine, event: string, left: Value, right: Value): Value {
  const handler = metatableOf(machine, left)?.get(event);
  return handler === metatableOf(machine, right)?.get(event) ? handler : undefined;
}

function ask(machine: Machine, handler: Value, left: Value, right: Value): boolean | undefined {
  return truthOf(valueAt(machine.call(handler, [left, right]), 0));
}

/** Undefined if it is not known, as for the next two. */
export function rawEquals(left: Value, right: Value): boolean | undefined {
  if (!(left instanceof Unknown || right instanceof Unknown)) return left === right || (isNil(left) && isNil(right));
  const [first, second] = [typeOf(left), typeOf(right)];
  return first && second && first !== second ? false : undefined;
}

export function equals(machine: Machine, left: Value, right: Value): boolean | undefined {
  machine.noteTested(left);
  machine.noteTested(right);
  if (typeof left === "string") {
    machine.budget.scan(left.length);
    machine.noteUse(left, right);
    machine.noteUse(right, left);
  }
  const areTwoTables = left instanceof Table && right instanceof Table && left !== right;
  const handler = areTwoTables ? sharedHandler(machine, "__eq", left, right) : undefined;
  return handler === undefined ? rawEquals(left, right) : ask(machine, handler, left, right);
}

export function isLess(machine: Machine, left: Value, right: Value, orEqual: boolean): boolean | undefined {
  if (typeof left === "number" && typeof right === "number") return orEqual ? left <= right : left < right;
  if (typeof left === "string" && typeof right === "string") {
    machine.budget.scan(left.length);
    return orEqual ? left <= right : left < right;
  }
  if ((left instanceof Unknown || right instanceof Unknown) && !isNil(left) && !isNil(right)) return undefined;
  const direct = sharedHandler(machine, orEqual ? "__le" : "__lt", left, right);
  if (direct !== undefined) return ask(machine, direct, left, right);
  const reversed = orEqual ? sharedHandler(machine, "__lt", left, right) : undefined;
  if (reversed !== undefined) {
    const isGreater = ask(machine, reversed, right, left);
    return isGreater === undefined ? undefined : !isGreater;
  }
  const [first = "value", second = "value"] = [typeOf(left), typeOf(right)];
  // Lua tells the types apart by their third letters, and so takes a string and a thread for alike.
  const operands = first[2] === second[2] ? `two ${first} values` : `${first} with ${second}`;
  machine.fail(`attempt to compare ${operands}`, isNil(left) ? left : right);
  return undefined;
}
