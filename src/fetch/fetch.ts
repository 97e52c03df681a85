import { existsSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { asInputError, InputError, type Warning } from "../errors.js";
import { assemble, finalPath } from "../package/assemble.js";
import { gatherIngredients } from "../package/ingredients.js";
import { collectingWarnings, type ProjectOptions } from "../package/options.js";
import { prepareRecipe, type Recipe } from "../package/recipe.js";
import { otherPkgmetas } from "../project/project.js";
import { withLock } from "../tree/lock.js";
import { confinedPath, topFolderOf, treePathOf } from "../tree/paths.js";
import type { FileTree, TreeFile } from "../tree/tree.js";
import { applyUpdate, planUpdate } from "./update.js";

/** The flags of `addonsmith fetch`. */
export interface FetchOptions extends ProjectOptions {
  readonly offline?: boolean | undefined;
  readonly dryRun?: boolean | undefined;
}

/** Also what `fetch --json` prints. Paths are from `root`. */
export interface FetchResult {
  readonly root: string;
  readonly dryRun: boolean;
  readonly written: readonly string[];
  readonly removed: readonly string[];
  /** Those that were right already. */
  readonly unchanged: readonly string[];
  /** The author's files, links and repositories that stand where something would have been written or removed. */
  readonly kept: readonly string[];
  readonly warnings: readonly Warning[];
}

/** Each file goes where the checkout's TOCs look for it, which move-folders can make another place than the settings name. */
function placedInCheckout(tree: FileTree, recipe: Recipe): FileTree {
  const addonFolders = new Map(
    Array.from(recipe.tocs.keys(), ({ path }) => [topFolderOf(finalPath(recipe, path)), posix.dirname(path)]),
  );
  const placed = new Map<string, TreeFile>();
  for (const [path, file] of tree) {
    const addon = topFolderOf(path);
    const folder = addonFolders.get(addon);
    const named = treePathOf(file.origin ?? "", recipe.project.root);
    const place = confinedPath(folder === undefined ? named : folder + path.slice(addon.length));
    if (place !== undefined) placed.set(place, file);
  }
  return placed;
}

/** One warning for each folder. */
function warningsAbout(kept: readonly string[], { project }: Recipe): Warning[] {
  const groups = new Map<string, string[]>();
  for (const path of kept) groups.set(posix.dirname(path), [...(groups.get(posix.dirname(path)) ?? []), path]);
  return Array.from(groups.values(), ([first = "", ...others]) => ({
    file: join(project.root, first),
    message: `this${others.length > 0 ? ` (like ${others.map((path) => posix.basename(path)).join(", ")})` : ""} is not as fetch would leave it, and may be your work, so it was kept`,
    fix: "A release takes externals and generated files from their sources. To do so here too, delete it and fetch again.",
  }));
}

async function fetchWith(options: FetchOptions): Promise<Omit<FetchResult, "warnings">> {
  const recipe = await prepareRecipe({ ...options, skipCopy: true }, "development");
  const { root, pkgmeta } = recipe.project;
  // Going on would find nothing to fetch, and remove what an earlier run with -m has fetched.
  const others = existsSync(pkgmeta.file) ? [] : otherPkgmetas(root).map((file) => basename(file));
  if (others.length > 0)
    throw new InputError(`there is no .pkgmeta, only ${others.join(" and ")}`, {
      file: root,
      fix: "Choose one with -m.",
    });
  const wanted = placedInCheckout(assemble(recipe, await gatherIngredients(recipe)), recipe);
  const dryRun = options.dryRun === true;
  const lock = { purpose: "fetch", doing: "fetching into this checkout", waitMs: 60_000 };
  const update = dryRun
    ? await planUpdate(recipe.project, wanted)
    : await withLock(root, lock, async () => applyUpdate(root, await planUpdate(recipe.project, wanted)));
  warningsAbout(update.kept, recipe).forEach(recipe.warn);
  const { removed, unchanged, kept } = update;
  return { root, dryRun, written: [...update.written.keys()], removed, unchanged, kept };
}

/** Puts the externals and generated files into the checkout, so that the game can load it as it lies. */
export async function fetchIntoCheckout(given: FetchOptions = {}): Promise<FetchResult> {
  const options = collectingWarnings(given);
  try {
    return { ...(await fetchWith(options)), warnings: options.warnings };
  } catch (error) {
    throw asInputError(error) ?? error;
  }
}
