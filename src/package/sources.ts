import { statSync } from "node:fs";
import { join } from "node:path";
import type { Exclusion } from "../check/subject.js";
import { InputError, type Warning } from "../errors.js";
import { fetchedTest } from "../project/fetched.js";
import { type PathMatcher, patternWarnings } from "../project/path-patterns.js";
import type { AbsentPath } from "../project/vcs/checkout.js";
import { type FolderContents, readFolder } from "../tree/folder.js";
import { isInsideFolder, isWithin, treePathOf } from "../tree/paths.js";
import { type FileTree, prefixed } from "../tree/tree.js";
import type { Recipe } from "./recipe.js";
import { selectionOf, untrackedTest } from "./selection.js";
import { requireWithinLimits } from "./size-limits.js";

/** The project's own files, by their paths from its root. */
export interface Sources {
  readonly shipped: FileTree;
  /** Those that the settings leave out. */
  readonly ignored: FileTree;
  readonly isPlainCopy: PathMatcher;
  /** Slow, and needed only to explain a missing file. */
  excluded(): Map<string, Exclusion>;
}

const ABSENCES: Readonly<Record<AbsentPath["cause"], readonly [state: string, fix: string]>> = {
  submodule: ["an empty submodule", 'Run "git submodule update --init --recursive"'],
  sparse: ["outside this sparse checkout", 'Run "git sparse-checkout disable"'],
  link: ["a link to nothing", "Fetch its target"],
};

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

/** Textures and sounds are in no TOC, so nothing else would notice that they are gone. */
async function absenceWarnings({ project }: Recipe, wouldShip: PathMatcher): Promise<Warning[]> {
  const isSupplied = (path: string): boolean =>
    project.pkgmeta.externals.some(({ folder }) => isWithin(path, folder) || isWithin(folder, path));
  const absent = ((await project.checkout?.absentPaths?.()) ?? []).filter(
    ({ path }) => !/(^|\/)\./.test(path) && wouldShip(path) && !isSupplied(path),
  );
  return Object.entries(ABSENCES).flatMap(([cause, [state, fix]]) => {
    const [first, ...others] = absent.filter((other) => other.cause === cause);
    if (!first) return [];
    return {
      file: join(project.root, first.path),
      message: `this${others.length > 0 ? ` (like ${others.length} more)` : ""} is ${state}, so the package lacks it`,
      fix: `${fix}, or add it to ignore.`,
    };
  });
}

function warnOfPatterns({ project, packageName, warn }: Recipe, paths: readonly string[]): void {
  const { ignore, plainCopy, alphaOnly, moves, externals, file } = project.pkgmeta;
  const places = [...moves, { from: packageName, to: packageName }].map(({ from, to }) => ({
    inZip: to,
    inProject: from.split("/").slice(1).join("/"),
  }));
  const scope = { paths, places, externals: externals.map(({ folder }) => folder) };
  for (const [key, items] of Object.entries({ ignore, "plain-copy": plainCopy, "alpha-only": alphaOnly }))
    patternWarnings(key, items, scope, file).forEach(warn);
}

export async function readSources(recipe: Recipe): Promise<Sources> {
  const { project, releaseDir, warn } = recipe;
  const { root, boundary, pkgmeta } = project;
  const untracked = await untrackedPaths(recipe);
  const { isPlainCopy, isLeftOut, exclusionOf } = selectionOf(recipe);
  const isUntracked = untrackedTest(project, untracked);
  const isAsFetched = fetchedTest(root);
  // What `fetch` put here comes from its own source, unless the author has committed it since.
  const isFetched = (path: string): boolean =>
    recipe.purpose !== "development" && (!project.checkout || isUntracked(path)) && isAsFetched(path);
  const isShipped = (path: string): boolean =>
    !isLeftOut(path) && (isPlainCopy(path) || !isUntracked(path)) && !isFetched(path);

  // An untracked folder may be huge, and only plain-copy can take anything from it.
  const unvisited =
    pkgmeta.plainCopy.length > 0
      ? []
      : [...untracked]
          .filter((path) => /^[^.].*\/$/.test(path))
          .map((path) => path.slice(0, -1))
          // svn does not say which of them are folders.
          .filter((path) => statSync(join(root, path), { throwIfNoEntry: false })?.isDirectory());
  const output = releaseDir !== root && isInsideFolder(releaseDir, root) ? [treePathOf(releaseDir, root)] : [];
  const contents = readFolder(root, { skip: [...output, ...unvisited], linkBoundary: boundary });
  refuseEscapingLinks(contents, root, isShipped);
  const paths = [...contents.files.keys()];
  warnOfPatterns(recipe, paths);
  (await absenceWarnings(recipe, isShipped)).forEach(warn);

  const unvisitedPaths = (): string[] =>
    unvisited.flatMap((folder) => [...prefixed(readFolder(join(root, folder)).files, folder).keys()]);
  const shipped: FileTree = new Map([...contents.files].filter(([path]) => isShipped(path)));
  if (!recipe.options.skipCopy) requireWithinLimits(shipped, recipe);
  return {
    shipped,
    ignored: new Map([...contents.files].filter(([path]) => !shipped.has(path) && !isUntracked(path))),
    isPlainCopy,
    excluded: () =>
      new Map(
        [...paths, ...unvisitedPaths()]
          .filter((path) => !isShipped(path))
          .map((path) => [path, exclusionOf(path) ?? { by: "untracked" }]),
      ),
  };
}
