import { findAddons } from "../../addon/addons.js";
import { loadGraphs } from "../../addon/load-graph.js";
import { type Installation, install } from "../../client/installation.js";
import { logIn } from "../../client/login.js";
import type { Session } from "../../client/session.js";
import { breather } from "../../tree/breather.js";
import type { FileTree } from "../../tree/tree.js";
import type { Findings } from "../finding.js";
import type { Provenance } from "../subject.js";
import { type Diagnosis, diagnose, identityOf } from "./causes.js";
import { coverageOf, type LoginCoverage } from "./coverage.js";
import { Reporter } from "./report.js";

/** Game data goes stale, so a fault is certain only if it also is in a run without any. */
function confirmed(diagnoses: readonly Diagnosis[], withoutData: Session): Diagnosis[] {
  const certain = new Set(
    diagnose(withoutData).flatMap(({ cause, isCertain }) => (isCertain ? identityOf(cause) : [])),
  );
  return diagnoses.map((diagnosis) =>
    diagnosis.isCertain && !certain.has(identityOf(diagnosis.cause))
      ? { ...diagnosis, isCertain: false, restsOnData: true }
      : diagnosis,
  );
}

/** Runs a tree's addons through a login on each of their clients in turn, and adds the faults that have a named cause. */
export async function* trialLogins(
  tree: FileTree,
  provenance: Provenance,
  findings: Findings,
): AsyncGenerator<LoginCoverage> {
  const graphs = loadGraphs(tree, provenance.flavoursOf);
  const reporter = new Reporter({ ...provenance, tree, addons: findAddons(tree), graphs, findings });
  const run = (installation: Installation): Session => logIn(installation, provenance.librariesApart === true);
  for (const flavour of new Set(graphs.map((graph) => graph.flavour))) {
    const installation = await install(
      tree,
      flavour,
      graphs.filter((graph) => graph.flavour === flavour),
    );
    const session = run(installation);
    const found = diagnose(session);
    const needsConfirming = installation.names !== undefined && found.some(({ isCertain }) => isCertain);
    const diagnoses = needsConfirming ? confirmed(found, run({ ...installation, names: undefined })) : found;
    const reported = diagnoses.filter((diagnosis) => reporter.report(session, diagnosis));
    yield coverageOf(session, new Set(reported.flatMap(({ fault }) => fault ?? [])), findings);
  }
}

/** All of `trialLogins`. */
export async function tryLogin(tree: FileTree, provenance: Provenance, findings: Findings): Promise<LoginCoverage[]> {
  const breathe = breather();
  const coverage: LoginCoverage[] = [];
  for await (const client of trialLogins(tree, provenance, findings)) {
    coverage.push(client);
    await breathe();
  }
  return coverage;
}
