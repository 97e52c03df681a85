import { existsSync, lstatSync, rmSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { writeFileAtomically } from "../tree/atomic-write.js";
import { clearLeftovers, namesIn, removeIfEmpty } from "../tree/leftovers.js";
import { makeFolder } from "../tree/permissions.js";
import { renamePatiently } from "../tree/rename.js";
import { TreeFile } from "../tree/tree.js";
import {
  type ChangeRecord,
  digestOf,
  digestOfOthers,
  type FileChange,
  formatRecord,
  parseRecord,
  readIfPresent,
} from "./record.js";

/** Inside the AddOns folder, so that renames stay on one file system. Having no TOC, it means nothing to the client. */
export const BACKUP_FOLDER = ".addonsmith-backup";

export interface Backup extends ChangeRecord {
  readonly addon: string;
  /**
   * `applied`: every recorded file is as we left it. `partial`: each is either that or the original, as after a kill.
   * `outdated`: someone else has changed the addon.
   */
  readonly state: "applied" | "partial" | "outdated";
}

/** Adds files, then points the TOCs and XML at them, then deletes: stopped at any point, the addon still loads. */
function inSafeOrder(files: readonly FileChange[]): FileChange[] {
  const rank = ({ before, after }: FileChange): number => (before === null ? 0 : after === null ? 2 : 1);
  return files.toSorted((a, b) => rank(a) - rank(b));
}

/** The backups of one AddOns folder. Each change to an addon is one rename or one deletion. */
export class Backups {
  readonly folder: string;

  constructor(private readonly root: string) {
    this.folder = join(root, BACKUP_FOLDER);
  }

  folderOf(addon: string): string {
    return join(this.folder, "addons", addon);
  }

  list(): Backup[] {
    return this.addonNames().flatMap((addon) => {
      const json = readIfPresent(this.recordPath(addon));
      if (!json) return [];
      const record = parseRecord(json.toString(), this.recordPath(addon));
      return { ...record, addon, state: this.stateOf(addon, record) };
    });
  }

  /** A file as it was before any change. */
  original(addon: string, { path, before }: FileChange): TreeFile {
    const saved = this.savedPath(addon, path);
    const bytes = readIfPresent(saved);
    if (bytes && digestOf(bytes) === before) return TreeFile.of(bytes);
    throw new InputError(`this backup file is ${bytes ? "damaged" : "missing"}`, {
      file: saved,
      fix: `Reinstall ${addon}, then delete ${this.folderOf(addon)}.`,
    });
  }

  /** Saves the originals and the record, and only then changes the addon. */
  apply(addon: string, files: readonly FileChange[], contentsOf: (path: string) => Buffer): void {
    for (const { path, before } of files) {
      const file = join(this.root, addon, path);
      const bytes = readIfPresent(file);
      if (digestOf(bytes) !== before)
        throw new InputError("changed while it was being read", {
          file,
          fix: "Close the addon manager and run again.",
        });
      if (bytes) this.put(this.savedPath(addon, path), bytes, statSync(file));
    }
    const others = digestOfOthers(join(this.root, addon), files);
    this.put(this.recordPath(addon), Buffer.from(formatRecord({ files, others })));
    for (const { path, after } of inSafeOrder(files)) {
      if (after === null) rmSync(join(this.root, addon, path));
      else this.put(join(this.root, addon, path), contentsOf(path));
    }
  }

  /** Brings back the originals with their times and modes, and only then drops the backup. */
  restore({ addon, files }: Backup): void {
    const steps = inSafeOrder(files)
      .reverse()
      .map((change) => ({
        path: change.path,
        file: change.before === null ? undefined : this.original(addon, change),
      }));
    for (const { path, file } of steps) {
      if (file) this.put(join(this.root, addon, path), file.read(), statSync(this.savedPath(addon, path)));
      else rmSync(join(this.root, addon, path), { force: true });
    }
    rmSync(this.recordPath(addon));
    this.dropCopies(addon);
  }

  /** Makes room for a new backup. The old one may hold the only copy of a file, so it is kept. */
  setAside(addon: string): void {
    const shelf = join(this.folder, "outdated");
    let number = 1;
    while (existsSync(join(shelf, `${addon}.${number}`))) number += 1;
    makeFolder(shelf);
    renamePatiently(this.folderOf(addon), join(shelf, `${addon}.${number}`));
  }

  /** Removes what a killed run left. A backup with no record was either never relied on or already restored. */
  tidy(): void {
    clearLeftovers(this.folder);
    // The first release's name for its temporary file.
    rmSync(join(this.folder, "incoming.tmp"), { force: true });
    for (const addon of this.addonNames()) {
      if (!existsSync(this.recordPath(addon))) this.dropCopies(addon);
    }
    removeIfEmpty(join(this.folder, "addons"));
  }

  /** Removes the saved files that the addon has again, and the folders that this empties. Anything else is not ours. */
  private dropCopies(addon: string): void {
    const drop = (path: string): void => {
      const [saved, installed] = [this.savedPath(addon, path), join(this.root, addon, path)];
      if (!existsSync(saved)) return;
      if (lstatSync(saved).isDirectory()) {
        for (const name of namesIn(saved)) drop(join(path, name));
        removeIfEmpty(saved);
      } else if (digestOf(readIfPresent(saved)) === digestOf(readIfPresent(installed))) rmSync(saved);
    };
    drop("");
    removeIfEmpty(this.folderOf(addon));
  }

  private addonNames(): string[] {
    return namesIn(join(this.folder, "addons")).sort();
  }

  private recordPath(addon: string): string {
    return join(this.folderOf(addon), "record.json");
  }

  private savedPath(addon: string, path: string): string {
    return join(this.folderOf(addon), "files", path);
  }

  private stateOf(addon: string, { files, others }: ChangeRecord): Backup["state"] {
    if (digestOfOthers(join(this.root, addon), files) !== others) return "outdated";
    const found = files.map((change) => ({
      ...change,
      now: digestOf(readIfPresent(join(this.root, addon, change.path))),
    }));
    if (found.every(({ now, after }) => now === after)) return "applied";
    return found.every(({ now, before, after }) => now === before || now === after) ? "partial" : "outdated";
  }

  /** A power cut must not leave an empty backup of a deleted file, nor a kill anything inside an addon. */
  private put(path: string, bytes: Buffer, like?: Stats): void {
    writeFileAtomically(path, bytes, { like, durable: true, via: this.folder });
  }
}
