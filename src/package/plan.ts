import { pruneTree } from "../addon/prune.js";
import { CheckError, type Finding, Findings, isError } from "../check/finding.js";
import { checkPlaceholders } from "../check/rules/files/file-placeholder.js";
import type { MergeMode } from "../merge/modes.js";
import type { Variant } from "../publish/release.js";
import type { FileTree } from "../tree/tree.js";
import type { LoginCoverage } from "../trial/coverage.js";
import { assemble, existingOutput, provenanceOf } from "./assemble.js";
import { type CheckContext, checkMergedVariants, checkVariants, isChecked } from "./check-variants.js";
import type { Ingredients } from "./ingredients.js";
import type { LibraryChoice } from "./libraries.js";
import { type NameTemplates, zipNames } from "./names.js";
import type { Recipe } from "./recipe.js";
import { requireSensibleInput } from "./sensible-input.js";
import { requireWithinLimits } from "./size-limits.js";
import type { ReadyListener } from "./steps/text.js";
import { type VariantTrees, variantTrees } from "./variants.js";

export interface FilesOpened {
  readonly flavour: string;
  readonly before: number;
  readonly after: number;
}

export interface PlannedVariant {
  readonly variant: Variant;
  readonly name: string;
  readonly label: string;
  readonly tree: FileTree;
  /** Empty unless it was merged. */
  readonly opened: readonly FilesOpened[];
  readonly lineMap: Buffer | undefined;
}

export interface Pruned {
  readonly file: string;
  readonly line: number;
  readonly written: string;
}

/** What a build would write. It has passed the checks. */
export interface Plan {
  readonly variants: readonly PlannedVariant[];
  readonly libraries: LibraryChoice | undefined;
  readonly pruned: readonly Pruned[];
  readonly findings: readonly Finding[];
  readonly login: readonly LoginCoverage[];
}

type Merged = Pick<PlannedVariant, "tree" | "opened" | "lineMap">;

/** Faults after which the output is not what the author wrote, so that `--no-check` does not excuse them. */
const STOPS_UNCHECKED_BUILD = /^(interface-|block-(unclosed|misspelt|needs-game))/;

function stopOnErrors(findings: Findings, { project }: Recipe): void {
  if (findings.list().some(isError)) throw new CheckError(findings.list(), project.root);
}

/** What was found while the sources were read. */
function findingsInSources(recipe: Recipe, { notes }: Ingredients): Findings {
  const findings = new Findings(recipe.project.root, recipe.severities);
  const found = [...recipe.findings.list(), ...notes.findings.list()];
  const stopping = found.filter((finding) => isError(finding) && STOPS_UNCHECKED_BUILD.test(finding.code));
  for (const finding of isChecked(recipe) ? found : stopping) findings.include(finding);
  if (stopping.length > 0) stopOnErrors(findings, recipe);
  return findings;
}

function pruneVariants(given: VariantTrees, findings: Findings): { trees: VariantTrees; pruned: Pruned[] } {
  const trees = new Map<Variant, FileTree>();
  const pruned = new Map<string, Pruned>();
  for (const [variant, tree] of given) {
    const result = pruneTree(tree);
    for (const { file, line, written } of result.pruned) {
      const place = findings.locate({ path: file, file: tree.get(file), line });
      pruned.set(`${place.line} ${place.file} ${written}`, { ...place, written });
    }
    trees.set(variant, result.tree);
  }
  return { trees, pruned: [...pruned.values()] };
}

async function mergeVariants(
  trees: VariantTrees,
  mode: MergeMode,
  context: CheckContext,
  onReady: ReadyListener,
): Promise<Map<Variant, Merged>> {
  const { mergeTree } = await import("../merge/merge.js");
  const options = { mode, unfetched: context.provenance.unfetched ?? [] };
  const results = new Map<Variant, Merged>();
  for (const [variant, tree] of trees) {
    const { warnings, ...merged } = await mergeTree(tree, options);
    warnings.forEach(context.recipe.warn);
    merged.tree.forEach(onReady);
    results.set(variant, merged);
  }
  await checkMergedVariants(new Map(Array.from(results, ([variant, { tree }]) => [variant, tree])), context);
  return results;
}

/** Makes and checks every variant. `onReady` hears of each file that will be zipped. */
export async function planBuild(
  recipe: Recipe,
  ingredients: Ingredients,
  templates: NameTemplates,
  onReady: ReadyListener = () => {},
): Promise<Plan> {
  const { merge } = recipe;
  const { keepExisting, prune } = recipe.options;
  const findings = findingsInSources(recipe, ingredients);
  requireSensibleInput(recipe, ingredients);

  const full = assemble(recipe, ingredients, keepExisting ? existingOutput(recipe) : undefined);
  requireWithinLimits(full, recipe);
  const { trees: unpruned, libraries } = variantTrees(recipe, ingredients, full);
  const { trees, pruned } = prune ? pruneVariants(unpruned, findings) : { trees: unpruned, pruned: [] };
  if (!merge) for (const tree of trees.values()) tree.forEach(onReady);

  const context = { recipe, provenance: provenanceOf(recipe, ingredients), findings, unpruned };
  // No flag makes a pointer into the file that the author meant.
  if (!isChecked(recipe)) checkPlaceholders({ ...context.provenance, tree: full, findings });
  const login = await checkVariants(trees, context);
  stopOnErrors(findings, recipe);

  const merged = merge ? await mergeVariants(trees, merge, context, onReady) : undefined;
  stopOnErrors(findings, recipe);

  const variants = Array.from(trees, ([variant, tree]) => ({
    variant,
    ...zipNames(templates, recipe, variant),
    ...(merged?.get(variant) ?? { tree, opened: [], lineMap: undefined }),
  }));
  return { variants, libraries, pruned, findings: findings.list(), login };
}
