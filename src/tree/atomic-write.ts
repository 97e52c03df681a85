import { closeSync, fsyncSync, lstatSync, openSync, rmSync, type Stats, utimesSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { asInputError } from "../errors.js";
import { clearLeftovers, discard, temporaryIn } from "./leftovers.js";
import { giveTo, makeFolder, makeLike, ownerWithin } from "./permissions.js";
import { keepSpare, putBack, renamePatiently, undoingOnFailure } from "./rename.js";

export type Contents = string | Uint8Array;

export interface WriteOptions {
  /** A file whose owner, mode and times are taken. Default: the owner and mode of the file that is replaced. */
  readonly like?: Stats | undefined;
  /** Flush before renaming, so that a power cut cannot leave an empty file. For what cannot be generated again. */
  readonly durable?: boolean;
  /** The folder for temporary files, on the same file system. Default: each file's own. */
  readonly via?: string;
}

/** Reports a fault of the file system as one of `path`, which the user knows, rather than of a temporary file. */
export function blaming<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw asInputError(error, path) ?? error;
  }
}

function stage(path: string, temporary: string, contents: Contents, { like, durable }: WriteOptions): void {
  const replaced = lstatSync(path, { throwIfNoEntry: false });
  const model = like ?? (replaced?.isFile() ? replaced : undefined);
  const descriptor = openSync(temporary, "wx", model ? 0o600 : 0o666);
  try {
    writeFileSync(descriptor, contents);
    if (durable) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  if (like) utimesSync(temporary, like.atime, like.mtime);
  if (model) makeLike(temporary, model);
  else giveTo(temporary, ownerWithin(dirname(path)));
}

/** Removes what stopped runs left beside these files. Writing them does so too. */
export function clearLeftoversBeside(paths: Iterable<string>): void {
  const names = new Map<string, string[]>();
  for (const path of paths) {
    const siblings = names.get(dirname(path)) ?? [];
    names.set(dirname(path), siblings);
    siblings.push(basename(path));
  }
  for (const [folder, siblings] of names) clearLeftovers(folder, siblings);
}

/**
 * Replaces all of the files or, on an error, none. All are staged before the first is renamed, and they are renamed in
 * order, so a kill leaves each file whole, and the first few new. A link is replaced, not followed.
 */
export function writeFilesAtomically(files: Iterable<readonly [string, Contents]>, options: WriteOptions = {}): void {
  const temporaries: string[] = [];
  const temporaryFor = (path: string): string => {
    const temporary = temporaryIn(options.via ?? dirname(path));
    temporaries.push(temporary);
    return temporary;
  };
  const steps = Array.from(files, ([path, contents]) => ({ path, contents, temporary: temporaryFor(path) }));
  if (options.via) clearLeftovers(options.via);
  else clearLeftoversBeside(steps.map(({ path }) => path));
  try {
    for (const { path, contents, temporary } of steps) {
      blaming(path, () => {
        makeFolder(dirname(path));
        stage(path, temporary, contents, options);
      });
    }
    undoingOnFailure((undo) => {
      for (const [index, { path, temporary }] of steps.entries()) {
        blaming(path, () => {
          const mayBeUndone = index < steps.length - 1;
          const spare = mayBeUndone && lstatSync(path, { throwIfNoEntry: false }) ? temporaryFor(path) : undefined;
          if (spare) keepSpare(path, spare);
          renamePatiently(temporary, path);
          undo.push(() => (spare ? putBack(spare, path) : rmSync(path)));
        });
      }
    });
    temporaries.splice(0, steps.length);
  } finally {
    for (const temporary of temporaries) discard(temporary);
  }
}

/** Replaces the file whole or not at all, creating its folder if need be. */
export function writeFileAtomically(path: string, contents: Contents, options?: WriteOptions): void {
  writeFilesAtomically([[path, contents]], options);
}
