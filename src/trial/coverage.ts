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
export interface Tally extends Omit<LoginCoverage, "flavour" | "build" | "files" | "filesFinished"> {
  readonly started: readonly string[];
  readonly stopped: readonly string[];
}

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
    started: [...started],
    stopped: [...stopped],
    instructions: machine.instructions,
    guessedInstructions: machine.guessedInstructions,
    stops: [...errors, ...outOfBudget],
    unseen: [...unseen],
    alsoTried: [],
    notTried: [],
  };
}

/** An addon that several groups need counts once. */
export function sumOf(tallies: readonly Tally[]): Omit<LoginCoverage, "flavour" | "build"> {
  const sum = (key: "instructions" | "guessedInstructions"): number =>
    tallies.reduce((all, tally) => all + tally[key], 0);
  const count = (key: "started" | "stopped"): number => new Set(tallies.flatMap((tally) => tally[key])).size;
  const unseen = distinct(tallies.flatMap((tally) => tally.unseen));
  return {
    files: count("started") + unseen.filter(({ reason }) => reason === "not-followed").length,
    filesFinished: count("started") - count("stopped"),
    instructions: sum("instructions"),
    guessedInstructions: sum("guessedInstructions"),
    stops: distinct(tallies.flatMap(({ stops }) => stops)),
    unseen,
    alsoTried: distinct(tallies.flatMap(({ alsoTried }) => alsoTried)),
    notTried: distinct(tallies.flatMap(({ notTried }) => notTried)),
  };
}
