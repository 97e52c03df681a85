import { statSync } from "node:fs";
import { join } from "node:path";
import { freshNotes, type Ingredients, processOwnFiles } from "../package/ingredients.js";
import type { Recipe } from "../package/recipe.js";
import { isPriceInput } from "../prices/setting-inputs.js";
import { TreeFile } from "../tree/tree.js";

/** A build that is kept in memory, so that a save costs only the files that it touches. Paths are from the project's root. */
export interface LiveBuild {
  readonly recipe: Recipe;
  readonly ingredients: Ingredients;
}

/** Whether a change to this file calls for a new build rather than an update. */
export function isRecipeInput({ project: { root, pkgmeta } }: Recipe, path: string): boolean {
  return join(root, path) === pkgmeta.file || /\.toc$/i.test(path) || isPriceInput(pkgmeta.prices?.value, path);
}

/** Those of the paths that hold a file now. */
export function filesAt({ project: { root } }: Recipe, paths: readonly string[]): Map<string, TreeFile> {
  return new Map(
    paths.flatMap((path) => {
      const stats = statSync(join(root, path), { throwIfNoEntry: false });
      return stats?.isFile() ? [[path, TreeFile.onDisk(join(root, path), stats.size)] as const] : [];
    }),
  );
}

/** The ingredients without the files at `paths` and what was found in them, and with `files`. */
export async function replacingFiles(
  { recipe, ingredients }: LiveBuild,
  paths: readonly string[],
  files: ReadonlyMap<string, TreeFile>,
): Promise<Ingredients> {
  const { sources } = ingredients;
  const notes = { ...freshNotes(recipe), hasGameBlocks: ingredients.notes.hasGameBlocks };
  for (const finding of ingredients.notes.findings.list())
    if (!paths.includes(finding.file)) notes.findings.include(finding);
  const own = new Map([...ingredients.own, ...(await processOwnFiles(files, sources, recipe, notes))]);
  for (const path of paths) if (!files.has(path)) own.delete(path);
  const shipped = new Map(Array.from(sources.shipped, ([path, file]) => [path, files.get(path) ?? file]));
  return { ...ingredients, sources: { ...sources, shipped }, own, notes };
}
