import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { watch } from "chokidar";
import { asInputError, errorCode, InputError } from "../errors.js";

/** An editor's save is several events. */
const SETTLE_MS = 15;
/** chokidar drops a change that follows another within 50 ms, so each changed file is looked at again after that. */
const SECOND_LOOK_MS = 80;

/** Long enough for the watcher to look at a file that the system has told it of. */
const NOTICE_MS = 5;

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}

function describeFault(error: unknown): unknown {
  if (errorCode(error) !== "ENOSPC" && errorCode(error) !== "EMFILE") return asInputError(error) ?? error;
  return new InputError("the system allows no more watched files", {
    fix: "Raise its limit (on Linux, fs.inotify.max_user_watches), or set CHOKIDAR_USEPOLLING=1.",
  });
}

export interface Batch {
  readonly changed: readonly string[];
  /** Gives the watcher a moment, and says whether another batch waits. */
  readonly isOvertaken: () => Promise<boolean>;
}

/** Batches of changed files. The first is empty, and comes once the watch has begun. It ends only with an error. */
export async function* changesIn(paths: string[], ignored: (path: string) => boolean): AsyncGenerator<Batch> {
  const pending = new Set<string>();
  let fault: unknown;
  let wake = (): void => {};
  const note = (path: string): void => {
    pending.add(path);
    wake();
  };
  const watcher = watch(paths, { ignored, ignoreInitial: true, followSymlinks: false, atomic: false });
  watcher.on("add", note).on("change", note).on("unlink", note);
  watcher.on("error", (error) => {
    fault ??= describeFault(error);
    wake();
  });
  const isOvertaken = (): Promise<boolean> => setTimeout(NOTICE_MS).then(() => pending.size > 0);
  try {
    await new Promise<void>((resolve) => watcher.once("ready", resolve));
    yield { changed: [], isOvertaken };
    for (;;) {
      if (pending.size === 0 && !fault) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      if (fault) throw fault;
      await setTimeout(SETTLE_MS);
      const stamps = new Map(Array.from(pending, (path) => [path, stampOf(path)]));
      pending.clear();
      void setTimeout(SECOND_LOOK_MS).then(() => {
        for (const [path, stamp] of stamps) if (stampOf(path) !== stamp) note(path);
      });
      yield { changed: [...stamps.keys()], isOvertaken };
    }
  } finally {
    await watcher.close();
  }
}
