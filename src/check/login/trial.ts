import { type Installation, type InstalledAddon, install, loadsOnDemand } from "../../client/installation.js";
import { logIn } from "../../client/login.js";
import type { Session } from "../../client/session.js";
import { breather } from "../../tree/breather.js";
import type { FileTree } from "../../tree/tree.js";
import type { Findings } from "../finding.js";
import { type Provenance, subjectOf } from "../subject.js";
import { type Diagnosis, diagnose, identityOf } from "./causes.js";
import { coverageOf, type LoginCoverage } from "./coverage.js";
import { Reporter } from "./report.js";

/** An addon that loads on demand is no part of a login, so it is run on only one of the clients that load the same files. */
function notYetTried({ addons }: Installation, tried: Set<string>): InstalledAddon[] {
  return [...addons.values()].filter(loadsOnDemand).filter(({ graph }) => {
    const files = graph.nodes.map(({ path }) => path).join("\n");
    return !tried.has(files) && tried.add(files);
  });
}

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
  const subject = subjectOf(tree, provenance, findings);
  const { graphs } = subject;
  const reporter = new Reporter(subject);
  const tried = new Set<string>();
  for (const flavour of new Set(graphs.map((graph) => graph.flavour))) {
    const installation = await install(
      tree,
      flavour,
      graphs.filter((graph) => graph.flavour === flavour),
    );
    const options = { librariesApart: provenance.librariesApart === true, demanded: notYetTried(installation, tried) };
    const session = logIn(installation, options);
    const found = diagnose(session);
    const needsConfirming = installation.names !== undefined && found.some(({ isCertain }) => isCertain);
    const diagnoses = needsConfirming ? confirmed(found, logIn({ ...installation, names: undefined }, options)) : found;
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
