import { posix } from "node:path";
import { findAddons } from "../../addon/addons.js";
import { flavourOfInterface } from "../../addon/flavours.js";
import { libraryCallsOf } from "../../addon/library-calls.js";
import { type LoadGraph, type LoadNode, loadGraphs } from "../../addon/load-graph.js";
import { pruneTree } from "../../addon/prune.js";
import { normalizedToc } from "../../project/project-tocs.js";
import { isWithinIgnoringCase } from "../../tree/paths.js";
import { detectWideEncoding } from "../../tree/text.js";
import { type FileTree, TreeFile } from "../../tree/tree.js";
import type { Library } from "../libraries.js";
import type { Recipe } from "../recipe.js";
import { gameSwitches, removeDoNotPackage, switchBlocks } from "./blocks.js";
import { type LibraryNeeds, libraryDependencies, loadOrderOf, supportingLibraries } from "./library-needs.js";
import { addOptionalDeps } from "./optional-deps.js";
import { lineEndingOf } from "./project-files.js";
import { withEnding } from "./text.js";
import { rewriteInterface } from "./toc-rewrite.js";

/** A library moved to a folder of its own. */
interface Standalone extends LibraryNeeds {
  readonly files: Map<string, TreeFile>;
}

function relocated(path: string, { path: from, name }: Library): string {
  return `${name}/${path.slice(from.length + 1) || posix.basename(path)}`;
}

function nodesIn(library: Library, { nodes }: LoadGraph): LoadNode[] {
  return nodes.filter(({ status, path }) => status === "found" && isWithinIgnoringCase(path, library.path));
}

/** The library's own TOCs, brought up to date, if they still load the code that the addon uses. */
function ownTocs(files: FileTree, usedLua: readonly string[], recipe: Recipe): FileTree | undefined {
  const prepared = new Map(files);
  for (const { path, file, suffix } of findAddons(files)[0]?.tocs ?? []) {
    if (detectWideEncoding(file.read())) return undefined;
    const switches = new Map([["debug", false], ["alpha", false], ...gameSwitches(recipe.gameType)]);
    const filtered = switchBlocks(removeDoNotPackage(normalizedToc(file), "toc"), "toc", switches);
    prepared.set(path, rewriteInterface(filtered, suffix === "" ? recipe.interfaces : undefined));
  }
  const { tree } = pruneTree(prepared);
  const loaded = new Set(
    loadGraphs(tree).flatMap(({ nodes }) => nodes.filter(({ status }) => status === "found").map(({ path }) => path)),
  );
  return loaded.size > 0 && usedLua.every((path) => loaded.has(path)) ? tree : undefined;
}

/** TOCs that enter the library where the addon did. A game that enters elsewhere gets a TOC of its own. */
function generatedTocs(
  library: Library,
  files: FileTree,
  graphs: readonly LoadGraph[],
  recipe: Recipe,
): Map<string, TreeFile> {
  const { name } = library;
  const entrancesIn = (graph: LoadGraph): string[] =>
    nodesIn(library, graph)
      .filter(({ reference }) => !isWithinIgnoringCase(reference.file, library.path))
      .map(({ path }) => relocated(path, library));
  const toc = (numbers: readonly number[], paths: readonly string[]): TreeFile => {
    const lines = paths.map((path) => path.slice(name.length + 1).replaceAll("/", "\\"));
    return TreeFile.of([`## Interface: ${numbers.join(", ")}`, `## Title: Lib: ${name}`, "", ...lines, ""].join("\n"));
  };
  const entering = graphs
    .map((graph) => ({ flavour: graph.flavour, paths: entrancesIn(graph) }))
    .filter(({ paths }) => paths.length > 0);
  const guessed = ["lib.xml", `${name}.xml`, `${name}.lua`]
    .map((file) => `${name}/${file}`)
    .filter((path) => files.has(path));
  const usual = entering[0]?.paths ?? guessed.slice(0, 1);
  const tocs = new Map([[`${name}/${name}.toc`, toc(recipe.interfaces, usual)]]);
  for (const [index, { flavour, paths }] of entering.entries()) {
    const numbers = recipe.interfaces.filter((value) => flavourOfInterface(value).suffixes[0] === flavour.suffixes[0]);
    const isFirstOfGame = entering.findIndex((other) => other.flavour === flavour) === index;
    if (isFirstOfGame && flavour.suffixes[0] && numbers.length > 0 && paths.join() !== usual.join()) {
      tocs.set(`${name}/${name}_${flavour.suffixes[0]}.toc`, toc(numbers, paths));
    }
  }
  return tocs;
}

