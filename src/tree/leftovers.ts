import { randomBytes } from "node:crypto";
import { readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { errorCode } from "../errors.js";

/* Whatever a run keeps on disk only while it works has a tag in its name, which tells whether that run is still alive. */

/** `PID-RANDOM`. The random part of a newer tag starts with the thread. */
export const TAG = /\d+-\w+/;
const TEMPORARY = new RegExp(`^\\.addonsmith-(${TAG.source})\\.tmp$`);
const EARLIER_TEMPORARY = /^\.(.+)\.(\d+-[a-z0-9]{6})\.tmp$/;

const held = new Set<string>();

function newTag(): string {
  return `${process.pid}-${threadId}_${randomBytes(4).toString("hex")}`;
}

/** A tag for work that goes on across an `await`. It counts as alive until it is released. */
export function holdTag(): { tag: string; release: () => void } {
  const tag = newTag();
  held.add(tag);
  return { tag, release: () => void held.delete(tag) };
}

export function isAlive(tag: string): boolean {
  const pid = Number.parseInt(tag, 10);
  // In a container every run may have the same process id.
  if (pid === process.pid) return held.has(tag) || Number(/-(\d+)_/.exec(tag)?.[1] ?? threadId) !== threadId;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

/** An unused hidden name in `folder`, for a file that is gone again before the next `await`. */
export function temporaryIn(folder: string): string {
  return join(folder, `.addonsmith-${newTag()}.tmp`);
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "")) return [];
    throw error;
  }
}

/** For tidying up, which must not hide the error that led to it. A later run removes what this could not. */
export function discard(path: string, { recursive = false } = {}): void {
  try {
    rmSync(path, { force: true, recursive, maxRetries: 3 });
  } catch {}
}

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, or is gone.
  }
}

/**
 * Removes the temporary files that stopped runs left in `folder`. The first release named them `.NAME.TAG.tmp`, which
 * anyone might, so those go only if they are for one of `names`.
 */
export function clearLeftovers(folder: string, names: readonly string[] = []): void {
  for (const entry of namesIn(folder).filter((name) => name.endsWith(".tmp"))) {
    const [, name = "", earlierTag] = EARLIER_TEMPORARY.exec(entry) ?? [];
    const tag = TEMPORARY.exec(entry)?.[1] ?? (names.includes(name) ? earlierTag : undefined);
    if (tag && !isAlive(tag)) discard(join(folder, entry));
  }
}
