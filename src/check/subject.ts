import { type Addon, findAddons } from "../addon/addons.js";
import type { Flavour } from "../addon/flavours.js";
import { type LoadGraph, type LoadNode, loadGraphs } from "../addon/load-graph.js";
import type { FileTree } from "../tree/tree.js";
import type { Findings, Place } from "./finding.js";

/** Why a file that exists is not in the package. */
export type Exclusion =
  { readonly by: "ignore" | "alpha-only"; readonly pattern: string } | { readonly by: "untracked" | "hidden" };

/** What a build knows about its tree that the tree itself does not show. */
export interface Provenance {
  /** Default: every flavour that the addon claims. */
  readonly flavoursOf?: ((addon: Addon) => readonly Flavour[]) | undefined;
  /** Folders of externals that were not fetched. Nothing under them is a fault. */
  readonly unfetched?: readonly string[] | undefined;
  /** Folders that the settings call libraries. */
  readonly libraries?: readonly string[] | undefined;
  readonly exclusionOf?: ((path: string) => Exclusion | undefined) | undefined;
  readonly emptySubmoduleOf?: ((path: string) => Promise<string | undefined>) | undefined;
  /** The folder, as the settings name it, of the fetched external that a path lies in. */
  readonly externalOf?: ((path: string) => string | undefined) | undefined;
  /** The project's own files before blocks were applied, each at its path in the tree. */
  readonly sources?: (() => FileTree) | undefined;
  /** The tree is for the author's own game, and is never released. */
  readonly isDevelopment?: boolean | undefined;
  /** A nolib package: other addons supply its libraries. */
  readonly librariesApart?: boolean | undefined;
  /** Its code was checked already, as part of another tree. */
  readonly repeatsCode?: boolean | undefined;
  /** The build has judged the markers already, in the sources. */
  readonly blocksJudged?: boolean | undefined;
  /** Files may be left over on purpose: loaded by another variant, or in a build for another game. */
  readonly allowsUnused?: boolean | undefined;
  /** Also report what the next patch breaks. */
  readonly next?: boolean | undefined;
}

/** What each rule is given. */
export interface Subject extends Provenance {
  readonly tree: FileTree;
  readonly addons: readonly Addon[];
  readonly graphs: readonly LoadGraph[];
  readonly findings: Findings;
}

/** The rules and the trial login ask for the same graphs, one after the other. */
const lastGraphs = new WeakMap<FileTree, Pick<Subject, "flavoursOf" | "graphs">>();

export function subjectOf(tree: FileTree, provenance: Provenance, findings: Findings): Subject {
  const { flavoursOf } = provenance;
  const last = lastGraphs.get(tree);
  const graphs = last && last.flavoursOf === flavoursOf ? last.graphs : loadGraphs(tree, flavoursOf);
  lastGraphs.set(tree, { flavoursOf, graphs });
  return { ...provenance, tree, addons: findAddons(tree), graphs, findings };
}

/** Remembers what several rules work out from one subject. */
export function perSubject<T>(compute: (subject: Subject) => T): (subject: Subject) => T {
  const results = new WeakMap<Subject, T>();
  return (subject) => {
    if (!results.has(subject)) results.set(subject, compute(subject));
    return results.get(subject) as T;
  };
}

/** The line that names a node's file. */
export function referencePlace(tree: FileTree, { reference }: LoadNode, flavour?: Flavour): Place {
  return { path: reference.file, file: tree.get(reference.file), line: reference.line, flavour: flavour?.id };
}
