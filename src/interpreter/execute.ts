import { argA, argB, argBx, argC, FIRST_CONSTANT, jumpOf, Op, opOf } from "../lua/opcodes.js";
import { branch, branchWith, iterate, jumpBack, prepareLoop, stepLoop, updateGuessing } from "./branches.js";
import { BYTES } from "./budget.js";
import { callBuiltin, callUnknown, newFrame, resolveCallee, UNKNOWN_RESULTS } from "./calls.js";
import { endOfDataTable } from "./data-tables.js";
import { either } from "./either.js";
import { Fault, OutOfBudget } from "./faults.js";
import type { Frame } from "./frame.js";
import { assign, index, setItems } from "./indexing.js";
import type { Machine } from "./machine.js";
import { arithmetic, concatenate, equals, isLess, lengthOf } from "./operators.js";
import { NO_GAPS, Table } from "./table.js";
import { Builtin, type Cell, Closure, Missing, SOME, truthOf, type Value, valueAt } from "./values.js";

const ITEMS_PER_BATCH = 50;
/** Operand C of a call whose first result is all that is kept. */
const ONE_RESULT = 2;

/** Why a frame stopped running: it called a Lua function, it yielded, or its running path ended. */
type Pause = Frame | "yielded" | "ended";

function place(frame: Frame, first: number, wanted: number, values: readonly Value[]): void {
  const { registers } = frame;
  if (wanted >= 0) for (let offset = 0; offset < wanted; offset++) registers[first + offset] = valueAt(values, offset);
  else {
    for (let offset = 0; offset < values.length; offset++) registers[first + offset] = values[offset];
    frame.top = first + values.length;
  }
}

/** Gives a frame the results of the call that it waits for. */
export function deliver(frame: Frame, results: readonly Value[]): void {
  const instruction = frame.closure.prototype.code[frame.pc - 1] ?? 0;
  place(frame, argA(instruction), argC(instruction) - 1, results);
}

/** `count` registers from `first`; a count below 0 means all that a call or `...` has just left. */
function gather(frame: Frame, first: number, count: number): Value[] {
  return frame.registers.slice(first, count < 0 ? frame.top : first + count);
}

function makeClosure(machine: Machine, frame: Frame, child: number): Closure | undefined {
  const { prototype, upvalues, chunk, environment } = frame.closure;
  const inner = prototype.children[child];
  if (!inner) return undefined;
  machine.budget.allocate(BYTES.closure + inner.upvalueCount * BYTES.entry);
  const cells: Cell[] = [];
  while (cells.length < inner.upvalueCount) {
    const word = prototype.code[frame.pc++] ?? 0;
    const shared = opOf(word) === Op.GetUpvalue ? upvalues[argB(word)] : undefined;
    cells.push(shared ?? frame.capture(argB(word), machine.clock));
  }
  return new Closure(inner, chunk, cells, environment, machine.clock);
}

function newTable(machine: Machine, frame: Frame): Table {
  const table = machine.newTable();
  const end = machine.patience && endOfDataTable(frame.closure.prototype, frame.pc - 1);
  if (end !== undefined) [frame.pc, table.isOpen] = [end, true];
  return table;
}

function call(machine: Machine, frame: Frame, base: number, count: number): Pause | undefined {
  const args = gather(frame, base + 1, count);
  const callee = resolveCallee(machine, frame.registers[base], args);
  if (callee instanceof Closure) return newFrame(machine, callee, args);
  const results = callee instanceof Builtin ? callBuiltin(machine, callee, args) : callUnknown(machine, callee, args);
  if (machine.yielded) return "yielded";
  deliver(frame, results);
  return undefined;
}

