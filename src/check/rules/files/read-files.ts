import { isBindingsFile } from "../../../addon/addons.js";
import { type BlockSyntax, syntaxOfPath } from "../../../addon/block-markers.js";
import type { Flavour } from "../../../addon/flavours.js";
import { glanceAt } from "../../../addon/glance.js";
import { libraryTest } from "../../../addon/libraries.js";
import type { LoadNode } from "../../../addon/load-graph.js";
import { append, remembering } from "../../../model/maps.js";
import { topFolderOf } from "../../../tree/paths.js";
import type { TreeFile } from "../../../tree/tree.js";
import type { Place } from "../../finding.js";
import { perSubject, type Subject } from "../../subject.js";

/** A TOC, XML or Lua file that some client reads. */
export interface ReadFile {
  readonly path: string;
  readonly file: TreeFile;
  readonly syntax: BlockSyntax;
  readonly flavours: readonly Flavour[];
}

export const filesRead = perSubject(({ tree, graphs }): ReadFile[] => {
  const bindings = new Map<string, string[]>();
  for (const path of tree.keys()) if (isBindingsFile(path)) append(bindings, topFolderOf(path), path);
  const codeIn = remembering((nodes: readonly LoadNode[]) =>
    nodes.filter(({ status, kind }) => status === "found" && kind !== "other").map(({ path }) => path),
  );
  const readers = new Map<string, Flavour[]>();
  for (const { addon, toc, nodes, flavour } of graphs)
    for (const path of [toc, ...codeIn(nodes), ...(bindings.get(addon) ?? [])])
      if (!readers.get(path)?.includes(flavour)) append(readers, path, flavour);
  return [...readers].flatMap(([path, flavours]) => {
    const [file, syntax] = [tree.get(path), syntaxOfPath(path)];
    return file && syntax ? { path, file, syntax, flavours } : [];
  });
});

/** Less those whose encoding makes every other verdict on them meaningless. */
export const legibleFiles = perSubject((subject) =>
  filesRead(subject).filter(({ file }) => !glanceAt(file).wideEncoding),
);

const libraryTestOf = perSubject(({ tree, graphs, libraries }) => libraryTest(tree, graphs, libraries));

/**
 * The author's own files in which `find` finds something. The faults of a library are not theirs to mend, and
 * telling libraries apart is slow, so that comes last.
 */
export function findInOwnFiles<Found>(
  subject: Subject,
  find: (read: ReadFile) => readonly Found[],
): [ReadFile, readonly Found[]][] {
  return (subject.repeatsCode ? [] : legibleFiles(subject))
    .map((read): [ReadFile, readonly Found[]] => [read, find(read)])
    .filter(([{ path }, found]) => found.length > 0 && !libraryTestOf(subject)(path));
}

/** One place for each client that reads the file. */
export function placesIn({ path, file, flavours }: ReadFile, line?: number): Place[] {
  return flavours.map(({ id }) => ({ path, file, line, flavour: id }));
}
