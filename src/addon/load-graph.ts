import { LIMITS } from "../limits.js";
import { extensionOf } from "../tree/paths.js";
import type { FileTree } from "../tree/tree.js";
import { type Addon, claimedFlavours, findAddons, loadedToc } from "./addons.js";
import { type Expansion, expandEntry } from "./conditions.js";
import type { Flavour } from "./flavours.js";
import { PathResolver, type Resolution } from "./resolve.js";
import { type TocEntry, tocOf } from "./toc.js";
import { uiXmlOf } from "./xml.js";

/** A TOC line or an XML element that names a file. */
export interface Reference {
  readonly file: string;
  readonly line: number;
  /** The path in it, with variables filled in. */
  readonly written: string;
  /** Where the line or element starts in the file's byte string. */
  readonly start: number;
}

export interface LoadNode extends Omit<Resolution, "status"> {
  /** `outside` is in another addon or the game itself. Only `found` nodes have children. */
  readonly status: Resolution["status"] | "duplicate" | "cycle" | "too-deep";
  /** The extension decides, not the tag. */
  readonly kind: "lua" | "xml" | "other";
  readonly reference: Reference;
  readonly parent: LoadNode | undefined;
  /** The TOC line that leads here. */
  readonly entry: TocEntry;
  /** The locales that load it; undefined for all. */
  readonly locales: readonly string[] | undefined;
  /** One of the files that a locale variable stands for. */
  readonly perLocale: boolean;
  /** For a duplicate, the node that loaded the file first. */
  readonly first: LoadNode | undefined;
  readonly children: readonly LoadNode[];
}

/** What one client loads of one addon. */
export interface LoadGraph {
  readonly addon: string;
  readonly flavour: Flavour;
  readonly toc: string;
  readonly roots: readonly LoadNode[];
  /** Every node, in load order. Clients that load the same files from one TOC share this list, and `roots`. */
  readonly nodes: readonly LoadNode[];
}

function kindOf(path: string): LoadNode["kind"] {
  const extension = extensionOf(path);
  if (extension === ".lua") return "lua";
  return extension === ".xml" ? "xml" : "other";
}

/** The XML files that lead to a node, outermost first, and the node itself. */
export function routeTo(node: LoadNode): LoadNode[] {
  return node.parent ? [...routeTo(node.parent), node] : [node];
}

function shareLocale(a: readonly string[] | undefined, b: readonly string[] | undefined): boolean {
  return !a || !b || a.some((locale) => b.includes(locale));
}

/** Follows one TOC on one client. The TOC need not be the one that the client would pick. */
export function loadGraph(
  tree: FileTree,
  resolver: PathResolver,
  addon: string,
  toc: string,
  flavour: Flavour,
): LoadGraph {
  const nodes: LoadNode[] = [];
  const loaded = new Map<string, LoadNode[]>();

  function visit(reference: Reference, entry: TocEntry, expansion: Expansion, parent?: LoadNode): LoadNode {
    const { path, candidates, status: resolved } = resolver.resolve(reference.written, reference.file, addon);
    const route = parent ? routeTo(parent) : [];
    const first = loaded.get(path)?.find((earlier) => shareLocale(earlier.locales, expansion.locales));
    let status: LoadNode["status"] = resolved;
    if (route.some((ancestor) => ancestor.path === path)) status = "cycle";
    else if (first) status = "duplicate";
    else if (status === "found" && route.length >= LIMITS.includeDepth) status = "too-deep";

    const children: LoadNode[] = [];
    const { locales } = expansion;
    const perLocale = expansion.perLocale && !parent;
    const node: LoadNode = {
      path,
      candidates,
      status,
      kind: kindOf(path),
      reference,
      parent,
      entry,
      locales,
      perLocale,
      first,
      children,
    };
    nodes.push(node);
    const file = status === "found" ? tree.get(path) : undefined;
    if (!file) return node;
    loaded.set(path, [...(loaded.get(path) ?? []), node]);
    for (const { element, file: named } of node.kind === "xml" ? uiXmlOf(file).loads : []) {
      if (!named?.value.trim()) continue;
      children.push(
        visit({ file: path, line: element.line, written: named.value, start: element.start }, entry, expansion, node),
      );
    }
    return node;
  }

  const tocFile = tree.get(toc);
  const roots = (tocFile ? tocOf(tocFile).entries : []).flatMap((entry) =>
    expandEntry(entry, flavour).map((expansion) =>
      visit({ file: toc, line: entry.line.number, written: expansion.path, start: entry.line.start }, entry, expansion),
    ),
  );
  return { addon, flavour, toc, roots, nodes };
}

/** One graph for each addon of the tree and each flavour that it claims, or that `flavoursOf` picks. */
export function loadGraphs(
  tree: FileTree,
  flavoursOf: (addon: Addon) => readonly Flavour[] = claimedFlavours,
): LoadGraph[] {
  const resolver = new PathResolver(tree);
  return findAddons(tree).flatMap((addon) => {
    const followed = new Map<string, LoadGraph>();
    return flavoursOf(addon).flatMap((flavour) => {
      const toc = loadedToc(addon, flavour);
      if (!toc) return [];
      // Past the TOC's own conditions and variables, nothing depends on the client.
      const varying = tocOf(toc.file).entries.filter(
        ({ path, conditions }) => conditions.length > 0 || path.includes("["),
      );
      const key = JSON.stringify([toc.path, varying.map((entry) => expandEntry(entry, flavour))]);
      const graph = followed.get(key) ?? loadGraph(tree, resolver, addon.name, toc.path, flavour);
      followed.set(key, graph);
      return { ...graph, flavour };
    });
  });
}
