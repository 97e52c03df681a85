import type { Moment, Site } from "./sites.js";
import { Missing, type Value } from "./values.js";

/** A call that had not returned when an error was raised. */
export interface OpenCall extends Site {
  readonly firstArgument: Value;
  readonly argumentCount: number;
}

export interface Circumstances {
  /** The value that would not do, or the nil that the code had just tested before it raised the error. */
  readonly wrongValue: Value;
  /** The code raised it on purpose. */
  readonly isRaised: boolean;
  /** It was raised on a path that may not be taken. */
  readonly isGuess: boolean;
  readonly moment: Moment;
  /** The calls that led to it, innermost first. */
  readonly trace: readonly OpenCall[];
  /** The latest nils that decided the way to it. */
  readonly tested: readonly Missing[];
}

/** A Lua error. It is no `Error`, since JavaScript's stack is slow to record and says nothing of Lua's. */
export class Fault {
  constructor(
    readonly value: Value,
    readonly circumstances: Circumstances,
  ) {}

  get message(): string {
    return typeof this.value === "string" ? this.value : "error with a value that is not a string";
  }

  /** The wrong value, if it is a nil whose origin is known. */
  get culprit(): Missing | undefined {
    const { wrongValue } = this.circumstances;
    return wrongValue instanceof Missing ? wrongValue : undefined;
  }
}

export type Resource = "instructions" | "memory" | "stack";

/** No Lua code can catch this. */
export class OutOfBudget extends Error {
  constructor(readonly resource: Resource) {
    super(`out of ${resource}`);
  }
}

/** A builtin throws this when it needs a value that is unknown. It is made once, since errors are slow to make. */
export const NOT_KNOWN = new Error("a value is not known");
