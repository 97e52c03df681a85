import { findAddons } from "../addon/addons.js";
import { checkTree } from "../check/check.js";
import type { Finding } from "../check/finding.js";
import { tryLogin } from "../check/login.js";
import { type OutdatedData, outdatedData } from "../check/outdated-data.js";
import { subjectOf } from "../check/subject.js";
import type { LoginCoverage } from "../trial/coverage.js";
import type { InspectOptions } from "./inspect.js";
import type { Inspection, View } from "./view.js";

/** The flags of `addonsmith check` that decide what is found. */
export interface CheckOptions extends InspectOptions {
  /** Fetch the externals first. Without it, only those in the cache are checked. */
  readonly fetch?: boolean | undefined;
  /** Leave out the findings that this revision has too, and say what changed in the package. */
  readonly since?: string | undefined;
  /** Also report what the next patch breaks. It needs game data. */
  readonly next?: boolean | undefined;
  /** Also run the rules that are off by default. */
  readonly allRules?: boolean | undefined;
}

export interface Checked {
  /** The folder that findings' files are relative to. Null for a zip, where they are entry names. */
  readonly root: string | null;
  readonly addons: readonly string[];
  readonly flavours: readonly string[];
  readonly findings: readonly Finding[];
  /** How much of the trial login ran, on each client. */
  readonly login: readonly LoginCoverage[];
  /** The folders of the externals that were not checked, because they are not in the cache. */
  readonly unfetched: readonly string[];
  /** The clients whose game data is of an earlier patch than a TOC names. */
  readonly outdatedGameData: readonly OutdatedData[];
}

function flavoursIn({ tree, provenance }: View): string[] {
  return findAddons(tree).flatMap((addon) => provenance.flavoursOf?.(addon).map(({ id }) => id) ?? []);
}

export async function checkInspection(inspection: Inspection, { next, allRules }: CheckOptions): Promise<Checked> {
  const { root = null, views, findings, unfetched = [] } = inspection;
  const login: LoginCoverage[] = [];
  if (allRules) findings.turnOnAllRules();
  for (const { tree, provenance: known } of views) {
    const provenance = { ...known, next };
    await checkTree(tree, provenance, findings);
    login.push(...(await tryLogin(tree, provenance, findings)));
  }
  const addons = views.flatMap(({ tree }) => findAddons(tree)).filter(({ tocs }) => tocs.length > 0);
  return {
    root,
    addons: [...new Set(addons.map(({ name }) => name))],
    flavours: [...new Set(views.flatMap(flavoursIn))],
    findings: findings.list(),
    login,
    unfetched,
    outdatedGameData: outdatedData(views.map(({ tree, provenance }) => subjectOf(tree, provenance, findings))),
  };
}
