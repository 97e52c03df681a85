import type { Prototype } from "../lua/bytecode.js";
import { argA, argB, argBx, argC, FIRST_CONSTANT, jumpOf, Op, opOf } from "../lua/opcodes.js";
import { COST } from "./budget.js";
import type { Machine } from "./machine.js";
import type { Site } from "./sites.js";
import { typeOf, type Value } from "./values.js";

export interface Variable {
  readonly kind: "local" | "global" | "field" | "upvalue" | "method";
  readonly name: string;
  /** The whole expression, such as `ns.L`, if each part of it has a name. */
  readonly written: string | undefined;
}

const LEAVES_A = new Set([
  ...[Op.SetGlobal, Op.SetUpvalue, Op.SetTable, Op.SetList, Op.Close],
  ...[Op.Jump, Op.Equal, Op.Less, Op.LessOrEqual, Op.Return],
]);

function setsRegister(instruction: number, register: number): boolean {
  const [op, a] = [opOf(instruction), argA(instruction)];
  if (op === Op.LoadNil) return register >= a && register <= argB(instruction);
  if (op === Op.Self) return register === a || register === a + 1;
  if (op === Op.Call || op === Op.TailCall) return register >= a;
  if (op === Op.IteratorLoop) return register >= a + 2;
  return register === a && !LEAVES_A.has(op);
}

/** The instruction that gave a register its value, on the path that takes every forward jump. */
function lastSetter(prototype: Prototype, before: number, register: number): number | undefined {
  let last: number | undefined;
  for (let pc = 0; pc < before; pc = prototype.after(pc)) {
    const instruction = prototype.code[pc] ?? 0;
    if (setsRegister(instruction, register)) last = pc;
    const jumps = opOf(instruction) === Op.Jump || opOf(instruction) === Op.ForPrepare;
    if (jumps && jumpOf(instruction) > 0 && pc + 1 + jumpOf(instruction) <= before) pc += jumpOf(instruction);
  }
  return last;
}

function readBy(prototype: Prototype, pc: number): Variable | undefined {
  const instruction = prototype.code[pc] ?? 0;
  const [op, b] = [opOf(instruction), argB(instruction)];
  const named = (kind: Variable["kind"], name: unknown): Variable => ({ kind, name: `${name}`, written: `${name}` });
  if (op === Op.GetGlobal) return named("global", prototype.constants[argBx(instruction)]);
  if (op === Op.GetUpvalue) return named("upvalue", prototype.upvalueNames()[b]);
  if (op === Op.Move) return b < argA(instruction) ? variableIn(prototype, pc, b) : undefined;
  if (op !== Op.GetTable && op !== Op.Self) return undefined;
  const key = prototype.constants[argC(instruction) - FIRST_CONSTANT];
  const owner = variableIn(prototype, pc, b)?.written;
  const kind = op === Op.Self ? "method" : "field";
  if (typeof key !== "string") return { kind, name: "?", written: undefined };
  return { kind, name: key, written: owner && `${owner}${op === Op.Self ? ":" : "."}${key}` };
}

function variableIn(prototype: Prototype, pc: number, register: number): Variable | undefined {
  const local = prototype.locals().filter(({ from, to }) => from <= pc && pc < to)[register];
  if (local) return { kind: "local", name: local.name, written: local.name };
  const setter = lastSetter(prototype, pc, register);
  return setter === undefined ? undefined : readBy(prototype, setter);
}

function operandRegisters(instruction: number): number[] {
  const [op, b, c] = [opOf(instruction), argB(instruction), argC(instruction)];
  if (op === Op.Call || op === Op.TailCall || op === Op.SetTable) return [argA(instruction)];
  if (op >= Op.Add && op <= Op.Pow) return [b, c].filter((operand) => operand < FIRST_CONSTANT);
  // Lua joins from the right, but blames the left one of a pair first.
  if (op === Op.Concat) return [c - 1, c, ...Array.from({ length: c - b - 1 }, (_, offset) => c - 2 - offset)];
  return op === Op.GetTable || op === Op.Self || op === Op.Negate || op === Op.Length ? [b] : [];
}

/** The end of Lua's message on an operand of the running instruction: "field 'L' (a nil value)". */
export function describeOperand({ frame, isGuessing, budget }: Machine, value: Value): string {
  const plain = `a ${typeOf(value)} value`;
  // No one reads the message of a failure under a guess.
  if (!frame || isGuessing) return plain;
  const { closure, pc } = frame.site;
  budget.spend(closure.prototype.code.length * COST.step);
  const register = operandRegisters(closure.prototype.code[pc] ?? 0).find((at) => frame.registers[at] === value);
  const variable = register === undefined ? undefined : variableIn(closure.prototype, pc, register);
  return variable ? `${variable.kind} '${variable.name}' (${plain})` : plain;
}

/** The expression that a look-up reads, such as `ns.L`. */
export function expressionAt({ closure, pc }: Site): string | undefined {
  return readBy(closure.prototype, pc)?.written;
}

/** The function that an instruction calls, as the code writes it. Undefined if it is no call, or has no name. */
export function calleeAt({ closure: { prototype }, pc }: Site): Variable | undefined {
  const instruction = prototype.code[pc] ?? 0;
  const isCall = opOf(instruction) === Op.Call || opOf(instruction) === Op.TailCall;
  return isCall ? variableIn(prototype, pc, argA(instruction)) : undefined;
}

/** The table that a look-up reads from, as the code writes it. */
export function ownerAt({ closure: { prototype }, pc }: Site): string | undefined {
  const instruction = prototype.code[pc] ?? 0;
  const isLookUp = opOf(instruction) === Op.GetTable || opOf(instruction) === Op.Self;
  return isLookUp ? variableIn(prototype, pc, argB(instruction))?.written : undefined;
}
