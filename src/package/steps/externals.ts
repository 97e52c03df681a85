import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { syntaxOfPath } from "../../addon/block-markers.js";
import type { Findings } from "../../check/finding.js";
import type { Exclusion } from "../../check/subject.js";
import type { FetchedExternal } from "../../project/externals/external.js";
import { fetchExternals } from "../../project/externals/fetch.js";
import { escapePattern } from "../../project/path-patterns.js";
import { parseSections } from "../../project/pkgmeta/parse.js";
import { readPkgmetaText } from "../../project/pkgmeta/pkgmeta.js";
import { nameFromTocs } from "../../project/project-tocs.js";
import { readFolder } from "../../tree/folder.js";
import { isWithin } from "../../tree/paths.js";
import { type FileTree, TreeFile } from "../../tree/tree.js";
import type { Recipe } from "../recipe.js";
import { selectionOf } from "../selection.js";
import { refuseEscapingLinks } from "../sources.js";
import { commitValues } from "./keywords.js";
import { lineEndingOf } from "./project-files.js";
import { applyBlocks, isTextFile, processText } from "./text.js";

/** Paths are from the package folder. */
export interface ExternalFiles {
  readonly folder: string;
  readonly files: FileTree;
  /** If this is a folder of a repository that is an addon as a whole: that addon's name. */
  readonly partOf: string | undefined;
  readonly excluded: ReadonlyMap<string, Exclusion>;
}

/** An external's own `ignore` and `plain-copy` items, as patterns from the package folder. Nothing else of its settings counts. */
async function ownLists({ entry, root, path }: FetchedExternal): Promise<(key: string) => string[]> {
  const file = join(root, ".pkgmeta");
  const { sections } = await parseSections(existsSync(file) ? await readPkgmetaText(file) : "", file).catch(() => ({
    sections: [],
  }));
  const prefix = path === "" ? "" : `${path}/`;
  return (key) =>
    sections
      .flatMap((section) => (section.key === key ? section.items : []))
      .filter(({ text }) => text.startsWith(prefix) && text !== prefix)
      .map(({ text }) => `${escapePattern(entry.folder)}/${text.slice(prefix.length)}`);
}

async function filesOf(external: FetchedExternal, recipe: Recipe, findings: Findings): Promise<ExternalFiles> {
  const { entry, root, path: subfolder, history } = external;
  const { pkgmeta } = recipe.project;
  const own = await ownLists(external);
  const { isPlainCopy, isLeftOut, exclusionOf } = selectionOf(recipe, {
    ignore: own("ignore"),
    plainCopy: own("plain-copy"),
  });

  const contents = readFolder(join(root, subfolder), { linkBoundary: root });
  refuseEscapingLinks(contents, entry.folder, (path) => !isLeftOut(`${entry.folder}/${path}`));
  const files = new Map<string, TreeFile>();
  const excluded = new Map<string, Exclusion>();
  for (const [name, { size }] of contents.files) {
    const path = `${entry.folder}/${name}`;
    const exclusion = exclusionOf(path);
    if (exclusion) excluded.set(path, exclusion);
    else files.set(path, TreeFile.onDisk(join(root, subfolder, name), size, join(recipe.project.root, path)));
  }

  const unmoved = (path: string): string => posix.join(recipe.packageName, path);
  // An embedded library leaves its own libraries to the addon. One that is moved out to be an addon must load them itself.
  const becomesAddon = (path: string): boolean =>
    pkgmeta.moves.some(
      ({ from, to }) => !to.includes("/") && isWithin(from, unmoved(entry.folder)) && isWithin(unmoved(path), from),
    );
  const inCheckout = (path: string): string => posix.join(subfolder, path.slice(entry.folder.length + 1));
  const text = new Map([...files].filter(([path]) => isTextFile(path) && !isPlainCopy(path)));
  const { version, commit } = await history.version();
  const processed = await processText(text, {
    keywords: { ...recipe.buildKeywords, ...commitValues("project", commit), "project-version": version },
    lastCommits: async (paths) => {
      const commits = await history.lastCommits(paths.map(inCheckout));
      return new Map(
        paths.flatMap((path) => [commits.get(inCheckout(path)) ?? []].flat().map((commit) => [path, commit] as const)),
      );
    },
    lineEnding: lineEndingOf(recipe),
    filter: (path, file) => {
      const switches = new Map([
        ["debug", false],
        ["no-lib-strip", becomesAddon(path)],
      ]);
      const hasBlocks = syntaxOfPath(path) === "lua" || syntaxOfPath(path) === "xml";
      return new Map([[path, hasBlocks ? applyBlocks(path, file, switches, { findings, atMost: "warning" }) : file]]);
    },
    warn: recipe.warn,
  });
  return {
    folder: entry.folder,
    partOf: subfolder === "" ? undefined : nameFromTocs(root),
    excluded,
    files: new Map([...files, ...[...processed.values()].flatMap((results) => [...results])]),
  };
}

/** Fetches and processes the externals. An inspection takes only what the cache has. */
export async function gatherExternals(recipe: Recipe, findings: Findings): Promise<ExternalFiles[]> {
  const { options, purpose, project, warn } = recipe;
  const cachedOnly = purpose === "inspection";
  const fetched = await fetchExternals(project.pkgmeta.externals, {
    offline: cachedOnly || options.offline === true,
    skipUncached: cachedOnly,
    onProgress: (message) => options.onProgress?.(message),
    onWarning: warn,
  });
  return Promise.all(fetched.map((external) => filesOf(external, recipe, findings)));
}
