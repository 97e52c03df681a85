import { join } from "node:path";
import type { MergeMode } from "../../merge/modes.js";
import { BACKUP_FOLDER } from "../../optimize/backups.js";
import { optimizeAddons, restoreAddons } from "../../optimize/optimize.js";
import type { AddonPlan } from "../../optimize/plan.js";
import { count, displayPath, noteProblem, print, resultColors, showProgress, warn } from "../output.js";

export interface OptimizeFlags {
  readonly merge?: MergeMode;
  readonly write?: boolean;
  readonly restore?: boolean;
}

function printAddon({ name, files, pruned, backup }: AddonPlan): void {
  const removed = files.filter(({ after }) => after === null).length;
  const added = files.filter(({ before }) => before === null).length;
  const changes = [
    ...(pruned.length > 0 ? [`${count(pruned.length, "reference")} to absent files pruned`] : []),
    ...(removed > 0 ? [`${count(removed, "file")} ${added > 0 ? `merged into ${added}` : "no longer needed"}`] : []),
  ];
  print(`${resultColors.bold(name)}: ${changes.join(", ") || "back to its original files"}`);
  for (const { file, line, written } of pruned) print(resultColors.dim(`  ${file}:${line}: ${written}`));
  if (backup?.state === "outdated")
    print(`  It was updated since its last backup, which moves to ${BACKUP_FOLDER}/outdated.`);
}

async function restore(root: string): Promise<void> {
  const { restored, outdated } = await restoreAddons(root);
  for (const { addon, backup } of outdated) {
    warn({
      message: `${addon} was updated, edited or removed since, so it is left as it is`,
      fix: `Its earlier files are in ${displayPath(backup)}. Delete that folder if you do not need them.`,
    });
  }
  print(restored.length > 0 ? `Restored ${count(restored.length, "addon")}.` : "Nothing to restore.");
}

export async function runOptimize(root: string, flags: OptimizeFlags): Promise<void> {
  if (flags.restore) return restore(root);
  showProgress("Reading the addons");
  const plan = await optimizeAddons(root, { ...flags, onAddon: (name) => showProgress(`Writing ${name}`) });
  for (const [name, reason] of plan.leftAlone) noteProblem(`${name} is left alone: ${reason}.`);
  for (const warning of plan.warnings) warn(warning);
  if (plan.addons.length === 0) {
    print(`Nothing to do${plan.done.length > 0 ? `: ${count(plan.done.length, "addon")} already optimized` : ""}.`);
    return;
  }
  for (const addon of plan.addons) printAddon(addon);
  for (const { flavour, before, after } of plan.opened) print(`Files opened (${flavour}): ${before} -> ${after}`);
  const addons = count(plan.addons.length, "addon");
  print(
    flags.write
      ? `Changed ${addons}. The originals are in ${displayPath(join(root, BACKUP_FOLDER))}; --restore brings them back.`
      : `This is a preview. Add --write to change ${addons}.`,
  );
}
