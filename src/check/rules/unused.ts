import { isAbsolute, join } from "node:path";
import { isBundle } from "../../addon/bundle-names.js";
import { detectLibraries } from "../../addon/libraries.js";
import { referencesIn } from "../../addon/references.js";
import { PathResolver } from "../../addon/resolve.js";
import { uiXmlOf } from "../../addon/xml.js";
import { ancestorsOf, extensionOf, isWithinIgnoringCase, topFolderOf } from "../../tree/paths.js";
import { detectWideEncoding } from "../../tree/text.js";
import type { Subject } from "../subject.js";

const TEST_FILE_ENDING = /[._-](test|spec)s?\.lua$/i;

/** What any TOC reaches on any client, claimed or not; and the addons in which an unreadable file hides the answer. */
function reach({ tree, addons, graphs }: Subject): { reached: Set<string>; obscured: Set<string> } {
  const resolver = new PathResolver(tree);
  const reached = new Set(addons.flatMap(({ tocs }) => tocs.map(({ path }) => path)));
  for (const { nodes } of graphs) for (const { path } of nodes) reached.add(path);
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

/** A folder in which nothing loads is one finding, as are tests named alike. A library's spare files are its own business. */
export function checkUnused(subject: Subject): void {
  const { tree, graphs, findings, allowsUnused, libraries = [], unfetched = [] } = subject;
  if (allowsUnused) return;
  const { reached, obscured } = reach(subject);
  const unused = [...tree.keys()].filter(
    (path) =>
      extensionOf(path) === ".lua" && !reached.has(path) && path.includes("/") && !obscured.has(topFolderOf(path)),
  );
  if (unused.length === 0) return;
  const liveFolders = new Set([...reached].filter((path) => tree.has(path)).flatMap(ancestorsOf));
  const spared = [
    ...unfetched,
    ...[...libraries, ...detectLibraries(tree, graphs)].filter((folder) => liveFolders.has(folder)),
  ];
  const groups = new Map<string, string[]>();
  for (const path of unused.filter((candidate) => !spared.some((folder) => isWithinIgnoringCase(candidate, folder)))) {
    const ending = TEST_FILE_ENDING.exec(path)?.[0];
    const group = ancestorsOf(path).find((folder) => !liveFolders.has(folder)) ?? (ending ? `*${ending}` : path);
    groups.set(group, [...(groups.get(group) ?? []), path]);
  }
  for (const [folder, [first = folder, ...others]] of groups) {
    const file = tree.get(first);
    const pattern = folder.startsWith("*") ? folder : undefined;
    const levels = first
      .slice(folder.length)
      .split("/")
      .slice(1)
      .map(() => "..");
    const origin = file?.origin && isAbsolute(file.origin) ? join(file.origin, ...levels) : folder;
    findings.add("lua-unused", others.length === 0 || pattern ? { path: first, file } : { path: origin }, {
      files: others.length + 1,
      pattern,
    });
  }
}
