import { OutOfBudget } from "./faults.js";

/** Roughly what JavaScript takes for each, in bytes. */
export const BYTES = { table: 250, entry: 50, closure: 150, gap: 150, fault: 500 } as const;

/** Roughly how many plain instructions could run in the time that each takes. */
export const COST = { call: 8, builtin: 20, step: 4, directive: 60, fraction: 300, thrown: 200, fault: 1000 } as const;

const BYTES_PER_INSTRUCTION = 32;

/** What a run may still use. Memory counts all that was ever made, since nothing tells when it is freed. */
export class Budget {
  constructor(
    public instructions: number,
    public bytes: number,
  ) {}

  spend(instructions: number): void {
    this.instructions -= instructions;
    if (this.instructions < 0) throw new OutOfBudget("instructions");
  }

  /** For work that passes over a string. */
  scan(bytes: number): void {
    this.spend(Math.floor(bytes / BYTES_PER_INSTRUCTION));
  }

  /** Takes time too, which the next instruction pays for. A request that is refused uses nothing. */
  allocate(bytes: number): void {
    if (!(bytes <= this.bytes)) throw new OutOfBudget("memory");
    this.bytes -= bytes;
    this.instructions -= bytes >> 4;
  }
}
