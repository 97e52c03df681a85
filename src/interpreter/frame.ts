import { either, eitherList } from "./either.js";
import type { Site } from "./sites.js";
import { Cell, type Closure, type Value } from "./values.js";

const NO_CELLS: readonly Cell[] = [];

/** One way through a function, set aside until the running one catches up with it. */
interface Path {
  readonly pc: number;
  readonly registers: Value[];
  cells: readonly Cell[];
  /** The machine's clock when it parted from the others. */
  since: number;
  /** The branch at which it parted from them. */
  from: number;
}

/**
 * One call of a Lua function. A branch on an unknown value is taken both ways, and the path that is furthest behind
 * always runs. Lua has no goto, so paths meet where the branches end, and are then made one.
 */
export class Frame {
  /** The next instruction. */
  pc = 0;
  /** One past the last value that a call or `...` left in the registers. */
  top = 0;
  /** The instruction at which the nearest other path waits. */
  meetsAt = Number.POSITIVE_INFINITY;
  /** The clock at the latest fork of this call that is still open, or 0. */
  forkedSince = 0;
  /** It waits for `pcall` or `xpcall`, which counts as a level of the stack. */
  isInProtectedCall = false;
  /** What the paths that have returned gave. */
  results: readonly Value[] | undefined;
  readonly depth: number;
  readonly outermost: Frame;

  /** Replaced and never changed, so that paths can share it. */
  private cells: readonly Cell[] = NO_CELLS;
  private readonly waiting: Path[] = [];
  private returnedSince = 0;
  private returnedFrom = -1;
  private doubtfulLoops: Set<number> | undefined;

  constructor(
    readonly closure: Closure,
    readonly registers: Value[],
    readonly argumentCount: number,
    readonly varargs: readonly Value[],
    readonly caller: Frame | undefined,
    /** The machine's `guessingSince` when the call was made. */
    readonly calledSince: number,
  ) {
    this.depth = (caller?.depth ?? 0) + 1;
    this.outermost = caller?.outermost ?? this;
  }

  /** How many other paths there are. */
  get waitingCount(): number {
    return this.waiting.length;
  }

  /** The instruction that is running. */
  get site(): Site {
    return { closure: this.closure, pc: this.pc - 1 };
  }

  capture(register: number, clock: number): Cell {
    const open = this.cells.find((cell) => cell.register === register);
    if (open) return open;
    const cell = new Cell(this.registers, register, clock);
    this.cells = [...this.cells, cell];
    return cell;
  }

  closeFrom(register: number): void {
    if (this.cells.length === 0) return;
    for (const cell of this.cells) if (cell.register >= register) cell.close();
    this.cells = this.cells.filter((cell) => cell.register < register);
  }

  /** Sets aside a copy of the running path, to go on at `pc`. */
  fork(pc: number, since: number, from: number = this.pc - 1): void {
    const path = { pc, registers: this.registers.slice(), cells: this.cells, since, from };
    const place = this.waiting.findIndex((other) => other.pc >= pc);
    const there = this.waiting[place];
    if (there?.pc === pc) {
      mergeRegisters(there.registers, path.registers);
      there.cells = union(there.cells, path.cells);
      there.since = Math.max(there.since, since);
      there.from = path.from;
    } else this.waiting.splice(place < 0 ? this.waiting.length : place, 0, path);
    this.reckon();
  }

  /** The running path has reached or passed the nearest one: they become one, or that one runs. */
  meet(): void {
    if (this.pc > this.meetsAt) {
      this.fork(this.pc, this.forkedSince, this.waiting[0]?.from);
      this.resume();
      return;
    }
    const path = this.waiting.shift();
    if (!path) return;
    mergeRegisters(this.registers, path.registers);
    this.reopen(union(this.cells, path.cells));
  }

  /** Ends the running path with a `return`. */
  finish(values: readonly Value[]): void {
    this.results = this.results ? eitherList(this.results, values) : values;
    this.returnedSince = this.forkedSince;
    this.returnedFrom = this.pc - 1;
  }

  /** Drops the running path for the next one. False if there is none. */
  resume(): boolean {
    const path = this.waiting.shift();
    if (!path) return false;
    if (this.cells !== path.cells) this.closeFrom(0);
    for (let register = 0; register < path.registers.length; register++)
      this.registers[register] = path.registers[register];
    this.pc = path.pc;
    this.reopen(path.cells);
    return true;
  }

  /**
   * Asked at the end of a `while` or `repeat` loop. One that another path may have left runs twice, which is enough
   * to make unknown whatever changes from round to round.
   */
  repeatsLoop(start: number, end: number): boolean {
    const isInside = (pc: number): boolean => pc >= start && pc <= end;
    if (!isInside(this.returnedFrom) && !this.waiting.some(({ from }) => isInside(from))) return true;
    this.doubtfulLoops ??= new Set();
    if (this.doubtfulLoops.delete(end)) return false;
    this.doubtfulLoops.add(end);
    return true;
  }

  private reopen(cells: readonly Cell[]): void {
    if (cells !== this.cells) for (const cell of cells) cell.reopen(this.registers);
    this.cells = cells;
    this.reckon();
  }

  private reckon(): void {
    this.meetsAt = this.waiting[0]?.pc ?? Number.POSITIVE_INFINITY;
    this.forkedSince = this.waiting.reduce((latest, { since }) => Math.max(latest, since), this.returnedSince);
  }
}

function union(some: readonly Cell[], others: readonly Cell[]): readonly Cell[] {
  return some === others ? some : [...new Set([...some, ...others])];
}

function mergeRegisters(into: Value[], other: readonly Value[]): void {
  for (let register = 0; register < into.length; register++) {
    if (into[register] !== other[register]) into[register] = either(into[register], other[register]);
  }
}
