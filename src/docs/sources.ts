import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import { tocSuffix } from "../addon/addons.js";
import { flavoursOfSuffix } from "../addon/flavours.js";
import { detectLibraries, isInLibrary } from "../addon/libraries.js";
import { type LoadGraph, loadGraphs } from "../addon/load-graph.js";
import { directivesNamed, tocOf } from "../addon/toc.js";
import { asInputError, InputError, type Warning } from "../errors.js";
import { LIMITS } from "../limits.js";
import { readFolder } from "../tree/folder.js";
import { extensionOf, isInsideFolder, topFolderOf, treePathOf } from "../tree/paths.js";
import { type FileTree, prefixed, TreeFile } from "../tree/tree.js";
import { GUIDE_EXTENSION } from "./read/guide.js";

export interface Source {
  readonly addon: string;
  /** From the addon's folder. */
  readonly path: string;
  /** On disk. */
  readonly origin: string;
  readonly file: TreeFile;
  /** An embedded library gets no page, but examples may need it. */
  readonly role: "lua" | "library" | "guide";
  /** False for a file that only another flavour or locale loads. */
  readonly runs: boolean;
}

const isLua = (path: string): boolean => extensionOf(path) === ".lua";

/** The addon that a folder holds, if any. A checkout is often named otherwise than its TOC. */
function addonNameOf(folder: string): string | undefined {
  const tocs = readdirSync(folder).filter((name) => extensionOf(name) === ".toc" && !name.startsWith("."));
  const names = tocs.map((toc) => {
    const [, stem = "", suffix = ""] = /^(.*?)(?:[-_]([a-z]+))?\.toc$/is.exec(toc) ?? [];
    return suffix && flavoursOfSuffix(suffix).length === 0 ? toc.slice(0, -".toc".length) : stem;
  });
  const own = names.find((name) => tocSuffix(`${name}.toc`, basename(folder)) === "");
  return own ?? names.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))[0];
}

/** A library's own TOC loads it just as another addon would, but there it is the subject of the pages. */
function embeddedLibraries(tree: FileTree, graphs: readonly LoadGraph[], addon: string): string[] {
  const libraries = detectLibraries(tree, graphs);
  const unversioned = (name: string): string => name.toLowerCase().replace(/(?:-\d[\d.]*)?(?:\.lua)?$/, "");
  const others = libraries.filter((library) => unversioned(posix.basename(library)) !== unversioned(addon));
  const toc = tree.get(graphs[0]?.toc ?? "");
  const labels = toc ? directivesNamed(tocOf(toc), /^(?:Title|(?:X-)?Category)$/i) : [];
  const isBundle =
    others.length === libraries.length && labels.some(({ value }) => /^(?:Lib:|Librar(?:y|ies)$)/i.test(value));
  return isBundle ? others.filter((library) => posix.dirname(library) !== addon) : others;
}

function isAnnotationFile(file: TreeFile): boolean {
  return file.size <= LIMITS.luaBytes && /--- ?@meta\b/.test(file.read().toString("latin1", 0, 500));
}

function addonSources(folder: string, addon: string, warnings: Warning[]): Source[] {
  const tree = prefixed(readFolder(folder).files, addon);
  const graphs = loadGraphs(tree);
  const libraries = embeddedLibraries(tree, graphs, addon);
  const sources = new Map<string, Source>();
  for (const graph of graphs) {
    for (const { path, kind, status, locales } of graph.nodes) {
      const file = kind === "lua" && status === "found" && !sources.has(path) ? tree.get(path) : undefined;
      if (!file) continue;
      const inner = path.slice(addon.length + 1);
      const runs = graph === graphs[0] && (locales?.some((locale) => /^enUS$/i.test(locale)) ?? true);
      const role = isInLibrary(path, libraries) ? "library" : "lua";
      sources.set(path, { addon, path: inner, origin: join(folder, inner), file, role, runs });
    }
  }
  if (sources.size === 0) {
    warnings.push({
      file: folder,
      message: "its TOC loads no Lua file that exists",
      fix: "Run `addonsmith check` to see why, or name the Lua files.",
    });
  }
  const nested = [...tree.keys()].filter((path) => extensionOf(path) === ".toc" && posix.dirname(path) !== addon);
  const apart = new Set(nested.map((path) => posix.dirname(path)));
  const loaded = [...sources.keys()];
  const missed = [...apart].filter(
    (inner) => !isInLibrary(inner, libraries) && !loaded.some((path) => isInLibrary(path, [inner])),
  );
  if (missed.length > 0) {
    const names = missed.map((inner) => inner.slice(addon.length + 1)).join(", ");
    warnings.push({
      file: folder,
      message: `holds other addons, which are left out: ${names}`,
      fix: "Name their folders too.",
    });
  }
  const isAside = (path: string): boolean =>
    isLua(path) && !sources.has(path) && !isInLibrary(path, [...libraries, ...apart]);
  const annotations = [...tree].filter(([path, file]) => isAside(path) && isAnnotationFile(file));
  if (annotations.length > 0) {
    const names = annotations.map(([path]) => path.slice(addon.length + 1)).join(", ");
    warnings.push({
      file: folder,
      message: `holds ---@meta files that no TOC loads, which are left out: ${names}`,
      fix: "Name them too.",
    });
  }
  return [...sources.values()];
}

