import { join } from "node:path";
import type { Exclusion } from "../check/wording/loading.js";
import { InputError } from "../errors.js";
import { type PathMatcher, pathMatcher, patternWarnings } from "../project/path-patterns.js";
import { type FolderContents, readFolder } from "../tree/folder.js";
import { ancestorsOf, isInsideFolder, treePathOf } from "../tree/paths.js";
import { type FileTree, prefixed } from "../tree/tree.js";
import type { Recipe } from "./recipe.js";

/** The project's own files, by their paths from its root. */
export interface Sources {
  readonly shipped: FileTree;
  /** Those that the settings leave out. */
  readonly ignored: FileTree;
  readonly isPlainCopy: PathMatcher;
  /** Slow, and needed only to explain a missing file. */
  excluded(): Map<string, Exclusion>;
}

export function refuseEscapingLinks({ escapingLinks }: FolderContents, folder: string, isShipped: PathMatcher): void {
  const link = escapingLinks.find(isShipped);
  if (link === undefined) return;
  throw new InputError("is a link to a file outside the project, or to one that may hold tokens", {
    file: join(folder, link),
    fix: "Replace the link with a copy, or add it to ignore.",
  });
}

async function untrackedPaths({ project, purpose, tocs, warn }: Recipe): Promise<ReadonlySet<string>> {
  if (purpose === "development") return new Set(["node_modules/"]);
  const untracked = (await project.checkout?.untrackedPaths()) ?? new Set();
  if (purpose !== "inspection" || [...tocs.keys()].some(({ path }) => !untracked.has(path))) return untracked;
  warn({ message: "the addon is not under version control yet", fix: "Add its files, or a release will lack them." });
  return new Set();
}

export async function readSources(recipe: Recipe): Promise<Sources> {
  const { project, releaseDir, warn } = recipe;
  const { root, boundary, pkgmeta } = project;
  const untracked = await untrackedPaths(recipe);
  const isIgnored = pathMatcher(pkgmeta.ignore.map(({ text }) => text));
  const isPlainCopy = pathMatcher(pkgmeta.plainCopy.map(({ text }) => text));
  const isUntracked = (path: string): boolean =>
    untracked.size > 0 &&
    (untracked.has(path)
      ? path !== pkgmeta.manualChangelog?.path
      : ancestorsOf(path).some((folder) => untracked.has(`${folder}/`)));
  const isShipped = (path: string): boolean => isPlainCopy(path) || !(isIgnored(path) || isUntracked(path));

  // An untracked folder may be huge, and only plain-copy can take anything from it.
  const unvisited =
    pkgmeta.plainCopy.length > 0
      ? []
      : [...untracked].filter((path) => /^[^.].*\/$/.test(path)).map((path) => path.slice(0, -1));
  const output = releaseDir !== root && isInsideFolder(releaseDir, root) ? [treePathOf(releaseDir, root)] : [];
  const contents = readFolder(root, { skip: [...output, ...unvisited], linkBoundary: boundary });
  refuseEscapingLinks(contents, root, isShipped);
  const paths = [...contents.files.keys()];
  patternWarnings("ignore", pkgmeta.ignore, paths, pkgmeta.file).forEach(warn);
  patternWarnings("plain-copy", pkgmeta.plainCopy, paths, pkgmeta.file).forEach(warn);

  const exclusionOf = (path: string): Exclusion => {
    const item = isIgnored(path) ? pkgmeta.ignore.find(({ text }) => pathMatcher([text])(path)) : undefined;
    return item ? { by: "ignore", pattern: item.text } : { by: "untracked" };
  };
  const unvisitedPaths = (): string[] =>
    unvisited.flatMap((folder) => [...prefixed(readFolder(join(root, folder)).files, folder).keys()]);
  const shipped: FileTree = new Map([...contents.files].filter(([path]) => isShipped(path)));
  return {
    shipped,
    ignored: new Map([...contents.files].filter(([path]) => !shipped.has(path) && !isUntracked(path))),
    isPlainCopy,
    excluded: () =>
      new Map(
        [...paths, ...unvisitedPaths()].filter((path) => !isShipped(path)).map((path) => [path, exclusionOf(path)]),
      ),
  };
}
