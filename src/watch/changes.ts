import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { watch } from "chokidar";
import { asInputError, errorCode, InputError } from "../errors.js";
import { findRepository } from "../project/vcs/open.js";
import { isInsideFolder, treePathOf } from "../tree/paths.js";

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
async function* changesIn(paths: string[], ignored: (path: string) => boolean): AsyncGenerator<Batch> {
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
    await new Promise<void>((ready) => watcher.once("ready", ready));
    yield { changed: [], isOvertaken };
    for (;;) {
      if (pending.size === 0 && !fault) {
        await new Promise<void>((woken) => {
          wake = woken;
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

/** The changes in an addon's folder, but for what is hidden or lies in `outputs`, and those of the files in `also`. */
export function changesInAddon(
  root: string,
  { also, outputs = [] }: { also: readonly string[]; outputs?: readonly string[] },
): AsyncGenerator<Batch> {
  const inner = outputs.filter((folder) => isInsideFolder(folder, root));
  const isIgnored = (path: string): boolean =>
    !also.some((file) => isInsideFolder(file, path)) &&
    (/(^|\/)\.[^.]|^node_modules$/.test(treePathOf(path, root)) ||
      inner.some((folder) => isInsideFolder(path, folder)));
  return changesIn([root, ...also.filter((file) => !isInsideFolder(file, root))], isIgnored);
}

const TRACKED_LISTS = { git: "index", hg: "dirstate", svn: "wc.db" } as const;

/** The file that changes when another is put under version control, if there is a repository. */
export function trackedListOf(root: string): string[] {
  const repository = findRepository(root);
  if (!repository) return [];
  const { top, kind } = repository;
  const store = join(top, `.${kind}`);
  // In a git worktree or submodule, a file says where the store is.
  const elsewhere = statSync(store).isFile() ? /^gitdir: (.*)/.exec(readFileSync(store, "utf8"))?.[1] : undefined;
  return [join(resolve(top, elsewhere ?? store), TRACKED_LISTS[kind])];
}
