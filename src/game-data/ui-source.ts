import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { findAddons, tocFor } from "../addon/addons.js";
import { expandEntry } from "../addon/conditions.js";
import type { Flavour } from "../addon/flavours.js";
import { loadGraph } from "../addon/load-graph.js";
import { PathResolver } from "../addon/resolve.js";
import { directivesNamed, listValues, REQUIRED_DEPENDENCIES, type Toc, tocOf } from "../addon/toc.js";
import { embeddedLua, uiXmlOf } from "../addon/xml.js";
import { readFolder } from "../tree/folder.js";
import { decodeText, detectWideEncoding, fromByteString } from "../tree/text.js";
import { type FileTree, TreeFile } from "../tree/tree.js";
import { BuildNames } from "./build-names.js";
import { addFallbacks, saysNextExpansion } from "./fallbacks.js";
import { addLuaNames } from "./ui-lua.js";
import { addSchemaNames, addXmlNames } from "./ui-xml.js";

/** Where Blizzard's addons are: in wow-ui-source, in FramexmlAnnotations, and in or above a player's export. */
const ADDON_FOLDERS = [
  "BlizzardInterfaceCode/Interface/AddOns",
  "Interface/AddOns",
  "Annotations/AddOns",
  "AddOns",
  ".",
];
const FROM_GAME_FOLDER = /^(\.\.\/)+Interface\/AddOns\//i;
/** It defines nothing, but its strings would put every function's name in doubt. */
const API_MANUAL = "Blizzard_APIDocumentationGenerated";
const ANNOTATED = /(?<=\.lua)\.annotated\.lua$/;

/** A copy of Blizzard's addons. */
export interface UiSource {
  readonly tree: FileTree;
  /** As "12.1.0", if the source says. A player's export does not. */
  readonly version: string | undefined;
  /** Before 11.0, most of the UI lay beside the addons, in a layout that is not read. */
  readonly hasOldLayout: boolean;
}

function holdsBlizzardsAddons(folder: string): boolean {
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory() === true;
  return isFolder && readdirSync(folder).some((name) => /^Blizzard_/i.test(name));
}

export async function openUiSource(root: string): Promise<UiSource | undefined> {
  const folder = ADDON_FOLDERS.map((path) => join(root, path)).find(holdsBlizzardsAddons);
  if (folder === undefined) return undefined;
  const versionFile = join(root, "version.txt");
  const versionText = existsSync(versionFile) ? await decodeText(readFileSync(versionFile)) : "";
  return {
    tree: new Map(Array.from(readFolder(folder).files, ([path, file]) => [path.replace(ANNOTATED, ""), file])),
    version: /^\d+\.\d+\.\d+/.exec(versionText)?.[0],
    hasOldLayout: existsSync(join(folder, "../FrameXML")),
  };
}

const valuesOf = (toc: Toc, name: RegExp): string[] => directivesNamed(toc, name).flatMap(listValues);

/** Whether the client loads the addon in the game, and not only at the login screen or in another game. */
function loadsInGame(toc: Toc, flavour: Flavour): boolean {
  return directivesNamed(toc, /^(AllowLoad|AllowLoadGameType|ExcludeLoadGameType)$/i).every(({ line, name, value }) => {
    const condition = { name: name.toLowerCase(), values: value.toLowerCase().split(/[\s,]+/), text: "" };
    return expandEntry({ line, path: "", conditions: [condition] }, flavour).length > 0;
  });
}

/** Returns whether the file could be read. */
async function addFile(names: BuildNames, file: TreeFile, kind: "lua" | "xml", atLogin: boolean): Promise<boolean> {
  if (detectWideEncoding(file.read())) return false;
  if (kind === "lua") {
    await addLuaNames(names, file, atLogin);
    return true;
  }
  const { root } = uiXmlOf(file);
  if (!root) return false;
  addXmlNames(names, root, atLogin);
  const scripts = embeddedLua(root, file.text()).map(({ source }) => TreeFile.of(fromByteString(source)));
  await Promise.all(scripts.map((script) => addLuaNames(names, script, false)));
  return true;
}

/**
 * Adds the names that Blizzard's UI defines on one client, and returns what the source lists but lacks. The clients
 * share their files, so one that another source has at the same path is no gap: its names are left in doubt.
 */
export async function addUiNames(
  names: BuildNames,
  source: UiSource,
  flavour: Flavour,
  others: readonly UiSource[] = [],
): Promise<string[]> {
  const tree = new Map([...others, source].flatMap((each) => [...each.tree]));
  const resolver = new PathResolver(tree);
  const addons = findAddons(source.tree);
  const folders = new Set(addons.map(({ name }) => name.toLowerCase()));
  const borrowed = new BuildNames();
  const lacking = new Set(source.hasOldLayout ? ["Blizzard_FrameXML"] : []);
  const loaded = addons.flatMap((addon) => {
    const toc = tocFor(addon, flavour);
    return toc && addon.name !== API_MANUAL && loadsInGame(tocOf(toc.file), flavour)
      ? [{ addon: addon.name, ...toc }]
      : [];
  });
  if (loaded.length === 0) lacking.add(`a TOC for ${flavour.title}`);

  for (const { addon, path: tocPath, file: tocFile } of loaded) {
    if (detectWideEncoding(tocFile.read())) lacking.add(addon);
    const isSet = (directive: RegExp): boolean => valuesOf(tocOf(tocFile), directive).includes("1");
    const isSecure = isSet(/^UseSecureEnvironment$/i);
    const isEarly = !isSecure && !isSet(/^(LoadOnDemand|OnlyBetaAndPTR)$/i);
    for (const name of valuesOf(tocOf(tocFile), REQUIRED_DEPENDENCIES))
      if (!folders.has(name.toLowerCase())) lacking.add(name);
    const knownFallbacks = new Set(names.fallbacks.keys());
    const reading = loadGraph(tree, resolver, addon, tocPath, flavour).nodes.map(async (node) => {
      if (node.kind === "other" || node.status === "duplicate") return;
      const path = resolver.find(node.path.replace(FROM_GAME_FOLDER, "")) ?? node.path;
      const file = tree.get(path);
      const atLogin = isEarly && !node.entry.conditions.some(({ values }) => values.includes("secure"));
      const isRead = file && (await addFile(source.tree.has(path) ? names : borrowed, file, node.kind, atLogin));
      // The secure addons, such as the shop, keep their names to themselves.
      if (!isRead && !node.perLocale && !isSecure) lacking.add(path);
    });
    await Promise.all(reading);
    if (saysNextExpansion(tocFile.text()))
      for (const [name, fallback] of names.fallbacks) if (!knownFallbacks.has(name)) fallback.removal ??= "next";
  }
  for (const name of [...borrowed.globals.keys(), ...borrowed.templates, ...borrowed.xml]) names.doubtful.add(name);
  for (const name of borrowed.members) names.members.add(name);
  for (const [path, file] of source.tree) if (/\/UI\w*\.xsd$/i.test(path)) addSchemaNames(names, file.text());
  return [...lacking].sort();
}

/** Reads only the files of deprecated names, which an older UI has in any layout. */
export function addOlderFallbacks(names: BuildNames, { tree }: UiSource): void {
  for (const [path, file] of tree) if (/Deprecated.*\.lua$/i.test(path)) addFallbacks(names, file.text());
}
