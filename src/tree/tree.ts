import { readFileSync } from "node:fs";
import { asInputError, InputError } from "../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import { applyEdits, type Edit } from "./edits.js";
import { fromByteString, toByteString } from "./text.js";

/** Forward-slash path to file. In a tree of addons, each top folder is one addon, as in the game's AddOns folder. */
export type FileTree = ReadonlyMap<string, TreeFile>;

export function fileTooLarge(file: string, size: number): InputError {
  return new InputError(`is ${mebibytes(size)}, over the limit of ${mebibytes(LIMITS.fileBytes)} for one file`, {
    file,
    fix: "Split the file, or leave it out.",
  });
}

const sameLine = (line: number): number => line;

/** An immutable file, so whatever is worked out from it can be cached by identity and shared between variants. */
export class TreeFile {
  private constructor(
    readonly size: number,
    readonly read: () => Buffer,
    /** The file that a person would open to change this one. */
    readonly origin: string | undefined,
    /** From a line of this file to the line of its origin. */
    readonly originLine: (line: number) => number = sameLine,
    /** Gives the same as `read`, from the file's source. */
    private readonly remake: () => Buffer = read,
    /** As `remake`, but without the last change of line endings. */
    private readonly remakeLines: () => Buffer = remake,
  ) {}

  /** The contents with any line endings, which is quicker than `read` for a file that is not held. */
  readLines(): Buffer {
    return this.read === this.remake ? this.remakeLines() : this.read();
  }

  static of(contents: Buffer | string, origin?: string): TreeFile {
    const bytes = typeof contents === "string" ? Buffer.from(contents) : contents;
    return new TreeFile(bytes.length, () => bytes, origin);
  }

  /** A file whose contents are made each time they are needed. */
  static lazy(size: number, read: () => Buffer, origin?: string): TreeFile {
    return new TreeFile(size, read, origin);
  }

  /** A file that is read each time it is needed, and never held in memory. */
  static onDisk(path: string, size: number, origin: string = path): TreeFile {
    const read = (): Buffer => {
      if (size > LIMITS.fileBytes) throw fileTooLarge(origin, size);
      try {
        return readFileSync(path);
      } catch (error) {
        throw asInputError(error, origin) ?? error;
      }
    };
    return new TreeFile(size, read, origin);
  }

  /** The contents as a byte string. */
  text(): string {
    return toByteString(this.read());
  }

  /** The same lines in other bytes. */
  withBytes(bytes: Buffer): TreeFile {
    return new TreeFile(bytes.length, () => bytes, this.origin, this.originLine);
  }

  /** This file, with its contents in memory. */
  held(bytes: Buffer = this.read()): TreeFile {
    return new TreeFile(bytes.length, always(bytes), this.origin, this.originLine, this.remake);
  }

  /** This file, with its contents made anew from its source each time they are needed. */
  released(): TreeFile {
    return new TreeFile(this.size, this.remake, this.origin, this.originLine, this.remake, this.remakeLines);
  }

  /** The same lines with the endings that `convert` gives them. This file, if that returns its argument. */
  withEndings(convert: (bytes: Buffer) => Buffer): TreeFile {
    const before = this.read();
    const bytes = convert(before);
    if (bytes === before) return this;
    const remake = followedBy(this.remake, convert);
    // Zero bytes are dropped too, which changes the lines.
    return new TreeFile(
      bytes.length,
      always(bytes),
      this.origin,
      this.originLine,
      remake,
      before.includes(0) ? remake : this.remake,
    );
  }

  /** Applies edits whose positions are offsets in `text()`. */
  edit(edits: readonly Edit[]): TreeFile {
    if (edits.length === 0) return this;
    const { text, formerLine } = applyEdits(this.text(), edits);
    const bytes = fromByteString(text);
    const remake = followedBy(this.remake, applying(edits));
    return new TreeFile(bytes.length, always(bytes), this.origin, composed(formerLine, this.originLine), remake);
  }
}

// Closures that are made in one call share their variables. These stand apart so as to keep no earlier contents alive.
function always(bytes: Buffer): () => Buffer {
  return () => bytes;
}

function followedBy(make: () => Buffer, change: (bytes: Buffer) => Buffer): () => Buffer {
  return () => change(make());
}

function applying(edits: readonly Edit[]): (bytes: Buffer) => Buffer {
  return (bytes) => fromByteString(applyEdits(toByteString(bytes), edits).text);
}

function composed(first: (line: number) => number, second: (line: number) => number): (line: number) => number {
  return (line) => second(first(line));
}

/** Remembers a function's result for each file. */
export function perFile<T>(compute: (file: TreeFile) => T): (file: TreeFile) => T {
  const results = new WeakMap<TreeFile, T>();
  return (file) => {
    if (!results.has(file)) results.set(file, compute(file));
    return results.get(file) as T;
  };
}

export function prefixed(tree: FileTree, folder: string): Map<string, TreeFile> {
  return new Map(Array.from(tree, ([path, file]) => [`${folder}/${path}`, file]));
}

export function topFolders(tree: FileTree): string[] {
  const nested = [...tree.keys()].filter((path) => path.includes("/"));
  return [...new Set(nested.map((path) => path.slice(0, path.indexOf("/"))))].sort();
}
