import type { Local, Prototype } from "../bytecode.js";
import { argA, argB, argBx, Op, opOf } from "../opcodes.js";

/** A function's locals, and which of them do not keep their first value. */
export interface Locals {
  readonly all: readonly Local[];
  readonly reassigned: readonly Local[];
  /** The upvalues that it, or a function within it, assigns. */
  readonly setUpvalues: readonly number[];
  readonly children: readonly Locals[];
}

/** Calls and loops are left out: their results reach a variable only through a move. */
const SETS_A: readonly boolean[] = Array.from(
  { length: Op.Vararg + 1 },
  (_, op: Op) =>
    op <= Op.GetTable ||
    (op >= Op.NewTable && op <= Op.Concat) ||
    op === Op.TestSet ||
    op === Op.Closure ||
    op === Op.Vararg,
);

/** Goes ahead of the outline, which may follow a local's value only if nothing later replaces it. */
export function surveyLocals(prototype: Prototype): Locals {
  const { code } = prototype;
  const all = prototype.locals();
  const children = prototype.children.map(surveyLocals);
  const reassigned: Local[] = [];
  const setUpvalues: number[] = [];
  const live: Local[] = [];
  let declared = 0;

  const assign = (local: Local | undefined): void => {
    if (local && !reassigned.includes(local)) reassigned.push(local);
  };
  const setUpvalue = (index: number): void => {
    if (!setUpvalues.includes(index)) setUpvalues.push(index);
  };

  for (let pc = 0; pc < code.length; pc = prototype.after(pc)) {
    while (live.length > 0 && (live[live.length - 1]?.to ?? 0) <= pc) live.pop();
    for (let next = all[declared]; next && next.from <= pc; next = all[++declared]) if (next.to > pc) live.push(next);
    const instruction = code[pc] ?? 0;
    const op = opOf(instruction);
    const a = argA(instruction);
    if (SETS_A[op] && a < live.length) assign(live[a]);
    if (op === Op.LoadNil) for (let at = a + 1; at <= argB(instruction); at++) assign(live[at]);
    else if (op === Op.SetUpvalue) setUpvalue(argB(instruction));
    else if (op === Op.Closure) {
      for (const upvalue of children[argBx(instruction)]?.setUpvalues ?? []) {
        const capture = code[pc + 1 + upvalue] ?? 0;
        // A `local function` captures itself before it is live.
        if (opOf(capture) === Op.Move) assign(live[argB(capture)] ?? all[declared]);
        else setUpvalue(argB(capture));
      }
    }
  }
  return { all, reassigned, setUpvalues, children };
}
