import { checkTree } from "../check/check.js";
import { Findings, isError } from "../check/finding.js";
import type { Provenance } from "../check/subject.js";
import type { Variant } from "../publish/release.js";
import type { Recipe } from "./recipe.js";
import type { VariantTrees } from "./variants.js";

export interface CheckContext {
  readonly recipe: Recipe;
  /** Of the full variant. */
  readonly provenance: Provenance;
  readonly findings: Findings;
}

/** With `-c` and without `-o`, there is no addon to check. */
export function isChecked({ options }: Recipe): boolean {
  return options.check !== false && !(options.skipCopy && !options.keepExisting);
}

function provenanceFor(variant: Variant, full: Provenance): Provenance {
  return variant === "full" ? full : { ...full, unfetched: [], allowsUnused: true };
}

/** Adds to `findings` what would fail to load in each variant, before any merging. */
export async function checkVariants(
  trees: VariantTrees,
  { recipe, provenance, findings }: CheckContext,
): Promise<void> {
  if (!isChecked(recipe)) return;
  for (const [variant, tree] of trees) {
    recipe.options.onProgress?.(`Checking the ${variant} package`);
    await checkTree(tree, provenanceFor(variant, provenance), findings);
  }
}

/** Adds only errors: warnings were given for the sources, where they can be mended. */
export async function checkMergedVariants(
  trees: VariantTrees,
  { recipe, provenance, findings }: CheckContext,
): Promise<void> {
  if (!isChecked(recipe)) return;
  for (const [variant, tree] of trees) {
    const apart = new Findings(recipe.project.root, recipe.severities);
    const found = await checkTree(tree, provenanceFor(variant, provenance), apart);
    for (const finding of found.filter(isError)) findings.include(finding);
  }
}
