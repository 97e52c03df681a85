import { findAddons } from "../../../addon/addons.js";
import { isBundle } from "../../../addon/bundle-names.js";
import { detectLibraries } from "../../../addon/libraries.js";
import { libraryCallsOf } from "../../../addon/library-calls.js";
import { referencesIn } from "../../../addon/references.js";
import { PathResolver } from "../../../addon/resolve.js";
import { directivesNamed, tocOf } from "../../../addon/toc.js";
import { uiXmlOf } from "../../../addon/xml.js";
import { ancestorsOf, extensionOf, isWithinIgnoringCase, topFolderOf } from "../../../tree/paths.js";
import { detectWideEncoding } from "../../../tree/text.js";
import type { FileTree, TreeFile } from "../../../tree/tree.js";
import type { Place } from "../../finding.js";
import { defineRule, type Report } from "../../rule.js";
import { folderPlace, type Subject } from "../../subject.js";

export interface Facts {
  readonly files: number;
  readonly pattern?: string | undefined;
  readonly examples?: readonly string[];
}

const FILES = { "Core.lua": 'print("Ready")', "Options.lua": 'print("Options")' };

export default defineRule({
  code: "lua-unused",
  severity: "warning",
  summary: "A Lua file ships, and no TOC loads it",
  explanation: `Either its line was forgotten, or it need not be in the zip. The rule passes over libraries' spare files,
    \`---@meta\` files and merged addons. In a checkout it also passes over files that a switched-off block loads.`,
  wrong: { "Kettle.toc": "## Interface: 120105\nCore.lua", ...FILES },
  right: { "Kettle.toc": "## Interface: 120105\nCore.lua\nOptions.lua", ...FILES },
  word(f: Facts) {
    if (f.examples)
      return [
        `nothing loads this file or ${f.files - 1} more that are shipped, such as ${f.examples.join(", ")}`,
        "Load them, or add them to ignore. addonsmith check --json lists them all.",
      ];
    if (f.files === 1) return ["this file is shipped, but nothing loads it", "Load it, or add it to ignore."];
    return [
      `${f.files} ${f.pattern ? `files named ${f.pattern}` : "Lua files in this folder"} are shipped, but nothing loads them`,
      `Load them, or add ${f.pattern ? `"${f.pattern}"` : "the folder"} to ignore.`,
    ];
  },
  cause: ({ pattern }) => pattern,
  check: reportUnused,
});

const TEST_FILE_ENDING = /[._-](test|spec)s?\.lua$/i;
/** More findings than this are summed up in one. */
const FEW = 3;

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

/** The Lua files that nothing loads, and the folders in which something does load. */
function findUnused(subject: Subject): { unused: string[]; liveFolders: Set<string> } {
  const { tree, graphs, findings, sources, libraries = [], unfetched = [] } = subject;
  const { reached, obscured } = reach(
    tree,
    graphs.flatMap(({ nodes }) => nodes.map(({ path }) => path)),
  );
  const liveFolders = new Set([...reached].filter((path) => tree.has(path)).flatMap(ancestorsOf));
  const unreached = [...tree].filter(
    ([path]) =>
      extensionOf(path) === ".lua" && !reached.has(path) && path.includes("/") && !obscured.has(topFolderOf(path)),
  );
  if (unreached.length === 0) return { unused: [], liveFolders };
  const spared = [
    ...unfetched,
    ...[...libraries, ...detectLibraries(tree, graphs)].filter((folder) => liveFolders.has(folder)),
    // A library's own author can leave its spare files out.
    ...(sources ? [] : standaloneLibraries(subject)),
  ];
  const candidates = unreached.filter(([path]) => !spared.some((folder) => isWithinIgnoringCase(path, folder)));
  // The sources still have the lines in blocks that this build switches off.
  const reachedInSources = sources && candidates.length > 0 ? reach(new Map([...tree, ...sources()])).reached : reached;
  const unused = candidates.filter(
    ([path, file]) =>
      !reachedInSources.has(path) && !isMetaFile(file) && !findings.passesOver("lua-unused", { path, file }),
  );
  return { unused: unused.map(([path]) => path), liveFolders };
}

/** A folder in which nothing loads is one finding, as are tests named alike. A library's spare files are its own business. */
function reportUnused(subject: Subject, report: Report<Facts>): void {
  const { tree, findings, allowsUnused } = subject;
  if (allowsUnused) return;
  const { unused, liveFolders } = findUnused(subject);
  const groups = new Map<string, string[]>();
  for (const path of unused) {
    const ending = TEST_FILE_ENDING.exec(path)?.[0];
    const group = ancestorsOf(path).find((folder) => !liveFolders.has(folder)) ?? (ending ? `*${ending}` : path);
    groups.set(group, [...(groups.get(group) ?? []), path]);
  }
  const filePlace = (path: string): Place => ({ path, file: tree.get(path) });
  const found = Array.from(groups, ([group, [first = group, ...others]]) => {
    const pattern = group.startsWith("*") ? group : undefined;
    const place = others.length === 0 || pattern ? filePlace(first) : folderPlace(tree, group);
    return { place, files: others.length + 1, pattern };
  });
  const [first = "", ...others] = unused;
  if (found.length <= FEW) for (const { place, ...facts } of found) report(place, facts);
  else {
    const largest = found.toSorted((a, b) => b.files - a.files).filter(({ place }) => place.path !== first);
    const examples = largest
      .slice(0, FEW)
      .map(({ place, pattern }) => pattern ?? `${findings.locate(place).file}${place.isFolder ? "/" : ""}`);
    const place = { ...filePlace(first), related: others.map(filePlace) };
    report(place, { files: unused.length, examples });
  }
}