function standaloneOf(
  library: Library,
  tree: FileTree,
  graphs: readonly LoadGraph[],
  loadOrder: readonly string[],
  recipe: Recipe,
): Standalone {
  const contents = new Map(
    [...tree]
      .filter(([path]) => isWithinIgnoringCase(path, library.path))
      .map(([path, file]) => [relocated(path, library), file]),
  );
  const usedLua = [
    ...new Set(
      graphs
        .flatMap((graph) => nodesIn(library, graph))
        .filter(({ kind }) => kind === "lua")
        .map(({ path }) => relocated(path, library)),
    ),
  ];
  let files = contents.size === 0 ? contents : ownTocs(contents, usedLua, recipe);
  if (!files) {
    for (const { path } of findAddons(contents)[0]?.tocs ?? []) contents.delete(path);
    files = new Map([...contents, ...generatedTocs(library, contents, graphs, recipe)]);
  }
  const calls = loadGraphs(files)
    .flatMap(({ nodes }) => nodes.flatMap(({ kind, path }) => (kind === "lua" && files.get(path)) || []))
    .map(libraryCallsOf);
  const places = loadOrder.flatMap((path, place) => (isWithinIgnoringCase(path, library.path) ? [place] : []));
  return {
    first: places[0] ?? loadOrder.length,
    last: places.at(-1) ?? loadOrder.length,
    library,
    files: new Map(files),
    provides: new Set(calls.flatMap((call) => call.provides)),
    mentions: new Set(calls.flatMap((call) => call.mentions)),
  };
}

/** The libraries that the nolib variant lacks, each as an addon. Any other comes along if one of them needs it. */
export function standaloneLibraries(
  tree: FileTree,
  graphs: readonly LoadGraph[],
  libraries: readonly Library[],
  recipe: Recipe,
): FileTree {
  const loadOrder = loadOrderOf(tree, graphs);
  const candidates = [...libraries, ...supportingLibraries(tree, graphs, libraries)].map((library) =>
    standaloneOf(library, tree, graphs, loadOrder, recipe),
  );
  const present = candidates.filter(({ files }) => files.size > 0);
  const all = present.filter(
    ({ library }, index) =>
      present.findIndex((other) => other.library.name.toLowerCase() === library.name.toLowerCase()) === index,
  );
  const chosen = new Set(all.filter(({ library }) => !library.kept));
  if (chosen.size === 0) return new Map();
  const absent = candidates
    .filter(({ files, library }) => files.size === 0 && !library.kept)
    .map(({ library }) => library.name);
  if (absent.length > 0)
    recipe.warn({
      message: `the libs zip lacks ${absent.join(", ")}`,
      fix: "Their files are missing, or are externals that were skipped.",
    });
  const dependenciesOf = libraryDependencies(all);
  for (const standalone of chosen) {
    const dependencies = dependenciesOf.get(standalone) ?? [];
    for (const dependency of dependencies) chosen.add(dependency);
    for (const { path, file } of findAddons(standalone.files)[0]?.tocs ?? []) {
      standalone.files.set(
        path,
        withEnding(
          addOptionalDeps(
            file,
            dependencies.map(({ library }) => library.name),
          ),
          lineEndingOf(recipe),
        ),
      );
    }
  }
  return new Map([...chosen].flatMap(({ files }) => [...files]));
}
