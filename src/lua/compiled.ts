import { extensionOf } from "../tree/paths.js";
import { withoutBom } from "../tree/text.js";
import { type FileTree, perFile, type TreeFile } from "../tree/tree.js";
import { type Prototype, readChunk } from "./bytecode.js";
import { awaitCompiler, compileLua } from "./compiler.js";

/** A larger file is a table of data. Its bytecode would cost more time and memory than it could tell. */
export const MOST_BYTES_TO_FOLLOW = 2 ** 20;

/** Decoded bytecode can take thirty times its source's size. */
const MOST_BYTES_IN_ALL = 32 * 2 ** 20;

/** The files of a tree whose code is followed. If there is too much, the largest are left out, as the likeliest data. */
export function filesToFollow(tree: FileTree): Set<TreeFile> {
  const files = [...tree].flatMap(([path, file]) => (extensionOf(path) === ".lua" ? file : []));
  let bytes = 0;
  return new Set(
    files
      .sort((a, b) => a.size - b.size)
      .filter(({ size }) => {
        bytes += size;
        return size <= MOST_BYTES_TO_FOLLOW && bytes <= MOST_BYTES_IN_ALL;
      }),
  );
}

/** Each file is compiled once, for all that want to know of it. */
export const compilationOf = perFile((file) =>
  compileLua(file.size, () => withoutBom(file.read()), file.size <= MOST_BYTES_TO_FOLLOW),
);

const mainChunkOf = perFile(async (file) => {
  const { bytecode } = await compilationOf(file);
  return bytecode && readChunk(Buffer.from(bytecode.buffer));
});

/** A file's main chunk. Undefined if it does not compile, or is too large to follow. */
export async function compiledOf(file: TreeFile): Promise<Prototype | undefined> {
  return file.size > MOST_BYTES_TO_FOLLOW ? undefined : awaitCompiler(mainChunkOf(file));
}
