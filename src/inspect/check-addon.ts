import { asInputError, InputError } from "../errors.js";
import { requireDataForNext } from "../game-data/names.js";
import { type Checked, type CheckOptions, checkInspection } from "./check-inspection.js";
import { inspectTarget, openTarget, type Target } from "./inspect.js";
import type { Changes } from "./since/changes.js";
import type { Inspection } from "./view.js";

/** Also what `check --json` prints. */
export interface CheckResult extends Checked {
  /** Present with `since`. */
  readonly since?: Changes;
}

export function noSuchGame(game: string): InputError {
  return new InputError(`no TOC has an Interface number for ${game}`, { fix: "Name another game, or leave out -g." });
}

export async function fetchExternalsOf(
  { project }: Target,
  { fetch, onProgress, onWarning }: CheckOptions,
): Promise<void> {
  if (!fetch || !project) return;
  const { fetchExternals } = await import("../project/externals/fetch.js");
  await fetchExternals(project.pkgmeta.externals, { offline: false, onProgress, onWarning });
}

/** Does what `fetch` and `since` ask for, once. The function that it returns checks any later state of the target. */
export async function prepareCheck(
  target: Target,
  options: CheckOptions,
): Promise<(inspection: Inspection) => Promise<CheckResult>> {
  const { game, since } = options;
  if (options.next) requireDataForNext();
  await fetchExternalsOf(target, options);
  const compare =
    since === undefined
      ? undefined
      : await (await import("./since/baseline.js")).comparerWith(since, target.project, options);
  return async (inspection) => {
    const checked = await checkInspection(inspection, options);
    if (game && checked.flavours.length === 0 && checked.findings.length === 0) throw noSuchGame(game);
    return { ...checked, ...compare?.(inspection, checked) };
  };
}

/** Says what would fail to load in a checkout, a folder or a zip. Faults in the addon are returned, not thrown. */
export async function checkAddon(path?: string, options: CheckOptions = {}): Promise<CheckResult> {
  try {
    const target = await openTarget(path, options);
    const check = await prepareCheck(target, options);
    return await check(await inspectTarget(target, options));
  } catch (error) {
    throw asInputError(error) ?? error;
  }
}
