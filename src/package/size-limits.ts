import { InputError } from "../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import { ancestorsOf } from "../tree/paths.js";
import { type FileTree, fileTooLarge } from "../tree/tree.js";
import type { Recipe } from "./recipe.js";

/** Refuses, by sizes alone, files that could not be read or would not fit a zip. */
export function requireWithinLimits(files: FileTree, { options, purpose, project }: Recipe): void {
  if (purpose === "development") return;
  let total = 0;
  let largest = { name: "", size: 0 };
  for (const [path, { size, origin }] of files) {
    if (size > LIMITS.fileBytes) throw fileTooLarge(origin ?? path, size);
    if (size > largest.size) largest = { name: path, size };
    total += size;
  }
  if (options.skipZip) return;
  if (total > LIMITS.zipExpandedBytes) {
    throw new InputError(
      `the package is ${mebibytes(total)}, over the limit of ${mebibytes(LIMITS.zipExpandedBytes)} for a zip`,
      {
        file: project.root,
        fix: `Add files to ignore. The largest is ${largest.name}, at ${mebibytes(largest.size)}.`,
      },
    );
  }
  const entries = files.size + new Set([...files.keys()].flatMap(ancestorsOf)).size;
  if (entries > LIMITS.zipEntries) {
    throw new InputError(
      `the package has ${entries} files and folders, over the limit of ${LIMITS.zipEntries} for a zip`,
      {
        file: project.root,
        fix: "Add folders to ignore.",
      },
    );
  }
}
