import { TEXT_LOCALES } from "../addon/conditions.js";
import type { Prototype } from "../lua/bytecode.js";
import { argA, argB, argBx, argC, FIRST_CONSTANT, Op, opOf } from "../lua/opcodes.js";

const STORES = new Set([Op.SetTable, Op.SetGlobal]);
/** With no read among them, what they join is constant. */
const HARMLESS = new Set([...STORES, Op.LoadK, Op.LoadBool, Op.Concat, Op.Return]);

/** A file of phrases: a few lines that pick a language and a table, and then only assignments of constants. */
export interface PlainFile {
  /** The same for files whose first lines differ only in the language. */
  readonly header: string;
  /** It ends its header by testing the table that it fills, so nothing in it can fail in its own language. */
  readonly isSafe: boolean;
}

function isHarmless(code: Prototype["code"], pc: number): boolean {
  const op = opOf(code[pc] ?? 0);
  // One of the game's strings may stand for a phrase.
  return HARMLESS.has(op) || (op === Op.GetGlobal && STORES.has(opOf(code[pc + 1] ?? 0)));
}

function headerOf({ code, constants }: Prototype, length: number): string {
  const shown = (constant: unknown): unknown => (TEXT_LOCALES.includes(`${constant}`) ? "" : constant);
  const operand = (at: number): unknown => (at < FIRST_CONSTANT ? at : shown(constants[at - FIRST_CONSTANT]));
  const words = Array.from(code.slice(0, length), (instruction) => {
    const op = opOf(instruction);
    if (op === Op.LoadK || op === Op.GetGlobal) return [op, shown(constants[argBx(instruction)])];
    return op === Op.Jump ? [op] : [op, operand(argB(instruction)), operand(argC(instruction))];
  });
  return words.join(" ");
}

export function asPlainFile(main: Prototype): PlainFile | undefined {
  const { code } = main;
  if (main.children.length > 0) return undefined;
  let length = code.length;
  while (length > 0 && isHarmless(code, length - 1)) length--;
  const header = Array.from(code.slice(0, length));
  if (header.some((instruction) => STORES.has(opOf(instruction)))) return undefined;
  const [test = 0, jump = 0] = header.slice(-2);
  const fillsTested = (instruction: number): boolean =>
    opOf(instruction) !== Op.SetTable || argA(instruction) === argA(test);
  const isSafe = opOf(test) === Op.Test && opOf(jump) === Op.Jump && code.slice(length).every(fillsTested);
  return { header: headerOf(main, length), isSafe };
}
