import { posix } from "node:path";
import { ancestorsOf } from "../../tree/paths.js";
import type { FileTree } from "../../tree/tree.js";
import type { Place } from "../finding.js";
import { folderPlace, type Subject } from "../subject.js";
import type { NameFault } from "../wording/loading.js";

const NAME_FAULTS: readonly (readonly [NameFault, RegExp])[] = [
  ["device", /^(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|$)/i],
  ["character", /[<>:"|?*\\]|[^ -\u{10FFFF}]/u],
  ["ending", /[. ]$/],
];

function foldersOf(tree: FileTree): Set<string> {
  return new Set([...tree.keys()].flatMap(ancestorsOf));
}

/** Each path that differs only in letter case from an earlier one, with that one. */
function caseTwins(paths: Iterable<string>): [later: string, earlier: string][] {
  const seen = new Map<string, string>();
  return [...paths].flatMap((path) => {
    const earlier = seen.get(path.toLowerCase());
    if (earlier === undefined) seen.set(path.toLowerCase(), path);
    return earlier === undefined ? [] : [[path, earlier]];
  });
}

function checkLetterCase({ tree, findings }: Subject, folders: ReadonlySet<string>): void {
  const hasSource = (path: string): boolean => tree.get(path)?.origin !== undefined;
  for (const [later, earlier] of caseTwins(tree.keys())) {
    // The author can open only the one that was not generated.
    const [path, other] = hasSource(earlier) && !hasSource(later) ? [earlier, later] : [later, earlier];
    findings.add("case-collision", { path, file: tree.get(path) }, { path, other });
  }
  for (const [path, other] of caseTwins(folders)) {
    // Folders under such a pair differ for the same cause.
    if (posix.dirname(path) === posix.dirname(other))
      findings.add("folder-case", folderPlace(tree, path), { path, other });
  }
}

function checkWindowsNames({ tree, findings }: Subject, folders: ReadonlySet<string>): void {
  const placeOf = (path: string): Place => (tree.has(path) ? { path, file: tree.get(path) } : folderPlace(tree, path));
  const paths = [...folders, ...tree.keys()];
  for (const [fault, pattern] of NAME_FAULTS) {
    const [first, ...related] = paths
      .filter((path) => pattern.test(posix.basename(path)))
      .map((path) => ({ ...placeOf(path), name: posix.basename(path) }))
      .filter((place) => !findings.passesOver("windows-name", place));
    if (first) findings.add("windows-name", { ...first, related }, { name: first.name, fault, others: related.length });
  }
}

/** Names that do not unpack on players' systems as they are in the zip. */
export function checkNames(subject: Subject): void {
  const folders = foldersOf(subject.tree);
  checkLetterCase(subject, folders);
  checkWindowsNames(subject, folders);
}
