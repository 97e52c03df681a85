import type { Flavour } from "../addon/flavours.js";
import type { LoadGraph, LoadNode } from "../addon/load-graph.js";
import { directivesNamed, listValues, type Toc, tocOf } from "../addon/toc.js";
import { oldestInterface, tocAsRead } from "../addon/toc-view.js";
import type { XmlElement } from "../addon/xml.js";
import { type XmlScript, xmlScriptsOf } from "../addon/xml-scripts.js";
import { type ClientNames, loadGameData } from "../game-data/names.js";
import { filesToFollow, outlineOf } from "../lua/compiled.js";
import type { Outline } from "../lua/outline/types.js";
import { is } from "../lua/outline/values.js";
import type { FileTree } from "../tree/tree.js";

export interface InstalledAddon {
  readonly name: string;
  readonly graph: LoadGraph;
  /** As this client reads it. */
  readonly toc: Toc;
}

/** One client, with the addons that are tried together on it. */
export interface Client {
  readonly tree: FileTree;
  readonly flavour: Flavour;
  readonly names: ClientNames | undefined;
  /** By name in lower case, in the order in which the client takes them. */
  readonly addons: ReadonlyMap<string, InstalledAddon>;
}

/** A client with its addons' Lua compiled. */
export interface Installation extends Client {
  /** By path. It lacks files that do not compile or are too large to follow. */
  readonly outlines: ReadonlyMap<string, Outline>;
  readonly xmlScripts: ReadonlyMap<XmlElement, XmlScript>;
}

export function listed({ toc }: InstalledAddon, directive: RegExp): string[] {
  return directivesNamed(toc, directive).flatMap(listValues);
}

export function loadsOnDemand(addon: InstalledAddon): boolean {
  return listed(addon, /^LoadOnDemand$/i).some((value) => !/^(0|false|no)$/i.test(value));
}

export function isBootstrap({ entry }: LoadNode): boolean {
  return entry.conditions.some(({ name }) => name === "bootstrap");
}

export function savedVariablesOf(addon: InstalledAddon): string[] {
  return listed(addon, /^SavedVariables(PerCharacter|Machine)?$/i).flatMap((value) => value.split(/\s+/));
}

const assignedBy = new WeakMap<Outline, ReadonlySet<string>>();

/** The globals that a file assigns anywhere. */
export function globalsAssignedIn(outline: Outline): ReadonlySet<string> {
  const known = assignedBy.get(outline);
  if (known) return known;
  const names = new Set<string>();
  for (const { owner, key } of outline.stores) if (typeof key === "string" && is(owner, "globals")) names.add(key);
  assignedBy.set(outline, names);
  return names;
}

/** `graphs` are all of this flavour. */
export function clientOf(tree: FileTree, flavour: Flavour, graphs: readonly LoadGraph[]): Client {
  const addons = graphs.flatMap((graph): [string, InstalledAddon][] => {
    const file = tree.get(graph.toc);
    return file
      ? [[graph.addon.toLowerCase(), { name: graph.addon, graph, toc: tocAsRead(tocOf(file), flavour) }]]
      : [];
  });
  addons.sort(([a], [b]) => (a < b ? -1 : 1));
  const claimed = addons.reduce((most, [, { toc }]) => Math.max(most, oldestInterface(toc, flavour) ?? 0), 0);
  return { tree, flavour, names: loadGameData()?.namesFor(flavour, claimed), addons: new Map(addons) };
}

export async function install(client: Client): Promise<Installation> {
  const followed = filesToFollow(client.tree);
  const outlines = new Map<string, Outline>();
  const xmlScripts = new Map<XmlElement, XmlScript>();
  for (const { path, kind, status } of [...client.addons.values()].flatMap(({ graph }) => graph.nodes)) {
    const file = status === "found" ? client.tree.get(path) : undefined;
    const outline = file && followed.has(file) ? await outlineOf(file) : undefined;
    if (outline) outlines.set(path, outline);
    if (file && kind === "xml") for (const script of await xmlScriptsOf(file)) xmlScripts.set(script.element, script);
  }
  return { ...client, outlines, xmlScripts };
}