function runFrame(machine: Machine, frame: Frame): Pause {
  const { registers, closure } = frame;
  const { code, constants } = closure.prototype;
  const { budget } = machine;
  const operand = (at: number): Value => (at < FIRST_CONSTANT ? registers[at] : constants[at - FIRST_CONSTANT]);
  for (;;) {
    if (frame.pc >= frame.meetsAt) {
      frame.meet();
      updateGuessing(machine, frame);
      continue;
    }
    if (--budget.instructions < 0) throw new OutOfBudget("instructions");
    machine.instructions++;
    if (machine.guessingSince > 0) machine.guessedInstructions++;
    const instruction = code[frame.pc++] ?? 0;
    // Written out, since most runs end before JavaScript has inlined the functions that do this.
    const op: Op = instruction & 0x3f;
    const a = (instruction >>> 6) & 0xff;
    const b = instruction >>> 23;
    const c = (instruction >>> 14) & 0x1ff;
    switch (op) {
      case Op.Move:
        registers[a] = registers[b];
        break;
      case Op.LoadK:
        registers[a] = constants[argBx(instruction)];
        break;
      case Op.LoadBool:
        registers[a] = b !== 0;
        if (c !== 0) frame.pc++;
        break;
      case Op.LoadNil:
        registers.fill(undefined, a, b + 1);
        break;
      case Op.GetUpvalue: {
        const cell = closure.upvalues[b];
        registers[a] = cell?.store[cell.index] ?? new Missing(NO_GAPS, machine.now);
        break;
      }
      case Op.SetUpvalue: {
        const cell = closure.upvalues[b];
        if (!cell) break;
        const isGuess = cell.born < machine.guessingSince;
        cell.store[cell.index] = isGuess ? either(cell.store[cell.index], registers[a]) : registers[a];
        break;
      }
      case Op.GetGlobal:
        registers[a] = index(machine, closure.environment, constants[argBx(instruction)]);
        break;
      case Op.SetGlobal:
        assign(machine, closure.environment, constants[argBx(instruction)], registers[a]);
        break;
      case Op.GetTable:
        if (c < FIRST_CONSTANT) machine.noteUse(registers[c], registers[b]);
        registers[a] = index(machine, registers[b], operand(c));
        break;
      case Op.SetTable:
        assign(machine, registers[a], operand(b), operand(c));
        break;
      case Op.NewTable:
        registers[a] = newTable(machine, frame);
        break;
      case Op.Self: {
        const object = registers[b];
        registers[a] = index(machine, object, operand(c));
        registers[a + 1] = object;
        break;
      }
      case Op.Add:
      case Op.Sub:
      case Op.Mul:
      case Op.Div:
      case Op.Mod:
      case Op.Pow:
        registers[a] = arithmetic(machine, op, operand(b), operand(c));
        break;
      case Op.Negate:
        registers[a] = arithmetic(machine, op, registers[b], registers[b]);
        break;
      case Op.Not: {
        machine.noteTested(registers[b]);
        const truth = truthOf(registers[b]);
        registers[a] = truth === undefined ? SOME.boolean : !truth;
        break;
      }
      case Op.Length:
        registers[a] = lengthOf(machine, registers[b]);
        break;
      case Op.Concat:
        for (let at = c - 1; at >= b; at--) registers[at] = concatenate(machine, registers[at], registers[at + 1]);
        registers[a] = registers[b];
        break;
      case Op.Jump:
        if (jumpOf(instruction) >= 0) frame.pc += jumpOf(instruction);
        else if (!jumpBack(machine, frame, frame.pc + jumpOf(instruction))) return "ended";
        break;
      case Op.Equal:
        branch(machine, frame, equals(machine, operand(b), operand(c)), a !== 0);
        break;
      case Op.Less:
      case Op.LessOrEqual:
        branch(machine, frame, isLess(machine, operand(b), operand(c), op === Op.LessOrEqual), a !== 0);
        break;
      case Op.Test:
        machine.noteTested(registers[a]);
        branch(machine, frame, truthOf(registers[a]), c !== 0);
        break;
      case Op.TestSet:
        branchWith(machine, frame, registers[b], a, c !== 0);
        break;
      // The Return that follows a tail call passes its results on, and errors keep their caller.
      case Op.Call:
      case Op.TailCall: {
        const pause = call(machine, frame, a, b - 1);
        if (pause) return pause;
        break;
      }
      case Op.Return:
        budget.spend(b === 0 ? (frame.top - a) >> 1 : b >> 2);
        frame.finish(gather(frame, a, b - 1));
        return "ended";
      case Op.ForPrepare:
        prepareLoop(machine, frame, a, frame.pc + jumpOf(instruction));
        break;
      case Op.ForLoop:
        stepLoop(machine, frame, a, frame.pc + jumpOf(instruction));
        break;
      case Op.IteratorLoop:
        iterate(machine, frame, a, c);
        break;
      case Op.SetList: {
        const batch = c === 0 ? (code[frame.pc++] ?? 0) : c;
        const table = registers[a];
        const items = gather(frame, a + 1, b === 0 ? -1 : b);
        if (table instanceof Table) setItems(machine, table, (batch - 1) * ITEMS_PER_BATCH + 1, items);
        break;
      }
      case Op.Close:
        frame.closeFrom(a);
        break;
      case Op.Closure:
        registers[a] = makeClosure(machine, frame, argBx(instruction));
        break;
      case Op.Vararg:
        budget.spend(b === 0 ? frame.varargs.length >> 1 : 0);
        place(frame, a, b - 1, frame.varargs);
        break;
    }
  }
}

/** An error ends only the running path. Returns the nearest frame that has another, or has returned on one. */
function survivorOf(fault: unknown, innermost: Frame, base: Frame): Frame {
  for (let frame: Frame | undefined = innermost; frame && frame !== base.caller; frame = frame.caller) {
    if (fault instanceof Fault && frame.forkedSince > 0) return frame;
    frame.closeFrom(0);
  }
  throw fault;
}

/** Runs from `start` until `base` returns or a coroutine yields. Calls between Lua functions do not nest here. */
export function execute(machine: Machine, start: Frame, base: Frame = start): readonly Value[] {
  for (let frame = start; ; ) {
    machine.frame = frame;
    updateGuessing(machine, frame);
    let pause: Pause = "ended";
    try {
      pause = runFrame(machine, frame);
    } catch (fault) {
      frame = survivorOf(fault, frame, base);
    }
    if (pause === "yielded") return machine.yielded ?? [];
    if (pause !== "ended") frame = pause;
    else if (!frame.resume()) {
      frame.closeFrom(0);
      const results = frame.results ?? UNKNOWN_RESULTS;
      if (frame === base || !frame.caller) return results;
      frame = frame.caller;
      machine.frame = frame;
      const isUsed = results[0] === undefined && argC(frame.closure.prototype.code[frame.pc - 1] ?? 0) === ONE_RESULT;
      deliver(frame, isUsed ? [new Missing(NO_GAPS, machine.now)] : results);
    }
  }
}
