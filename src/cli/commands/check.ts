import { isError } from "../../check/finding.js";
import { type CheckResult, checkAddon } from "../../inspect/check-addon.js";
import type { CheckOptions } from "../../inspect/check-inspection.js";
import { startCompiler } from "../../lua/compiler.js";
import { collectingWarnings } from "../../package/options.js";
import { describeChanges, summaryOf } from "../check-summary.js";
import { annotate, News, showFindings } from "../findings.js";
import { describeLogin } from "../login.js";
import { describeOutdatedData } from "../outdated-data.js";
import { note, noteProblem, print, printJson, reportError, timeOfDay, warn, workflowCommand } from "../output.js";

interface CheckFlags extends CheckOptions {
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly watch?: boolean;
}

function printDetails({ findings, login, root, since, outdatedGameData }: CheckResult): void {
  showFindings(findings, root ?? undefined, "result");
  describeLogin(login, root ?? undefined).forEach(note);
  outdatedGameData.map(describeOutdatedData).forEach(noteProblem);
  if (since) describeChanges(since).forEach(print);
}

async function runOnEachSave(target: string | undefined, flags: CheckFlags): Promise<void> {
  const { watchCheck } = await import("../../watch/watch-check.js");
  const news = new News();
  let isFirst = true;
  for await (const event of watchCheck(target, { ...flags, onProgress: note, onWarning: warn })) {
    if (event.kind === "failed") reportError(event.error);
    else if (flags.json) printJson({ ...event.result, warnings: event.warnings }, { onOneLine: true });
    else {
      const { result, warnings, milliseconds } = event;
      const arisen = new Set(news.among(result.findings));
      const shown = result.findings.filter((finding) => isError(finding) || arisen.has(finding));
      if (isFirst) printDetails(result);
      else showFindings(shown, result.root ?? undefined, "result");
      print(`${timeOfDay()} (${Math.round(milliseconds)} ms) ${summaryOf(result, warnings.length)}`);
    }
    if (isFirst) note("Watching for changes. Press Ctrl+C to stop.");
    isFirst = false;
  }
}

export async function runCheck(target: string | undefined, flags: CheckFlags): Promise<void> {
  startCompiler();
  if (flags.watch) return runOnEachSave(target, flags);
  const options = collectingWarnings({ ...flags, onProgress: note, onWarning: warn });
  const result = await checkAddon(target, options);
  const { findings } = result;
  if (flags.json) printJson({ ...result, warnings: options.warnings });
  else {
    printDetails(result);
    print(summaryOf(result, options.warnings.length));
  }
  annotate(findings, result.root ?? undefined);
  for (const outdated of process.env.GITHUB_ACTIONS ? result.outdatedGameData : [])
    workflowCommand("notice", { title: "addonsmith" }, describeOutdatedData(outdated));
  if (flags.strict ? findings.length > 0 : findings.some(isError)) process.exitCode = 1;
}
