import { functionsIn, type Prototype, readChunk } from "../lua/bytecode.js";
import { argB, argBx, Op, opOf } from "../lua/opcodes.js";

/** What merging needs to know of one compiled function. */
export interface CompiledFunction {
  readonly upvalues: number;
  /** Registers: its live locals and its temporaries. */
  readonly stackSize: number;
  readonly usesVarargs: boolean;
  /** It has a `return` of its own, besides the one that the compiler adds. */
  readonly returns: boolean;
  readonly returnsValue: boolean;
  /** The globals that it reads or sets. */
  readonly globals: readonly string[];
  readonly strings: readonly string[];
}

function summaryOf(prototype: Prototype): CompiledFunction {
  const { code, constants, upvalueCount, stackSize } = prototype;
  const globals: string[] = [];
  let [usesVarargs, returns, returnsValue] = [false, false, false];
  for (let pc = 0; pc < code.length - 1; pc = prototype.after(pc)) {
    const instruction = code[pc] ?? 0;
    const op = opOf(instruction);
    if (op === Op.GetGlobal || op === Op.SetGlobal) globals.push(String(constants[argBx(instruction)]));
    else if (op === Op.Vararg) usesVarargs = true;
    else if (op === Op.Return) {
      returns = true;
      returnsValue ||= argB(instruction) !== 1;
    }
  }
  const strings = constants.filter((value) => typeof value === "string");
  return { upvalues: upvalueCount, stackSize, usesVarargs, returns, returnsValue, globals, strings };
}

/** Sums up each function of a dump. The main chunk comes first. */
export function readBytecode(dump: Buffer): CompiledFunction[] {
  return functionsIn(readChunk(dump)).map(summaryOf);
}
