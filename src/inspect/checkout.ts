import type { GameType } from "../addon/flavours.js";
import { Findings, isError } from "../check/finding.js";
import { assemble, finalPath, provenanceOf } from "../package/assemble.js";
import { gatherIngredients } from "../package/ingredients.js";
import type { PackageOptions } from "../package/options.js";
import { prepareRecipe, type Recipe } from "../package/recipe.js";
import { requireSomethingToSplit } from "../package/sensible-input.js";
import { readPkgmeta } from "../project/pkgmeta/pkgmeta.js";
import { otherPkgmetas, type Project } from "../project/project.js";
import { treePathOf } from "../tree/paths.js";
import { filesAt, isRecipeInput, type LiveBuild, replacingFiles } from "./live-build.js";
import type { Inspection } from "./view.js";

function offeredTypes({ tocs }: Recipe): GameType[] {
  return [...new Set([...tocs.values()].flatMap(({ byType }) => [...byType.keys()]))];
}

/** With a settings file for each game, one game's TOC may load externals that only its own file lists. */
async function externalsOfOtherGames(recipe: Recipe): Promise<string[]> {
  const files = recipe.options.pkgmeta === undefined ? otherPkgmetas(recipe.project.root) : [];
  const others = await Promise.all(
    files
      .filter((file) => file !== recipe.project.pkgmeta.file)
      .map((file) => readPkgmeta(file).catch(() => undefined)),
  );
  return others.flatMap((other) => other?.externals ?? []).map(({ folder }) => finalPath(recipe, folder));
}

/** Undefined unless the saves only changed the contents of files that ship, and nothing that decided how to build. */
async function afterSaves(build: LiveBuild, paths: readonly string[]): Promise<LiveBuild | undefined> {
  const { recipe, ingredients: before } = build;
  const edited = paths.filter((path) => before.sources.shipped.has(path) && !isRecipeInput(recipe, path));
  const files = filesAt(recipe, edited);
  if (files.size < paths.length) return undefined;
  const ingredients = await replacingFiles(build, paths, files);
  return ingredients.notes.hasGameBlocks === before.notes.hasGameBlocks ? { recipe, ingredients } : undefined;
}

function inspectionOf(plain: Recipe, builds: readonly LiveBuild[], elsewhere: readonly string[]): Inspection {
  const { root, pkgmeta } = plain.project;
  const findings = new Findings(root, plain.severities);
  for (const found of [plain.findings, ...builds.map(({ ingredients }) => ingredients.notes.findings)])
    for (const finding of found.list()) findings.include(finding);
  const views = builds.map(({ recipe, ingredients }) => {
    const provenance = provenanceOf(recipe, ingredients);
    const unfetched = [...provenance.unfetched, ...elsewhere];
    return { tree: assemble(recipe, ingredients), provenance: { ...provenance, unfetched } };
  });
  const fetched = builds.flatMap(({ ingredients }) => ingredients.externals.map(({ folder }) => folder));
  return {
    root,
    findings,
    views,
    unfetched: pkgmeta.externals.map(({ folder }) => folder).filter((folder) => !fetched.includes(folder)),
    async withSaved(files) {
      const paths = files.map((file) => treePathOf(file, root));
      const updated = await Promise.all(builds.map((build) => afterSaves(build, paths)));
      return updated.every((build) => build !== undefined) ? inspectionOf(plain, updated, elsewhere) : undefined;
    },
  };
}

/** Builds in memory what `package` would. It cannot know the author's flags, so it picks those that the sources need. */
export async function inspectCheckout(project: Project, options: PackageOptions): Promise<Inspection> {
  const build = async (recipe: Recipe): Promise<LiveBuild> => ({
    recipe,
    ingredients: await gatherIngredients(recipe),
  });
  const recipeWith = (flags: PackageOptions): Promise<Recipe> =>
    prepareRecipe({ ...options, ...flags }, "inspection", project);

  const plain = await recipeWith({});
  if (!plain.findings.list().some(isError)) requireSomethingToSplit(plain);
  const needsSplit = !options.game && [...plain.tocs.values()].some(({ typed }) => typed.size > 0);
  const whole = await build(needsSplit ? await recipeWith({ splitToc: true }) : plain);
  const needsEachGame = whole.recipe.gameType === undefined && whole.ingredients.notes.hasGameBlocks;
  const builds: LiveBuild[] = [];
  for (const game of needsEachGame ? offeredTypes(plain) : []) builds.push(await build(await recipeWith({ game })));
  if (builds.length === 0) builds.push(whole);
  return inspectionOf(plain, builds, await externalsOfOtherGames(plain));
}
