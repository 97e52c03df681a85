import { jumpOf, Op, opOf } from "../lua/opcodes.js";
import { COST } from "./budget.js";
import { UNKNOWN_RESULTS } from "./calls.js";
import type { Frame } from "./frame.js";
import { handOver, loseSightOf } from "./handed-over.js";
import { lookUpNext } from "./iteration.js";
import type { Machine } from "./machine.js";
import { readNumber } from "./numbers.js";
import { Table } from "./table.js";
import { isNil, SOME, truthOf, Unknown, type Value, valueAt } from "./values.js";

/** In a generic `for`'s hidden control variable: its one round with unknown values has been run. */
const LAST_ROUND = new Unknown();

export function updateGuessing(machine: Machine, frame: Frame): void {
  machine.guessingSince = Math.max(frame.calledSince, frame.forkedSince);
}

/** Has the run also go on at `pc`, later. */
function fork(machine: Machine, frame: Frame, pc: number): void {
  machine.budget.spend(COST.call + frame.waitingCount + (frame.registers.length >> 1));
  frame.fork(pc, machine.beginGuess());
  updateGuessing(machine, frame);
}

/** A test is followed by the jump that it takes or skips. Of two paths, the one that is further on waits. */
export function branch(machine: Machine, frame: Frame, outcome: boolean | undefined, jumpsOn: boolean): void {
  if (outcome === undefined) {
    const distance = jumpOf(frame.closure.prototype.code[frame.pc] ?? 0);
    fork(machine, frame, frame.pc + 1 + Math.max(distance, 0));
    if (distance >= 0) frame.pc++;
  } else if (outcome !== jumpsOn) frame.pc++;
}

/** `a or b` and `a and b`: the path that jumps takes the tested value along. */
export function branchWith(machine: Machine, frame: Frame, value: Value, target: number, jumpsOn: boolean): void {
  const truth = truthOf(value);
  machine.noteTested(value);
  if (truth === undefined) fork(machine, frame, frame.pc + 1);
  if (truth === undefined || truth === jumpsOn) frame.registers[target] = value;
  else frame.pc++;
}

/** Ends the running path as if the rest of its function were unknown code. */
function giveUp(machine: Machine, frame: Frame): false {
  machine.doubts++;
  handOver(machine, frame.closure);
  for (const value of frame.registers) loseSightOf(machine, value);
  frame.finish(UNKNOWN_RESULTS);
  return false;
}

function hasHadEnough({ patience }: Machine, frame: Frame): boolean {
  return patience !== undefined && !patience.allowsRound(frame.closure);
}

/** False if the running path should be dropped. */
export function jumpBack(machine: Machine, frame: Frame, target: number): boolean {
  const { code } = frame.closure.prototype;
  const from = frame.pc - 1;
  // The end of a generic `for`, which counts its rounds itself.
  const isFor = opOf(code[from - 1] ?? 0) === Op.IteratorLoop;
  if (!isFor && frame.caller && hasHadEnough(machine, frame)) return giveUp(machine, frame);
  if (frame.forkedSince === 0 || isFor) {
    frame.pc = target;
    return true;
  }
  machine.budget.spend(COST.step + (code.length >> 1));
  // The compiler lets a branch at the end of a loop jump straight to its start. Other paths must catch up first.
  const end = code.findLastIndex((word, pc) => opOf(word) === Op.Jump && pc + 1 + jumpOf(word) === target);
  if (from === end && !frame.repeatsLoop(target, end)) return false;
  frame.pc = from === end ? target : end;
  return true;
}

/** The rounds that a long guess leaves out may do anything that the function can. */
function cutsShort(machine: Machine, frame: Frame): boolean {
  if (machine.hasGuessedLong) handOver(machine, frame.closure);
  return machine.hasGuessedLong;
}

const FOR_PARTS = ["initial value", "limit", "step"];

/** Starts a numeric `for` whose `Op.ForLoop` is at `end`. With unknown bounds it runs once, as a guess. */
export function prepareLoop(machine: Machine, frame: Frame, base: number, end: number): void {
  const { registers } = frame;
  const [start, limit, step] = FOR_PARTS.map((part, offset) => {
    const value = registers[base + offset];
    if (value instanceof Unknown) return value;
    return readNumber(machine.budget, value) ?? machine.fail(`'for' ${part} must be a number`, value);
  });
  if (typeof start === "number" && typeof limit === "number" && typeof step === "number") {
    [registers[base], registers[base + 1], registers[base + 2]] = [start - step, limit, step];
    frame.pc = end;
    return;
  }
  registers[base] = registers[base + 3] = SOME.number;
  fork(machine, frame, end + 1);
}

export function stepLoop(machine: Machine, frame: Frame, base: number, start: number): void {
  const { registers } = frame;
  const former = registers[base];
  const limit = registers[base + 1];
  const step = registers[base + 2];
  if (typeof former !== "number" || typeof limit !== "number" || typeof step !== "number") return;
  const value = former + step;
  if (!(step > 0 ? value <= limit : value >= limit) || cutsShort(machine, frame)) return;
  const isGuess = hasHadEnough(machine, frame);
  registers[base] = registers[base + 3] = isGuess ? SOME.number : value;
  if (isGuess) fork(machine, frame, frame.pc);
  frame.pc = start;
}

/** A round of a generic `for`. When the iterator gives an unknown value, the body runs once more, as a guess. */
export function iterate(machine: Machine, frame: Frame, base: number, count: number): void {
  const { registers } = frame;
  const iterator = registers[base];
  const control = registers[base + 2];
  if (control === LAST_ROUND || cutsShort(machine, frame)) return void frame.pc++;
  let values: readonly Value[];
  if (hasHadEnough(machine, frame)) {
    handOver(machine, iterator);
    handOver(machine, registers[base + 1]);
    values = UNKNOWN_RESULTS;
  } else if (machine.iteratesTables && iterator instanceof Table) values = lookUpNext(machine, iterator, control);
  else values = machine.call(iterator, [registers[base + 1], control]);
  for (let offset = 0; offset < count; offset++) registers[base + 3 + offset] = valueAt(values, offset);
  const first = registers[base + 3];
  registers[base + 2] = first instanceof Unknown ? LAST_ROUND : first;
  branch(machine, frame, first instanceof Unknown ? undefined : !isNil(first), true);
}