interface Loose {
  readonly origin: string;
  readonly file: TreeFile;
  /** The folder that was named, or the one that holds the file that was. */
  readonly folder: string;
}

function commonFolder(folders: readonly string[]): string {
  let common = folders[0] ?? "";
  while (dirname(common) !== common && !folders.every((folder) => isInsideFolder(folder, common)))
    common = dirname(common);
  return common;
}

/** A file belongs to a named addon that holds it. The others are taken as one addon, in the folder that they share. */
function placeLoose(loose: readonly Loose[], roots: readonly string[]): Source[] {
  const rootOf = ({ origin }: Loose): string | undefined =>
    roots.filter((root) => isInsideFolder(origin, root)).sort((a, b) => b.length - a.length)[0];
  const shared = commonFolder(loose.filter((each) => !rootOf(each)).map(({ folder }) => folder));
  return loose.map((each) => {
    const root = rootOf(each) ?? shared;
    const { origin, file } = each;
    const addon = addonNameOf(root) ?? (basename(root) || "API");
    return {
      addon,
      path: treePathOf(origin, root),
      origin,
      file,
      role: isLua(origin) ? "lua" : "guide",
      runs: isLua(origin),
    };
  });
}

function statOf(path: string) {
  try {
    return statSync(path);
  } catch (error) {
    throw asInputError(error, path) ?? error;
  }
}

/** Turns the paths that a user names into files: each addon's in load order, then the others in the order given. */
export function findSources(paths: readonly string[], warnings: Warning[]): Source[] {
  const sources: Source[] = [];
  const loose: Loose[] = [];
  const roots: string[] = [];
  const addIfAddon = (folder: string): boolean => {
    const addon = addonNameOf(folder);
    if (addon === undefined) return false;
    roots.push(folder);
    sources.push(...addonSources(folder, addon, warnings));
    return true;
  };
  for (const path of new Set(paths.map((each) => resolve(each)))) {
    const stats = statOf(path);
    if (stats.isDirectory()) {
      if (addIfAddon(path)) continue;
      const files = [...readFolder(path).files];
      const subfolders = new Set(files.filter(([inner]) => inner.includes("/")).map(([inner]) => topFolderOf(inner)));
      const addons = [...subfolders].filter((name) => addIfAddon(join(path, name)));
      // Beside code, Markdown is usually a README or a changelog.
      const hasLua = files.some(([inner]) => isLua(inner));
      for (const [inner, file] of files) {
        const wanted = hasLua ? isLua(inner) && !addons.includes(topFolderOf(inner)) : GUIDE_EXTENSION.test(inner);
        if (wanted) loose.push({ origin: join(path, inner), file, folder: path });
      }
    } else if (stats.isFile() && extensionOf(path) === ".toc") addIfAddon(dirname(path));
    else if (stats.isFile() && (isLua(path) || GUIDE_EXTENSION.test(path))) {
      if (addonNameOf(dirname(path)) !== undefined) roots.push(dirname(path));
      loose.push({ origin: path, file: TreeFile.onDisk(path, stats.size), folder: dirname(path) });
    } else {
      throw new InputError("is not a file that can be documented", {
        file: path,
        fix: "Name a folder, or a .lua, .toc, .md or .wiki file.",
      });
    }
  }

  // Naming a library's file or folder gives it pages after all.
  const unique = new Map<string, Source>();
  for (const source of [...sources, ...placeLoose(loose, roots)]) {
    const earlier = unique.get(source.origin);
    if (!earlier || earlier.role === "library") unique.set(source.origin, source);
  }
  return [...unique.values()];
}
