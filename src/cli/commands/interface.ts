import { join } from "node:path";
import { flavourNamed } from "../../addon/flavours.js";
import type { InterfaceEntry } from "../../interface/review.js";
import { type InterfaceOptions, type InterfaceResult, updateInterface } from "../../interface/update.js";
import { count, displayPath, print, printJson, reportProgress, resultColors, warn } from "../output.js";

export interface InterfaceFlags extends InterfaceOptions {
  readonly check?: boolean;
  readonly json?: boolean;
}

function titleOf(flavour: string | null): string {
  return flavourNamed(flavour ?? "")?.title ?? "old or unknown clients";
}

function describeChange({ flavour, before, after }: InterfaceEntry): string {
  return `${titleOf(flavour)} ${before.join(", ")} -> ${resultColors.green(after.join(", "))}`;
}

function summaryOf({ tocs, written }: InterfaceResult): string {
  if (written.length > 0) return `Updated ${written.length} of ${count(tocs.length, "TOC")}.`;
  const behind = tocs.filter((toc) => toc.behind).length;
  if (behind === 0) return `Nothing to update in ${count(tocs.length, "TOC")}.`;
  return `${behind} of ${count(tocs.length, "TOC")} ${behind === 1 ? "is" : "are"} behind. Run again with --write to update.`;
}

function printResult(result: InterfaceResult): void {
  for (const { file, entries } of result.tocs) {
    for (const entry of entries.filter(({ status }) => status === "behind")) {
      print(`${displayPath(join(result.root, file))}:${entry.line}: ${describeChange(entry)}`);
    }
  }
  const idle = result.tocs.flatMap(({ entries }) => entries).filter(({ status }) => status === "not-live");
  const titles = new Set(idle.map(({ flavour }) => titleOf(flavour)));
  if (titles.size > 0) print(resultColors.dim(`Not running, so left alone: ${[...titles].join(", ")}`));
  print(summaryOf(result));
}

export async function runInterface({ check, json, ...options }: InterfaceFlags): Promise<void> {
  const result = await updateInterface({ ...options, onProgress: reportProgress });
  result.warnings.forEach(warn);
  if (json) printJson(result);
  else printResult(result);
  if (check && result.tocs.some(({ behind }) => behind)) process.exitCode = 1;
}
