import { argBx, argC, Op, opOf } from "./opcodes.js";

/** A string holds one character for each byte. */
export type Constant = string | number | boolean | undefined;

const CONSTANT = { boolean: 1, number: 3, string: 4 } as const;
const HEADER_BYTES = 12;
/** The flag of a `function(...)` that never uses `...`, and so gets its arguments in a table named `arg`. */
const NEEDS_ARG_TABLE = 4;

/** Signed, so that it stays a small integer to the engine. No count in a dump needs the top bit. */
function wordAt(dump: Buffer, at: number): number {
  return (dump[at] ?? 0) | ((dump[at + 1] ?? 0) << 8) | ((dump[at + 2] ?? 0) << 16) | ((dump[at + 3] ?? 0) << 24);
}

/** A position in a dump. */
class Reader {
  constructor(
    readonly dump: Buffer,
    public at: number,
  ) {}

  /** Returns where the skipped bytes start. */
  skip(bytes: number): number {
    this.at += bytes;
    return this.at - bytes;
  }

  byte(): number {
    return this.dump[this.at++] ?? 0;
  }

  word(): number {
    return wordAt(this.dump, this.skip(4));
  }

  string(): string {
    return this.dump.toString("latin1", this.skip(this.word()), this.at - 1);
  }

  constant(): Constant {
    const type = this.byte();
    if (type === CONSTANT.string) return this.string();
    if (type === CONSTANT.number) return this.dump.readDoubleLE(this.skip(8));
    return type === CONSTANT.boolean ? this.byte() !== 0 : undefined;
  }

  skipConstant(): void {
    const type = this.byte();
    if (type === CONSTANT.string) this.skip(this.word());
    else if (type === CONSTANT.number) this.skip(8);
    else if (type === CONSTANT.boolean) this.skip(1);
  }

  list<T>(read: (reader: Reader) => T): T[] {
    const items = new Array<T>(this.word());
    for (let at = 0; at < items.length; at++) items[at] = read(this);
    return items;
  }

  /** Returns where the list starts. */
  skipList(skipItem: (reader: Reader) => void): number {
    const start = this.at;
    for (let left = this.word(); left > 0; left--) skipItem(this);
    return start;
  }
}

export class Local {
  /** The instructions at which it is live: from `from`, and before `to`. */
  readonly from: number;
  readonly to: number;
  private readonly dump: Buffer;
  private readonly start: number;

  constructor(reader: Reader) {
    this.dump = reader.dump;
    this.start = reader.at;
    reader.skip(reader.word());
    this.from = reader.word();
    this.to = reader.word();
  }

  /** Decoded each time, since few are ever asked for. */
  get name(): string {
    return new Reader(this.dump, this.start).string();
  }
}

/** One compiled function. Most functions never run, so the larger parts are decoded on first use. */
export class Prototype {
  readonly firstLine: number;
  readonly upvalueCount: number;
  readonly parameterCount: number;
  readonly needsArgTable: boolean;
  readonly isVararg: boolean;
  /** Registers: its live locals and its temporaries. */
  readonly stackSize: number;
  readonly children: readonly Prototype[];

  private readonly dump: Buffer;
  private readonly codeAt: number;
  private readonly constantsAt: number;
  private readonly linesAt: number;
  private readonly localsAt: number;
  private readonly upvaluesAt: number;
  private decodedCode: readonly number[] | undefined;
  private decodedConstants: readonly Constant[] | undefined;

  constructor(reader: Reader) {
    this.dump = reader.dump;
    reader.skip(reader.word()); // Source name.
    this.firstLine = reader.word();
    reader.skip(4); // Last line.
    this.upvalueCount = reader.byte();
    this.parameterCount = reader.byte();
    const varargFlags = reader.byte();
    this.isVararg = varargFlags !== 0;
    this.needsArgTable = (varargFlags & NEEDS_ARG_TABLE) !== 0;
    this.stackSize = reader.byte();
    this.codeAt = reader.skip(reader.word() * 4);
    this.constantsAt = reader.skipList((item) => item.skipConstant());
    this.children = reader.list((item) => new Prototype(item));
    this.linesAt = reader.skip(reader.word() * 4);
    this.localsAt = reader.skipList((item) => item.skip(item.word() + 8));
    this.upvaluesAt = reader.skipList((item) => item.skip(item.word()));
  }

  /** A plain array, since a typed one costs more to make than most functions are long. */
  get code(): readonly number[] {
    if (this.decodedCode) return this.decodedCode;
    const code = new Array<number>((this.constantsAt - this.codeAt) / 4);
    for (let pc = 0; pc < code.length; pc++) code[pc] = wordAt(this.dump, this.codeAt + pc * 4);
    this.decodedCode = code;
    return code;
  }

  get constants(): readonly Constant[] {
    this.decodedConstants ??= new Reader(this.dump, this.constantsAt).list((item) => item.constant());
    return this.decodedConstants;
  }

  lineAt(pc: number): number {
    return wordAt(this.dump, this.linesAt + pc * 4);
  }

  /** In the order of their declarations. The nth that is live at an instruction is in register n. */
  locals(): Local[] {
    return new Reader(this.dump, this.localsAt).list((item) => new Local(item));
  }

  upvalueNames(): string[] {
    return new Reader(this.dump, this.upvaluesAt).list((item) => item.string());
  }

  /** Where the instruction after this one is. Some are followed by words that are only their data. */
  after(pc: number): number {
    const instruction = this.code[pc] ?? 0;
    const op = opOf(instruction);
    if (op === Op.Closure) return pc + 1 + (this.children[argBx(instruction)]?.upvalueCount ?? 0);
    return op === Op.SetList && argC(instruction) === 0 ? pc + 2 : pc + 1;
  }
}

/** Reads what `string.dump` gives in 32-bit little-endian Lua 5.1, and returns the main chunk. */
export function readChunk(dump: Buffer): Prototype {
  return new Prototype(new Reader(dump, HEADER_BYTES));
}

/** A function and all those within it, outermost first. */
export function functionsIn(prototype: Prototype, found: Prototype[] = []): Prototype[] {
  found.push(prototype);
  for (const child of prototype.children) functionsIn(child, found);
  return found;
}
