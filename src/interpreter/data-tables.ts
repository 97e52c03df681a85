import type { Prototype } from "../lua/bytecode.js";
import { argA, argB, argC, FIRST_CONSTANT, Op, opOf } from "../lua/opcodes.js";

/** Settings and phrases are seldom this long, and a slip in their keys is worth finding. */
const FEWEST_INSTRUCTIONS = 1000;
/** `NewTable` gives its sizes in a code in which this stands for 16. */
const SIXTEEN = 16;

const known = new WeakMap<Prototype, Map<number, number | undefined>>();

/**
 * Where a long constructor of nothing but constants ends, if `NewTable` at `start` begins one. Running it could not fail,
 * and would take most of the memory of a run.
 */
export function endOfDataTable(prototype: Prototype, start: number): number | undefined {
  const first = prototype.code[start] ?? 0;
  if (argB(first) < SIXTEEN && argC(first) < SIXTEEN) return undefined;
  const ends = known.get(prototype) ?? new Map<number, number | undefined>();
  if (!ends.has(start)) known.set(prototype, ends.set(start, findEnd(prototype, start)));
  return ends.get(start);
}

function findEnd(prototype: Prototype, start: number): number | undefined {
  const { code } = prototype;
  const first = code[start] ?? 0;
  const table = argA(first);
  const isConstant = (operand: number): boolean => operand >= FIRST_CONSTANT || operand > table;
  let end = start;
  for (let pc = start + 1; pc < code.length; pc = prototype.after(pc)) {
    const instruction = code[pc] ?? 0;
    const [op, a] = [opOf(instruction), argA(instruction)];
    const isFilling =
      op === Op.SetList || (op === Op.SetTable && isConstant(argB(instruction)) && isConstant(argC(instruction)));
    const isLoading =
      op === Op.LoadK || op === Op.NewTable || op === Op.LoadNil || (op === Op.LoadBool && argC(instruction) === 0);
    if (isFilling ? a < table : !isLoading || a <= table) break;
    // A list's items wait in registers until `SetList`, so it can be left only after one.
    if (isFilling && a === table && (op === Op.SetList || argB(first) === 0)) end = prototype.after(pc);
  }
  const declares = (): boolean => prototype.locals().some(({ from }) => from > start && from < end);
  return end - start >= FEWEST_INSTRUCTIONS && !declares() ? end : undefined;
}
