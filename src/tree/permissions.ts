import { chmodSync, existsSync, lchownSync, mkdirSync, type Stats, statSync } from "node:fs";
import { dirname } from "node:path";

export type Owner = Pick<Stats, "uid" | "gid">;

/** Whom new files in `folder` are given to: root leaves nothing in a user's folder that the user cannot change. */
export function ownerWithin(folder: string): Owner | undefined {
  const stats = process.getuid?.() === 0 ? statSync(folder) : undefined;
  return stats?.uid ? stats : undefined;
}

export function giveTo(path: string, owner: Owner | undefined): void {
  try {
    if (owner) lchownSync(path, owner.uid, owner.gid);
  } catch {
    // Only root may give a file away, and some file systems have no owners.
  }
}

/** Gives a new file the owner and mode of the one that it replaces. */
export function makeLike(path: string, like: Stats): void {
  giveTo(path, like);
  try {
    chmodSync(path, like.mode);
  } catch {
    // Some file systems have no modes.
  }
}

/** Creates a folder and any that are missing above it. */
export function makeFolder(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  const parent = dirname(folder);
  if (parent !== folder && !existsSync(parent)) makeFolder(parent);
  mkdirSync(folder, { recursive: true });
  giveTo(folder, ownerWithin(parent));
}
