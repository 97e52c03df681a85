import type { Moment, Site } from "./sites.js";
import type { Missing, Value } from "./values.js";

/** A Lua error. */
export class Fault extends Error {
  constructor(
    readonly value: Value,
    /** The nil that was used, or that the code had just tested before it raised the error. */
    readonly culprit: Missing | undefined,
    /** It was raised on a path that may not be taken. */
    readonly isGuess: boolean,
    readonly moment: Moment,
    /** The calls that led to it, innermost first. */
    readonly trace: readonly Site[],
  ) {
    super(typeof value === "string" ? value : "error with a value that is not a string");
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
