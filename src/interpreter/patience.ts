import type { Prototype } from "../lua/bytecode.js";
import type { Closure } from "./values.js";

const MOST_ROUNDS = 1000;

/**
 * A function whose loops have gone round this often has shown any fault that it has, and only works through data. The
 * rest of such a loop is a guess, and further calls are not followed.
 */
export class Patience {
  private readonly rounds = new Map<Prototype, number>();

  constructor(
    /** Those that used it up in earlier runs, and are not followed at all. */
    private readonly known: ReadonlySet<Prototype>,
    /** The files whose functions always run in full. */
    private readonly spared: RegExp,
    /** Gains those that use it up in this one. */
    readonly found = new Set<Prototype>(),
  ) {}

  /** Counts a round of one of a function's loops. False if that is one too many. */
  allowsRound({ prototype, chunk }: Closure): boolean {
    const rounds = (this.rounds.get(prototype) ?? 0) + 1;
    this.rounds.set(prototype, rounds);
    if (rounds > MOST_ROUNDS && this.spared.test(chunk.name)) return true;
    if (rounds > MOST_ROUNDS) this.found.add(prototype);
    return rounds <= MOST_ROUNDS && !this.known.has(prototype);
  }

  allowsCall(prototype: Prototype): boolean {
    return (
      !this.known.has(prototype) && !(this.found.has(prototype) && (this.rounds.get(prototype) ?? 0) > MOST_ROUNDS)
    );
  }

  /** Starts the counts again, for another addon's use of the same functions. */
  renew(): void {
    this.rounds.clear();
  }
}
