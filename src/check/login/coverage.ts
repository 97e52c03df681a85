import type { Session } from "../../client/session.js";
import { Fault } from "../../interpreter/faults.js";
import { decodeByteString } from "../../tree/text.js";
import type { Findings } from "../finding.js";
import { isLibraryCode, sitePlace } from "./report.js";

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
  readonly unseen: readonly { readonly reason: "dependency" | "absent" | "not-followed"; readonly name: string }[];
}

function errorStop(session: Session, findings: Findings, fault: Fault, isLater: boolean): LoginStop {
  const inFiles = fault.trace.filter(({ closure }) => session.installation.tree.has(closure.chunk.name));
  const site = inFiles.find((each) => !isLibraryCode(session, each)) ?? inFiles.at(-1);
  const { file = null, line = null } = site ? findings.locate(sitePlace(session, site)) : {};
  const message =
    decodeByteString(fault.message)
      .replace(/^.*?:\d+: /, "")
      .split("\n", 1)[0] ?? "";
  return { file, line, reason: isLater ? "later-error" : "error", message: message.slice(0, 200) };
}

/** `explained` are the errors that have a finding. */
export function coverageOf(session: Session, explained: ReadonlySet<Fault>, findings: Findings): LoginCoverage {
  const { installation, machine, stages, unseen } = session;
  const started = new Set(stages.flatMap(({ path }) => path ?? []));
  const stopped = new Set(stages.flatMap(({ path, stop }) => (stop && path) ?? []));
  const outOfBudget = stages.flatMap(({ path, stop }): LoginStop[] => {
    if (stop === undefined || stop instanceof Fault) return [];
    const file = path ? findings.locate({ path, file: installation.tree.get(path) }).file : null;
    return [{ file, line: null, reason: stop, message: null }];
  });
  const firstExplained = session.errors.findIndex((fault) => explained.has(fault));
  const errors = session.errors.flatMap((fault, index) =>
    explained.has(fault) ? [] : errorStop(session, findings, fault, firstExplained >= 0 && index > firstExplained),
  );
  const stops = [...errors, ...outOfBudget];
  const distinct = <T>(items: readonly T[]): T[] => [
    ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
  ];
  return {
    flavour: installation.flavour.id,
    build: installation.names?.build ?? null,
    files: started.size + unseen.filter(({ reason }) => reason === "not-followed").length,
    filesFinished: started.size - stopped.size,
    instructions: machine.instructions,
    guessedInstructions: machine.guessedInstructions,
    stops: distinct(stops),
    unseen: distinct(unseen),
  };
}
