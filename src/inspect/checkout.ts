import type { GameType } from "../addon/flavours.js";
import { Findings, isError } from "../check/finding.js";
import { assemble, finalPath, provenanceOf } from "../package/assemble.js";
import { gatherIngredients, type Ingredients } from "../package/ingredients.js";
import type { PackageOptions } from "../package/options.js";
import { prepareRecipe, type Recipe } from "../package/recipe.js";
import { requireSomethingToSplit } from "../package/sensible-input.js";
import { readPkgmeta } from "../project/pkgmeta/pkgmeta.js";
import { otherPkgmetas, type Project } from "../project/project.js";
import type { Inspection } from "./view.js";

interface Build {
  readonly recipe: Recipe;
  readonly ingredients: Ingredients;
}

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

/** Builds in memory what `package` would. It cannot know the author's flags, so it picks those that the sources need. */
export async function inspectCheckout(project: Project, options: PackageOptions): Promise<Inspection> {
  const build = async (recipe: Recipe): Promise<Build> => ({ recipe, ingredients: await gatherIngredients(recipe) });
  const recipeWith = (flags: PackageOptions): Promise<Recipe> =>
    prepareRecipe({ ...options, ...flags }, "inspection", project);

  const plain = await recipeWith({});
  if (!plain.findings.list().some(isError)) requireSomethingToSplit(plain);
  const needsSplit = !options.game && [...plain.tocs.values()].some(({ typed }) => typed.size > 0);
  const whole = await build(needsSplit ? await recipeWith({ splitToc: true }) : plain);
  const needsEachGame = whole.recipe.gameType === undefined && whole.ingredients.notes.hasGameBlocks;
  const builds: Build[] = [];
  for (const game of needsEachGame ? offeredTypes(plain) : []) builds.push(await build(await recipeWith({ game })));
  if (builds.length === 0) builds.push(whole);

  const findings = new Findings(project.root, plain.severities);
  for (const finding of [plain.findings, ...builds.map(({ ingredients }) => ingredients.notes.findings)].flatMap(
    (found) => found.list(),
  )) {
    findings.include(finding);
  }
  const elsewhere = await externalsOfOtherGames(plain);
  const views = builds.map(({ recipe, ingredients }) => {
    const provenance = provenanceOf(recipe, ingredients);
    const unfetched = [...provenance.unfetched, ...elsewhere];
    return { tree: assemble(recipe, ingredients), provenance: { ...provenance, unfetched } };
  });
  const fetched = whole.ingredients.externals.map(({ folder }) => folder);
  const named = plain.project.pkgmeta.externals.map(({ folder }) => folder);
  return { root: project.root, findings, views, unfetched: named.filter((folder) => !fetched.includes(folder)) };
}
