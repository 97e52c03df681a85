import { existsSync, lstatSync, rmSync } from "node:fs";
import { join } from "node:path";
import { untrackedTest } from "../package/selection.js";
import { type Fetched, holdsUnedited, readFetched, saveFetched } from "../project/fetched.js";
import type { Project } from "../project/project.js";
import { clearLeftoversBeside, writeFilesAtomically } from "../tree/atomic-write.js";
import { digestOf } from "../tree/authorship.js";
import { removeIfEmpty } from "../tree/leftovers.js";
import { ancestorsOf, isWithinIgnoringCase, realPath } from "../tree/paths.js";
import type { FileTree } from "../tree/tree.js";

/** What brings a checkout up to date. Paths are from its root. */
export interface Update {
  readonly written: ReadonlyMap<string, Buffer>;
  readonly removed: readonly string[];
  /** All that is no longer wanted, even if a stopped run has removed it already. */
  readonly dropped: readonly string[];
  readonly unchanged: readonly string[];
  readonly kept: readonly string[];
  readonly before: Fetched;
  readonly after: Fetched;
}

/** Finds what stands above a path and must not be written through: a link, a file, or the author's own clone of a library. */
async function obstacleFinder({ root, pkgmeta, checkout }: Project): Promise<(path: string) => string | undefined> {
  const submodules = (await checkout?.submodulePaths()) ?? [];
  const isRepository = (folder: string): boolean =>
    submodules.includes(folder) || [".git", ".hg", ".svn"].some((name) => existsSync(join(root, folder, name)));
  const isObstacle = (folder: string): boolean =>
    lstatSync(join(root, folder), { throwIfNoEntry: false })?.isDirectory() === false ||
    (pkgmeta.externals.some((external) => isWithinIgnoringCase(folder, external.folder)) && isRepository(folder));
  return (path) => ancestorsOf(path).find(isObstacle);
}

export async function planUpdate(project: Project, wanted: FileTree): Promise<Update> {
  const { root } = project;
  const before = readFetched(root);
  const obstacleAbove = await obstacleFinder(project);
  const untracked = await project.checkout?.untrackedPaths();
  const isTracked = (path: string): boolean => untracked !== undefined && !untrackedTest(project, untracked)(path);
  const isThere = (path: string): boolean => lstatSync(join(root, path), { throwIfNoEntry: false }) !== undefined;
  const isOurs = (path: string): boolean => holdsUnedited(join(root, path), before.get(path));

  const dropped = [...before.keys()].filter((path) => !wanted.has(path) && !obstacleAbove(path));
  // What the author has put under version control is theirs to remove.
  const obsolete = dropped.filter((path) => isThere(path) && !isTracked(path));
  const removed = obsolete.filter(isOurs);
  const kept = new Set(obsolete.filter((path) => !removed.includes(path)));
  // A file may give way to a folder of its name, or to itself in another letter case.
  const leaving = new Set(removed.map((path) => realPath(join(root, path))));
  const isLeaving = (path: string): boolean => leaving.has(realPath(join(root, path)));

  const written = new Map<string, Buffer>();
  const unchanged: string[] = [];
  const after = new Map<string, readonly string[]>();
  for (const [path, file] of wanted) {
    const bytes = file.read();
    const digests = [digestOf(bytes)];
    const obstacle = obstacleAbove(path);
    if (obstacle !== undefined && !removed.includes(obstacle)) kept.add(obstacle);
    else if (obstacle !== undefined || !isThere(path) || isLeaving(path)) written.set(path, bytes);
    else if (holdsUnedited(join(root, path), digests)) unchanged.push(path);
    else if (isOurs(path)) written.set(path, bytes);
    else kept.add(path);
    // An edit that is undone makes the file ours again.
    const listed = kept.has(obstacle ?? path) ? before.get(path) : digests;
    if (listed) after.set(path, listed);
  }
  return { written, removed, dropped, unchanged, kept: [...kept].sort(), before, after };
}

export function applyUpdate(root: string, update: Update): Update {
  const { written, removed, dropped, unchanged, before, after } = update;
  // A run that is stopped halfway leaves files of both kinds, and the next must know them all.
  const during = new Map(before);
  for (const [path, digests] of after) during.set(path, [...new Set([...(before.get(path) ?? []), ...digests])]);
  if (written.size > 0) saveFetched(root, during);
  for (const path of removed) rmSync(join(root, path), { force: true });
  clearLeftoversBeside(Array.from(unchanged, (path) => join(root, path)));
  for (const path of dropped) for (const folder of ancestorsOf(path).reverse()) removeIfEmpty(join(root, folder));
  writeFilesAtomically(Array.from(written, ([path, bytes]) => [join(root, path), bytes]));
  saveFetched(root, after);
  return update;
}
