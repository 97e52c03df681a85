import { Op, opOf } from "../lua/opcodes.js";
import type { Closure } from "./values.js";

/** An instruction. */
export interface Site {
  readonly closure: Closure;
  readonly pc: number;
}

/** A point in a run. The sites are undefined when the host itself acts. */
export interface Moment {
  /** The number that the host gave to this part of the run. */
  readonly stage: number;
  /** How many instructions had run. */
  readonly time: number;
  readonly site: Site | undefined;
  /** Where the function that the host called had got to. */
  readonly outermost: Site | undefined;
}

export function lineOf({ closure: { chunk, prototype }, pc }: Site): number {
  return chunk.firstLine + prototype.lineAt(pc) - 1;
}

export function opAt({ closure, pc }: Site): Op {
  return opOf(closure.prototype.code[pc] ?? 0);
}

export function isCall(site: Site | undefined): boolean {
  return site !== undefined && (opAt(site) === Op.Call || opAt(site) === Op.TailCall);
}
