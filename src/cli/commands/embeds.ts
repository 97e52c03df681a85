import { structuredPatch } from "diff";
import { type FileChange, planEmbeds, untrackedEmbeds, writeEmbeds } from "../../embeds/plan.js";
import type { ProjectOptions } from "../../package/options.js";
import { decodeByteString } from "../../tree/text.js";
import type { TreeFile } from "../../tree/tree.js";
import { count, displayPath, note, noteProblem, print, resultColors, warn } from "../output.js";

const { bold, cyan, green, red } = resultColors;

const quotedPath = (path: string): string => displayPath(path).replace(/^.*\s.*$/, '"$&"');

function printDiff({ path, before, after }: FileChange): void {
  const textOf = (file: TreeFile | undefined): string => decodeByteString(file?.text() ?? "").replace(/\r\n?/g, "\n");
  const name = displayPath(path);
  print(bold(`--- ${before ? name : "/dev/null"}\n+++ ${name}`));
  const { hunks } = structuredPatch(name, name, textOf(before), textOf(after), "", "", { context: 3 });
  for (const { oldStart, oldLines, newStart, newLines, lines } of hunks) {
    print(cyan(`@@ -${oldLines === 0 ? oldStart - 1 : oldStart},${oldLines} +${newStart},${newLines} @@`));
    for (const line of lines) print(line.startsWith("+") ? green(line) : line.startsWith("-") ? red(line) : line);
  }
}

export async function runEmbeds(flags: ProjectOptions & { write?: boolean }): Promise<void> {
  const changes = await (flags.write ? writeEmbeds : planEmbeds)({ ...flags, onWarning: warn });
  if (changes.length === 0) return note("There are no library lines to move.");
  changes.forEach(printDiff);
  if (!flags.write) return note("Nothing was changed. Run again with --write to apply this.");
  note(`Wrote ${count(changes.length, "file")}.`);
  const untracked = await untrackedEmbeds(changes);
  if (untracked)
    noteProblem(
      `A release takes only tracked files, so run: ${untracked.client} add ${untracked.paths.map(quotedPath).join(" ")}`,
    );
}
