import type { Prototype } from "../lua/bytecode.js";
import { type Budget, BYTES } from "./budget.js";
import { callBuiltin, callUnknown, newFrame, resolveCallee } from "./calls.js";
import { execute } from "./execute.js";
import { Fault, OutOfBudget } from "./faults.js";
import type { Frame } from "./frame.js";
import { lineOf, type Moment, type Site } from "./sites.js";
import { Table } from "./table.js";
import { Builtin, type Chunk, Closure, type Coroutine, Missing, UNKNOWN, type Unknown, type Value } from "./values.js";

/** Lua's own bound on calls that pass through a builtin or a metamethod is 200. */
export const MOST_NESTING = 180;
const LONGEST_GUESS = 3000;
const MOST_TRACE = 30;
/** An error is put down to a nil that was tested no more than this many instructions before. */
const RECENT_INSTRUCTIONS = 40;

/** Source to its main chunk, or to what the compiler says against it. */
export type Compiler = (source: string) => Prototype | { readonly line: number | undefined; readonly message: string };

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
  /** Look-ups that may have given nil, and whose results were then used as if they had not. */
  readonly reliedOn = new Set<Missing>();

  private tested: Missing | undefined;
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
    return { stage: this.stage, site: this.frame?.site, outermost: this.frame?.outermost.site };
  }

  newTable(): Table {
    this.budget.allocate(BYTES.table);
    return new Table(this.clock);
  }

  load(prototype: Prototype, chunk: Chunk): Closure {
    return new Closure(prototype, chunk, [], this.globals, this.clock);
  }

  /** Throws Fault or OutOfBudget. */
  call(callee: Value, given: readonly Value[]): readonly Value[] {
    if (this.nesting >= MOST_NESTING) throw new OutOfBudget("stack");
    const { frame, guessingSince } = this;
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
    this.tested = value;
    this.testedAt = this.instructions;
  }

  /** Notes that an unknown value was indexed, called or otherwise needed. */
  relyOn({ missing }: Unknown): void {
    this.doubts++;
    if (missing && !this.isGuessing && this.pcallDepth === 0) this.reliedOn.add(missing);
  }

  /** An error that the code raises on purpose. */
  raised(value: Value): Fault {
    const isRecent = this.instructions - this.testedAt <= RECENT_INSTRUCTIONS;
    return this.fault(value, isRecent ? this.tested : undefined);
  }

  fault(value: Value, culprit: Value): Fault {
    const trace: Site[] = [];
    for (let frame = this.frame; frame && trace.length < MOST_TRACE; frame = frame.caller) trace.push(frame.site);
    return new Fault(value, culprit instanceof Missing ? culprit : undefined, this.isGuessing, this.now, trace);
  }

  /** An operation has failed. Under a guess the run goes on, since the path or the values may be wrong. */
  fail(message: string, culprit?: Value): Unknown {
    if (!this.isGuessing) throw this.fault(`${this.where(1)}${message}`, culprit);
    this.doubts++;
    return UNKNOWN;
  }

  /** The function that many calls up from a builtin. Undefined where that is a builtin too. */
  frameAt(level: number): Frame | undefined {
    let left = level;
    for (let frame = this.frame; frame; frame = frame.caller) {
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
