import { readdirSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { tocSuffix } from "../addon/addons.js";
import { dependenciesOf, tocOf } from "../addon/toc.js";
import { errorCode } from "../errors.js";
import { TreeFile } from "../tree/tree.js";

/** Where repositories keep their addons, if not at the top. */
const CONTAINERS = [["addons"], ["src"], ["interface", "addons"]];
const LICENCE = /^(licen[cs]e|copying|notice)/i;

export function tocNamesIn(folder: string): string[] {
  return readdirSync(folder).filter((name) => /^[^.].*\.toc$/i.test(name));
}

function subfoldersOf(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory() && !entry.name.startsWith(".")).map(({ name }) => name);
}

/** The subfolders that `test` accepts. One that may not be read is someone else's. */
export function subfoldersWhere(folder: string, test: (path: string, name: string) => boolean): string[] {
  return subfoldersOf(folder).filter((name) => {
    try {
      return test(join(folder, name), name);
    } catch (error) {
      if (errorCode(error) === "EACCES" || errorCode(error) === "EPERM") return false;
      throw error;
    }
  });
}

function isAddonFolder(path: string, name: string): boolean {
  return tocNamesIn(path).some((toc) => tocSuffix(toc, name) !== undefined);
}

function findContainer(root: string, names: readonly string[]): string | undefined {
  let path = "";
  for (const wanted of names) {
    const name = subfoldersOf(join(root, path)).find((other) => other.toLowerCase() === wanted);
    if (name === undefined) return undefined;
    path = posix.join(path, name);
  }
  return path;
}

/** The folders with a TOC in their own name, by their paths from `root`. They all lie side by side. */
export function addonFoldersIn(root: string): string[] {
  for (const names of [[], ...CONTAINERS]) {
    const container = findContainer(root, names);
    const addons = container === undefined ? [] : subfoldersWhere(join(root, container), isAddonFolder);
    if (addons.length > 0) return addons.sort().map((name) => posix.join(container ?? "", name));
  }
  return [];
}

function dependenciesIn(folder: string): string[] {
  return tocNamesIn(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats?.isFile() ? dependenciesOf(tocOf(TreeFile.onDisk(join(folder, name), stats.size))) : [];
  });
}

/** The one that most others are named after or depend on, unless it is a library or the like that is only bundled. */
function mainAddonOf(root: string, paths: readonly string[], repositoryName: string): string {
  const addons = paths.map((path) => ({ name: posix.basename(path), needs: dependenciesIn(join(root, path)) }));
  const ranked = addons.map(({ name }) => {
    const namesRepository = repositoryName.toLowerCase().includes(name.toLowerCase());
    const namesakes = addons.filter((other) => other.name.startsWith(name)).length;
    const dependents = addons.filter(({ needs }) => needs.includes(name)).length;
    const isBundled = /^(\W|_|Lib[A-Z]|Ace\d)/.test(name) && !namesRepository;
    return { name, weight: isBundled ? 0 : 2 * namesakes + dependents + Number(namesRepository), namesakes };
  });
  return ranked.sort((a, b) => b.weight - a.weight || b.namesakes - a.namesakes)[0]?.name ?? "";
}

function quotedIfOdd(text: string): string {
  return /^\w([\w ./!+-]*\w)?$/.test(text) ? text : `"${text}"`;
}

/** All that lies beside the addons, and beside the folders that lead to them, but for a licence at the top. */
function leftovers(root: string, addons: readonly string[], folder = ""): string[] {
  return readdirSync(join(root, folder))
    .filter((name) => !name.startsWith(".") && !(folder === "" && LICENCE.test(name)))
    .sort()
    .map((name) => posix.join(folder, name))
    .filter((path) => !addons.includes(path))
    .flatMap((path) => (addons[0]?.startsWith(`${path}/`) ? leftovers(root, addons, path) : [path]));
}

/** Settings that put the addon folders, given by their paths from `root`, side by side in one zip. */
export function pkgmetaForAddonFolders(root: string, addons: readonly string[], repositoryName: string): string {
  const main = mainAddonOf(root, addons, repositoryName);
  // The main addon moves last, since it moves into the folder that the others come from.
  const isMain = (path: string): number => Number(posix.basename(path) === main);
  const moves = addons
    .toSorted((a, b) => isMain(a) - isMain(b))
    .map((path) => `  ${quotedIfOdd(`${main}/${path}`)}: ${quotedIfOdd(posix.basename(path))}\n`);
  const ignored = leftovers(root, addons).map((path) => `  - ${quotedIfOdd(path.replace(/[*[\\:"\p{Cc}]/gu, "?"))}\n`);
  const ignore = ignored.length > 0 ? `\nignore:\n${ignored.join("")}` : "";
  return `package-as: ${quotedIfOdd(main)}\n\nmove-folders:\n${moves.join("")}${ignore}`;
}
