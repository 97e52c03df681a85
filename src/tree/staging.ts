import { closeSync, lstatSync, openSync, readdirSync, rmSync, type Stats, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { blaming } from "./atomic-write.js";
import { digester, digestOf } from "./authorship.js";
import { breather } from "./breather.js";
import { discard, holdTag, isAlive, namesIn, TAG } from "./leftovers.js";
import { keptPathFor, type Verdict } from "./ownership.js";
import { ancestorsOf } from "./paths.js";
import { giveTo, makeFolder, makeLike, type Owner, ownerWithin } from "./permissions.js";
import { keepSpare, putBack, renamePatiently, undoingOnFailure } from "./rename.js";
import type { FileTree } from "./tree.js";

const HOLDER = new RegExp(`^\\.staging\\.(${TAG.source})\\.tmp$`);

const statsOf = (path: string): Stats | undefined => lstatSync(path, { throwIfNoEntry: false });

/** Puts back whatever was moved from `folder` to `old` and has no successor. */
function restoreMissing(old: string, folder: string): void {
  for (const name of namesIn(old)) {
    const [spare, target] = [join(old, name), join(folder, name)];
    if (!statsOf(target)) putBack(spare, target);
    else if (statsOf(target)?.isDirectory() && statsOf(spare)?.isDirectory()) restoreMissing(spare, target);
  }
}

/** Undoes what stopped runs had half done in `folder`, and removes what they had staged. */
export function recoverStaging(folder: string): void {
  for (const name of namesIn(folder)) {
    const tag = HOLDER.exec(name)?.[1];
    if (!tag || isAlive(tag)) continue;
    restoreMissing(join(folder, name, "old"), folder);
    discard(join(folder, name), { recursive: true });
  }
}

/** Gathers new files and folders under a hidden name, and puts them in place only when all are complete. */
export class Staging {
  private readonly held = holdTag();
  private readonly holder: string;
  private readonly owner: Owner | undefined;
  private readonly names = new Set<string>();

  constructor(private readonly folder: string) {
    makeFolder(folder);
    this.holder = join(folder, `.staging.${this.held.tag}.tmp`);
    this.owner = ownerWithin(folder);
  }

  /** `fill` gives the contents, piece by piece. Returns their digest, and where the file lies until the commit. */
  async addFile(
    name: string,
    fill: (write: (bytes: Buffer) => void) => Promise<void> | void,
  ): Promise<{ staged: string; digest: string }> {
    this.names.add(name);
    const [staged, target] = this.placesOf(name);
    const digest = digester();
    const descriptor = blaming(target, () => {
      makeFolder(dirname(staged));
      return openSync(staged, "wx");
    });
    try {
      await fill((bytes) => {
        blaming(target, () => writeFileSync(descriptor, bytes));
        digest.add(bytes);
      });
    } finally {
      blaming(target, () => closeSync(descriptor));
    }
    giveTo(staged, this.owner);
    return { staged, digest: digest.end() };
  }

  /** Each of `folders` is replaced by what the tree has under that name, which may be nothing. Returns the digests. */
  async addFolders(tree: FileTree, folders: readonly string[]): Promise<Map<string, string>> {
    const breathe = breather();
    const made = new Set<string>();
    const digests = new Map<string, string>();
    for (const name of folders) this.names.add(name);
    for (const [path, file] of tree) {
      const [staged, target] = this.placesOf(path);
      blaming(target, () => {
        if (!made.has(dirname(staged))) makeFolder(dirname(staged));
        made.add(dirname(staged));
        const bytes = file.read();
        writeFileSync(staged, bytes);
        giveTo(staged, this.owner);
        digests.set(path, digestOf(bytes));
      });
      await breathe();
    }
    return digests;
  }

  /** Puts all that was added in place or, on an error, nothing. The files that stay are never touched. */
  commit({ setAside, staying }: Pick<Verdict, "setAside" | "staying">): void {
    const [stays, shared] = [new Set(staying), new Set(staying.flatMap(ancestorsOf))];
    const old = join(this.holder, "old");
    undoingOnFailure((undo) => {
      const move = (from: string, to: string): void => {
        makeFolder(dirname(to));
        renamePatiently(from, to);
      };
      const moveAway = (target: string, spare: string): void => {
        blaming(target, () => move(target, spare));
        undo.push(() => putBack(spare, target));
      };
      const clear = (path: string): void => {
        const target = join(this.folder, path);
        if (shared.has(path)) for (const name of readdirSync(target)) clear(`${path}/${name}`);
        else if (!stays.has(path) && statsOf(target)) moveAway(target, join(old, path));
      };
      const place = (path: string): void => {
        const [staged, target] = this.placesOf(path);
        const replaced = statsOf(target);
        // A folder that is still there holds someone's files, so it is filled rather than replaced.
        if (replaced?.isDirectory() && statsOf(staged)?.isDirectory()) {
          for (const name of readdirSync(staged)) place(`${path}/${name}`);
          return;
        }
        const spare = join(old, path);
        blaming(target, () => {
          if (replaced) {
            makeFolder(dirname(spare));
            keepSpare(target, spare);
            makeLike(staged, replaced);
          }
          move(staged, target);
        });
        undo.push(() => (replaced ? putBack(spare, target) : rmSync(target, { recursive: true })));
      };

      for (const path of setAside) moveAway(join(this.folder, path), join(this.folder, keptPathFor(this.folder, path)));
      for (const name of this.names) {
        const staged = statsOf(this.placesOf(name)[0]);
        // A rename replaces a file in one step, but a folder has to be moved aside first.
        if (!staged?.isFile()) clear(name);
        if (staged) place(name);
      }
      // From here on, nothing is put back.
      if (statsOf(old)) blaming(this.folder, () => move(old, join(this.holder, "replaced")));
    });
  }

  dispose(): void {
    try {
      restoreMissing(join(this.holder, "old"), this.folder);
      discard(this.holder, { recursive: true });
    } catch {
      // The earlier output is still in the holder, for the next run to put back.
    }
    this.held.release();
  }

  private placesOf(path: string): [staged: string, target: string] {
    return [join(this.holder, "new", path), join(this.folder, path)];
  }
}
