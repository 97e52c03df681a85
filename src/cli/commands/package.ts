import { availableParallelism } from "node:os";
import { CheckError, type Finding, isError } from "../../check/finding.js";
import { UsageError } from "../../errors.js";
import { startCompiler } from "../../lua/compiler.js";
import { type BuiltVariant, type PackageResult, runBuild } from "../../package/build.js";
import { collectingWarnings, type PackageOptions } from "../../package/options.js";
import { prepareRecipe, type Recipe } from "../../package/recipe.js";
import { StrictError } from "../../package/strict.js";
import { tagOfWorkflow } from "../../project/vcs/open.js";
import { isForeignTag } from "../../project/vcs/tags.js";
import type { Variant } from "../../publish/release.js";
import { nearest } from "../../suggest.js";
import { ciSkipReason, reportToActions } from "../ci.js";
import { annotate, fromHere, showFindings } from "../findings.js";
import { describeLogin } from "../login.js";
import {
  count,
  displayPath,
  formatSize,
  note,
  noteProblem,
  print,
  printJson,
  reportProgress,
  resultColors,
} from "../output.js";
import { printUploads, reportUploadFaults, warnOfRelease } from "../uploads.js";

export interface PackageFlags extends Omit<PackageOptions, "variants"> {
  readonly variants?: string;
  readonly nolib?: boolean;
  readonly skipUpload?: boolean;
  readonly json?: boolean;
}

const SHOWN_OF_A_KIND = 10;

function optionsFrom({ variants, nolib, skipUpload, ...rest }: PackageFlags): PackageOptions {
  return {
    ...rest,
    variants: nolib
      ? ["nolib"]
      : (variants?.split(",").map((name) => name.trim().toLowerCase()) as Variant[] | undefined),
    skipExternals: rest.skipExternals || nolib,
    upload: !skipUpload,
    onProgress: reportProgress,
    onWarning: warnOfRelease,
  };
}

function describeZip(
  { path, size, files, flavours, folders }: BuiltVariant,
  { releaseDir, dryRun }: PackageResult,
): string {
  const where = path === null ? `${displayPath(releaseDir)} (${folders.join(", ")})` : displayPath(path);
  const facts = [...(size === null ? [] : [formatSize(size)]), count(files, "file"), flavours.join(", ")];
  return `${dryRun ? "Would write " : ""}${resultColors.bold(where)}  ${facts.join("  ")}`;
}

function printResult(result: PackageResult): void {
  const { zips, libraries, librariesDetected, pruned } = result;
  const names = (kept: boolean): string =>
    [
      ...new Set(libraries.filter((library) => library.kept === kept).map(({ name, addon }) => (kept ? name : addon))),
    ].join(", ");
  for (const { file, line, written } of pruned) print(`Pruned ${written} from ${file}:${line}`);
  if (librariesDetected && libraries.length > 0)
    print(`Libraries found: ${libraries.map(({ path }) => path).join(", ")}`);
  for (const zip of zips.filter(({ path }, index) => path !== null || index === 0)) {
    print(describeZip(zip, result));
    for (const { flavour, before, after } of zip.opened)
      print(`  ${flavour}: ${count(before, "file")} opened before merging, ${after} after`);
    if (zip.variant === "nolib" && names(false)) print(`  Players must install: ${names(false)}`);
    if (zip.variant === "nolib" && names(true)) print(`  Still embedded: ${names(true)}`);
  }
  if (result.dryRun && !result.uploads.some(({ preview }) => preview))
    print(`Version ${result.version}, release type: ${result.releaseType}`);
}

/** release.sh ignores a stray word, but here it is more likely a mistyped command, and must not start a release. */
function refuseStrayArgument(argument: string, commands: readonly string[]): never {
  const near = nearest(argument, commands);
  throw new UsageError(`"${argument}" is not a command`, {
    fix: near ? `Did you mean "${near}"?` : "To package another folder, name it with -t. --help lists the commands.",
  });
}

/** In a repository of several addons, one's tag may start the workflows of all. */
function skipReason({ history, project, packageName, options }: Recipe): string | undefined {
  const tag = tagOfWorkflow();
  const isForAnother = tag !== undefined && options.projectVersion === undefined && isForeignTag(tag, project.tagRule);
  return isForAnother
    ? `The tag ${tag} is not one of ${packageName}'s, so it is not packaged.`
    : ciSkipReason(history?.tag);
}

/** Shows the first few findings of each kind, and counts the others. */
function reportFindings(findings: readonly Finding[], root: string): void {
  const seen = new Map<string, number>();
  const shown = findings.filter(({ code }) => {
    seen.set(code, (seen.get(code) ?? 0) + 1);
    return (seen.get(code) ?? 0) <= SHOWN_OF_A_KIND;
  });
  showFindings(shown, root, "diagnostics");
  const rest = [...seen].filter(([, amount]) => amount > SHOWN_OF_A_KIND);
  const amounts = rest.map(([code, amount]) => `${amount - SHOWN_OF_A_KIND} more ${code}`);
  if (rest.length > 0) noteProblem(`Not shown: ${amounts.join(", ")}. --json lists them all.`);
  annotate(findings, root);
}

/** Warnings are printed all through a build, by its steps, the check and the uploads. */
function reportWarningTotal(findings: readonly Finding[], others: readonly unknown[]): void {
  const total = findings.filter((finding) => !isError(finding)).length + others.length;
  if (total > 0) note(`${count(total, "warning")} in all`);
}

export async function runPackage(
  flags: PackageFlags,
  stray: string | undefined,
  commands: readonly string[],
): Promise<void> {
  if (stray) refuseStrayArgument(stray, commands);
  const options = collectingWarnings(optionsFrom(flags));
  // More deflating threads than spare cores would only slow this one down.
  process.env.UV_THREADPOOL_SIZE ??= String(Math.max(2, availableParallelism() - 1));
  if (options.check) startCompiler();
  try {
    const recipe = await prepareRecipe(options, "release");
    const skipped = skipReason(recipe);
    if (skipped) return flags.json ? printJson({ skipped, zips: [], findings: [] }) : noteProblem(skipped);

    const { result, release } = await runBuild(recipe, options.warnings);
    const { root, releaseDir, uploads } = result;
    reportFindings(result.findings, root);
    if (flags.json) printJson(result);
    else {
      describeLogin(result.login, root).forEach(note);
      printResult(result);
    }
    if (!(flags.json ? reportUploadFaults(uploads) : printUploads(uploads))) process.exitCode = 1;
    reportWarningTotal(result.findings, [...result.warnings, ...uploads.flatMap(({ warnings }) => warnings)]);
    if (result.dryRun) return;
    const findings = result.findings.map((finding) => fromHere(finding, root));
    reportToActions({
      release,
      releaseDir,
      previousVersion: recipe.history?.previousTag,
      commit: recipe.history?.commit,
      findings,
      uploads,
    });
  } catch (error) {
    if (!(error instanceof CheckError || error instanceof StrictError)) throw error;
    reportFindings(error.findings, error.root);
    reportWarningTotal(error.findings, options.warnings);
    if (flags.json) printJson({ root: error.root, zips: [], findings: error.findings, warnings: options.warnings });
    throw error;
  }
}
