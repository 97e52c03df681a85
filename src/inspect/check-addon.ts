import { findAddons } from "../addon/addons.js";
import { checkTree } from "../check/check.js";
import type { Finding } from "../check/finding.js";
import type { LoginCoverage } from "../check/login/coverage.js";
import { tryLogin } from "../check/login/trial.js";
import { InputError } from "../errors.js";
import { type InspectOptions, inspect } from "./inspect.js";
import type { View } from "./view.js";

/** Also what `check --json` prints. */
export interface CheckResult {
  /** The folder that findings' files are relative to. Null for a zip, where they are entry names. */
  readonly root: string | null;
  readonly addons: readonly string[];
  readonly flavours: readonly string[];
  readonly findings: readonly Finding[];
  /** How much of the trial login ran, on each client. */
  readonly login: readonly LoginCoverage[];
}

function flavoursIn({ tree, provenance }: View): string[] {
  return findAddons(tree).flatMap((addon) => provenance.flavoursOf?.(addon).map(({ id }) => id) ?? []);
}

export function noSuchGame(game: string): InputError {
  return new InputError(`no TOC has an Interface number for ${game}`, { fix: "Name another game, or leave out -g." });
}

/** Says what would fail to load in a checkout, a folder or a zip. Faults in the addon are returned, not thrown. */
export async function checkAddon(target?: string, options: InspectOptions = {}): Promise<CheckResult> {
  const { root = null, views, findings } = await inspect(target, options);
  const login: LoginCoverage[] = [];
  for (const { tree, provenance } of views) {
    await checkTree(tree, provenance, findings);
    login.push(...(await tryLogin(tree, provenance, findings)));
  }
  const flavours = [...new Set(views.flatMap(flavoursIn))];
  if (options.game && flavours.length === 0 && findings.list().length === 0) throw noSuchGame(options.game);
  const addons = views.flatMap(({ tree }) => findAddons(tree)).filter(({ tocs }) => tocs.length > 0);
  return { root, addons: [...new Set(addons.map(({ name }) => name))], flavours, findings: findings.list(), login };
}
