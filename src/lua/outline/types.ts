import type { Constant, Local, Prototype } from "../bytecode.js";

/** What is known of a value without running the code. Null is nothing; undefined is nil. */
export type Value = Constant | null | Expression;

export type Expression = Given | Read | Call | NewTable | Routine | Parameter | Variable | Operation | Choice;

/** An instruction. */
export interface Site {
  readonly scope: Scope;
  readonly pc: number;
}

/** A stretch of a function that is reached under the same tests: its own, and those of `outer`. */
export interface Scope {
  readonly routine: Routine;
  /** Undefined for a function's whole body. */
  readonly outer: Scope | undefined;
  /** Null for a whole body, and for a `for` loop. */
  readonly test: Value;
  /** Whether the test's value is true in the code that follows it. */
  readonly outcome: boolean;
  /** Where the test is, and where it jumps otherwise. */
  readonly pc: number;
  readonly target: number;
  /** All that it jumps over is a `return`. */
  readonly isExit: boolean;
}

interface Held {
  /** It is given to a function, returned or put in a list, so other code may change it under another name. */
  isHandedOn: boolean;
  /** The code asks whether it is there: by `if`, `and`, `or`, `not`, `== nil` or `type`. */
  isTested: boolean;
}

interface Used {
  /** The last thing that fails if it is nil. `usesOf` gives them all. */
  lastUse: Use | undefined;
}

/** The table of globals, or the second value of a file's `...`. */
export interface Given extends Held {
  readonly kind: "globals" | "addon-table";
  readonly outline: Outline;
}

/** A look-up by name. A global is a member of `globals`. */
export interface Read extends Site, Held, Used {
  readonly kind: "read";
  readonly owner: Value;
  readonly key: string;
  /** It is stored under another key, or assigned to a variable. */
  isAliased: boolean;
}

/** An assignment to a global or a member, or a field of a table's constructor. Items at numbers are left out. */
export interface Store extends Site {
  readonly owner: Value;
  readonly key: Value;
  readonly value: Value;
  /** It is in a constructor. */
  readonly isField: boolean;
}

/** Something that fails if its value is nil. A `key` is one that is stored under; a `pass` is to a standard function. */
export interface Use extends Site {
  readonly how: "call" | "index" | "key" | "calculate" | "join" | "compare" | "length" | "pass";
  readonly value: Value;
  /** The use of the same value before this one. */
  readonly earlier: Use | undefined;
}

/** As a value, its first result. `value` is what is called. */
export interface Call extends Use, Held {
  readonly kind: "call";
  /** With a colon, the object is the first. */
  readonly args: readonly Value[];
  readonly hasColon: boolean;
  /** The last argument is a call or `...`, and may stand for any number of values. */
  readonly hasOpenArgs: boolean;
}

export interface NewTable extends Site, Held {
  readonly kind: "table";
}

export interface Routine extends Held {
  readonly kind: "function";
  readonly outline: Outline;
  readonly prototype: Prototype;
  /** Undefined for a main chunk. */
  readonly madeAt: Site | undefined;
  readonly parameters: Parameter[];
  /** Its first parameter, if that is named `self`. */
  self: Parameter | undefined;
  /** Where the function itself, and not a name for it, is called or handed on. */
  readonly mentions: Site[];
  /** Where it is put in a table or a global. */
  readonly stores: Store[];
  /** The first value of each `return`. */
  readonly results: Value[];
}

export interface Parameter extends Held {
  readonly kind: "parameter";
  readonly routine: Routine;
  readonly index: number;
  /** The first thing that fails if it is nil. */
  firstUse: Use | undefined;
}

export interface Assignment extends Site {
  readonly value: Value;
}

/** A local. As a value it stands only for one that starts as nil or is assigned again: any other is its `value`. */
export interface Variable extends Assignment, Held, Used {
  readonly kind: "variable";
  readonly local: Local;
  /** After the first, and from closures too. */
  readonly assignments: readonly Assignment[];
}

/** `result` is a later result of the call that is its operand. */
export interface Operation extends Held {
  readonly kind: "operation";
  readonly operator: "calculate" | "join" | "equal" | "order" | "not" | "result";
  readonly operands: readonly Value[];
}

/** What `and`, `or` or a comparison gives. */
export interface Choice extends Held {
  readonly kind: "choice";
  readonly options: readonly Value[];
  readonly tests: readonly Value[];
}

export interface Text extends Site {
  readonly text: string;
}

/** What one chunk does, in the order in which it is written. It depends on no client and on no other file. */
export interface Outline {
  /** The line of its file on which the chunk starts. */
  readonly firstLine: number;
  readonly addonTable: Given;
  /** The main chunk comes first. */
  readonly routines: Routine[];
  readonly locals: Variable[];
  /** Of globals. */
  readonly globalReads: Read[];
  readonly memberReads: Read[];
  readonly stores: Store[];
  /** Those of `stores` whose key is worked out. */
  readonly unnamedStores: Store[];
  readonly calls: Call[];
  /** One for each test. */
  readonly branches: Scope[];
  /** Strings that are put together from parts which are not all known. */
  readonly joins: Operation[];
  /** The strings that hold a slash or a backslash. */
  readonly paths: Text[];
  /** The strings that are given to a function, returned, or put in a table. */
  readonly texts: string[];
}
