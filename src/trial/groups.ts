import { libraryCallsOf } from "../addon/library-calls.js";
import type { LoadGraph, LoadNode } from "../addon/load-graph.js";
import { dependenciesOf, directivesNamed, listValues, tocOf } from "../addon/toc.js";
import { uiXmlOf } from "../addon/xml.js";
import { declarationsIn } from "../addon/xml-names.js";
import { xmlScriptsOf } from "../addon/xml-scripts.js";
import { globalsAssignedIn } from "../client/installation.js";
import { functionsIn } from "../lua/bytecode.js";
import { filesToFollow, outlineOf } from "../lua/compiled.js";
import type { FileTree, TreeFile } from "../tree/tree.js";

/** What an addon's code offers and wants. A library's name has a space in front, which no global's has. */
interface Dealings {
  readonly offers: Set<string>;
  readonly wants: Set<string>;
  /** Its strings, in lower case, which may be the names of addons. */
  readonly texts: Set<string>;
}

class Groups {
  private readonly byAddon = new Map<string, string[]>();
  count: number;

  constructor(addons: Iterable<string>) {
    for (const addon of addons) this.byAddon.set(addon, [addon]);
    this.count = this.byAddon.size;
  }

  /** A name that is no addon's is ignored. */
  join(addon: string, other: string): void {
    const [one, another] = [this.byAddon.get(addon), this.byAddon.get(other)];
    if (!one || !another || one === another) return;
    const [smaller, larger] = one.length < another.length ? [one, another] : [another, one];
    for (const member of smaller) {
      larger.push(member);
      this.byAddon.set(member, larger);
    }
    this.count--;
  }

  list(): string[][] {
    return [...new Set(this.byAddon.values())];
  }
}

function filesOf(tree: FileTree, graphs: readonly LoadGraph[], wanted: LoadNode["kind"]): Set<TreeFile> {
  const nodes = [...new Set(graphs.map((graph) => graph.nodes))].flat();
  return new Set(nodes.flatMap(({ path, kind }) => (kind === wanted && tree.get(path)) || []));
}

async function dealingsOf(tree: FileTree, graphs: readonly LoadGraph[]): Promise<Dealings> {
  const { offers, wants, texts }: Dealings = { offers: new Set(), wants: new Set(), texts: new Set() };
  for (const file of filesOf(tree, graphs, "lua")) {
    const outline = filesToFollow(tree).has(file) ? await outlineOf(file) : undefined;
    if (!outline) continue;
    const { provides, requires } = libraryCallsOf(file);
    // LibStub and its kin are both a library and a global.
    for (const name of provides) offers.add(` ${name}`).add(name);
    for (const name of globalsAssignedIn(outline)) offers.add(name);
    for (const { name } of requires) wants.add(` ${name}`);
    for (const { key } of outline.globalReads) wants.add(key);
    for (const text of outline.texts) texts.add(text.toLowerCase());
  }
  for (const file of filesOf(tree, graphs, "xml")) {
    const { root } = uiXmlOf(file);
    for (const { name } of root ? declarationsIn(root) : []) offers.add(name);
    const functions = (await xmlScriptsOf(file)).flatMap(({ main }) => (main ? functionsIn(main) : []));
    for (const constant of functions.flatMap(({ constants }) => constants)) wants.add(`${constant}`);
  }
  return { offers, wants, texts };
}

async function joinByCode(groups: Groups, tree: FileTree, addons: ReadonlyMap<string, LoadGraph[]>): Promise<void> {
  const suppliers = new Map<string, string>();
  const needs = new Map<string, string[]>();
  for (const [addon, graphs] of addons) {
    const { offers, wants, texts } = await dealingsOf(tree, graphs);
    for (const name of offers) if (!suppliers.has(name)) suppliers.set(name, addon);
    needs.set(
      addon,
      [...wants].filter((name) => !offers.has(name)),
    );
    for (const text of texts) groups.join(addon, text);
  }
  for (const [addon, names] of needs) for (const name of names) groups.join(addon, suppliers.get(name) ?? addon);
}

/**
 * Parts a folder's addons into those that have to do with each other: one names another, or needs a global or a library
 * that another has. Each group logs in by itself, so an unrelated addon neither hides a fault nor slows the run.
 */
export async function groupAddons(tree: FileTree, graphs: readonly LoadGraph[]): Promise<LoadGraph[][]> {
  const addons = new Map<string, LoadGraph[]>();
  for (const graph of graphs) {
    const name = graph.addon.toLowerCase();
    addons.set(name, [...(addons.get(name) ?? []), graph]);
  }
  const groups = new Groups([...addons.keys()].sort());
  for (const { addon, toc: path } of graphs) {
    const file = tree.get(path);
    const toc = file && tocOf(file);
    const others = toc ? [...dependenciesOf(toc), ...directivesNamed(toc, /^LoadWith$/i).flatMap(listValues)] : [];
    for (const other of others) groups.join(addon.toLowerCase(), other.toLowerCase());
  }
  if (groups.count > 1) await joinByCode(groups, tree, addons);
  return groups.list().map((names) => names.flatMap((name) => addons.get(name) ?? []));
}

/** The addons that have each library, whichever client they are for. */
export function suppliersOfLibraries(tree: FileTree, graphs: readonly LoadGraph[]): Map<string, Set<string>> {
  const suppliers = new Map<string, Set<string>>();
  for (const graph of graphs) {
    for (const file of filesOf(tree, [graph], "lua"))
      for (const name of libraryCallsOf(file).provides)
        suppliers.set(name, (suppliers.get(name) ?? new Set()).add(graph.addon));
  }
  return suppliers;
}
