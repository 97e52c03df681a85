import { findAddons } from "../../addon/addons.js";
import { flavourOfInterface } from "../../addon/flavours.js";
import { type LoadGraph, loadGraphs } from "../../addon/load-graph.js";
import { interfaceNumbers, tocOf } from "../../addon/toc.js";
import { install } from "../../client/installation.js";
import { logIn } from "../../client/login.js";
import { loadGameData } from "../../game-data/names.js";
import { breather } from "../../tree/breather.js";
import type { FileTree } from "../../tree/tree.js";
import type { Findings } from "../finding.js";
import type { Provenance } from "../subject.js";
import { diagnose, diagnoseEarlyUses } from "./causes.js";
import { coverageOf, type LoginCoverage } from "./coverage.js";
import { Reporter } from "./report.js";

function newestInterface(tree: FileTree, graphs: readonly LoadGraph[]): number {
  const numbers = graphs.flatMap(({ toc, flavour }) => {
    const file = tree.get(toc);
    return (file ? interfaceNumbers(tocOf(file)) : []).filter((number) => flavourOfInterface(number) === flavour);
  });
  return Math.max(0, ...numbers);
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
    const session = logIn(await install(tree, flavour, own, names), provenance.librariesApart === true);
    const diagnoses = session.errors.map((fault) => diagnose(session, fault));
    for (const diagnosis of [...diagnoses, ...diagnoseEarlyUses(session)])
      if (diagnosis) reporter.report(session, diagnosis);
    const unexplained = session.errors.filter((_, index) => !diagnoses[index]);
    coverage.push(coverageOf(session, unexplained, findings));
    await breathe();
  }
  return coverage;
}
