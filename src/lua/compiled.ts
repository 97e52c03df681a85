import { extensionOf, topFolderOf } from "../tree/paths.js";
import { withoutBom } from "../tree/text.js";
import { type FileTree, perFile, type TreeFile } from "../tree/tree.js";
import { type Prototype, readChunk } from "./bytecode.js";
import { awaitCompiler, compileLua } from "./compiler.js";
import { outlineChunk } from "./outline/outline.js";
import type { Outline } from "./outline/types.js";
import type { Compilation } from "./vm.js";

/** A larger file is a table of data. Its bytecode would cost more time and memory than it could tell. */
export const MOST_BYTES_TO_FOLLOW = 2 ** 20;

/** Decoded bytecode can take thirty times its source's size. */
const MOST_BYTES_IN_AN_ADDON = 16 * 2 ** 20;

const followedIn = new WeakMap<FileTree, ReadonlySet<TreeFile>>();

/** The files of a tree whose code is followed. If an addon has too much, its largest are left out, as likely data. */
export function filesToFollow(tree: FileTree): ReadonlySet<TreeFile> {
  const known = followedIn.get(tree);
  if (known) return known;
  const files = [...tree].filter(([path, { size }]) => size <= MOST_BYTES_TO_FOLLOW && extensionOf(path) === ".lua");
  const followed = new Set<TreeFile>();
  const bytesIn = new Map<string, number>();
  for (const [path, file] of files.sort(([, a], [, b]) => a.size - b.size)) {
    const addon = topFolderOf(path);
    const bytes = (bytesIn.get(addon) ?? 0) + file.size;
    bytesIn.set(addon, bytes);
    if (bytes <= MOST_BYTES_IN_AN_ADDON) followed.add(file);
  }
  followedIn.set(tree, followed);
  return followed;
}

const compilations = new WeakMap<TreeFile, Promise<Compilation>>();

/** Bytecode is kept before anyone asks for it only up to this much source, since most of the rest is never followed. */
let bytesToKeepAhead = 2 * MOST_BYTES_IN_AN_ADDON;

function compile(file: TreeFile, wantsBytecode: boolean): Promise<Compilation> {
  const compilation = compileLua(file.size, () => withoutBom(file.readLines()), wantsBytecode);
  compilations.set(file, compilation);
  return compilation;
}

/** Each file is compiled once, for all that want to know of it. */
export function compilationOf(file: TreeFile): Promise<Compilation> {
  const known = compilations.get(file);
  if (known) return known;
  const keepsBytecode = file.size <= Math.min(MOST_BYTES_TO_FOLLOW, bytesToKeepAhead);
  if (keepsBytecode) bytesToKeepAhead -= file.size;
  return compile(file, keepsBytecode);
}

const mainChunkOf = perFile(async (file) => {
  const first = await (compilations.get(file) ?? compile(file, true));
  const { bytecode } = first.bytecode || first.fault ? first : await compile(file, true);
  return bytecode && readChunk(Buffer.from(bytecode.buffer));
});

/** A file's main chunk. Undefined if it does not compile, or is too large to follow. */
export async function compiledOf(file: TreeFile): Promise<Prototype | undefined> {
  return file.size > MOST_BYTES_TO_FOLLOW ? undefined : awaitCompiler(mainChunkOf(file));
}

/** What a file defines, uses and calls. Undefined as for `compiledOf`. */
export const outlineOf = perFile(async (file): Promise<Outline | undefined> => {
  const main = await compiledOf(file);
  return main && outlineChunk(main);
});
