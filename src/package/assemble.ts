import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { claimedFlavours } from "../addon/addons.js";
import { isInLibrary } from "../addon/libraries.js";
import type { Exclusion, Provenance } from "../check/subject.js";
import { readFolder } from "../tree/folder.js";
import { isWithin, isWithinIgnoringCase, topFolderOf } from "../tree/paths.js";
import { type FileTree, prefixed } from "../tree/tree.js";
import type { Ingredients } from "./ingredients.js";
import type { Recipe } from "./recipe.js";
import { movedPath, moveFolders, scatteredFolders } from "./steps/move-folders.js";

/** The folders of the release folder that a build replaces. */
export function outputFolders({ packageName, project }: Recipe): string[] {
  return [...new Set([packageName, ...project.pkgmeta.moves.map(({ to }) => topFolderOf(to))])];
}

/** Where a path from the package folder ends up in the tree. */
export function finalPath({ packageName, project }: Recipe, path: string): string {
  return movedPath(posix.join(packageName, path), project.pkgmeta.moves);
}

/** The zip holds the package folder and the destinations of moves. An external may lie elsewhere, as `../Suite`. */
function isZipped({ packageName, project }: Recipe, path: string): boolean {
  return isWithin(path, packageName) || project.pkgmeta.moves.some(({ to }) => isWithin(path, to));
}

/** The folders of the tree that hold an external's files. */
export function externalPlaces(recipe: Recipe, folder: string): string[] {
  const places = scatteredFolders(posix.join(recipe.packageName, folder), recipe.project.pkgmeta.moves);
  return places.filter((place) => isZipped(recipe, place));
}

/** Where an external lies as a library: its folder or, if that is not in the zip, the parts that were moved in. */
export function libraryPlaces(recipe: Recipe, folder: string): string[] {
  const whole = finalPath(recipe, folder);
  return isZipped(recipe, whole) ? [whole] : externalPlaces(recipe, folder);
}

/** What `-o` builds on. */
export function existingOutput(recipe: Recipe): FileTree {
  const present = outputFolders(recipe).filter((folder) => existsSync(join(recipe.releaseDir, folder)));
  return new Map(present.flatMap((folder) => [...prefixed(readFolder(join(recipe.releaseDir, folder)).files, folder)]));
}

/** The package before move-folders, by paths from the package folder. */
export function packageContents({ own, externals, generated }: Ingredients): FileTree {
  return new Map([...own, ...externals.flatMap(({ files }) => [...files]), ...generated]);
}

/** Lays the ingredients out as addon folders. */
export function assemble(recipe: Recipe, ingredients: Ingredients, existing: FileTree = new Map()): FileTree {
  const { packageName, project, options } = recipe;
  const { moves, licenseOutput } = project.pkgmeta;
  const unmoved = new Map(existing);
  for (const [path, file] of packageContents(ingredients))
    unmoved.set(path.startsWith("../") ? path.slice("../".length) : `${packageName}/${path}`, file);
  const moved = moveFolders(unmoved, moves, {
    keepsDestinations: options.keepExisting === true,
    license: licenseOutput === undefined ? undefined : { packageName, path: licenseOutput },
  });
  for (const path of moved.keys()) if (!isZipped(recipe, path) && !existing.has(path)) moved.delete(path);
  return moved;
}

/** What the checks need to know to tell an absent file from an excluded or unfetched one. */
export function provenanceOf(
  recipe: Recipe,
  { sources, externals, notes }: Ingredients,
): Provenance & { unfetched: string[] } {
  const { project, game, gameType } = recipe;
  const { root, pkgmeta, checkout } = project;
  let excluded: Map<string, Exclusion> | undefined;
  return {
    flavoursOf: (addon) => claimedFlavours(addon).filter((flavour) => !game.type || flavour.type === game.type),
    unfetched: pkgmeta.externals
      .filter(({ folder }) => !externals.some((fetched) => fetched.folder === folder))
      .flatMap(({ folder }) => externalPlaces(recipe, folder)),
    libraries: pkgmeta.externals.flatMap(({ folder }) => libraryPlaces(recipe, folder)),
    exclusionOf: (path) => {
      excluded ??= new Map(
        [...sources.excluded(), ...externals.flatMap((external) => [...external.excluded])].map(([source, why]) => [
          finalPath(recipe, source).toLowerCase(),
          why,
        ]),
      );
      const isHidden = /\/\./.test(path) && existsSync(join(root, ...path.split("/").slice(1)));
      return excluded.get(path.toLowerCase()) ?? (isHidden ? { by: "hidden" } : undefined);
    },
    emptySubmoduleOf: async (path) =>
      (await checkout?.submodulePaths())?.find(
        (folder) => isWithinIgnoringCase(path, finalPath(recipe, folder)) && !existsSync(join(root, folder, ".git")),
      ),
    externalOf: (path) => externals.findLast(({ folder }) => isInLibrary(path, externalPlaces(recipe, folder)))?.folder,
    sources: () => new Map(Array.from(sources.shipped, ([path, file]) => [finalPath(recipe, path), file])),
    isDevelopment: recipe.purpose === "development",
    blocksJudged: true,
    allowsUnused: gameType !== undefined && notes.hasGameBlocks,
  };
}
