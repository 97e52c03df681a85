import { claimedFlavours, findAddons, isBindingsFile } from "../addon/addons.js";
import { isBundle } from "../addon/bundle-names.js";
import { directiveMeantBy } from "../addon/directive-names.js";
import type { Flavour } from "../addon/flavours.js";
import { libraryTest } from "../addon/libraries.js";
import type { LoadGraph, LoadNode } from "../addon/load-graph.js";
import { dependenciesOf, directivesNamed, listValues, REQUIRED_DEPENDENCIES, type Toc, tocOf } from "../addon/toc.js";
import { oldestInterface, tocAsRead } from "../addon/toc-view.js";
import { type ClientNames, loadGameData } from "../game-data/names.js";
import { filesToFollow } from "../lua/compiled.js";
import type { Read } from "../lua/outline/types.js";
import { topFolderOf } from "../tree/paths.js";
import type { FileTree } from "../tree/tree.js";
import type { AddonModel, SuiteModel } from "./addon-model.js";
import { Callers } from "./callers.js";
import { ClientModel } from "./client-model.js";
import { ClientTests } from "./client-tests.js";
import { type CodeFile, luaContents, NOT_FOLLOWED, xmlContents } from "./code-file.js";
import { append, remembering } from "./maps.js";
import { NameIndex } from "./name-index.js";
import { Origins } from "./origins.js";
import { OwnTables } from "./own-tables.js";
import { Phrases } from "./phrases.js";
import { suitesOf, suitesSeenBy } from "./suites.js";
import { VisibleCode } from "./visible-code.js";

export interface ModelInput {
  readonly tree: FileTree;
  readonly graphs: readonly LoadGraph[];
  /** Folders that the settings call libraries. */
  readonly libraries?: readonly string[] | undefined;
  /** Other addons supply the libraries. */
  readonly librariesApart?: boolean | undefined;
}

interface Reading {
  readonly graph: LoadGraph;
  readonly toc: Toc;
  readonly names: ClientNames | undefined;
}

interface LoadedAddon {
  readonly name: string;
  readonly files: readonly CodeFile[];
  readonly readings: readonly Reading[];
}

export function savedVariablesOf(toc: Toc): string[] {
  // A misspelt directive has a finding of its own.
  return toc.directives
    .filter(({ name }) => /^SavedVariables(PerCharacter|Machine)?$/i.test(directiveMeantBy(name) ?? name))
    .flatMap(listValues)
    .flatMap((value) => value.split(/\s+/));
}

/** As a bundle does that was merged in the mode `loadstring`. */
function holdsCodeAsText(path: string, { outlines }: Pick<CodeFile, "outlines">): boolean {
  const isLoader = ({ key, scope }: Read): boolean => key === "loadstring" && !scope.routine.madeAt;
  return isBundle(path) && outlines.some(({ globalReads }) => globalReads.some(isLoader));
}

function filesOf(
  addon: string,
  readings: readonly Reading[],
  bindings: readonly string[],
  tree: FileTree,
  isInLibrary: (path: string) => boolean,
): Promise<CodeFile[]> {
  const loaded = new Map<string, Set<Flavour>>();
  for (const { graph } of readings) {
    const found = graph.nodes.filter(({ status, kind }) => status === "found" && kind !== "other");
    for (const path of [...found.map((node) => node.path), ...bindings])
      loaded.set(path, (loaded.get(path) ?? new Set()).add(graph.flavour));
  }
  const followed = filesToFollow(tree);
  const files = [...loaded].flatMap(([path, flavours], order) => {
    const file = tree.get(path);
    if (!file) return [];
    const isLibrary = isInLibrary(path);
    const contents = /\.xml$/i.test(path) ? xmlContents(file) : followed.has(file) ? luaContents(file) : NOT_FOLLOWED;
    return Promise.resolve(contents).then(
      (read): CodeFile => ({
        addon,
        path,
        file,
        isLibrary,
        order,
        flavours,
        ...read,
        isFollowed: read.isFollowed && !holdsCodeAsText(path, read),
      }),
    );
  });
  return Promise.all(files);
}

