import type { Warning } from "../errors.js";
import { isDoubt } from "../publish/doubts.js";
import { isFailure, type SiteResult } from "../publish/site.js";
import { displayPath, noteProblem, print, reportError, resultColors, warn, workflowCommand } from "./output.js";

export const OUTCOMES: Readonly<Record<SiteResult["status"], string>> = {
  uploaded: "uploaded",
  "already-uploaded": "already uploaded",
  planned: "would upload",
  skipped: "skipped",
  failed: "failed",
  unconfirmed: "may or may not have arrived",
};

function describe(result: SiteResult): string {
  const { status, files, gameVersions, url, reason } = result;
  if (isFailure(result)) return resultColors.red(OUTCOMES[status]);
  if (status === "skipped") return resultColors.dim(`${OUTCOMES[status]}: ${reason}`);
  const games = gameVersions.length ? ` (${gameVersions.join(", ")})` : "";
  return `${resultColors.green(OUTCOMES[status])} ${files.join(", ")}${games} to ${url}`;
}

/** Prints a warning. Under GitHub Actions, a doubt about the release is an annotation too. */
export function warnOfRelease(warning: Warning): void {
  warn(warning);
  if (!process.env.GITHUB_ACTIONS || !isDoubt(warning)) return;
  const { code, file, message, fix } = warning;
  workflowCommand("warning", { file: file && displayPath(file), title: code }, `${message}. ${fix}`);
}

/** Notes that an earlier site gets too are shown once. */
function printPreview({ preview }: SiteResult, earlier: readonly SiteResult[]): void {
  if (!preview) return;
  const lines = (notes: string): string =>
    notes
      .trimEnd()
      .replace(/^|\r*\n|\r/g, "\n    ")
      .replace(/ +$/gm, "");
  const twin = earlier.find((other) => other.preview?.notes === preview.notes);
  print(`  Release type: ${preview.releaseType ?? "the site has no types"}`);
  print(`  Game versions: ${preview.gameVersions.join(", ")}`);
  if (!preview.notes?.trim()) print("  Notes: none");
  else print(`  Notes:${twin ? ` the same as for ${twin.title}` : lines(preview.notes)}`);
}

/** Prints the warnings and errors alone, on stderr. Returns false if any site failed. */
export function reportUploadFaults(results: readonly SiteResult[]): boolean {
  for (const result of results) {
    const { title, warnings, reason, fix } = result;
    for (const message of warnings) warn({ message: `${title}: ${message}` });
    if (isFailure(result)) reportError({ message: `${title}: ${reason}`, fix });
  }
  if (results.some(({ status }) => status === "failed")) {
    noteProblem("To finish the release, run addonsmith publish. It skips the sites that are done.");
  }
  return !results.some(isFailure);
}

/** Prints how each site fared. Returns false if any failed. */
export function printUploads(results: readonly SiteResult[]): boolean {
  const known = results.filter(({ url }) => url !== undefined);
  if (known.some(({ status, preview }) => status !== "skipped" || preview)) {
    const width = Math.max(...known.map(({ title }) => title.length));
    for (const [index, result] of known.entries()) {
      print(`${result.title.padEnd(width)}  ${describe(result)}`);
      printPreview(result, known.slice(0, index));
    }
  } else if (known.length > 0) {
    noteProblem(`Not uploaded to ${known.map(({ title, reason }) => `${title} (${reason})`).join(", ")}.`);
  }
  return reportUploadFaults(results);
}
