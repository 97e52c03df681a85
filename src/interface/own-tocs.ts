import { readdirSync, type Stats, statSync } from "node:fs";
import { join, posix } from "node:path";
import { tocSuffix } from "../addon/addons.js";
import { CONTAINER } from "../addon/libraries.js";
import type { Pkgmeta } from "../project/pkgmeta/pkgmeta.js";
import { tocNamesIn } from "../project/project.js";
import { ancestorsOf, isWithinIgnoringCase } from "../tree/paths.js";

function tocsIn(root: string, folder: string): string[] {
  const stats = (...path: string[]): Stats | undefined =>
    statSync(join(root, folder, ...path), { throwIfNoEntry: false });
  return stats()?.isDirectory() ? tocNamesIn(join(root, folder)).filter((name) => stats(name)?.isFile()) : [];
}

/** Subfolders that are addons as they stand. Beside a main addon, only those named after it: others may be libraries. */
function addonsBeside(root: string, mainNames: readonly string[]): string[] {
  return readdirSync(root, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .map(({ name }) => name)
    .filter((name) => mainNames.length === 0 || mainNames.some((main) => name.toLowerCase().startsWith(main)))
    .filter((name) => tocsIn(root, name).some((toc) => tocSuffix(toc, name) !== undefined));
}

function isSomeoneElses(root: string, folder: string, settings: readonly Pkgmeta[]): boolean {
  const parents = posix.dirname(folder).split("/");
  return (
    parents.some((name) => CONTAINER.test(name)) ||
    settings.flatMap(({ externals }) => externals).some((external) => isWithinIgnoringCase(folder, external.folder)) ||
    [...ancestorsOf(folder), folder].some((path) => path !== "" && isNestedRepository(join(root, path)))
  );
}

function isNestedRepository(folder: string): boolean {
  return [".git", ".hg", ".svn"].some((name) => statSync(join(folder, name), { throwIfNoEntry: false }));
}

/** The TOCs of the project's own addons, from its root: not those of embedded libraries, externals or submodules. */
export function findOwnTocs(root: string, settings: readonly Pkgmeta[]): string[] {
  const atRoot = tocsIn(root, "");
  const moves = settings.flatMap((pkgmeta) => pkgmeta.moves).filter(({ to }) => !to.includes("/"));
  const moved = moves.map(({ from }) => from.split("/").slice(1).join("/"));
  const mainNames = [...atRoot.map((name) => name.replace(/([-_][a-z]+)?\.toc$/i, "")), ...moves.map(({ to }) => to)];
  const beside = addonsBeside(
    root,
    mainNames.map((name) => name.toLowerCase()),
  );
  const folders = [...new Set([...moved, ...beside])].filter(
    (folder) => folder && !isSomeoneElses(root, folder, settings),
  );
  const nested = folders.flatMap((folder) => tocsIn(root, folder).map((name) => posix.join(folder, name)));
  return [...atRoot.sort(), ...nested.sort()];
}
