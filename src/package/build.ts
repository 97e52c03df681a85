import { join } from "node:path";
import { FLAVOURS, flavourOfInterface } from "../addon/flavours.js";
import type { Finding } from "../check/finding.js";
import { compileAhead } from "../check/rules/lua/chunks.js";
import type { Warning } from "../errors.js";
import { type ReleaseType, shortHistoryWarning } from "../project/vcs/checkout.js";
import { saveBbcodeCopy } from "../publish/bbcode-copy.js";
import { recordBuild } from "../publish/record.js";
import type { Release, ReleaseZip, Variant } from "../publish/release.js";
import type { SiteResult } from "../publish/site.js";
import { Compressor } from "../tree/compressor.js";
import { extensionOf } from "../tree/paths.js";
import { topFolders } from "../tree/tree.js";
import type { LoginCoverage } from "../trial/coverage.js";
import { outputFolders } from "./assemble.js";
import { describeRelease } from "./describe-release.js";
import { gatherIngredients, type Ingredients } from "./ingredients.js";
import type { Library } from "./libraries.js";
import { parseNameTemplates } from "./names.js";
import { collectingWarnings, type PackageOptions } from "./options.js";
import { type FilesOpened, type Plan, type Pruned, planBuild } from "./plan.js";
import { editsUnderTag, isUploading, reviewUploads, warnOfEdits } from "./readiness.js";
import { prepareRecipe, type Recipe } from "./recipe.js";
import type { ReadyListener } from "./steps/text.js";
import { StrictError } from "./strict.js";
import { requireSafeOutput, writeOutput } from "./write.js";

export interface BuiltVariant {
  readonly variant: Variant;
  readonly name: string;
  readonly label: string;
  /** Null with `skipZip`. */
  readonly path: string | null;
  /** Null if no zip was written. */
  readonly size: number | null;
  readonly sha256: string | null;
  readonly folders: readonly string[];
  readonly files: number;
  readonly flavours: readonly string[];
  /** How many files each client opens. Empty unless merged. */
  readonly opened: readonly FilesOpened[];
}

/** Also what `package --json` prints. */
export interface PackageResult {
  readonly package: string;
  readonly version: string;
  readonly releaseType: ReleaseType;
  /** Findings' files are relative to this. */
  readonly root: string;
  readonly releaseDir: string;
  readonly dryRun: boolean;
  readonly zips: readonly BuiltVariant[];
  /** Empty unless a nolib or libs variant was built. Players must install those that are not kept. */
  readonly libraries: readonly Library[];
  readonly librariesDetected: boolean;
  readonly pruned: readonly Pruned[];
  readonly findings: readonly Finding[];
  /** How much of the trial login ran, on each client. Empty without the check. */
  readonly login: readonly LoginCoverage[];
  readonly warnings: readonly Warning[];
  readonly uploads: readonly SiteResult[];
}

function describeVariants(
  { interfaces, releaseDir, options }: Recipe,
  plan: Plan,
  written: readonly ReleaseZip[],
): BuiltVariant[] {
  const flavours = FLAVOURS.filter((flavour) => interfaces.map(flavourOfInterface).includes(flavour)).map(
    ({ id }) => id,
  );
  return plan.variants.map(({ variant, name, label, tree, opened }) => {
    const { size = null, sha256 = null } = written.find((zip) => zip.variant === variant) ?? {};
    const path = options.skipZip ? null : join(releaseDir, name);
    return { variant, name, label, path, size, sha256, folders: topFolders(tree), files: tree.size, flavours, opened };
  });
}

async function upload(recipe: Recipe, { environment }: Ingredients, release: Release): Promise<SiteResult[]> {
  if (!isUploading(recipe, release)) return [];
  const { publishRelease } = await import("../publish/publish.js");
  const { options, releaseDir } = recipe;
  const { dryRun = false, skipCurseforge: skipCurseForge = false, strict, onProgress } = options;
  return publishRelease(release, { releaseDir, environment, dryRun, skipCurseForge, strict, onProgress });
}

export async function runBuild(
  recipe: Recipe,
  warnings: readonly Warning[],
): Promise<{ result: PackageResult; release: Release }> {
  const { options, releaseDir, packageName, version, releaseType, history, project } = recipe;
  const templates = parseNameTemplates(options.name);
  await requireSafeOutput(recipe, outputFolders(recipe));
  if (project.checkout && history?.shallow) recipe.warn(shortHistoryWarning(project.checkout.kind));
  options.onProgress?.(`Packaging ${packageName} ${version}`);
  const compressor = new Compressor();
  const compile: ReadyListener = (file, path) => {
    if (options.check !== false && extensionOf(path) === ".lua") compileAhead(file);
  };
  const compileAndCompress: ReadyListener = (file, path) => {
    compile(file, path);
    if (!options.dryRun && !options.skipZip) void compressor.compressed(file);
  };
  try {
    const [ingredients, edits] = await Promise.all([
      gatherIngredients(recipe, recipe.merge ? compile : compileAndCompress),
      editsUnderTag(recipe),
    ]);
    warnOfEdits(recipe, ingredients, edits);
    const plan = await planBuild(recipe, ingredients, templates, compileAndCompress);
    const stopIfStrict = (): void => {
      if (options.strict && plan.findings.length + warnings.length > 0)
        throw new StrictError(plan.findings, warnings, project.root);
    };
    const planned = await describeRelease(recipe, ingredients, plan);
    const ofSites = await reviewUploads(recipe, planned, ingredients.environment);
    if (options.strict) ofSites.forEach(recipe.warn);
    stopIfStrict();

    const written = options.dryRun ? [] : await writeOutput(recipe, plan, compressor);
    const release = options.dryRun ? planned : { ...planned, zips: written };
    if (!options.dryRun) await saveBbcodeCopy(releaseDir, release, recipe.warn);
    // Writing has warnings of its own.
    stopIfStrict();
    if (written.some(({ variant }) => variant !== "libs"))
      await recordBuild(releaseDir, release, { skipCurseForge: options.skipCurseforge === true });
    const result: PackageResult = {
      package: packageName,
      version,
      releaseType,
      root: project.root,
      releaseDir,
      dryRun: options.dryRun === true,
      zips: describeVariants(recipe, plan, written),
      libraries: plan.libraries?.libraries ?? [],
      librariesDetected: plan.libraries?.detected ?? false,
      pruned: plan.pruned,
      findings: plan.findings,
      login: plan.login,
      warnings,
      uploads: await upload(recipe, ingredients, release),
    };
    return { result, release };
  } finally {
    compressor.close();
  }
}

/** Builds, checks and zips an addon. Throws CheckError if it would not load, and InputError for other bad input. */
export async function packageAddon(given: PackageOptions = {}): Promise<PackageResult> {
  const options = collectingWarnings(given);
  return (await runBuild(await prepareRecipe(options, "release"), options.warnings)).result;
}
