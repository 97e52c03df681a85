import type { Constant, Prototype } from "./bytecode.js";
import { argA, argB, argBx, argC, FIRST_CONSTANT, jumpOf, Op, opOf } from "./opcodes.js";

/** What is known of a value without running the code. Null is nothing; undefined is nil. */
export type Value<Tag> =
  | Constant
  | null
  /** A global, or a member of one at a dotted path. `key` is the path's last part. */
  | { readonly kind: "global"; readonly path: string; readonly key: string }
  /** A member of some other table. */
  | { readonly kind: "field"; readonly key: string }
  | { readonly kind: "function"; readonly routine: Routine<Tag> }
  | { readonly kind: "table" }
  | { readonly kind: "tagged"; readonly tag: Tag };

/** A function's body. */
export interface Routine<Tag> {
  /** Undefined for a main chunk. */
  readonly madeAt: Scope<Tag> | undefined;
}

/** A stretch of a function that is reached under the same conditions. */
export interface Scope<Tag> {
  readonly routine: Routine<Tag>;
  /** The tests that decide whether this is reached, of those that the reader asked to keep. */
  readonly conditions: readonly Condition<Tag>[];
}

export interface Site<Tag> extends Scope<Tag> {
  readonly line: number;
}

export interface Condition<Tag> {
  readonly value: Value<Tag>;
  /** How the test came out, where that is plain: in its `then` block, and after `if … then return end`. */
  readonly outcome: boolean | undefined;
}

/** Hears what the code does, in the order that it is written. `here` is valid only during the call that gets it. */
export interface SkimReader<Tag> {
  /** The first value of a main chunk's `...`. */
  readonly firstArgument?: Value<Tag>;
  /** Whether this global's members get paths of their own, rather than being fields. */
  followsMembersOf(path: string): boolean;
  /** A string is loaded, stored or put together. */
  text?(text: string, here: Here<Tag>): void;
  /** A global is read from the table whose path is empty. May say more of the result than the skim would. */
  read?(table: Value<Tag>, key: Value<Tag>, here: Here<Tag>): Value<Tag>;
  /** `path` is set if this is a global, or a member of one. */
  store?(table: Value<Tag>, key: Value<Tag>, value: Value<Tag>, path: string | undefined, here: Here<Tag>): void;
  /** A method's object is the first argument. Returns the first result. */
  call?(callee: Value<Tag>, args: readonly Value<Tag>[], here: Here<Tag>): Value<Tag>;
  /** Arithmetic, or strings joined to something unknown. */
  operate?(operands: readonly Value<Tag>[], here: Here<Tag>): Value<Tag>;
  /** A test of truth compares with nil. Returns what to keep in `conditions`, if anything. */
  compare?(left: Value<Tag>, right: Value<Tag>): Value<Tag>;
  /** A function assigns to a variable outside it, which held this. */
  replace?(value: Value<Tag>): void;
  /** What a variable holds after branches under this condition have set it. */
  dependingOn?(condition: Value<Tag>): Value<Tag>;
}

export interface Here<Tag> {
  scope(): Scope<Tag>;
  site(): Site<Tag>;
}

const TABLE = { kind: "table" } as const;
const GLOBALS = { kind: "global", path: "", key: "_G" } as const;

/** The dotted path of a global, or of a member of one. It is empty for the table of globals. */
export function globalPath<Tag>(value: Value<Tag>): string | undefined {
  return typeof value === "object" && value?.kind === "global" ? value.path : undefined;
}

/** The name under which a value was read. */
export function keyOf<Tag>(value: Value<Tag>): string | undefined {
  return typeof value === "object" && (value?.kind === "global" || value?.kind === "field") ? value.key : undefined;
}

export function tagOf<Tag>(value: Value<Tag>): Tag | undefined {
  return typeof value === "object" && value?.kind === "tagged" ? value.tag : undefined;
}

export function routineOf<Tag>(value: Value<Tag>): Routine<Tag> | undefined {
  return typeof value === "object" && value?.kind === "function" ? value.routine : undefined;
}

function pathOf<Tag>(table: Value<Tag>, key: Value<Tag>, reader: SkimReader<Tag>): string | undefined {
  const path = globalPath(table);
  if (typeof key !== "string" || path === undefined) return undefined;
  if (path === "") return key;
  return reader.followsMembersOf(path) ? `${path}.${key}` : undefined;
}

/** The instructions that a test decides on: up to `until`. */
interface Branch<Tag> {
  readonly condition: Value<Tag>;
  readonly outcome: boolean | undefined;
  /** The outcome is known only this far. */
  readonly outcomeUntil: number;
  until: number;
}

/** One pass over one function. Loops are not gone round, and where branches meet, what they set is unknown. */
class Skim<Tag> implements Here<Tag> {
  private pc = 0;
  private readonly registers: Value<Tag>[];
  private readonly setAt: number[];
  /** For each instruction, how far back the first one is that jumps ahead to it; 0 for none. */
  private readonly jumpsTo: number[];
  private branches: Branch<Tag>[] = [];
  private currentScope: Scope<Tag> | undefined;
  private readonly code: Uint32Array;
  private readonly constants: readonly Constant[];

