import { posix } from "node:path";
import { findAddons } from "../../addon/addons.js";
import { syntaxOfPath } from "../../addon/block-markers.js";
import { isInLibrary } from "../../addon/libraries.js";
import { type LoadGraph, routeTo } from "../../addon/load-graph.js";
import { type FileReference, referencesIn, requireWellFormed } from "../../addon/references.js";
import { PathResolver } from "../../addon/resolve.js";
import { uiXmlOf } from "../../addon/xml.js";
import { topFolderOf } from "../../tree/paths.js";
import type { FileTree, TreeFile } from "../../tree/tree.js";
import { isNodeIn, type Library, noLibStripBlocks, stripsPosition } from "../libraries.js";
import { blockEdits, NO_LIB_STRIP_OFF } from "./blocks.js";
import { addOptionalDeps } from "./optional-deps.js";

/** A block that leads to a kept library cannot go whole: its other references go one by one. */
function applyMarkers(path: string, file: TreeFile, needed: ReadonlySet<string>, resolver: PathResolver): TreeFile {
  const blocks = noLibStripBlocks(path, file);
  if (blocks.length === 0) return file;
  const references = referencesIn(path, file, resolver);
  const isNeeded = ({ targets }: FileReference): boolean => targets.some((target) => needed.has(target.path));
  const spared = blocks.filter((block) =>
    references.some((reference) => stripsPosition(block, reference.start) && isNeeded(reference)),
  );
  const removed = references.filter(
    (reference) => !isNeeded(reference) && spared.some((block) => stripsPosition(block, reference.start)),
  );
  const switched = blocks.filter((block) => !spared.includes(block));
  return file.edit([
    ...blockEdits(file.text(), syntaxOfPath(path) ?? "toc", switched, NO_LIB_STRIP_OFF),
    ...removed.map(({ removal }) => removal),
  ]);
}

function withoutReferencesTo(gone: readonly string[], path: string, file: TreeFile, resolver: PathResolver): TreeFile {
  const isGone = ({ path: found, status, candidates }: FileReference["targets"][number]): boolean =>
    (status === "found" ? [found] : candidates).some((place) => isInLibrary(place, gone));
  const dangling = referencesIn(path, file, resolver).filter(
    ({ targets }) => targets.some(isGone) && targets.every((target) => target.status !== "found" || isGone(target)),
  );
  return file.edit(dangling.map(({ removal }) => removal));
}

function mentionsAny(file: TreeFile, paths: readonly string[]): boolean {
  const text = file.read().toString().toLowerCase();
  return paths.some((path) => text.includes(posix.basename(path).toLowerCase()));
}

/** Leaves the libraries out, with every reference to them and every XML file that then holds nothing. */
export function stripLibraries(
  tree: FileTree,
  graphs: readonly LoadGraph[],
  libraries: readonly Library[],
  { hasLibsZip }: { hasLibsZip: boolean },
): FileTree {
  const stripped = libraries.filter(({ kept }) => !kept);
  const gone = stripped.map(({ path }) => path);
  const kept = libraries.filter((library) => library.kept).map(({ path }) => path);
  const nodes = graphs.flatMap((graph) => graph.nodes);
  const needed = new Set(
    nodes
      .filter((node) => isNodeIn(node, kept))
      .flatMap(routeTo)
      .map(({ path }) => path),
  );
  const loaded = new Set(nodes.map(({ path }) => path));
  // The full tree, so that a reference still finds the library that it was written for.
  const resolver = new PathResolver(tree);

  const result = new Map([...tree].filter(([path]) => !isInLibrary(path, gone)));
  const lists = (): [string, TreeFile][] => [...result].filter(([path]) => /\.(toc|xml)$/i.test(path));
  for (const [path, file] of lists()) result.set(path, applyMarkers(path, file, needed, resolver));
  for (let known = -1; known < gone.length; ) {
    known = gone.length;
    for (const [path, file] of lists()) {
      const isXml = syntaxOfPath(path) === "xml";
      if (isXml && loaded.has(path) && uiXmlOf(file).fault && mentionsAny(file, gone))
        requireWellFormed(path, file, "its references to libraries can be removed");
      const edited = withoutReferencesTo(gone, path, file, resolver);
      result.set(path, edited);
      if (isXml && edited !== tree.get(path) && uiXmlOf(edited).root?.children.length === 0) {
        result.delete(path);
        gone.push(path);
      }
    }
  }

  for (const { path, file } of findAddons(result).flatMap(({ tocs }) => tocs)) {
    const own = graphs.filter(({ addon }) => addon === topFolderOf(path));
    const reading = own.some(({ toc }) => toc === path) ? own.filter(({ toc }) => toc === path) : own;
    const used = stripped.filter((library) =>
      reading.some((graph) => graph.nodes.some((node) => isNodeIn(node, [library.path]))),
    );
    // The libs zip makes an addon of each part of a suite, and a player may have either.
    const suppliers = used.flatMap(({ name, addon }) => (hasLibsZip ? [addon, name] : addon));
    result.set(
      path,
      addOptionalDeps(
        file,
        suppliers.filter((name) => name !== topFolderOf(path)),
      ),
    );
  }
  return result;
}
