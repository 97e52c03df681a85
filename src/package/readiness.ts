import { InputError, type Warning } from "../errors.js";
import { isPriceInput } from "../prices/setting-inputs.js";
import type { Environment } from "../project/secrets/environment.js";
import { notesMissing, uncommittedEdits } from "../publish/doubts.js";
import type { Release } from "../publish/release.js";
import { isHidden } from "../tree/ownership.js";
import { treePathOf } from "../tree/paths.js";
import type { Ingredients } from "./ingredients.js";
import type { Recipe } from "./recipe.js";
import { selectionOf } from "./selection.js";

/* What is asked of a release, beside the check, before anything is written. */

/** The uncommitted edits, if the build bears a tag's name and so should be what the tag holds. */
export async function editsUnderTag({ project, history, version, options }: Recipe): Promise<string[]> {
  return (version === history?.tag && !options.skipCopy && (await project.checkout?.editedPaths())) || [];
}

/** Edits that cannot reach the package do not count. */
export function warnOfEdits(recipe: Recipe, { externals, generated }: Ingredients, paths: readonly string[]): void {
  const { pkgmeta, root } = recipe.project;
  const { isLeftOut } = selectionOf(recipe);
  const settings = [treePathOf(pkgmeta.file, root), pkgmeta.manualChangelog?.path];
  const isInput = (path: string): boolean => settings.includes(path) || isPriceInput(pkgmeta.prices?.value, path);
  const isReplaced = (path: string): boolean => generated.has(path) || externals.some(({ files }) => files.has(path));
  const edited = paths.filter((path) => isInput(path) || !(isHidden(path) || isLeftOut(path) || isReplaced(path)));
  if (edited.length > 0) recipe.warn(uncommittedEdits(recipe.version, edited.sort()));
}

export function isUploading({ options }: Recipe, { zips }: Release): boolean {
  const hasAddonZip = zips.some(({ variant }) => variant !== "libs");
  return options.upload === true && hasAddonZip && (!options.offline || options.dryRun === true);
}

/**
 * Warns of what the uploads would lack, and refuses a release without its notes. Returns the sites' own warnings, which
 * are reported with their results.
 */
export async function reviewUploads(recipe: Recipe, release: Release, environment: Environment): Promise<Warning[]> {
  const { options, project, warn } = recipe;
  const missing = notesMissing(release, project.root);
  // Everyday builds between two releases are not expected to have notes.
  const isRelease = release.tag !== undefined || release.releaseType !== "alpha";
  if (!isUploading(recipe, release)) {
    if (missing && isRelease) warn(missing);
    if (options.upload && options.offline && release.zips.length > 0 && Object.keys(environment.tokens).length > 0)
      warn({ message: "nothing is uploaded with --offline", fix: "Run addonsmith publish later." });
    return [];
  }
  const { hasUploads, planUploads, uploadDoubts } = await import("../publish/plan.js");
  const plan = planUploads(release, {}, { environment, skipCurseForge: options.skipCurseforge === true });
  if (missing && (isRelease || hasUploads(plan) || options.dryRun)) throw new InputError(missing.message, missing);
  uploadDoubts(release, plan).forEach(warn);
  return plan.flatMap(({ site, result }) =>
    result.warnings.map((message) => ({ message: `${site.title}: ${message}` })),
  );
}
