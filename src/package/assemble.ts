import { existsSync } from "node:fs";
import { join } from "node:path";
import { claimedFlavours } from "../addon/addons.js";
import { isInLibrary } from "../addon/libraries.js";
import type { Provenance } from "../check/subject.js";
import type { Exclusion } from "../check/wording/loading.js";
import { readFolder } from "../tree/folder.js";
import { isWithinIgnoringCase, topFolderOf } from "../tree/paths.js";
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
  return movedPath(`${packageName}/${path}`, project.pkgmeta.moves);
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
  return moveFolders(new Map([...existing, ...prefixed(packageContents(ingredients), packageName)]), moves, {
    keepsDestinations: options.keepExisting === true,
    license: licenseOutput === undefined ? undefined : { packageName, path: licenseOutput },
  });
}

/** What the checks need to know to tell an absent file from an excluded or unfetched one. */
export function provenanceOf(
  recipe: Recipe,
  { sources, externals, notes }: Ingredients,
): Provenance & { unfetched: string[] } {
  const { packageName, project, game, gameType } = recipe;
  const { root, pkgmeta, checkout } = project;
  let excluded: Map<string, Exclusion> | undefined;
  return {
    flavoursOf: (addon) => claimedFlavours(addon).filter((flavour) => !game.type || flavour.type === game.type),
    unfetched: pkgmeta.externals
      .filter(({ folder }) => !externals.some((fetched) => fetched.folder === folder))
      .flatMap(({ folder }) => scatteredFolders(`${packageName}/${folder}`, pkgmeta.moves)),
    libraries: pkgmeta.externals.map(({ folder }) => finalPath(recipe, folder)),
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
    externalOf: (path) =>
      externals.findLast(({ folder }) => isInLibrary(path, scatteredFolders(`${packageName}/${folder}`, pkgmeta.moves)))
        ?.folder,
    sources: () => new Map(Array.from(sources.shipped, ([path, file]) => [finalPath(recipe, path), file])),
    isDevelopment: recipe.purpose === "development",
    blocksJudged: true,
    allowsUnused: gameType !== undefined && notes.hasGameBlocks,
  };
}
