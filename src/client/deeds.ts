import type { Prototype } from "../lua/bytecode.js";
import { argB, argBx, argC, FIRST_CONSTANT, Op, opOf } from "../lua/opcodes.js";

/** What one function may do if it runs, going by names alone. The functions within it are left out. */
export interface Deeds {
  /** The globals and fields that it assigns, each with the instruction. */
  readonly stores: readonly (readonly [name: string, pc: number])[];
  readonly assignedUpvalues: readonly string[];
  /** All its strings. */
  readonly words: readonly string[];
  /** The strings that it uses as values, and so may use as keys. */
  readonly texts: readonly string[];
  readonly storesAnyKey: boolean;
  readonly readsAnyKey: boolean;
  readonly joins: boolean;
}

/** Functions of Lua and the game that add to a table. */
const FILLERS = new Set(["insert", "tinsert", "rawset", "setglobal", "setmetatable", "Mixin", "MergeTable"]);

const known = new WeakMap<Prototype, Deeds>();

function survey(prototype: Prototype): Deeds {
  const { code, constants } = prototype;
  const words = constants.filter((constant) => typeof constant === "string");
  const upvalues = prototype.upvalueNames();
  const stores: [string, number][] = [];
  const [assignedUpvalues, texts]: [string[], string[]] = [[], []];
  let storesAnyKey = [...words, ...upvalues].some((word) => FILLERS.has(word));
  let [readsAnyKey, joins] = [false, false];
  for (let pc = 0; pc < code.length; pc = prototype.after(pc)) {
    const instruction = code[pc] ?? 0;
    const op = opOf(instruction);
    if (op === Op.SetGlobal) stores.push([String(constants[argBx(instruction)]), pc]);
    else if (op === Op.SetUpvalue) assignedUpvalues.push(upvalues[argB(instruction)] ?? "");
    else if (op === Op.LoadK) texts.push(String(constants[argBx(instruction)]));
    else if (op === Op.Concat) joins = true;
    else if (op === Op.IteratorLoop || (op === Op.GetTable && argC(instruction) < FIRST_CONSTANT)) readsAnyKey = true;
    else if (op === Op.SetTable) {
      const key = constants[argB(instruction) - FIRST_CONSTANT];
      if (typeof key === "string") stores.push([key, pc]);
      else storesAnyKey = true;
    }
  }
  return { stores, assignedUpvalues, words, texts, storesAnyKey, readsAnyKey, joins };
}

export function deedsOf(prototype: Prototype): Deeds {
  const deeds = known.get(prototype) ?? survey(prototype);
  known.set(prototype, deeds);
  return deeds;
}
