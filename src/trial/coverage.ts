import type { Session, Unseen } from "../client/session.js";
import { Fault } from "../interpreter/faults.js";

/** Something that ended a file or a handler early, and that no finding explains. */
export interface LoginStop {
  /** Null if it is not known. */
  readonly file: string | null;
  readonly line: number | null;
  /** A `later-error` came after one that was reported, and most likely follows from it. */
  readonly reason: "error" | "later-error" | "instructions" | "memory" | "stack";
  /** Lua's message, for an error. */
  readonly message: string | null;
}

/** How much of the trial login ran on one client. */
export interface LoginCoverage {
  readonly flavour: string;
  /** The build of the game whose data it used. */
  readonly build: string | null;
  /** The Lua and XML files that the client loads and the package has. */
  readonly files: number;
  readonly filesFinished: number;
  readonly instructions: number;
  /** Those on paths that depend on an unknown value, where nothing is reported. */
  readonly guessedInstructions: number;
  readonly stops: readonly LoginStop[];
  /** Code that players have and the trial did not run. */
  readonly unseen: readonly Unseen[];
  /** The further logins: "second", which has what the first saved, and those in other languages, such as "deDE". */
  readonly alsoTried: readonly string[];
  /** Those that would have taken too long, and were left out in whole or in part. */
  readonly notTried: readonly string[];
}

/** The coverage of some addons, on any client. A stop's file is a path in the tree. */
export type Tally = Omit<LoginCoverage, "flavour" | "build">;

function distinct<T>(items: readonly T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** How far a session has got. `errors` are its errors that have no observation. */
export function tallyOf({ machine, stages, unseen }: Session, errors: readonly LoginStop[]): Tally {
  const started = new Set(stages.flatMap(({ path }) => path ?? []));
  const stopped = new Set(stages.flatMap(({ path, stop }) => (stop && path) ?? []));
  const outOfBudget = stages.flatMap(({ path = null, stop, isAfterLogin }): LoginStop[] =>
    stop === undefined || stop instanceof Fault || isAfterLogin
      ? []
      : [{ file: path, line: null, reason: stop, message: null }],
  );
  return {
    files: started.size + unseen.filter(({ reason }) => reason === "not-followed").length,
    filesFinished: started.size - stopped.size,
    instructions: machine.instructions,
    guessedInstructions: machine.guessedInstructions,
    stops: [...errors, ...outOfBudget],
    unseen: [...unseen],
    alsoTried: [],
    notTried: [],
  };
}

export function sumOf(tallies: readonly Tally[]): Tally {
  const sum = (key: "files" | "filesFinished" | "instructions" | "guessedInstructions"): number =>
    tallies.reduce((all, tally) => all + tally[key], 0);
  return {
    files: sum("files"),
    filesFinished: sum("filesFinished"),
    instructions: sum("instructions"),
    guessedInstructions: sum("guessedInstructions"),
    stops: distinct(tallies.flatMap(({ stops }) => stops)),
    unseen: distinct(tallies.flatMap(({ unseen }) => unseen)),
    alsoTried: distinct(tallies.flatMap(({ alsoTried }) => alsoTried)),
    notTried: distinct(tallies.flatMap(({ notTried }) => notTried)),
  };
}