async function loadAddons(input: ModelInput): Promise<Map<string, LoadedAddon>> {
  const { tree, graphs, libraries = [] } = input;
  const isInLibrary = libraryTest(tree, graphs, libraries);
  const data = loadGameData();
  const bindings = new Map<string, string[]>();
  for (const path of tree.keys())
    if (isBindingsFile(path) && /\/Bindings\.xml$/i.test(path)) append(bindings, topFolderOf(path), path);
  const byAddon = new Map<string, Reading[]>();
  for (const graph of graphs) {
    const file = tree.get(graph.toc);
    if (!file) continue;
    const toc = tocAsRead(tocOf(file), graph.flavour);
    append(byAddon, graph.addon, {
      graph,
      toc,
      names: data?.namesFor(graph.flavour, oldestInterface(toc, graph.flavour)),
    });
  }
  const addons = Array.from(byAddon, async ([name, readings]): Promise<[string, LoadedAddon]> => {
    const files = await filesOf(name, readings, bindings.get(name) ?? [], tree, isInLibrary);
    return [name.toLowerCase(), { name, readings, files }];
  });
  return new Map(await Promise.all(addons));
}

function needsAbsentAddon({ toc }: Reading, addons: ReadonlyMap<string, LoadedAddon>): boolean {
  const required = directivesNamed(toc, REQUIRED_DEPENDENCIES).flatMap(listValues);
  return required.some((name) => !addons.has(name.toLowerCase()) && !/^Blizzard_/i.test(name));
}

/** How libraries for LibStub are named. */
const STANDS_ALONE = /\/(Lib[A-Z]|[^/]*-\d+\.\d)/;

function absentFiles({ nodes }: LoadGraph): LoadNode[] {
  return nodes.filter(({ status }) => status === "missing" || status === "outside");
}

/** Models each addon of a tree. An addon's files are outlined once; all else is worked out when a rule asks. */
export async function modelAddons(input: ModelInput): Promise<AddonModel[]> {
  const addons = await loadAddons(input);
  const dependencies = new Map(
    Array.from(addons, ([name, { readings }]) => [
      name,
      readings.flatMap(({ toc }) => dependenciesOf(toc)).map((other) => other.toLowerCase()),
    ]),
  );
  const suites = suitesOf(dependencies);
  const membersOf = (suite: readonly string[]): LoadedAddon[] => suite.flatMap((name) => addons.get(name) ?? []);
  const ownIndexOf = remembering(({ files }: LoadedAddon) => new NameIndex(files));
  const indexOf = remembering((suite: readonly string[]) => {
    const parts = membersOf(suite).map(ownIndexOf);
    return (
      (parts.length === 1 && parts[0]) ||
      new NameIndex(
        parts.flatMap(({ files }) => files),
        parts,
      )
    );
  });
  const files = [...addons.values()].flatMap((addon) => addon.files);
  const owners = new Map(files.flatMap((file) => file.outlines.map((outline) => [outline, file])));

  const modelSuite = remembering((suite: readonly string[]): SuiteModel => {
    const seen = suitesSeenBy(suite, suites, dependencies);
    const readings = seen.flatMap(membersOf).flatMap((addon) => addon.readings);
    const code = new VisibleCode(seen.map(indexOf), owners);
    const origins = new Origins(code);
    const savedVariables = new Set(readings.flatMap(({ toc }) => savedVariablesOf(toc)));
    const names = readings.find((reading) => reading.names)?.names;
    const isOwnGlobal = (name: string): boolean =>
      !names?.everHad("global", name) && (savedVariables.has(name) || code.definersOf(name).length > 0);
    const lacksDependency = readings.some((reading) => needsAbsentAddon(reading, addons));
    const seesAllCode =
      !input.librariesApart && !lacksDependency && readings.every(({ graph }) => absentFiles(graph).length === 0);
    const tests = new ClientTests(code, origins, isOwnGlobal);
    return {
      code,
      origins,
      callers: new Callers(code),
      tests,
      phrases: new Phrases(code, origins),
      tables: new OwnTables(code, origins),
      savedVariables,
      seesAllCode,
      lacksDependency,
      sharesTableWithUnseen: readings.some(({ graph }) =>
        absentFiles(graph).some(({ path }) => !STANDS_ALONE.test(path)),
      ),
    };
  });

  const claimed = new Map(findAddons(input.tree).map((addon) => [addon.name, claimedFlavours(addon).length]));
  return Array.from(addons, ([key, addon]) => {
    const { name, files, readings } = addon;
    const suite = modelSuite(suites.get(key) ?? [key]);
    const clients = readings.map(
      ({ graph, toc, names }) => new ClientModel(suite, graph, toc, names, claimed.get(name) ?? 0),
    );
    return {
      ...suite,
      name,
      index: ownIndexOf(addon),
      files,
      ownFiles: files.filter(({ isLibrary }) => !isLibrary),
      clients,
    };
  });
}
