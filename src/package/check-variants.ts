import { checkTree } from "../check/check.js";
import { Findings, isError } from "../check/finding.js";
import { tryLogin } from "../check/login.js";
import type { Provenance } from "../check/subject.js";
import type { Variant } from "../publish/release.js";
import type { LoginCoverage } from "../trial/coverage.js";
import type { Recipe } from "./recipe.js";
import type { VariantTrees } from "./variants.js";

export interface CheckContext {
  readonly recipe: Recipe;
  /** Of the full variant. */
  readonly provenance: Provenance;
  readonly findings: Findings;
  /** The variants with their references to absent files, which tell the trial login what it cannot see. */
  readonly unpruned: VariantTrees;
}

/** With `-c` and without `-o`, there is no addon to check. */
export function isChecked({ options }: Recipe): boolean {
  return options.check !== false && !(options.skipCopy && !options.keepExisting);
}

function provenanceFor(variant: Variant, full: Provenance, trees: VariantTrees): Provenance {
  if (variant === "full") return full;
  return { ...full, unfetched: [], allowsUnused: true, librariesApart: true, repeatsCode: trees.has("full") };
}

/** Tries each way in which a player can install the release, and returns the coverage of the first. */
async function tryInstallations({ unpruned, provenance, findings }: CheckContext): Promise<LoginCoverage[]> {
  const [full, nolib, libs] = [unpruned.get("full"), unpruned.get("nolib"), unpruned.get("libs")];
  const coverage: LoginCoverage[][] = [];
  if (full) coverage.push(await tryLogin(full, provenance, findings));
  if (nolib && libs)
    coverage.push(
      await tryLogin(
        new Map([...libs, ...nolib]),
        { ...provenance, librariesApart: (provenance.unfetched?.length ?? 0) > 0 },
        findings,
      ),
    );
  else if (nolib && !full) coverage.push(await tryLogin(nolib, { ...provenance, librariesApart: true }, findings));
  return coverage[0] ?? [];
}

/** Adds to `findings` what would fail to load in each variant, before any merging. */
export async function checkVariants(trees: VariantTrees, context: CheckContext): Promise<LoginCoverage[]> {
  const { recipe, provenance, findings } = context;
  if (!isChecked(recipe)) return [];
  for (const [variant, tree] of trees) {
    recipe.options.onProgress?.(`Checking the ${variant} package`);
    await checkTree(tree, provenanceFor(variant, provenance, trees), findings);
  }
  return tryInstallations(context);
}

/** Adds only errors: warnings were given for the sources, where they can be mended. */
export async function checkMergedVariants(
  trees: VariantTrees,
  { recipe, provenance, findings }: CheckContext,
): Promise<void> {
  if (!isChecked(recipe)) return;
  for (const [variant, tree] of trees) {
    const apart = new Findings(recipe.project.root, recipe.severities);
    const found = await checkTree(tree, { ...provenanceFor(variant, provenance, trees), repeatsCode: true }, apart);
    // Merging parts a line from the comment that silenced it.
    for (const finding of found.filter(isError)) if (!findings.hasSilenced(finding.code)) findings.include(finding);
  }
}
