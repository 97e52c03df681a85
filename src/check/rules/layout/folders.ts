import { isAbsolute, join } from "node:path";
import { append } from "../../../model/maps.js";
import type { Place } from "../../finding.js";
import { perSubject, type Subject } from "../../subject.js";

/** Each folder of the tree, with the files that lie under it at any depth. */
export const foldersOf = perSubject(({ tree }): ReadonlyMap<string, readonly string[]> => {
  const folders = new Map<string, string[]>();
  for (const path of tree.keys())
    for (let slash = path.indexOf("/"); slash >= 0; slash = path.indexOf("/", slash + 1))
      append(folders, path.slice(0, slash), path);
  return folders;
});

export function pathsUnder(subject: Subject, folder: string): readonly string[] {
  return foldersOf(subject).get(folder) ?? [];
}

/** A folder of the tree, traced back to where its files come from. */
export function folderPlace(subject: Subject, folder: string): Place {
  const path = pathsUnder(subject, folder).find((inside) => subject.tree.get(inside)?.origin) ?? folder;
  const origin = subject.tree.get(path)?.origin;
  const levelsUp = Array.from(path.slice(folder.length).matchAll(/\//g), () => "..");
  return { path: origin && isAbsolute(origin) ? join(origin, ...levelsUp) : folder, isFolder: true };
}
