import { ancestorsOf } from "../../../tree/paths.js";
import { perSubject } from "../../subject.js";

export const foldersOf = perSubject(({ tree }): ReadonlySet<string> => new Set([...tree.keys()].flatMap(ancestorsOf)));

/** Each path that differs only in letter case from an earlier one, with that one. */
export function caseTwins(paths: Iterable<string>): [later: string, earlier: string][] {
  const seen = new Map<string, string>();
  return [...paths].flatMap((path) => {
    const earlier = seen.get(path.toLowerCase());
    if (earlier === undefined) seen.set(path.toLowerCase(), path);
    return earlier === undefined ? [] : [[path, earlier]];
  });
}
