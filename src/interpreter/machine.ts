import type { Prototype } from "../lua/bytecode.js";
import { type Budget, BYTES, COST } from "./budget.js";
import { callBuiltin, callUnknown, newFrame, resolveCallee } from "./calls.js";
import { execute } from "./execute.js";
import { Fault, type OpenCall, OutOfBudget } from "./faults.js";
import type { Frame } from "./frame.js";
import type { Patience } from "./patience.js";
import { lineOf, type Moment } from "./sites.js";
import { type Gap, Table } from "./table.js";
import {
  Builtin,
  type Chunk,
  Closure,
  type Coroutine,
  Missing,
  type Reference,
  UNKNOWN,
  type Unknown,
  type Value,
} from "./values.js";

/** Lua's own bound on calls that pass through a builtin or a metamethod is 200. */
export const MOST_NESTING = 180;
const LONGEST_GUESS = 3000;
const MOST_TRACE = 30;
const MOST_TESTED = 16;
/** An error is put down to a nil that was tested no more than this many instructions before. */
const RECENT_INSTRUCTIONS = 40;

/** Source to its main chunk, or to what the compiler says against it. */
export type Compiler = (source: string) => Prototype | { readonly line: number | undefined; readonly message: string };

/** A call of code that the run does not follow. */
export interface UnknownCall {
  readonly args: readonly Value[];
  readonly moment: Moment;
}

/** The state of one run of Lua 5.1 in which some values are unknown. */
export class Machine {
  readonly globals = new Table();
  stringMetatable: Table | undefined;
  frame: Frame | undefined;
  coroutine: Coroutine | undefined;
  /** Set by `coroutine.yield`, for the loop that called it. */
  yielded: readonly Value[] | undefined;
  nesting = 0;
  pcallDepth = 0;
  /** As in Lua 5.0, a generic `for` takes a table in place of an iterator. */
  iteratesTables = false;

  /** Ticks at each fork. Tables and cells note it when they are made. */
  clock = 0;
  /** The clock at the latest open fork, or 0. Other paths can see what was made before it, so writes there are guesses. */
  guessingSince = 0;
  instructions = 0;
  guessedInstructions = 0;
  /** The count of instructions when the run was last certain. */
  private certainUntil = 0;
  /** Counts the steps that might have failed in a real run. */
  doubts = 0;

  /** The host's number for this part of the run. */
  stage = 0;
  /** The latest error that `pcall` or its kin caught. */
  caught: Fault | undefined;
  /** The first look-up of each name that may have given nil, and whose result was then used as if it had not. */
  readonly reliedOn = new Map<Gap, { readonly missing: Missing; readonly use: Moment }>();
  /** What code that the run does not follow has got, and the time since when. */
  readonly handedOver = new Map<Reference, number>();
  /** The strings that such code was given, each with its first few calls. */
  readonly stringsGiven = new Map<string, UnknownCall[]>();

  /** The fields that were read from unknown values, and those that were written to them. */
  readonly readFromUnknown = new Set<string>();
  readonly storedInUnknown = new Set<string>();

  /** The host's last word before an error: whether code that did not run may have prevented it. */
  mayBePrevented: ((fault: Fault) => boolean) | undefined;
  /** A string whose uses the host wants to know of. `other` is what it is compared with, or looked up in. */
  watched: { readonly text: string; readonly onUse: (other: Value) => void } | undefined;
  /** The game's `format` takes `%F`, and nil for a whole number. */
  formatsLoosely = false;
  /** With it, long loops and long tables of constants are taken for data, and are not run in full. */
  patience: Patience | undefined;

  /** A ring of the nils that were tested last. */
  private readonly tested: Missing[] = [];
  private testedCount = 0;
  private testedLookUp: Missing | undefined;
  private testedAt = 0;

  constructor(
    readonly budget: Budget,
    readonly compile: Compiler,
  ) {}

  get isGuessing(): boolean {
    return this.guessingSince > 0;
  }

  /** A guess reports nothing, and takes every branch. So its calls and `for` loops are followed for a while only. */
  get hasGuessedLong(): boolean {
    return this.isGuessing && this.instructions - this.certainUntil > LONGEST_GUESS;
  }

  get now(): Moment {
    const { stage, frame, instructions: time } = this;
    const site = frame?.site;
    return { stage, time, site, outermost: frame?.caller ? frame.outermost.site : site };
  }

  newTable(): Table {
    this.budget.allocate(BYTES.table);
    return new Table(this.clock, this.frame?.site);
  }

