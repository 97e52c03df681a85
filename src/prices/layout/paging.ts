import { type Directory, planDirectory } from "./tables.js";

/** An array of cells with its empty pages left out, and a directory of where the others start. */
export interface Paging {
  readonly directory: Directory;
  /** For each page in the directory, the index of its first cell. */
  readonly starts: Uint32Array;
  /** For each key, the index of its cell. */
  readonly cellOfKey: Uint32Array;
  readonly length: number;
}

export interface PagingPlan extends Pick<Directory, "heap" | "hashedShare"> {
  readonly length: number;
}

export const PAGE_SIZES = [1, 4, 8, 16, 32, 64, 128, 256, 512, 1024];

/** Gives each of the ascending keys a cell. The blank end of one page doubles as the blank start of the next. */
export function paginate(keys: Uint32Array, pageSize: number): Paging {
  const pages = new Uint32Array(Math.min(keys.length, Math.floor((keys.at(-1) ?? 0) / pageSize) + 1));
  const starts = new Uint32Array(pages.length);
  let count = 0;
  const cellOfKey = new Uint32Array(keys.length);
  let start = 0;
  let filled = 0;
  let length = 0;
  keys.forEach((key, index) => {
    const page = Math.floor(key / pageSize);
    const slot = key - page * pageSize;
    if (count === 0 || page !== pages[count - 1]) {
      start = Math.max(filled, length - slot);
      length = start + pageSize;
      pages[count] = page;
      starts[count++] = start;
    }
    cellOfKey[index] = start + slot;
    filled = start + slot + 1;
  });
  return { directory: planDirectory(pages.subarray(0, count)), starts: starts.subarray(0, count), cellOfKey, length };
}

/** The sizes alone, so that the many layouts that are not chosen keep no arrays. */
export function planPaging(keys: Uint32Array, pageSize: number): PagingPlan {
  const { directory, length } = paginate(keys, pageSize);
  return { heap: directory.heap, hashedShare: directory.hashedShare, length };
}
