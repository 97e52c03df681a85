import { posix } from "node:path";
import { CONTAINER, detectLibraries } from "../../addon/libraries.js";
import { libraryCallsOf } from "../../addon/library-calls.js";
import { type LoadGraph, type LoadNode, routeTo } from "../../addon/load-graph.js";
import { dependenciesOf, tocOf } from "../../addon/toc.js";
import { ancestorsOf, isWithinIgnoringCase } from "../../tree/paths.js";
import type { FileTree } from "../../tree/tree.js";
import { type Library, standaloneName } from "../libraries.js";

/** What a library offers and asks for, and when the addon loads it. */
export interface LibraryNeeds {
  readonly library: Library;
  readonly provides: ReadonlySet<string>;
  readonly mentions: ReadonlySet<string>;
  /** The places of its first and last file in the addon's load order. */
  readonly first: number;
  readonly last: number;
}

/** The paths that the package loads, in order. An addon comes after those that it depends on. */
export function loadOrderOf(tree: FileTree, graphs: readonly LoadGraph[]): string[] {
  const started = new Set<LoadGraph>();
  const pathsOf = (graph: LoadGraph): string[] => {
    const toc = tree.get(graph.toc);
    if (!toc || started.has(graph)) return [];
    started.add(graph);
    const needed = dependenciesOf(tocOf(toc)).map((name) => name.toLowerCase());
    const before = graphs.filter(({ addon }) => needed.includes(addon.toLowerCase()));
    return [...before.flatMap(pathsOf), ...graph.nodes.map(({ path }) => path)];
  };
  return [...new Set(graphs.flatMap(pathsOf))];
}

/**
 * The libraries that the addon loads besides those listed: committed ones, and ones within a listed library that the
 * addon enters by themselves. They stay where they are, and become addons too only if another library needs them.
 */
export function supportingLibraries(
  tree: FileTree,
  graphs: readonly LoadGraph[],
  listed: readonly Library[],
): Library[] {
  const detected = detectLibraries(tree, graphs);

  function homeOf(node: LoadNode): string | undefined {
    const file = node.kind === "lua" ? tree.get(node.path) : undefined;
    const names = file ? libraryCallsOf(file).provides : [];
    if (names.length === 0) return undefined;
    const isNamedAfterIt = (path: string): boolean => {
      const stem = posix
        .basename(path)
        .replace(/\.lua$/i, "")
        .toLowerCase();
      return !CONTAINER.test(stem) && names.some((name) => name.toLowerCase().startsWith(stem));
    };
    const folder = ancestorsOf(node.path).slice(1).findLast(isNamedAfterIt);
    const outer = listed.find(({ path }) => isWithinIgnoringCase(node.path, path));
    if (!outer) {
      const loose = isNamedAfterIt(node.path) ? node.path : undefined;
      return folder ?? detected.find((path) => isWithinIgnoringCase(node.path, path)) ?? loose;
    }
    const entrance = routeTo(node).find(({ path }) => isWithinIgnoringCase(path, outer.path))?.path ?? "";
    return folder && folder.length > outer.path.length && isWithinIgnoringCase(entrance, folder) ? folder : undefined;
  }

  const homes = new Set(graphs.flatMap(({ nodes }) => nodes.flatMap((node) => homeOf(node) ?? [])));
  return Array.from(homes, (path) => {
    const name = standaloneName(path, tree);
    return { path, name, addon: name, kept: true };
  });
}

/** Prefers one that is whole by the time that `user` loads, then one that is standalone anyway, then one so named. */
function bestSupplier<T extends LibraryNeeds>(name: string, user: T, candidates: readonly T[]): T | undefined {
  const suppliers = candidates.filter(({ library, provides }) => library.name === name || provides.has(name));
  const whole = suppliers.filter(({ last }) => last < user.first);
  const timely = whole.length > 0 ? whole : suppliers;
  const leftOut = timely.filter(({ library }) => !library.kept);
  const best = leftOut.length > 0 ? leftOut : timely;
  return best.find(({ library }) => library.name === name) ?? best[0];
}

/** For each library, those that must load before it, in load order. They form no cycle. */
export function libraryDependencies<T extends LibraryNeeds>(libraries: readonly T[]): Map<T, T[]> {
  const ordered = libraries.toSorted((a, b) => a.first - b.first);
  const chosen = new Map(ordered.map((user) => [user, new Map<string, T>()]));
  const leadsTo = (from: T, to: T): boolean => {
    const reached = new Set([from]);
    for (const library of reached) for (const next of chosen.get(library)?.values() ?? []) reached.add(next);
    return reached.has(to);
  };
  const startsEarlier = (other: T, user: T): boolean => ordered.indexOf(other) < ordered.indexOf(user);
  const startsBeforeItsEnd = (other: T, user: T): boolean => other.first < user.last;

  for (const isInTime of [startsEarlier, startsBeforeItsEnd]) {
    for (const [user, suppliers] of chosen) {
      const candidates = ordered.filter((other) => isInTime(other, user) && !leadsTo(other, user));
      for (const name of [...user.mentions].filter((wanted) => !user.provides.has(wanted) && !suppliers.has(wanted))) {
        const supplier = bestSupplier(name, user, candidates);
        if (supplier) suppliers.set(name, supplier);
      }
    }
  }
  return new Map(
    Array.from(chosen, ([user, suppliers]) => [
      user,
      ordered.filter((other) => [...suppliers.values()].includes(other)),
    ]),
  );
}
