import { resolve } from "node:path";
import { detectLibraries } from "../addon/libraries.js";
import { type LoadGraph, type LoadNode, loadGraphs } from "../addon/load-graph.js";
import { uiXmlOf } from "../addon/xml.js";
import { Findings } from "../check/finding.js";
import { InputError } from "../errors.js";
import { isNodeIn } from "../package/libraries.js";
import { detectWideEncoding } from "../tree/text.js";
import type { FileTree } from "../tree/tree.js";
import { noSuchGame } from "./check-addon.js";
import { type InspectOptions, inspect } from "./inspect.js";
import type { View } from "./view.js";

export interface LoadedFile {
  /** From the AddOns folder. */
  readonly path: string;
  /** `unfetched` is in an external that is not in the cache; `outside` is in another addon or the game. */
  readonly status: LoadNode["status"] | "unfetched";
  readonly library: boolean;
  /** The locales that load it; null for all. */
  readonly locales: readonly string[] | null;
  readonly children: readonly LoadedFile[];
}

/** What one client loads of one addon, in order. */
export interface LoadOrder {
  readonly addon: string;
  readonly flavour: string;
  readonly toc: string;
  readonly files: readonly LoadedFile[];
}

/** A file that the client cannot read shows nothing under it, which looks like a file that loads nothing. */
function noteUnreadable(tree: FileTree, { toc, nodes }: LoadGraph, findings: Findings): void {
  for (const path of [toc, ...nodes.filter(({ kind }) => kind === "xml").map((node) => node.path)]) {
    const file = tree.get(path);
    if (!file) continue;
    const encoding = detectWideEncoding(file.read());
    const fault = encoding || path === toc ? undefined : uiXmlOf(file).fault;
    if (encoding) findings.add("file-encoding", { path, file }, { encoding });
    if (fault) findings.add("xml-malformed", { path, file, line: fault.line }, { cause: fault.message });
  }
}

function ordersIn({ tree, provenance }: View, unreadable: Findings): LoadOrder[] {
  const { flavoursOf, libraries = [], unfetched = [] } = provenance;
  const graphs = loadGraphs(tree, flavoursOf);
  for (const graph of graphs) noteUnreadable(tree, graph, unreadable);
  const allLibraries = [...libraries, ...detectLibraries(tree, graphs)];
  const describe = (node: LoadNode): LoadedFile => ({
    path: node.path,
    status: node.status === "missing" && isNodeIn(node, unfetched) ? "unfetched" : node.status,
    library: isNodeIn(node, allLibraries),
    locales: node.locales ?? null,
    children: node.children.map(describe),
  });
  return graphs.map(({ addon, flavour, toc, roots }) => ({
    addon,
    flavour: flavour.id,
    toc,
    files: roots.map(describe),
  }));
}

/** The load order of each addon in a checkout, a folder or a zip, for each client that it claims. */
export async function loadOrder(target?: string, options: InspectOptions = {}): Promise<LoadOrder[]> {
  const { root, views } = await inspect(target, options);
  const unreadable = new Findings(root);
  const orders = views.flatMap((view) => ordersIn(view, unreadable));
  for (const { file, line, message, fix } of unreadable.list())
    options.onWarning?.({ file: root === undefined ? file : resolve(root, file), line, message, fix });
  if (orders.length > 0) return orders.sort((a, b) => Number(a.addon > b.addon) - Number(a.addon < b.addon));
  if (options.game) throw noSuchGame(options.game);
  throw new InputError("there is no addon that the game would load", {
    file: target,
    fix: '"addonsmith check" says why.',
  });
}
