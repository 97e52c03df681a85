import { claimedFlavours, findAddons } from "../addon/addons.js";
import { type Flavour, flavourOfType } from "../addon/flavours.js";
import { loadGraphs } from "../addon/load-graph.js";
import { checkTree } from "../check/check.js";
import type { Findings } from "../check/finding.js";
import { trialLogins } from "../check/login.js";
import { filesAt, type LiveBuild, replacingFiles } from "../inspect/live-build.js";
import { assemble, finalPath, provenanceOf } from "../package/assemble.js";
import { gatherIngredients, type Ingredients } from "../package/ingredients.js";
import type { PackageOptions } from "../package/options.js";
import { prepareRecipe, type Recipe } from "../package/recipe.js";
import { readSources } from "../package/sources.js";
import type { FileTree } from "../tree/tree.js";
import type { LoginCoverage } from "../trial/coverage.js";

/** The addon with its debug code on. */
export class DevelopmentBuild implements LiveBuild {
  tree: FileTree = new Map();

  private constructor(
    readonly recipe: Recipe,
    public ingredients: Ingredients,
  ) {}

  static async create(options: PackageOptions): Promise<DevelopmentBuild> {
    const recipe = await prepareRecipe(options, "development");
    const build = new DevelopmentBuild(recipe, await gatherIngredients(recipe));
    await build.addIgnoredCode();
    return build;
  }

  /** The games that only a `## Interface-Type` line names. */
  private get typedGames(): Flavour[] {
    return [...this.recipe.tocs.values()].flatMap(({ typed }) => [...typed.keys()].map(flavourOfType));
  }

  /** The clients that the addon claims, within `-g`. */
  get flavours(): Flavour[] {
    const { type } = this.recipe.game;
    const claimed = new Set([...findAddons(this.tree).flatMap(claimedFlavours), ...this.typedGames]);
    return [...claimed].filter((flavour) => !type || flavour.type === type);
  }

  /** Whether a build for one of its games would differ from this one. */
  get differsByGame(): boolean {
    const { game, gameType, splitsTocs } = this.recipe;
    return (
      !game.type && ((this.ingredients.notes.hasGameBlocks && !gameType) || (this.typedGames.length > 0 && !splitsTocs))
    );
  }

  /** Takes in files that were changed, added or removed. */
  async update(paths: readonly string[]): Promise<void> {
    const present = filesAt(this.recipe, paths);
    const changesLayout = paths.some((path) => !this.ingredients.own.has(path) || !present.has(path));
    if (changesLayout) this.ingredients = { ...this.ingredients, sources: await readSources(this.recipe) };
    const { sources, own } = this.ingredients;
    const belongs = (path: string): boolean =>
      sources.shipped.has(path) || (sources.ignored.has(path) && own.has(path));
    await this.replace(paths, new Map([...present].filter(([path]) => belongs(path))));
    if (changesLayout || paths.some((path) => /\.xml$/i.test(path))) await this.addIgnoredCode();
  }

  /** Adds to `findings`. Undefined if it gave up. */
  async check(findings: Findings, isOvertaken: () => Promise<boolean>): Promise<LoginCoverage[] | undefined> {
    const { recipe, ingredients } = this;
    for (const finding of [...recipe.findings.list(), ...ingredients.notes.findings.list()]) findings.include(finding);
    const provenance = provenanceOf(recipe, ingredients);
    await checkTree(this.tree, provenance, findings);
    if (await isOvertaken()) return undefined;
    const login: LoginCoverage[] = [];
    for await (const client of trialLogins(this.tree, provenance, findings)) {
      if (await isOvertaken()) return undefined;
      login.push(client);
    }
    return login;
  }

  private async replace(paths: readonly string[], files: FileTree): Promise<void> {
    this.ingredients = await replacingFiles(this, paths, files);
    this.tree = assemble(this.recipe, this.ingredients);
  }

  /** Debug and do-not-package blocks often load files that a release ignores. */
  private async addIgnoredCode(): Promise<void> {
    let wanted: FileTree = new Map();
    do {
      await this.replace([], wanted);
      const missing = loadGraphs(this.tree).flatMap(({ nodes }) => nodes.filter(({ status }) => status === "missing"));
      const places = new Set(missing.flatMap(({ candidates }) => candidates.map((path) => path.toLowerCase())));
      wanted = new Map(
        [...this.ingredients.sources.ignored].filter(
          ([path]) => !this.ingredients.own.has(path) && places.has(finalPath(this.recipe, path).toLowerCase()),
        ),
      );
    } while (wanted.size > 0);
  }
}
