import { constants, copyFileSync, cpSync, linkSync, renameSync } from "node:fs";
import { errorCode } from "../errors.js";

/** What Windows says while a virus scanner or an indexer has the file open. */
const BUSY = ["EPERM", "EBUSY", "EACCES"];
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 320, 640, 725];

/** Tries for two seconds. */
export function renamePatiently(from: string, to: string): void {
  for (const pause of PAUSES_MS) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!BUSY.includes(errorCode(error) ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  renameSync(from, to);
}

/** Gives a file a second name, from which it can be put back after a rename has replaced it. */
export function keepSpare(path: string, spare: string): void {
  try {
    linkSync(path, spare);
  } catch {
    copyFileSync(path, spare, constants.COPYFILE_EXCL);
  }
}

/** Undoes a rename. That follows a failure, which may be that renames do not work, so a copy will do. */
export function putBack(spare: string, path: string): void {
  try {
    renamePatiently(spare, path);
  } catch (error) {
    if (!BUSY.includes(errorCode(error) ?? "")) throw error;
    cpSync(spare, path, { recursive: true, preserveTimestamps: true, verbatimSymlinks: true });
  }
}

/** Runs `change`. If it fails, the steps that it has pushed are run, last first. */
export function undoingOnFailure(change: (undo: (() => void)[]) => void): void {
  const undo: (() => void)[] = [];
  try {
    change(undo);
  } catch (error) {
    try {
      for (const step of undo.reverse()) step();
    } catch {
      // The disk is now as after a kill, from which the next run recovers. The first error is the one to report.
    }
    throw error;
  }
}
