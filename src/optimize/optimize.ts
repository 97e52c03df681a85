import { readdirSync } from "node:fs";
import type { MergeMode } from "../merge/modes.js";
import { removeIfEmpty } from "../tree/leftovers.js";
import { withLock } from "../tree/lock.js";
import { Backups } from "./backups.js";
import { type Plan, planOptimization } from "./plan.js";

export interface OptimizeOptions {
  readonly merge?: MergeMode | undefined;
  readonly write?: boolean | undefined;
  readonly onAddon?: (name: string) => void;
}

export interface Restoration {
  readonly restored: readonly string[];
  /** Addons that were updated, edited or removed since, and where their backups still are. */
  readonly outdated: readonly { readonly addon: string; readonly backup: string }[];
}

const LOCK = { purpose: "optimize", doing: "at work on these addons", earlierName: /^(\d+)\.lock$/ };

async function changing<T>(root: string, work: (backups: Backups) => Promise<T> | T): Promise<T> {
  // Fails for a mistyped path, which the lock would otherwise create.
  readdirSync(root);
  const backups = new Backups(root);
  try {
    return await withLock(backups.folder, LOCK, async () => {
      backups.tidy();
      try {
        return await work(backups);
      } finally {
        backups.tidy();
      }
    });
  } finally {
    removeIfEmpty(backups.folder);
  }
}

/** Prunes, and on request merges, the addons in a player's AddOns folder. Without `write` it only plans. */
export function optimizeAddons(root: string, { merge, write, onAddon }: OptimizeOptions = {}): Promise<Plan> {
  if (!write) return planOptimization(root, new Backups(root), merge);
  return changing(root, async (backups) => {
    const plan = await planOptimization(root, backups, merge);
    for (const { name, files, backup } of plan.addons) {
      onAddon?.(name);
      if (backup?.state === "outdated") backups.setAside(name);
      else if (backup) backups.restore(backup);
      const contentsOf = (path: string): Buffer => plan.tree.get(`${name}/${path}`)?.read() ?? Buffer.alloc(0);
      if (files.length > 0) backups.apply(name, files, contentsOf);
    }
    return plan;
  });
}

export function restoreAddons(root: string): Promise<Restoration> {
  return changing(root, (backups) => {
    const all = backups.list();
    const current = all.filter(({ state }) => state !== "outdated");
    for (const backup of current) backups.restore(backup);
    return {
      restored: current.map(({ addon }) => addon),
      outdated: all
        .filter(({ state }) => state === "outdated")
        .map(({ addon }) => ({ addon, backup: backups.folderOf(addon) })),
    };
  });
}
