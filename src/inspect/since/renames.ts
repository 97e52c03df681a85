import { posix } from "node:path";
import { splitLines } from "../../tree/lines.js";
import { extensionOf } from "../../tree/paths.js";
import type { FileTree } from "../../tree/tree.js";

/** As in git, a file that keeps over half of its lines is the same file. */
const LEAST_LIKENESS = 0.5;
/** Enough to settle a tie, and to take a file that keeps its name for the same though more has changed. */
const SAME_NAME_BONUS = 0.25;

/** The distinct lines of each file that only `files` has. */
function linesOfOwn(files: FileTree, others: FileTree): [path: string, lines: Set<string>][] {
  return [...files]
    .filter(([path]) => !others.has(path))
    .map(([path, file]) => [path, new Set(["", ...splitLines(file.text()).map(({ text }) => text.trim())])]);
}

/** The folders above two paths, pair by pair, for as long as what lies below them has the same name. */
function* foldersOf(from: string, to: string): Generator<[string, string]> {
  while (posix.basename(from) === posix.basename(to) && from.includes("/") && to.includes("/")) {
    [from, to] = [posix.dirname(from), posix.dirname(to)];
    if (from !== to) yield [from, to];
  }
}

/** From the former path of each renamed file or folder to its new one. Judged by contents, so that any client will do. */
export function findRenames(before: FileTree, now: FileTree): Map<string, string> {
  const added = linesOfOwn(now, before);
  const holders = new Map<string, number[]>();
  for (const [index, [, lines]] of added.entries())
    for (const line of lines) holders.get(line)?.push(index) ?? holders.set(line, [index]);

  const candidates = linesOfOwn(before, now).flatMap(([from, lines]) => {
    const shared = new Uint32Array(added.length);
    for (const line of lines) for (const index of holders.get(line) ?? []) shared[index] = (shared[index] ?? 0) + 1;
    return added.flatMap(([to, { size }], index) => {
      const bonus = posix.basename(from) === posix.basename(to) ? SAME_NAME_BONUS : 0;
      const likeness = (shared[index] ?? 0) / Math.max(size, lines.size) + bonus;
      return likeness > LEAST_LIKENESS && extensionOf(from) === extensionOf(to) ? [{ from, to, likeness }] : [];
    });
  });

  const renames = new Map<string, string>();
  const taken = new Set<string>();
  for (const { from, to } of candidates.sort((a, b) => b.likeness - a.likeness)) {
    if (renames.has(from) || taken.has(to)) continue;
    renames.set(from, to);
    taken.add(to);
  }
  return new Map([...[...renames].flatMap(([from, to]) => [...foldersOf(from, to)]), ...renames]);
}