  constructor(
    private readonly prototype: Prototype,
    private readonly routine: Routine<Tag>,
    private readonly upvalues: Value<Tag>[],
    private readonly reader: SkimReader<Tag>,
  ) {
    this.registers = new Array(prototype.stackSize).fill(null);
    this.setAt = new Array(prototype.stackSize).fill(-1);
    this.code = prototype.code;
    this.constants = prototype.constants;
    this.jumpsTo = new Array(this.code.length).fill(0);
  }

  scope(): Scope<Tag> {
    if (this.currentScope) return this.currentScope;
    const conditions = this.branches.map(({ condition, outcome, outcomeUntil }) => ({
      value: condition,
      outcome: this.pc < outcomeUntil ? outcome : undefined,
    }));
    this.currentScope = { routine: this.routine, conditions };
    return this.currentScope;
  }

  site(): Site<Tag> {
    const { routine, conditions } = this.scope();
    return { routine, conditions, line: this.prototype.lineAt(this.pc) };
  }

  run(): void {
    for (; this.pc < this.code.length; this.pc++) {
      if (this.jumpsTo[this.pc] !== 0) this.joinBranches();
      this.step(this.code[this.pc] ?? 0);
    }
  }

  private operand(at: number): Value<Tag> {
    return at >= FIRST_CONSTANT ? this.constants[at - FIRST_CONSTANT] : this.registers[at];
  }

  private set(register: number, value: Value<Tag>): void {
    this.registers[register] = value;
    this.setAt[register] = this.pc;
  }

  private forget(from: number, count: number): void {
    for (let register = from; register < from + count; register++) this.set(register, null);
  }

  private joinBranches(): void {
    const from = this.pc - (this.jumpsTo[this.pc] ?? 0);
    if (this.branches.length > 0) this.currentScope = undefined;
    let mixed: Value<Tag> = null;
    if (this.branches.some(({ until }) => until <= this.pc)) {
      for (const { condition, until } of this.branches)
        if (until <= this.pc) mixed ??= this.reader.dependingOn?.(condition) ?? null;
      this.branches = this.branches.filter(({ until }) => until > this.pc);
    }
    for (let register = 0; register < this.setAt.length; register++) {
      if ((this.setAt[register] ?? -1) < from) continue;
      // In `ready and isRetail`, the last operand is never tested.
      this.registers[register] = mixed ?? this.reader.dependingOn?.(this.registers[register]) ?? null;
    }
  }

  /** Leaving a branch by a jump or a return puts all that it skips under the same condition. */
  private leaveFor(target: number, from: number = this.pc): void {
    for (const branch of this.branches) branch.until = Math.max(branch.until, target);
    this.jumpsTo[target] ||= target - from;
  }

  private jump(target: number): void {
    if (target <= this.pc) return;
    const next = this.code[target] ?? 0;
    // A `for … in` starts with a jump to the instruction that sets its variables.
    if (opOf(next) === Op.IteratorLoop) this.forget(argA(next) + 3, argC(next));
    this.leaveFor(target);
  }

  /** Takes a test together with the jump that always follows it. `outcome` is the one for which it does not jump. */
  private branch(left: Value<Tag>, right: Value<Tag>, outcome?: boolean): void {
    const condition = this.reader.compare?.(left, right) ?? null;
    const test = this.pc++;
    const distance = jumpOf(this.code[this.pc] ?? 0);
    const until = distance < 0 ? this.code.length : this.pc + 1 + distance;
    this.leaveFor(until, test);
    if (condition === null) return;
    this.currentScope = undefined;
    const onlyReturns = distance === 1 && opOf(this.code[this.pc + 1] ?? 0) === Op.Return;
    if (onlyReturns && outcome !== undefined)
      this.branches.push({ condition, outcome: !outcome, outcomeUntil: this.code.length, until });
    else this.branches.push({ condition, outcome, outcomeUntil: distance < 0 ? 0 : until, until });
  }

  private read(table: Value<Tag>, key: Value<Tag>): Value<Tag> {
    const told = this.reader.read?.(table, key, this) ?? null;
    if (told !== null || typeof key !== "string") return told;
    const path = pathOf(table, key, this.reader);
    if (path === "_G") return GLOBALS;
    return path === undefined ? { kind: "field", key } : { kind: "global", path, key };
  }

  private store(table: Value<Tag>, key: Value<Tag>, value: Value<Tag>): void {
    this.reader.store?.(table, key, value, pathOf(table, key, this.reader), this);
  }

  private noticed(value: Value<Tag>): Value<Tag> {
    if (typeof value === "string") this.reader.text?.(value, this);
    return value;
  }

  private joined(parts: readonly Value<Tag>[]): Value<Tag> {
    const isKnown = parts.every((part) => typeof part === "string" || Number.isInteger(part));
    // A chain of doublings would otherwise outgrow the memory.
    const text = isKnown ? parts.join("") : undefined;
    return text !== undefined && text.length < 1000 ? this.noticed(text) : (this.reader.operate?.(parts, this) ?? null);
  }

