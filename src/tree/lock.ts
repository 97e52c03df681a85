import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { InputError } from "../errors.js";
import { blaming } from "./atomic-write.js";
import { discard, holdTag, isAlive, namesIn, TAG } from "./leftovers.js";
import { makeFolder } from "./permissions.js";

export interface LockOptions {
  /** Runs in one folder collide only if they have the same purpose, a lower-case word. */
  readonly purpose: string;
  /** Ends the sentence "another addonsmith (process 7) is …". */
  readonly doing: string;
  /** How long to wait for the other run. The default only settles which of two that start together goes on. */
  readonly waitMs?: number;
  /** The names that earlier releases gave this lock, with the process id as the first group. */
  readonly earlierName?: RegExp;
}

/** Another live run's lock, if there is one. Those of stopped runs are removed. */
function findRival(
  folder: string,
  patterns: readonly RegExp[],
  own: string,
): { name: string; tag: string } | undefined {
  const locks = namesIn(folder).flatMap((name) => {
    const tag = patterns.map((pattern) => pattern.exec(name)?.[1]).find(Boolean);
    return tag && tag !== own ? [{ name, tag }] : [];
  });
  for (const { name, tag } of locks) if (!isAlive(tag)) discard(join(folder, name));
  return locks.find(({ tag }) => isAlive(tag));
}

/**
 * Runs `work` when no other run on this machine holds the same lock on `folder`, which is created if need be.
 * Each run announces itself before it looks for others, so two can never both go on.
 */
export async function withLock<T>(folder: string, options: LockOptions, work: () => Promise<T> | T): Promise<T> {
  const { purpose, doing, waitMs = 500, earlierName } = options;
  const patterns = [
    new RegExp(`^\\.addonsmith-${purpose}-(${TAG.source})\\.lock$`),
    ...(earlierName ? [earlierName] : []),
  ];
  const { tag, release } = holdTag();
  const own = join(folder, `.addonsmith-${purpose}-${tag}.lock`);
  const deadline = Date.now() + waitMs;
  try {
    for (;;) {
      blaming(folder, () => {
        makeFolder(folder);
        writeFileSync(own, "");
      });
      const rival = findRival(folder, patterns, tag);
      if (!rival) return await work();
      discard(own);
      if (Date.now() >= deadline) {
        throw new InputError(`another addonsmith (process ${Number.parseInt(rival.tag, 10)}) is ${doing}`, {
          file: join(folder, rival.name),
          fix: "Wait for it. If there is none, delete this file.",
        });
      }
      // Uneven, so that two which stepped back together do not return together.
      await setTimeout(10 + Math.random() * 50);
    }
  } finally {
    discard(own);
    release();
  }
}
