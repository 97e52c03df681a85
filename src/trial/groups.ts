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

/** From each addon to those that it needs, all in lower case. */
type Needs = Map<string, Set<string>>;

/** A larger group is tried in parts, since each of its addons hears of every other that loads. */
const MOST_TOGETHER = 40;
const FEWEST_IN_A_PART = 20;

function connectedParts(needs: Needs): string[][] {
  const neighbours: Needs = new Map(Array.from(needs, ([addon, others]) => [addon, new Set(others)]));
  for (const [addon, others] of needs) for (const other of others) neighbours.get(other)?.add(addon);
  const placed = new Set<string>();
  return [...needs.keys()].flatMap((first) => {
    if (placed.has(first)) return [];
    const part = new Set([first]);
    for (const addon of part) for (const other of neighbours.get(addon) ?? []) part.add(other);
    for (const addon of part) placed.add(addon);
    return [[...part].sort()];
  });
}

/** Each part has all that its addons need. At least half of it is new, so the repeats at most double the work. */
function inParts(group: readonly string[], needs: Needs): string[][] {
  if (group.length <= MOST_TOGETHER) return [[...group]];
  const [parts, covered]: [string[][], Set<string>] = [[], new Set()];
  let [part, fresh] = [new Set<string>(), 0];
  for (const first of group) {
    if (covered.has(first)) continue;
    for (const pending = [first]; pending.length > 0; ) {
      const addon = pending.pop() ?? first;
      if (part.has(addon)) continue;
      part.add(addon);
      fresh += Number(!covered.has(addon));
      covered.add(addon);
      pending.push(...(needs.get(addon) ?? []));
    }
    if (fresh < Math.max(FEWEST_IN_A_PART, part.size / 2)) continue;
    parts.push([...part]);
    [part, fresh] = [new Set(), 0];
  }
  return fresh > 0 ? [...parts, [...part]] : parts;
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

async function addNeedsOfCode(needs: Needs, tree: FileTree, addons: ReadonlyMap<string, LoadGraph[]>): Promise<void> {
  const suppliers = new Map<string, string>();
  const lacked = new Map<string, string[]>();
  for (const [addon, graphs] of addons) {
    const { offers, wants, texts } = await dealingsOf(tree, graphs);
    for (const name of offers) if (!suppliers.has(name)) suppliers.set(name, addon);
    lacked.set(
      addon,
      [...wants].filter((name) => !offers.has(name)),
    );
    for (const text of texts) if (needs.has(text)) needs.get(addon)?.add(text);
  }
  for (const [addon, names] of lacked) for (const name of names) needs.get(addon)?.add(suppliers.get(name) ?? addon);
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
  const needs: Needs = new Map([...addons.keys()].sort().map((addon) => [addon, new Set()]));
  for (const { addon, toc: path } of graphs) {
    const file = tree.get(path);
    const toc = file && tocOf(file);
    const others = toc ? [...dependenciesOf(toc), ...directivesNamed(toc, /^LoadWith$/i).flatMap(listValues)] : [];
    for (const other of others.map((name) => name.toLowerCase()))
      if (needs.has(other)) needs.get(addon.toLowerCase())?.add(other);
  }
  if (needs.size > MOST_TOGETHER || connectedParts(needs).length > 1) await addNeedsOfCode(needs, tree, addons);
  const groups = connectedParts(needs).flatMap((group) => inParts(group, needs));
  return groups.map((names) => names.flatMap((name) => addons.get(name) ?? []));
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
