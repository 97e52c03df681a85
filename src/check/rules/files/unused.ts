import { findAddons, isBindingsFile } from "../../../addon/addons.js";
import { isBundle } from "../../../addon/bundle-names.js";
import { detectLibraries, Libraries } from "../../../addon/libraries.js";
import { libraryCallsOf } from "../../../addon/library-calls.js";
import { referencesIn } from "../../../addon/references.js";
import { PathResolver } from "../../../addon/resolve.js";
import { directivesNamed, tocOf } from "../../../addon/toc.js";
import { uiXmlOf } from "../../../addon/xml.js";
import { ancestorsOf, extensionOf, topFolderOf } from "../../../tree/paths.js";
import { detectWideEncoding } from "../../../tree/text.js";
import type { FileTree, TreeFile } from "../../../tree/tree.js";
import { perSubject, type Subject } from "../../subject.js";

/** What any TOC reaches on any client, claimed or not; and the addons in which an unreadable file hides the answer. */
function reach(tree: FileTree, known: Iterable<string> = []): { reached: Set<string>; obscured: Set<string> } {
  const resolver = new PathResolver(tree);
  const addons = findAddons(tree);
  const tocs = addons.flatMap(({ tocs, otherTocs }) => [...tocs.map(({ path }) => path), ...otherTocs.keys()]);
  const reached = new Set([...tocs, ...known]);
  const obscured = new Set(addons.filter(({ tocs }) => tocs.length === 0).map(({ name }) => name));
  for (const path of reached) {
    // Merging takes away what shows a folder to be a library, whose spare files are no fault.
    if (isBundle(path)) obscured.add(topFolderOf(path));
    const file = extensionOf(path) === ".lua" ? undefined : tree.get(path);
    if (!file) continue;
    if (extensionOf(path) === ".xml" ? uiXmlOf(file).fault : detectWideEncoding(file.read()))
      obscured.add(topFolderOf(path));
    for (const { targets } of referencesIn(path, file, resolver))
      for (const target of targets) reached.add(target.path);
  }
  return { reached, obscured };
}

/** Declarations for the editor's language server, which nothing is meant to load. */
function isMetaFile(file: TreeFile): boolean {
  return /^(?:\xEF\xBB\xBF)?[ \t]*---[ \t]*@meta\b/m.test(file.read().toString("latin1", 0, 4096));
}

/** The addons that are themselves libraries, as in a libs zip. */
function standaloneLibraries({ tree, graphs }: Subject): string[] {
  return graphs.flatMap(({ addon, toc, nodes }) => {
    const tocFile = tree.get(toc);
    const titles = tocFile ? directivesNamed(tocOf(tocFile), /^Title$/i) : [];
    const registersItself = ({ kind, path }: (typeof nodes)[number]): boolean => {
      const file = kind === "lua" ? tree.get(path) : undefined;
      const provided = file ? libraryCallsOf(file).provides : [];
      return provided.some((name) => name.toLowerCase().startsWith(addon.toLowerCase()));
    };
    return titles.some(({ value }) => value.startsWith("Lib:")) || nodes.some(registersItself) ? addon : [];
  });
}

/** Shipped code that nothing loads. A library's spare files are its own business. */
export interface Unused {
  readonly lua: readonly string[];
  /** Only while that rule is on. Each stands for all that it would load, which is in neither list. */
  readonly xml: readonly string[];
  /** The outermost folder above a path in which nothing loads. */
  readonly deadFolderOf: (path: string) => string | undefined;
}

const NOTHING: Unused = { lua: [], xml: [], deadFolderOf: () => undefined };

/** Folds into each XML file what it names. One in a folder of unused Lua is part of that folder's finding. */
function byCause({ lua, xml, deadFolderOf }: Unused, tree: FileTree): Unused {
  const deadFolders = new Set(lua.flatMap((path) => deadFolderOf(path) ?? []));
  const apart = xml.filter((path) => !deadFolders.has(deadFolderOf(path) ?? ""));
  if (apart.length === 0) return { lua, xml: [], deadFolderOf };
  const resolver = new PathResolver(tree);
  const named = new Set<string>();
  for (const path of apart) {
    const file = tree.get(path);
    for (const { targets } of file ? referencesIn(path, file, resolver) : [])
      for (const target of targets) if (target.path !== path) named.add(target.path);
  }
  return { lua: lua.filter((path) => !named.has(path)), xml: apart.filter((path) => !named.has(path)), deadFolderOf };
}

export const unusedFiles = perSubject((subject): Unused => {
  const { tree, graphs, findings, sources, libraries = [], unfetched = [], allowsUnused } = subject;
  if (allowsUnused) return NOTHING;
  const loaded = new Set([...new Set(graphs.map(({ nodes }) => nodes))].flat().map(({ path }) => path));
  const code = findings.isOn("xml-unused") ? /\/.*\.(lua|xml)$/i : /\/.*\.lua$/i;
  const unloaded = [...tree].filter(([path]) => !loaded.has(path) && code.test(path) && !isBindingsFile(path));
  if (unloaded.length === 0) return NOTHING;

  const { reached, obscured } = reach(tree, loaded);
  const liveFolders = new Set([...reached].filter((path) => tree.has(path)).flatMap(ancestorsOf));
  const spared = new Libraries([
    ...unfetched,
    ...[...libraries, ...detectLibraries(tree, graphs)].filter((folder) => liveFolders.has(folder)),
    // A library's own author can leave its spare files out.
    ...(sources ? [] : standaloneLibraries(subject)),
  ]);
  const candidates = unloaded.filter(
    ([path]) => !reached.has(path) && !obscured.has(topFolderOf(path)) && !spared.hold(path),
  );
  // The sources still have the lines in blocks that this build switches off.
  const reachedInSources = sources && candidates.length > 0 ? reach(new Map([...tree, ...sources()])).reached : reached;
  const unused = { lua: [] as string[], xml: [] as string[] };
  for (const [path, file] of candidates) {
    const kind = extensionOf(path) === ".lua" ? "lua" : "xml";
    if (reachedInSources.has(path) || !(kind === "lua" ? !isMetaFile(file) : isUiXml(file))) continue;
    if (!findings.passesOver(`${kind}-unused`, { path, file })) unused[kind].push(path);
  }
  const deadFolderOf = (path: string): string | undefined =>
    ancestorsOf(path).find((folder) => !liveFolders.has(folder));
  return byCause({ ...unused, deadFolderOf }, tree);
});

/** Other XML is some tool's. One with no elements would do nothing if it were loaded. */
function isUiXml(file: TreeFile): boolean {
  const { root } = uiXmlOf(file);
  return root?.name === "ui" && root.children.length > 0;
}
