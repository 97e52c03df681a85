import { findAddons } from "../../addon/addons.js";
import { flavourOfInterface } from "../../addon/flavours.js";
import { type LoadGraph, loadGraphs } from "../../addon/load-graph.js";
import { interfaceNumbers, tocOf } from "../../addon/toc.js";
import { type Installation, install } from "../../client/installation.js";
import { logIn } from "../../client/login.js";
import type { Session } from "../../client/session.js";
import { loadGameData } from "../../game-data/names.js";
import { breather } from "../../tree/breather.js";
import type { FileTree } from "../../tree/tree.js";
import type { Findings } from "../finding.js";
import type { Provenance } from "../subject.js";
import { type Diagnosis, diagnose, identityOf } from "./causes.js";
import { coverageOf, type LoginCoverage } from "./coverage.js";
import { Reporter } from "./report.js";

function newestInterface(tree: FileTree, graphs: readonly LoadGraph[]): number {
  const numbers = graphs.flatMap(({ toc, flavour }) => {
    const file = tree.get(toc);
    return (file ? interfaceNumbers(tocOf(file)) : []).filter((number) => flavourOfInterface(number) === flavour);
  });
  return Math.max(0, ...numbers);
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

/** Runs a tree's addons through a login on each of their clients, and adds the faults that have a named cause. */
export async function tryLogin(tree: FileTree, provenance: Provenance, findings: Findings): Promise<LoginCoverage[]> {
  const graphs = loadGraphs(tree, provenance.flavoursOf);
  const reporter = new Reporter({ ...provenance, tree, addons: findAddons(tree), graphs, findings });
  const breathe = breather();
  const coverage: LoginCoverage[] = [];
  for (const flavour of new Set(graphs.map((graph) => graph.flavour))) {
    const own = graphs.filter((graph) => graph.flavour === flavour);
    const names = loadGameData()?.namesFor(flavour, newestInterface(tree, own));
    const installation = await install(tree, flavour, own, names);
    const run = (installed: Installation): Session => logIn(installed, provenance.librariesApart === true);
    const session = run(installation);
    const found = diagnose(session);
    const needsConfirming = names !== undefined && found.some(({ isCertain }) => isCertain);
    const diagnoses = needsConfirming ? confirmed(found, run({ ...installation, names: undefined })) : found;
    const reported = diagnoses.filter((diagnosis) => reporter.report(session, diagnosis));
    coverage.push(coverageOf(session, new Set(reported.flatMap(({ fault }) => fault ?? [])), findings));
    await breathe();
  }
  return coverage;
}
