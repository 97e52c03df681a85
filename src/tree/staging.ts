import { closeSync, existsSync, lstatSync, mkdirSync, openSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fsExtra from "fs-extra";
import { asInputError, errorCode } from "../errors.js";
import { temporaryNameFor } from "./atomic-write.js";
import { breather } from "./breather.js";
import { digestOf } from "./ledger.js";
import { keptPathFor, type Verdict } from "./ownership.js";
import { ancestorsOf } from "./paths.js";
import type { FileTree } from "./tree.js";

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

const SMALL_PIECE_BYTES = 2 ** 16;

/** Joins runs of small pieces, such as a zip's headers, to save writes. */
function* batchesOf(pieces: readonly Buffer[]): Generator<Buffer> {
  const small: Buffer[] = [];
  for (const piece of pieces) {
    if (piece.length < SMALL_PIECE_BYTES) small.push(piece);
    else yield* [Buffer.concat(small.splice(0)), piece];
  }
  yield Buffer.concat(small);
}

/** Gathers new files and folders under a hidden name, and puts them in place only when all are complete. */
export class Staging {
  private readonly holder: string;
  private readonly names = new Set<string>();

  constructor(private readonly folder: string) {
    fsExtra.ensureDirSync(folder);
    for (const name of readdirSync(folder)) {
      const owner = /^\.staging\.(\d+)-\w*\.tmp$/.exec(name)?.[1];
      if (owner && !isRunning(Number(owner))) fsExtra.removeSync(join(folder, name));
    }
    this.holder = temporaryNameFor(join(folder, "staging"));
    fsExtra.ensureDirSync(join(this.holder, "new"));
    fsExtra.ensureDirSync(join(this.holder, "old"));
  }

  /** Returns where the file lies until the commit. */
  addFile(name: string, pieces: readonly Buffer[]): string {
    this.names.add(name);
    return this.writing(name, (staged) => {
      const descriptor = openSync(staged, "wx");
      try {
        for (const batch of batchesOf(pieces)) writeFileSync(descriptor, batch);
      } finally {
        closeSync(descriptor);
      }
    });
  }

  /** Each of `folders` is replaced by what the tree has under that name, which may be nothing. Returns the digests. */
  async addFolders(tree: FileTree, folders: readonly string[]): Promise<Map<string, string>> {
    const breathe = breather();
    const made = new Set<string>();
    const digests = new Map<string, string>();
    for (const name of folders) this.names.add(name);
    for (const [path, file] of tree) {
      this.writing(path, (staged) => {
        if (!made.has(dirname(staged))) mkdirSync(dirname(staged), { recursive: true });
        made.add(dirname(staged));
        const bytes = file.read();
        writeFileSync(staged, bytes);
        digests.set(path, digestOf(bytes));
      });
      await breathe();
    }
    return digests;
  }

  commit({ setAside, staying }: Pick<Verdict, "setAside" | "staying">): void {
    for (const path of setAside) this.move(join(this.folder, path), join(this.folder, keptPathFor(this.folder, path)));
    const [stays, shared] = [new Set(staying), new Set(staying.flatMap(ancestorsOf))];
    const clear = (path: string): void => {
      const target = join(this.folder, path);
      if (shared.has(path)) for (const name of readdirSync(target)) clear(`${path}/${name}`);
      else if (!stays.has(path) && existsSync(target)) this.move(target, join(this.holder, "old", path));
    };
    for (const name of this.names) {
      const staged = lstatSync(join(this.holder, "new", name), { throwIfNoEntry: false });
      // A rename replaces a file in one step, but a folder has to be moved aside first.
      if (!staged?.isFile()) clear(name);
      if (staged) this.place(name);
    }
  }

  dispose(): void {
    fsExtra.removeSync(this.holder);
  }

  /** A folder that is still there holds someone's files, so it is filled rather than replaced. */
  private place(path: string): void {
    const [staged, target] = [join(this.holder, "new", path), join(this.folder, path)];
    if (lstatSync(staged).isFile() || !existsSync(target)) this.move(staged, target);
    else for (const name of readdirSync(staged)) this.place(`${path}/${name}`);
  }

  private move(from: string, to: string): void {
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
  }

  private writing(path: string, write: (staged: string) => void): string {
    const staged = join(this.holder, "new", path);
    try {
      write(staged);
      return staged;
    } catch (error) {
      throw asInputError(error, join(this.folder, path)) ?? error;
    }
  }
}