  private call(base: number, argumentsAndOne: number, resultsAndOne: number): void {
    // An open list of arguments ends with the result of the call or `...` just before.
    const end = argumentsAndOne === 0 ? argA(this.code[this.pc - 1] ?? 0) + 1 : base + argumentsAndOne;
    const result = this.reader.call?.(this.registers[base], this.registers.slice(base + 1, end), this) ?? null;
    this.set(base, result);
    const others = this.reader.dependingOn?.(result) ?? null;
    for (let register = base + 1; register < base + resultsAndOne - 1; register++) this.set(register, others);
  }

  private closure(register: number, child: Prototype | undefined): void {
    if (!child) return;
    const routine = { madeAt: this.scope() };
    this.set(register, { kind: "function", routine });
    const upvalues: Value<Tag>[] = [];
    for (let left = child.upvalueCount; left > 0; left--) {
      const capture = this.code[++this.pc] ?? 0;
      upvalues.push((opOf(capture) === Op.Move ? this.registers : this.upvalues)[argB(capture)] ?? null);
    }
    new Skim(child, routine, upvalues, this.reader).run();
  }

  private step(instruction: number): void {
    const { registers, constants } = this;
    const a = argA(instruction);
    const b = argB(instruction);
    const c = argC(instruction);
    switch (opOf(instruction)) {
      case Op.Move:
        this.set(a, registers[b]);
        break;
      case Op.LoadK:
        this.set(a, this.noticed(constants[argBx(instruction)]));
        break;
      case Op.LoadBool:
        this.set(a, b !== 0);
        if (c !== 0) this.leaveFor(this.pc + 2);
        break;
      case Op.LoadNil:
        for (let register = a; register <= b; register++) this.set(register, undefined);
        break;
      case Op.GetUpvalue:
        this.set(a, this.upvalues[b]);
        break;
      case Op.SetUpvalue:
        this.reader.replace?.(this.upvalues[b]);
        this.upvalues[b] = null;
        break;
      case Op.GetGlobal:
        this.set(a, this.read(GLOBALS, constants[argBx(instruction)]));
        break;
      case Op.SetGlobal:
        this.store(GLOBALS, constants[argBx(instruction)], registers[a]);
        break;
      case Op.GetTable:
        this.set(a, this.read(registers[b], this.operand(c)));
        break;
      case Op.SetTable:
        this.store(registers[a], this.operand(b), this.noticed(this.operand(c)));
        break;
      case Op.Self: {
        const [object, key] = [registers[b], this.operand(c)];
        this.set(a, this.read(object, key));
        this.set(a + 1, object);
        break;
      }
      case Op.NewTable:
        this.set(a, TABLE);
        break;
      case Op.Add:
      case Op.Sub:
      case Op.Mul:
      case Op.Div:
      case Op.Mod:
      case Op.Pow:
        this.set(a, this.reader.operate?.([this.operand(b), this.operand(c)], this) ?? null);
        break;
      case Op.Not:
        this.set(a, this.reader.dependingOn?.(this.reader.compare?.(registers[b], undefined) ?? null) ?? null);
        break;
      case Op.Negate:
      case Op.Length:
        this.set(a, null);
        break;
      case Op.Concat:
        this.set(a, this.joined(registers.slice(b, c + 1)));
        break;
      case Op.Jump:
        this.jump(this.pc + 1 + jumpOf(instruction));
        break;
      case Op.Equal:
        this.branch(this.operand(b), this.operand(c), typeof this.operand(c) === "object" ? a === 0 : undefined);
        break;
      case Op.Less:
      case Op.LessOrEqual:
        this.branch(this.operand(b), this.operand(c));
        break;
      case Op.Test:
        this.branch(registers[a], undefined, c === 0);
        break;
      case Op.TestSet:
        this.branch(registers[b], undefined);
        this.set(a, null);
        break;
      case Op.Call:
      case Op.TailCall:
        this.call(a, b, c);
        break;
      case Op.Return:
        for (const branch of this.branches) branch.until = this.code.length;
        break;
      case Op.ForPrepare:
        this.forget(a, 4);
        this.leaveFor(this.pc + 1 + jumpOf(instruction));
        break;
      case Op.IteratorLoop:
        // Its jump goes back into the loop.
        this.pc++;
        break;
      case Op.SetList:
        if (c === 0) this.pc++;
        break;
      case Op.Closure:
        this.closure(a, this.prototype.children[argBx(instruction)]);
        break;
      case Op.Vararg:
        this.forget(a, Math.max(1, b - 1));
        if (!this.routine.madeAt) this.set(a, this.reader.firstArgument ?? null);
        break;
    }
  }
}

/** Goes once through every function of a chunk, following values as far as that shows them. Nothing is run. */
export function skimChunk<Tag>(main: Prototype, reader: SkimReader<Tag>): void {
  new Skim(main, { madeAt: undefined }, [], reader).run();
}
