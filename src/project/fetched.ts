import { lstatSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { writeFileAtomically } from "../tree/atomic-write.js";
import { isUnedited } from "../tree/authorship.js";
import { confinedPath } from "../tree/paths.js";
import { TreeFile } from "../tree/tree.js";

export const FETCHED_LIST = ".addonsmith-fetched.json";
const VERSION = 1;

/** What `fetch` wrote: from a path in the checkout to its digest. A file has two while it is being replaced. */
export type Fetched = ReadonlyMap<string, readonly string[]>;

/** A list that cannot be read proves nothing, which is safe. */
function parse(file: string): { version?: unknown; files?: object } {
  try {
    return JSON.parse(readFileSync(file, "utf8").trimStart()) ?? {};
  } catch {
    return {};
  }
}

export function readFetched(root: string): Fetched {
  const file = join(root, FETCHED_LIST);
  const { version, files } = parse(file);
  if (typeof version === "number" && version > VERSION)
    throw new InputError(`has the newer format ${version}`, { file, fix: "Update addonsmith." });
  // The list may have come with a clone, so it must not lead out of the checkout or into its repository.
  const isOrdinary = (path: string): boolean => confinedPath(path) === path && !/(^|\/)\./.test(path);
  return new Map(Object.entries(files ?? {}).filter(([path, digests]) => isOrdinary(path) && Array.isArray(digests)));
}

export function saveFetched(root: string, fetched: Fetched): void {
  const files = Object.fromEntries([...fetched].sort(([a], [b]) => (a < b ? -1 : 1)));
  const file = join(root, FETCHED_LIST);
  if (fetched.size === 0) rmSync(file, { force: true });
  else writeFileAtomically(file, `${JSON.stringify({ version: VERSION, files })}\n`);
}

/** Whether a path holds a file with one of these digests, line ends aside. */
export function holdsUnedited(path: string, digests: readonly string[] | undefined): boolean {
  const stats = digests && lstatSync(path, { throwIfNoEntry: false });
  return stats?.isFile() === true && isUnedited(TreeFile.onDisk(path, stats.size).read(), digests ?? []);
}

/** Tells the files that are as `fetch` wrote them, which are no sources, by their paths from the root. */
export function fetchedTest(root: string): (path: string) => boolean {
  // On Windows and macOS, Libs/X lands in the author's libs/.
  const digests = new Map(Array.from(readFetched(root), ([path, written]) => [path.toLowerCase(), written]));
  return (path) => holdsUnedited(join(root, path), digests.get(path.toLowerCase()));
}
