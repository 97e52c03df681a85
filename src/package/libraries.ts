import { posix } from "node:path";
import { addonNameOf } from "../addon/addons.js";
import { type Block, findBlocks, syntaxOfPath } from "../addon/block-markers.js";
import { CONTAINER, detectLibraries, isInLibrary } from "../addon/libraries.js";
import { type LoadGraph, type LoadNode, routeTo } from "../addon/load-graph.js";
import { pathMatcher } from "../project/path-patterns.js";
import type { Item } from "../project/pkgmeta/sections.js";
import { ancestorsOf, isWithinIgnoringCase } from "../tree/paths.js";
import type { FileTree, TreeFile } from "../tree/tree.js";
import { finalPath, libraryPlaces, packageContents } from "./assemble.js";
import type { Ingredients } from "./ingredients.js";
import type { Recipe } from "./recipe.js";
import { addonSupplying } from "./suites.js";

export interface Library {
  /** Its folder in the tree, or its file if it lies loose. */
  readonly path: string;
  /** What it is called as a standalone addon. */
  readonly name: string;
  /** What players install to get it: `Ace3` for AceDB-3.0. Usually the same as `name`. */
  readonly addon: string;
  /** It stays in the nolib variant. */
  readonly kept: boolean;
}

export interface LibraryChoice {
  /** In load order. */
  readonly libraries: readonly Library[];
  /** They were found, not configured. */
  readonly detected: boolean;
}

export function isNodeIn(node: LoadNode, libraries: readonly string[]): boolean {
  return (node.status === "missing" ? node.candidates : [node.path]).some((path) => isInLibrary(path, libraries));
}

export function standaloneName(path: string, tree: FileTree): string {
  const folder = posix.basename(path).replace(/\.(lua|xml)$/i, "");
  const tocs = [...tree.keys()].filter(
    (other) => /\.toc$/i.test(other) && posix.dirname(other).toLowerCase() === path.toLowerCase(),
  );
  const names = tocs.map((toc) => addonNameOf(posix.basename(toc)));
  return names.find((name) => name.toLowerCase() === folder.toLowerCase()) ?? names[0] ?? folder;
}

/** The outermost folders or Lua files that the items match. A folder such as `Libs` stands for what is in it. */
function listedLibraries(items: readonly Item[], paths: readonly string[], recipe: Recipe): string[] {
  return items.flatMap(({ text, line }) => {
    const matches = pathMatcher([text.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "")], { ignoreCase: true });
    const found = paths.flatMap((path) => {
      const library = [...ancestorsOf(path), path].find(
        (part) => matches(part) && !CONTAINER.test(posix.basename(part)),
      );
      return library !== undefined && (library !== path || /\.lua$/i.test(path)) ? [library] : [];
    });
    if (found.length === 0) {
      recipe.warn({
        file: recipe.project.pkgmeta.file,
        line,
        message: `addonsmith.libs names "${text}", which is not in the package`,
        fix: "Give a folder's path from the project's root.",
      });
    }
    return [...new Set(found)];
  });
}

/** The blocks of a TOC or XML file that the nolib variant switches. */
export function noLibStripBlocks(path: string, file: TreeFile | undefined): Block[] {
  const text = file?.text() ?? "";
  const blocks = text.includes("no-lib-strip@") ? findBlocks(text, syntaxOfPath(path) ?? "toc") : [];
  return blocks.filter(({ keyword }) => keyword === "no-lib-strip");
}

export function stripsPosition({ opener, closer, negated }: Block, position: number): boolean {
  return !negated && opener?.form === "live" && opener.start < position && position < (closer?.start ?? 0);
}

function isMarkedForStripping(node: LoadNode, tree: FileTree): boolean {
  return routeTo(node).some(({ reference: { file, start } }) =>
    noLibStripBlocks(file, tree.get(file)).some((block) => stripsPosition(block, start)),
  );
}

/** An author who marks some libraries for stripping means the others, usually LibStub, to stay. */
function loadedOutsideMarkers(paths: readonly string[], tree: FileTree, nodes: readonly LoadNode[]): string[] {
  const entrances = nodes.filter((node) => isNodeIn(node, paths) && !isInLibrary(node.reference.file, paths));
  const unmarked = entrances.filter((node) => !isMarkedForStripping(node, tree));
  return unmarked.length === entrances.length
    ? []
    : paths.filter((path) => unmarked.some((node) => isNodeIn(node, [path])));
}

/** The externals plus `addonsmith.libs`; with neither, what detection finds. */
export function chooseLibraries(
  recipe: Recipe,
  tree: FileTree,
  graphs: readonly LoadGraph[],
  ingredients: Ingredients,
): LibraryChoice {
  const { externals, libs, keepLibs, file } = recipe.project.pkgmeta;
  const detected = externals.length === 0 && libs.length === 0;
  const listed = listedLibraries(libs, [...packageContents(ingredients).keys()], recipe);
  const configured = new Map([
    ...externals.flatMap(({ folder }) => libraryPlaces(recipe, folder).map((place) => [place, folder] as const)),
    ...listed.map((path) => [finalPath(recipe, path), path] as const),
  ]);
  const candidates = detected ? detectLibraries(tree, graphs) : [...configured.keys()];
  const paths = candidates.filter(
    (path) => !candidates.some((other) => other.length < path.length && isWithinIgnoringCase(path, other)),
  );
  const nodes = graphs.flatMap((graph) => graph.nodes);
  const meantToStay = detected ? loadedOutsideMarkers(paths, tree, nodes) : [];

  const libraries = paths.map((path) => {
    const name = standaloneName(path, tree);
    const entry = externals.find(({ folder }) => folder === configured.get(path));
    const addon = addonSupplying(name, { entry, externals, fetched: ingredients.externals });
    const spellings = [
      name,
      addon,
      posix.basename(path),
      path,
      configured.get(path) ?? path.slice(path.indexOf("/") + 1),
    ];
    const keptBy = keepLibs.filter(({ text }) =>
      spellings.some(pathMatcher([text.replaceAll("\\", "/").replace(/\/$/, "")], { ignoreCase: true })),
    );
    const position = nodes.findIndex((node) => isNodeIn(node, [path]));
    return { path, name, addon, keptBy, position: position < 0 ? nodes.length : position };
  });
  for (const { text, line } of keepLibs.filter((item) => !libraries.some(({ keptBy }) => keptBy.includes(item)))) {
    recipe.warn({
      file,
      line,
      message: `addonsmith.keep-libs names "${text}", which is not one of the libraries`,
      fix: "Give a library's folder name or path.",
    });
  }
  return {
    detected,
    libraries: libraries
      .sort((a, b) => a.position - b.position)
      .map(({ path, name, addon, keptBy }) => ({
        path,
        name,
        addon,
        kept: keptBy.length > 0 || meantToStay.includes(path),
      })),
  };
}
