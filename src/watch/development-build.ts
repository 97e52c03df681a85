import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { claimedFlavours, findAddons } from "../addon/addons.js";
import { type Flavour, flavourOfType } from "../addon/flavours.js";
import { loadGraphs } from "../addon/load-graph.js";
import { checkTree } from "../check/check.js";
import type { Finding, Findings } from "../check/finding.js";
import type { LoginCoverage } from "../check/login/coverage.js";
import { trialLogins } from "../check/login/trial.js";
import { assemble, finalPath, provenanceOf } from "../package/assemble.js";
import { freshNotes, gatherIngredients, type Ingredients, processOwnFiles } from "../package/ingredients.js";
import type { PackageOptions } from "../package/options.js";
import { prepareRecipe, type Recipe } from "../package/recipe.js";
import { readSources, type Sources } from "../package/sources.js";
import { isPriceInput } from "../prices/setting-inputs.js";
import { type FileTree, TreeFile } from "../tree/tree.js";

/** The addon with its debug code on, kept in memory so that a change costs only the files that it touches. */
export class DevelopmentBuild {
  tree: FileTree = new Map();
  private sources: Sources;
  private readonly own: Map<string, TreeFile>;
  private sourceFindings: Finding[];
  private hasGameBlocks: boolean;

  private constructor(
    readonly recipe: Recipe,
    private readonly ingredients: Ingredients,
  ) {
    this.sources = ingredients.sources;
    this.own = new Map(ingredients.own);
    this.hasGameBlocks = ingredients.notes.hasGameBlocks;
    this.sourceFindings = [...recipe.findings.list(), ...ingredients.notes.findings.list()];
  }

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
    return !game.type && ((this.hasGameBlocks && !gameType) || (this.typedGames.length > 0 && !splitsTocs));
  }

  /** Whether a change to this file, given from the project's root, calls for a new build rather than an update. */
  isRecipeInput(path: string): boolean {
    const { root, pkgmeta } = this.recipe.project;
    return join(root, path) === pkgmeta.file || /\.toc$/i.test(path) || isPriceInput(pkgmeta.prices?.value, path);
  }

  /** Takes in files that were changed, added or removed. */
  async update(paths: readonly string[]): Promise<void> {
    const { root } = this.recipe.project;
    const changesLayout = paths.some((path) => !this.own.has(path) || !existsSync(join(root, path)));
    if (changesLayout) this.sources = await readSources(this.recipe);
    const changed = new Map<string, TreeFile>();
    for (const path of paths) {
      const stats = statSync(join(root, path), { throwIfNoEntry: false });
      const belongs = this.sources.shipped.has(path) || (this.sources.ignored.has(path) && this.own.has(path));
      if (stats?.isFile() && belongs) changed.set(path, TreeFile.onDisk(join(root, path), stats.size));
      this.own.delete(path);
    }
    this.sourceFindings = this.sourceFindings.filter(({ file }) => !paths.includes(file));
    await this.process(changed);
    if (changesLayout || paths.some((path) => /\.xml$/i.test(path))) await this.addIgnoredCode();
  }

  /** Adds to `findings`. Undefined if it gave up. */
  async check(findings: Findings, isOvertaken: () => Promise<boolean>): Promise<LoginCoverage[] | undefined> {
    const { recipe, ingredients, sources } = this;
    for (const finding of this.sourceFindings) findings.include(finding);
    const provenance = provenanceOf(recipe, { ...ingredients, sources });
    await checkTree(this.tree, provenance, findings);
    if (await isOvertaken()) return undefined;
    const login: LoginCoverage[] = [];
    for await (const client of trialLogins(this.tree, provenance, findings)) {
      if (await isOvertaken()) return undefined;
      login.push(client);
    }
    return login;
  }

  private async process(files: FileTree): Promise<void> {
    const notes = freshNotes(this.recipe);
    for (const [path, file] of await processOwnFiles(files, this.sources, this.recipe, notes)) this.own.set(path, file);
    this.sourceFindings.push(...notes.findings.list());
    this.hasGameBlocks ||= notes.hasGameBlocks;
    this.tree = assemble(this.recipe, { ...this.ingredients, own: this.own });
  }

  /** Debug and do-not-package blocks often load files that a release ignores. */
  private async addIgnoredCode(): Promise<void> {
    let wanted: FileTree = new Map();
    do {
      await this.process(wanted);
      const missing = loadGraphs(this.tree).flatMap(({ nodes }) => nodes.filter(({ status }) => status === "missing"));
      const places = new Set(missing.flatMap(({ candidates }) => candidates.map((path) => path.toLowerCase())));
      wanted = new Map(
        [...this.sources.ignored].filter(
          ([path]) => !this.own.has(path) && places.has(finalPath(this.recipe, path).toLowerCase()),
        ),
      );
    } while (wanted.size > 0);
  }
}
