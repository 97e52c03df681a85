import { isBindingsFile } from "../../addon/addons.js";
import type { Flavour } from "../../addon/flavours.js";
import { flavourOfInterface } from "../../addon/flavours.js";
import { CONTAINER, isInLibrary } from "../../addon/libraries.js";
import type { LoadGraph } from "../../addon/load-graph.js";
import { interfaceNumbers, type Toc, tocOf } from "../../addon/toc.js";
import { tocAsRead } from "../../addon/toc-view.js";
import { type ClientNames, loadGameData } from "../../game-data/names.js";
import type { TreeFile } from "../../tree/tree.js";
import type { Place } from "../finding.js";
import type { Subject } from "../subject.js";
import { guardTest } from "./guards.js";
import { type LuaFacts, luaFactsOf } from "./lua-facts.js";
import type { Site } from "./values.js";

export interface LoadedFile {
  readonly path: string;
  readonly file: TreeFile;
  readonly kind: "lua" | "xml";
  /** Undefined if its Lua cannot be followed. */
  readonly facts: LuaFacts | undefined;
  readonly isLibrary: boolean;
}

/** One addon as one client loads it. */
export interface LoadedAddon {
  readonly graph: LoadGraph;
  readonly toc: Toc;
  /** In load order. */
  readonly files: readonly LoadedFile[];
  readonly names: ClientNames | undefined;
  readonly client: LoadedClient;
  isGuarded(site: Site): boolean;
}

/** All that one client loads of the tree. Load order is the trial's concern, and plays no part here. */
export interface LoadedClient {
  readonly flavour: Flavour;
  readonly addons: readonly LoadedAddon[];
  readonly files: readonly LoadedFile[];
}

export function placeIn({ graph }: LoadedAddon, { path, file }: LoadedFile, line: number, names?: ClientNames): Place {
  return { path, file, line, flavour: graph.flavour.id, build: names?.build };
}

/** Returns a test that holds the first time it is given each name. */
export function firstTime(): (name: string) => boolean {
  const seen = new Set<string>();
  return (name) => !seen.has(name) && Boolean(seen.add(name));
}

export async function loadClients({ tree, graphs, libraries = [] }: Subject): Promise<LoadedClient[]> {
  const data = loadGameData();
  const bindings = [...tree.keys()].filter((path) => isBindingsFile(path) && /\/Bindings\.xml$/i.test(path));
  const loading = new Map<string, Promise<LoadedFile>>();

  async function load(path: string, file: TreeFile, kind: "lua" | "xml"): Promise<LoadedFile> {
    const isLibrary = path.split("/").some((part) => CONTAINER.test(part)) || isInLibrary(path, libraries);
    return { path, file, kind, isLibrary, facts: await luaFactsOf(file, kind, data) };
  }

  function filesOf({ addon, nodes }: LoadGraph): Promise<LoadedFile[]> {
    const own = bindings.filter((path) => path.startsWith(`${addon}/`)).map((path) => ({ path, kind: "xml" as const }));
    const files = [...nodes.filter(({ status }) => status === "found"), ...own].flatMap(({ path, kind }) => {
      const file = tree.get(path);
      if (!file || kind === "other") return [];
      if (!loading.has(path)) loading.set(path, load(path, file, kind));
      return loading.get(path) ?? [];
    });
    return Promise.all(files);
  }

  const clients = new Map<Flavour, { flavour: Flavour; addons: LoadedAddon[]; files: LoadedFile[] }>();
  for (const { graph, files } of await Promise.all(
    graphs.map(async (graph) => ({ graph, files: await filesOf(graph) })),
  )) {
    const { flavour } = graph;
    const tocFile = tree.get(graph.toc);
    if (!tocFile) continue;
    const toc = tocAsRead(tocOf(tocFile), flavour);
    const client = clients.get(flavour) ?? { flavour, addons: [], files: [] };
    clients.set(flavour, client);
    const numbers = interfaceNumbers(toc).filter((number) => flavourOfInterface(number) === flavour);
    // An addon that also lists the data's version has to work on it.
    const names = data?.namesFor(flavour, numbers.length > 0 ? Math.min(...numbers) : undefined);
    let test: LoadedAddon["isGuarded"] | undefined;
    const isGuarded = (site: Site): boolean => {
      test ??= guardTest(
        client.files.flatMap(({ facts }) => facts?.guards ?? []),
        (key) => names?.event(key) === "absent",
      );
      return test(site);
    };
    client.addons.push({ graph, toc, files, names, client, isGuarded });
    for (const file of files) client.files.push(file);
  }
  return [...clients.values()];
}
