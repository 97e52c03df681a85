import type { FileTree } from "../tree/tree.js";
import type { LoginCoverage, LoginStop } from "../trial/coverage.js";
import type { Observation } from "../trial/observation.js";
import { Trial } from "../trial/trial.js";
import { CODES, ruleFor } from "./catalogue.js";
import type { Findings } from "./finding.js";
import { type Provenance, subjectOf } from "./subject.js";

/** The variants of one build share their findings, and so their logins. */
const trials = new WeakMap<Findings, Trial>();

function circumstanceOf({ language, login, cause }: Observation): string | undefined {
  if (cause.kind === "setting" && login === "first") return undefined;
  if (language) return `on a client in ${language}`;
  return login && (login === "first" ? "on a first install" : "from the second login on");
}

function report(seen: Observation, tree: FileTree, findings: Findings): void {
  const {
    place: { path, line },
    flavour,
    build,
    isCertain,
  } = seen;
  for (const code of CODES) {
    const facts = ruleFor(code).checkLogin?.(seen);
    if (facts === undefined) continue;
    findings.addFromLogin(
      code,
      { path, line, file: tree.get(path), flavour, build },
      facts,
      isCertain,
      circumstanceOf(seen),
    );
  }
}

function located(stop: LoginStop, tree: FileTree, findings: Findings): LoginStop {
  if (stop.file === null) return stop;
  const { file, line } = findings.locate({ path: stop.file, file: tree.get(stop.file), line: stop.line ?? 1 });
  return { ...stop, file, line: stop.line && line };
}

/** Runs a tree's addons through a login on each of their clients in turn, and lets the rules pick from what it met. */
export async function* trialLogins(
  tree: FileTree,
  provenance: Provenance,
  findings: Findings,
): AsyncGenerator<LoginCoverage> {
  const trial = trials.get(findings) ?? new Trial();
  trials.set(findings, trial);
  for await (const { coverage, observations } of trial.logins(subjectOf(tree, provenance, findings))) {
    for (const seen of observations) report(seen, tree, findings);
    yield { ...coverage, stops: coverage.stops.map((stop) => located(stop, tree, findings)) };
  }
}

/** All of `trialLogins`. */
export async function tryLogin(tree: FileTree, provenance: Provenance, findings: Findings): Promise<LoginCoverage[]> {
  const coverage: LoginCoverage[] = [];
  for await (const client of trialLogins(tree, provenance, findings)) coverage.push(client);
  return coverage;
}
