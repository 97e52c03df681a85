import { isBindingsFile } from "../../../addon/addons.js";
import { type BlockSyntax, syntaxOfPath } from "../../../addon/block-markers.js";
import type { Flavour } from "../../../addon/flavours.js";
import { detectWideEncoding } from "../../../tree/text.js";
import { perFile, type TreeFile } from "../../../tree/tree.js";
import type { Place } from "../../finding.js";
import { perSubject } from "../../subject.js";

/** A TOC, XML or Lua file that some client reads. */
export interface ReadFile {
  readonly path: string;
  readonly file: TreeFile;
  readonly syntax: BlockSyntax;
  readonly flavours: ReadonlySet<Flavour>;
}

/** What several rules want to know before they read a file themselves. */
export const glanceAt = perFile((file) => {
  const bytes = file.read();
  return { wideEncoding: detectWideEncoding(bytes), hasAtSign: bytes.includes("@") };
});

export const filesRead = perSubject(({ tree, graphs }): ReadFile[] => {
  const readers = new Map<string, Set<Flavour>>();
  const bindings = [...tree.keys()].filter(isBindingsFile);
  for (const { addon, toc, nodes, flavour } of graphs) {
    const loaded = nodes.filter(({ status, kind }) => status === "found" && kind !== "other").map(({ path }) => path);
    for (const path of [toc, ...loaded, ...bindings.filter((other) => other.startsWith(`${addon}/`))])
      readers.set(path, (readers.get(path) ?? new Set()).add(flavour));
  }
  return [...readers].flatMap(([path, flavours]) => {
    const [file, syntax] = [tree.get(path), syntaxOfPath(path)];
    return file && syntax ? { path, file, syntax, flavours } : [];
  });
});

/** Less those whose encoding makes every other verdict on them meaningless. */
export const legibleFiles = perSubject((subject) =>
  filesRead(subject).filter(({ file }) => !glanceAt(file).wideEncoding),
);

/** One place for each client that reads the file. */
export function placesIn({ path, file, flavours }: ReadFile, line?: number): Place[] {
  return Array.from(flavours, ({ id }) => ({ path, file, line, flavour: id }));
}
