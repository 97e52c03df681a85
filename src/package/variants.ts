import { loadGraphs } from "../addon/load-graph.js";
import { InputError, UsageError } from "../errors.js";
import type { Variant } from "../publish/release.js";
import type { FileTree } from "../tree/tree.js";
import type { Ingredients } from "./ingredients.js";
import { chooseLibraries, type LibraryChoice } from "./libraries.js";
import { VARIANTS } from "./options.js";
import type { Recipe } from "./recipe.js";
import { stripLibraries } from "./steps/nolib.js";
import { standaloneLibraries } from "./steps/standalone-libs.js";

/** In the order full, nolib, libs. */
export type VariantTrees = ReadonlyMap<Variant, FileTree>;

function wantedVariants({ options, project }: Recipe): { wanted: Variant[]; nolibIsOptional: boolean } {
  const { createsNolib, externals } = project.pkgmeta;
  const unknown = options.variants?.find((variant) => !VARIANTS.includes(variant));
  if (unknown !== undefined || options.variants?.length === 0)
    throw new UsageError(`"${unknown ?? ""}" is not a variant`, { fix: `Choose from ${VARIANTS.join(", ")}.` });
  if (options.variants)
    return { wanted: VARIANTS.filter((variant) => options.variants?.includes(variant)), nolibIsOptional: false };
  // Without its externals, the full zip is nearly the nolib one.
  const both = createsNolib && !(options.skipExternals && externals.length > 0);
  return { wanted: both ? ["full", "nolib"] : ["full"], nolibIsOptional: true };
}

/** Derives the wanted variants from the full package. */
export function variantTrees(
  recipe: Recipe,
  ingredients: Ingredients,
  full: FileTree,
): { trees: VariantTrees; libraries?: LibraryChoice } {
  const { wanted, nolibIsOptional } = wantedVariants(recipe);
  const trees = new Map<Variant, FileTree>(wanted.includes("full") ? [["full", full]] : []);
  if (wanted.length === trees.size) return { trees };
  const graphs = loadGraphs(full);
  const choice = chooseLibraries(recipe, full, graphs, ingredients);
  const hasNone = choice.libraries.every(({ kept }) => kept);
  if (hasNone) {
    recipe.warn({
      message: `there are no libraries to leave out${wanted.includes("libs") ? ", so there is no libs zip" : ""}`,
      fix: "List them under externals or addonsmith.libs.",
    });
    if (nolibIsOptional) return { trees };
  }
  if (wanted.includes("nolib"))
    trees.set("nolib", stripLibraries(full, graphs, choice.libraries, { hasLibsZip: wanted.includes("libs") }));
  if (wanted.includes("libs")) {
    const libs = standaloneLibraries(full, graphs, choice.libraries, recipe);
    const fix = "Fetch the externals (leave out -e), or list the libraries under addonsmith.libs.";
    if (libs.size > 0) trees.set("libs", libs);
    else if (trees.size === 0) throw new InputError("the libs variant would be empty", { fix });
    else if (!hasNone) recipe.warn({ message: "no library's files are here, so there is no libs zip", fix });
  }
  return { trees, libraries: choice };
}
