import { existsSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { removeSync } from "fs-extra/esm";
import { asInputError, InputError, UsageError } from "../../errors.js";
import { fetchExternals } from "../../project/externals/fetch.js";
import { findPkgmeta, openProject, type Project } from "../../project/project.js";
import type { Checkout } from "../../project/vcs/checkout.js";
import { discard } from "../../tree/leftovers.js";
import { isInsideFolder, realPath, treePathOf } from "../../tree/paths.js";
import { type Checked, type CheckOptions, checkInspection } from "../check-inspection.js";
import { inspectCheckout } from "../checkout.js";
import type { Inspection } from "../view.js";
import { compare } from "./changes.js";
import { exportRevision } from "./revision.js";
import { NOTHING, type Snapshot, snapshotOf } from "./snapshot.js";

/** The project in an export of its repository. It borrows today's version, so that keywords and alpha code make no difference. */
async function projectIn(top: string, today: Project, checkout: Checkout): Promise<Project> {
  const exported = (path: string): string =>
    isInsideFolder(path, today.boundary) ? join(top, treePathOf(path, today.boundary)) : path;
  const root = existsSync(exported(today.root)) ? exported(today.root) : top;
  // What a sparse checkout lacks was not removed.
  for (const { path } of (await checkout.absentPaths?.()) ?? [])
    if (isInsideFolder(realPath(join(root, path, "..")), top)) removeSync(join(root, path));
  const settings = exported(today.pkgmeta.file);
  const isNamed = today.pkgmeta.file !== findPkgmeta(today.root) && existsSync(settings);
  const project = await openProject({ root, pkgmeta: isNamed ? settings : undefined, offline: true });
  return {
    ...project,
    boundary: top,
    checkout: {
      kind: checkout.kind,
      version: () => checkout.version(),
      lastCommits: (paths) => checkout.lastCommits(paths),
      untrackedPaths: async () => new Set(),
      editedPaths: async () => [],
      submodulePaths: async () => [],
      messagesSince: async () => [],
    },
  };
}

/** Fetches those externals that only the earlier settings name. One may have been changed because it is gone. */
async function fetchFormerExternals({ pkgmeta }: Project, { onProgress }: CheckOptions): Promise<void> {
  const cached = await fetchExternals(pkgmeta.externals, { offline: true, skipUncached: true });
  const former = pkgmeta.externals.filter((external) => !cached.some(({ entry }) => entry === external));
  await fetchExternals(former, { offline: false, onProgress }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
}

async function check(project: Project, options: CheckOptions): Promise<Snapshot> {
  if (options.fetch) await fetchFormerExternals(project, options);
  const inspection = await inspectCheckout(project, { ...options, onWarning: undefined });
  const snapshot = snapshotOf(inspection, await checkInspection(inspection, options));
  // The export is about to go.
  return {
    ...snapshot,
    code: new Map(Array.from(snapshot.code, ([path, file]) => [path, file.held()])),
  };
}

/** Checks the addon as it was at a revision, in a temporary folder. */
async function baselineOf(today: Project | undefined, revision: string, options: CheckOptions): Promise<Snapshot> {
  if (!today?.checkout) {
    throw new UsageError("--since needs a checkout of git, svn or hg in which the addon has been committed", {
      file: today?.root,
      fix: "Run it in such a checkout, or leave it out.",
    });
  }
  const holder = realPath(mkdtempSync(join(tmpdir(), "addonsmith-since-")));
  // The folder's name can decide the addon's.
  const top = join(holder, basename(today.boundary));
  try {
    await exportRevision(today, today.checkout.kind, revision, top);
    options.onProgress?.(`Checking ${revision}, to compare`);
    try {
      return await check(await projectIn(top, today, today.checkout), options);
    } catch (fault) {
      const error = asInputError(fault);
      if (!error || error instanceof UsageError) throw fault;
      options.onWarning?.({
        message: `every finding counts as new, because ${revision} cannot be checked: ${error.message}`,
      });
      return NOTHING;
    }
  } finally {
    discard(holder, { recursive: true });
  }
}

/** Checks the revision, and returns a function that compares a later state with it. */
export async function comparerWith(
  revision: string,
  today: Project | undefined,
  options: CheckOptions,
): Promise<(inspection: Inspection, checked: Checked) => ReturnType<typeof compare>> {
  const before = await baselineOf(today, revision, options);
  return (inspection, checked) => compare(revision, before, snapshotOf(inspection, checked));
}
