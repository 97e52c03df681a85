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
  readonly site: Site | undefined;
  /** Where the function that the host called had got to. */
  readonly outermost: Site | undefined;
}

export function lineOf({ closure: { chunk, prototype }, pc }: Site): number {
  return chunk.firstLine + prototype.lineAt(pc) - 1;
}
