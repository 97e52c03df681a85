import type { Prototype } from "../lua/bytecode.js";
import type { Arguments } from "./arguments.js";
import type { Frame } from "./frame.js";
import type { Machine } from "./machine.js";
import type { Moment } from "./sites.js";
import type { Gap, Table } from "./table.js";

/** Both `undefined` and `Missing` are nil. A string holds one character for each byte. */
export type Value = undefined | Missing | boolean | number | string | Table | Closure | Builtin | Coroutine | Unknown;

export type LuaType = "nil" | "boolean" | "number" | "string" | "table" | "function" | "thread" | "userdata";

/** A nil that remembers the look-up, upvalue or call which gave it. */
export class Missing {
  readonly type = "nil";

  constructor(
    /** One for each table that was asked, along the chain of `__index`. None for an upvalue or a call. */
    readonly gaps: readonly Gap[],
    readonly moment: Moment,
    /** The string that was no number, or did not match a pattern. */
    readonly text?: string,
  ) {}
}

/** A value through which code can be run, or other values changed. */
export type Reference = Table | Closure | Builtin;

export const NO_CANDIDATES: readonly Reference[] = [];

/** A value that the run cannot know. */
export class Unknown {
  constructor(
    /** Undefined if even that is not known. */
    readonly type?: Exclude<LuaType, "nil">,
    /** What it may be, so that a write through it, or a call of it, is not lost. */
    readonly candidates: readonly Reference[] = NO_CANDIDATES,
    /** The look-up that gave it, if that found nothing in a table which unseen code may have added to. */
    readonly missing?: Missing,
    /** It is this function, or else nothing that can be called. */
    readonly ifCalled?: Builtin,
  ) {}
}

export const UNKNOWN = new Unknown();
/** Ends a list of values whose length is not known. */
export const UNKNOWN_REST = new Unknown();
export const SOME = {
  boolean: new Unknown("boolean"),
  number: new Unknown("number"),
  string: new Unknown("string"),
  table: new Unknown("table"),
  function: new Unknown("function"),
  thread: new Unknown("thread"),
  userdata: new Unknown("userdata"),
} as const;

/** Where a function's source is. */
export interface Chunk {
  readonly name: string;
  /** The line of that file on which the source starts. */
  readonly firstLine: number;
}

/** A captured local. While its function runs, it stands for a register. */
export class Cell {
  index: number;

  constructor(
    public store: Value[],
    readonly register: number,
    readonly born: number,
  ) {
    this.index = register;
  }

  close(): void {
    this.store = [this.store[this.index]];
    this.index = 0;
  }

  reopen(registers: Value[]): void {
    this.store = registers;
    this.index = this.register;
  }
}

export class Closure {
  readonly type = "function";

  constructor(
    readonly prototype: Prototype,
    readonly chunk: Chunk,
    readonly upvalues: readonly Cell[],
    public environment: Table,
    readonly born: number,
  ) {}
}

export type BuiltinBody = (args: Arguments, machine: Machine) => readonly Value[];

export class Builtin {
  readonly type = "function";

  constructor(
    readonly name: string,
    readonly body: BuiltinBody,
    /** The results when an argument that it needs is unknown. Without them, it acts as an unknown function. */
    readonly unknownResults?: readonly Value[],
    /** The functions that it calls. */
    readonly wrapped: readonly Value[] = NO_CANDIDATES,
  ) {}
}

export class Coroutine {
  readonly type = "thread";
  /** A lost one was resumed, or yielded, under a guess: nothing more is known of it. */
  status: "suspended" | "running" | "normal" | "dead" | "lost" = "suspended";
  /** Where it yielded. */
  frame: Frame | undefined;
  /** The machine's nesting at which it may yield. */
  nesting = 0;

  constructor(
    readonly body: Closure,
    readonly born: number,
  ) {}
}

export function isNil(value: Value): value is undefined | Missing {
  return value === undefined || value instanceof Missing;
}

/** Undefined if it is not known. */
export function typeOf(value: Value): LuaType | undefined {
  if (typeof value === "object") return value.type;
  return value === undefined ? "nil" : (typeof value as LuaType);
}

/** Undefined if it is not known. */
export function truthOf(value: Value): boolean | undefined {
  if (typeof value !== "object") return value !== undefined && value !== false;
  return value.type === undefined || value.type === "boolean" ? undefined : value.type !== "nil";
}

/** A value of a list of arguments or results. */
export function valueAt(values: readonly Value[], index: number): Value {
  const last = values.length - 1;
  return index >= last && values[last] === UNKNOWN_REST ? UNKNOWN : values[index];
}