  load(prototype: Prototype, chunk: Chunk): Closure {
    return new Closure(prototype, chunk, [], this.globals, this.clock);
  }

  /** Throws Fault or OutOfBudget. */
  call(callee: Value, given: readonly Value[]): readonly Value[] {
    if (this.nesting >= MOST_NESTING) throw new OutOfBudget("stack");
    const { frame, guessingSince } = this;
    this.budget.spend(COST.call);
    const args = [...given];
    const target = resolveCallee(this, callee, args);
    this.nesting++;
    try {
      if (target instanceof Closure) return execute(this, newFrame(this, target, args));
      return target instanceof Builtin ? callBuiltin(this, target, args) : callUnknown(this, target, args);
    } finally {
      this.nesting--;
      this.frame = frame;
      this.guessingSince = guessingSince;
    }
  }

  /** Does the host's work on a stack of its own, even in the middle of a call. */
  apart<T>(work: () => T): T {
    const { frame, pcallDepth } = this;
    [this.frame, this.pcallDepth] = [undefined, 0];
    try {
      return work();
    } finally {
      [this.frame, this.pcallDepth] = [frame, pcallDepth];
    }
  }

  /** Returns the new time of the clock. */
  beginGuess(): number {
    if (!this.isGuessing) this.certainUntil = this.instructions;
    this.doubts++;
    return ++this.clock;
  }

  /** Does work that a real run may or may not do. */
  asGuess<T>(work: () => T): T {
    const { guessingSince } = this;
    this.guessingSince = this.beginGuess();
    try {
      return work();
    } finally {
      this.guessingSince = guessingSince;
    }
  }

  noteTested(value: Value): void {
    if (!(value instanceof Missing)) return;
    this.tested[this.testedCount++ % MOST_TESTED] = value;
    if (value.gaps.length === 0) return;
    this.testedLookUp = value;
    this.testedAt = this.instructions;
  }

  /** Tells the host if this is the string that it watches. */
  noteUse(value: Value, other?: Value): void {
    if (this.watched !== undefined && value === this.watched.text) this.watched.onUse(other);
  }

  /** Notes that an unknown value was indexed, called or otherwise needed. */
  relyOn({ missing }: Unknown): void {
    this.doubts++;
    const gap = missing?.gaps[0];
    if (!missing || !gap || this.isGuessing || this.pcallDepth > 0 || this.reliedOn.has(gap)) return;
    this.reliedOn.set(gap, { missing, use: this.now });
  }

  /** An error that the code raises on purpose. */
  raised(value: Value): Fault {
    const isRecent = this.instructions - this.testedAt <= RECENT_INSTRUCTIONS;
    return this.fault(value, isRecent ? this.testedLookUp : undefined, true);
  }

  fault(value: Value, wrongValue: Value, isRaised: boolean = false): Fault {
    this.budget.spend(COST.fault);
    this.budget.allocate(BYTES.fault);
    const trace: OpenCall[] = [];
    for (let frame = this.frame; frame && trace.length < MOST_TRACE; frame = frame.caller) {
      const { closure, pc, registers, argumentCount } = frame;
      trace.push({ closure, pc: pc - 1, firstArgument: registers[0], argumentCount });
    }
    const { isGuessing: isGuess, now: moment } = this;
    return new Fault(value, { wrongValue, isRaised, isGuess, moment, trace, tested: [...this.tested] });
  }

  /** An operation has failed. The run goes on if the path or the values may be wrong. */
  fail(message: string, wrongValue?: Value): Unknown {
    this.budget.spend(COST.call);
    if (!this.isGuessing) this.throwUnlessPrevented(this.fault(`${this.where(1)}${message}`, wrongValue));
    this.doubts++;
    return UNKNOWN;
  }

  throwUnlessPrevented(fault: Fault): void {
    if (!this.mayBePrevented?.(fault)) throw fault;
  }

  /** The function that many calls up from a builtin. Undefined where that is a builtin too. */
  frameAt(level: number): Frame | undefined {
    let left = level;
    for (let frame = this.frame; frame; frame = frame.caller) {
      this.budget.spend(1);
      if (frame.isInProtectedCall && --left === 0) return undefined;
      if (--left === 0) return frame;
    }
    return undefined;
  }

  /** The start of an error's message. */
  where(level: number): string {
    const site = this.frameAt(level)?.site;
    return site ? `${site.closure.chunk.name}:${lineOf(site)}: ` : "";
  }
}
