import { claimedFlavours, isBindingsFile } from "../../addon/addons.js";
import type { Flavour } from "../../addon/flavours.js";

import { CONTAINER, isInLibrary } from "../../addon/libraries.js";
import type { LoadGraph } from "../../addon/load-graph.js";
import { type Toc, tocOf } from "../../addon/toc.js";
import { oldestInterface, tocAsRead } from "../../addon/toc-view.js";
import { type ClientNames, loadGameData } from "../../game-data/names.js";
import { filesToFollow } from "../../lua/compiled.js";
import type { TreeFile } from "../../tree/tree.js";
import type { Place } from "../finding.js";
import type { Subject } from "../subject.js";
import { Definitions } from "./definitions.js";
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
/** An addon that asks this often which client it runs on is written for several, whatever its TOC lists. */
const MANY_CLIENT_TESTS = 10;

/** One addon as one client loads it. */
export class LoadedAddon {
  private guardTest: ((site: Site) => boolean) | undefined;

  constructor(
    readonly graph: LoadGraph,
    readonly toc: Toc,
    /** In load order. */
    readonly files: readonly LoadedFile[],
    readonly names: ClientNames | undefined,
    readonly client: LoadedClient,
    private readonly claimedClients: number,
  ) {}

  isGuarded(site: Site): boolean {
    const { client, names } = this;
    this.guardTest ??= guardTest(
      client.files.flatMap(({ facts }) => facts?.guards ?? []),
      {
        isRetail: this.graph.flavour.id === "retail",
        isDeadHandler: (key) => names?.event(key) === "absent",
        isOwnGlobal: (name) => !names?.everHad("global", name) && client.definitions.hasGlobal(name),
      },
    );
    return this.guardTest(site);
  }

  /**
   * Code for several clients holds features that this one never had, and mostly keeps away from them in ways that
   * cannot be seen: by a class, a setting or an event. A name that this client once had is another matter.
   */
  isForAnotherClient(kind: "global" | "template", name: string, { isLibrary }: LoadedFile): boolean {
    if (this.names?.[kind](name) !== "absent" || this.names.wasRemoved(kind, name)) return false;
    return isLibrary || this.client.clientTests >= (this.claimedClients > 1 ? 1 : MANY_CLIENT_TESTS);
  }
}

/** All that one client loads of the tree. Load order is the trial's concern, and plays no part here. */
export class LoadedClient {
  readonly addons: LoadedAddon[] = [];
  readonly files: LoadedFile[] = [];
  /** How often the addons' own code asks which client it runs on. */
  clientTests = 0;
  private found: Definitions | undefined;

  get definitions(): Definitions {
    this.found ??= new Definitions(this);
    return this.found;
  }
}

export function placeIn({ graph }: LoadedAddon, { path, file }: LoadedFile, line: number, names?: ClientNames): Place {
  return { path, file, line, flavour: graph.flavour.id, build: names?.build };
}

/** Returns a test that holds the first time it is given each name. */
export function firstTime(): (name: string) => boolean {
  const seen = new Set<string>();
  return (name) => !seen.has(name) && Boolean(seen.add(name));
}

export async function loadClients({ tree, addons, graphs, libraries = [] }: Subject): Promise<LoadedClient[]> {
  const data = loadGameData();
  const followed = filesToFollow(tree);
  const bindings = [...tree.keys()].filter((path) => isBindingsFile(path) && /\/Bindings\.xml$/i.test(path));
  const loading = new Map<string, Promise<LoadedFile>>();

  async function load(path: string, file: TreeFile, kind: "lua" | "xml"): Promise<LoadedFile> {
    const isLibrary = path.split("/").some((part) => CONTAINER.test(part)) || isInLibrary(path, libraries);
    return {
      path,
      file,
      kind,
      isLibrary,
      facts: kind === "xml" || followed.has(file) ? await luaFactsOf(file, kind, data) : undefined,
    };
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

  const clients = new Map<Flavour, LoadedClient>();
  const claimed = new Map(addons.map((addon) => [addon.name, claimedFlavours(addon).length]));
  for (const { graph, files } of await Promise.all(
    graphs.map(async (graph) => ({ graph, files: await filesOf(graph) })),
  )) {
    const { flavour } = graph;
    const tocFile = tree.get(graph.toc);
    if (!tocFile) continue;
    const toc = tocAsRead(tocOf(tocFile), flavour);
    const client = clients.get(flavour) ?? new LoadedClient();
    clients.set(flavour, client);
    const names = data?.namesFor(flavour, oldestInterface(toc, flavour));
    client.addons.push(new LoadedAddon(graph, toc, files, names, client, claimed.get(graph.addon) ?? 0));
    for (const file of files) {
      client.files.push(file);
      if (!file.isLibrary) client.clientTests += file.facts?.guards.clientTests ?? 0;
    }
  }
  return [...clients.values()];
}
