import { posix } from "node:path";
import { ancestorsOf, isWithinIgnoringCase, topFolderOf } from "../tree/paths.js";
import type { FileTree } from "../tree/tree.js";
import { libraryCallsOf } from "./library-calls.js";
import { type LoadGraph, type LoadNode, routeTo } from "./load-graph.js";

/** Names of folders that hold libraries. */
export const CONTAINER = /^[!_]?(libs?|librar(y|ies)|externals?|embeds?|embedded|deps|vendor|third[-_]?party)$/i;
const ADDONS_OWN = /locali[sz]ation|locale|^(modules?|core|media|options|config|src)$/i;
const EMBEDS = /(^|\/)embeds?\.xml$/i;

/** Whether a tree path lies in one of these library folders (or is one of these library files). */
export function isInLibrary(path: string, libraries: readonly string[]): boolean {
  return libraries.some((library) => isWithinIgnoringCase(path, library));
}

/** `isInLibrary` for a list that may be long, and that grows. */
export class Libraries {
  private readonly lowerCase = new Set<string>();

  constructor(libraries: Iterable<string> = []) {
    for (const library of libraries) this.add(library);
  }

  add(library: string): void {
    this.lowerCase.add(library.toLowerCase());
  }

  hold(path: string): boolean {
    const lower = path.toLowerCase();
    return this.lowerCase.has(lower) || ancestorsOf(lower).some((folder) => this.lowerCase.has(folder));
  }
}

/** The child of a folder such as `Libs` that holds the path. */
function underContainer(path: string): string | undefined {
  const parts = path.split("/");
  const container = parts.findIndex((part, index) => index > 0 && index < parts.length - 1 && CONTAINER.test(part));
  return container < 0 ? undefined : parts.slice(0, container + 2).join("/");
}

function loadedByEmbeds(node: LoadNode): boolean {
  return routeTo(node).some(({ reference }) => EMBEDS.test(reference.file));
}

/** In lower case, the folders that hold a file which embeds.xml does not load. */
function ownFoldersOf(nodes: readonly LoadNode[]): Set<string> {
  return new Set(nodes.flatMap((node) => (loadedByEmbeds(node) ? [] : ancestorsOf(node.path.toLowerCase()))));
}

function libraryOf(node: LoadNode, tree: FileTree, ownFolders: () => ReadonlySet<string>): string | undefined {
  const folder = posix.dirname(node.path);
  const file = node.kind === "lua" ? tree.get(node.path) : undefined;
  const registered = file ? libraryCallsOf(file).provides : [];
  const contained = underContainer(node.path);
  const listedInEmbeds = EMBEDS.test(node.reference.file) && !EMBEDS.test(node.path);
  if (contained) {
    const isIndex = contained === node.path && node.kind === "xml";
    return (listedInEmbeds && !isIndex) || registered.length > 0 ? contained : undefined;
  }
  if (!folder.includes("/")) return undefined;
  if (registered.some((name) => name.toLowerCase().startsWith(posix.basename(folder).toLowerCase()))) return folder;
  if (
    !listedInEmbeds ||
    folder
      .split("/")
      .slice(1)
      .some((part) => ADDONS_OWN.test(part))
  )
    return undefined;
  return ownFolders().has(folder.toLowerCase()) ? undefined : folder;
}

/**
 * Finds embedded libraries, in load order: the folders that embeds.xml loads, and those that register a LibStub,
 * AceLibrary or Rock library. One that lies loose in a folder such as `Libs` is given as its file.
 */
export function detectLibraries(tree: FileTree, graphs: readonly LoadGraph[]): string[] {
  const libraries: string[] = [];
  const found = new Libraries();
  for (const nodes of new Set(graphs.map((graph) => graph.nodes))) {
    let ownFolders: Set<string> | undefined;
    for (const node of nodes) {
      if (node.status === "outside" || found.hold(node.path)) continue;
      const library = libraryOf(node, tree, () => (ownFolders ??= ownFoldersOf(nodes)));
      if (!library) continue;
      libraries.push(library);
      found.add(library);
    }
  }
  return libraries.filter((library) => !found.hold(posix.dirname(library)));
}

/**
 * The one test of whether a file is someone else's code, embedded in the addon: it lies under a folder such as `Libs`,
 * in one that the settings call a library or in a detected one, or it registers a library that is not the addon itself.
 */
export function libraryTest(
  tree: FileTree,
  graphs: readonly LoadGraph[],
  configured: readonly string[] = [],
): (path: string) => boolean {
  const libraries = new Libraries([...configured, ...detectLibraries(tree, graphs)]);
  const letters = (name: string): string => name.toLowerCase().replace(/^[^a-z]*(lib)?|[^a-z]/g, "");
  function registersAnother(path: string): boolean {
    const file = /\.lua$/i.test(path) ? tree.get(path) : undefined;
    const registered = file ? libraryCallsOf(file).provides.map(letters) : [];
    const addon = letters(topFolderOf(path));
    return registered.length > 0 && !registered.some((name) => name.startsWith(addon) || addon.startsWith(name));
  }
  const verdicts = new Map<string, boolean>();
  return (path) => {
    const verdict =
      verdicts.get(path) ?? (underContainer(path) !== undefined || libraries.hold(path) || registersAnother(path));
    verdicts.set(path, verdict);
    return verdict;
  };
}
