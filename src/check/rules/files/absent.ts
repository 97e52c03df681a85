import { isInLibrary } from "../../../addon/libraries.js";
import type { LoadGraph, LoadNode } from "../../../addon/load-graph.js";
import { misreadAsFile } from "../../../addon/toc.js";
import { type Exclusion, perSubject, type Subject } from "../../subject.js";

/** A file that a client looks for in vain. */
export interface Absent {
  readonly node: LoadNode;
  readonly exclusion: Exclusion | undefined;
  /** Where its TOC line does find files for other locales: the locales for which it does not. */
  readonly lackingLocales: readonly string[] | undefined;
}

function absentIn({ nodes, roots }: LoadGraph, { unfetched = [], exclusionOf }: Subject): Absent[] {
  return nodes.flatMap((node) => {
    if (node.status !== "missing" || node.candidates.some((path) => isInLibrary(path, unfetched))) return [];
    if (!node.parent && misreadAsFile(node.entry)) return [];
    const siblings = node.perLocale ? roots.filter(({ entry }) => entry === node.entry) : [];
    const lacking = siblings.filter(({ status }) => status === "missing");
    return {
      node,
      exclusion: node.candidates.map((path) => exclusionOf?.(path)).find(Boolean),
      lackingLocales: lacking.length < siblings.length ? lacking.flatMap(({ locales }) => locales ?? []) : undefined,
    };
  });
}

export const absentFiles = perSubject((subject) =>
  subject.graphs.map((graph) => ({ graph, absent: absentIn(graph, subject) })),
);
