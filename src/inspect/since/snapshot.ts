import { syntaxOfPath } from "../../addon/block-markers.js";
import type { Finding } from "../../check/finding.js";
import { treePathOf } from "../../tree/paths.js";
import type { FileTree } from "../../tree/tree.js";
import type { Inspection } from "../view.js";

/** What is compared of an addon at one time. */
export interface Snapshot {
  readonly findings: readonly Finding[];
  readonly flavours: readonly string[];
  /** The size of each file, by its path in the zip. */
  readonly sizes: ReadonlyMap<string, number>;
  /** The folders of the zip whose contents are not known. */
  readonly unfetched: readonly string[];
  /** The author's Lua, XML and TOC files, by the paths that findings give. */
  readonly code: FileTree;
}

export const NOTHING: Snapshot = { findings: [], flavours: [], sizes: new Map(), unfetched: [], code: new Map() };

export function snapshotOf(
  { root = ".", views }: Inspection,
  { findings, flavours }: Pick<Snapshot, "findings" | "flavours">,
): Snapshot {
  const sources = [...(views[0]?.provenance.sources?.() ?? [])].filter(([path]) => syntaxOfPath(path.toLowerCase()));
  return {
    findings,
    flavours,
    sizes: new Map(views.flatMap(({ tree }) => Array.from(tree, ([path, { size }]) => [path, size] as const))),
    unfetched: views.flatMap(({ provenance }) => provenance.unfetched ?? []),
    code: new Map(sources.map(([path, file]) => [treePathOf(file.origin ?? path, root), file])),
  };
}
