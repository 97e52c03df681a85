import type { FileTree, TreeFile } from "../tree/tree.js";
import { FLAVOURS, type Flavour, flavourOfInterface, flavourOfType, flavoursOfSuffix } from "./flavours.js";
import { tocOf } from "./toc.js";
import { admits, statedInterfaces } from "./toc-view.js";

/** A TOC that is named after its folder. */
export interface AddonToc {
  readonly path: string;
  readonly file: TreeFile;
  /** What follows the name and `_` or `-`; empty for none. It may be one that no client knows. */
  readonly suffix: string;
  /** The suffix is no game's: an old client reads this TOC once the folder has its whole name. */
  readonly isForOwnFolder: boolean;
}

/** A top folder of a tree. */
export interface Addon {
  readonly name: string;
  readonly tocs: readonly AddonToc[];
  /** The TOCs beside those that have another name. */
  readonly otherTocs: FileTree;
}

/** The suffix of `NAME.toc` ("") or `NAME_Suffix.toc`; undefined if the file is not named after the addon. */
export function tocSuffix(fileName: string, addonName: string): string | undefined {
  if (!fileName.toLowerCase().startsWith(addonName.toLowerCase())) return undefined;
  const match = /^(?:[-_]([^/]+))?\.toc$/i.exec(fileName.slice(addonName.length));
  return match ? (match[1] ?? "") : undefined;
}

/** A TOC's name without `.toc` and without a game's suffix. */
export function addonNameOf(tocName: string): string {
  const stem = tocName.slice(0, -".toc".length);
  const [, name = stem, suffix = ""] = /^(.+)[-_]([A-Za-z]+)$/.exec(stem) ?? [];
  return flavoursOfSuffix(suffix).length > 0 ? name : stem;
}

/** Whether all of a TOC's numbers are for clients from before suffixes. */
export function isForOldClients(toc: TreeFile): boolean {
  const numbers = statedInterfaces(tocOf(toc));
  return numbers.length > 0 && numbers.every((number) => flavourOfInterface(number).family === undefined);
}

/** `A-tbc.toc` with Interface 20400 is for a folder named `A-tbc`. `A_TBC.toc` is only out of date. */
export function isForOwnFolder(tocName: string, suffix: string, toc: TreeFile): boolean {
  const isSpeltForGame = tocName.at(-`_${suffix}.toc`.length) === "_" && flavoursOfSuffix(suffix).length > 0;
  return suffix !== "" && !isSpeltForGame && isForOldClients(toc);
}

export function findAddons(tree: FileTree): Addon[] {
  const addons = new Map<string, { name: string; tocs: AddonToc[]; otherTocs: Map<string, TreeFile> }>();
  for (const [path, file] of tree) {
    const slash = path.indexOf("/");
    if (slash < 0) continue;
    const [name, inside] = [path.slice(0, slash), path.slice(slash + 1)];
    const addon = addons.get(name) ?? { name, tocs: [] as AddonToc[], otherTocs: new Map<string, TreeFile>() };
    addons.set(name, addon);
    if (!/^[^/]+\.toc$/i.test(inside)) continue;
    const suffix = tocSuffix(inside, name);
    if (suffix === undefined) addon.otherTocs.set(path, file);
    else addon.tocs.push({ path, file, suffix, isForOwnFolder: isForOwnFolder(inside, suffix, file) });
  }
  return [...addons.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function isSeenByGame({ tocs }: Addon): boolean {
  return tocs.some(
    ({ suffix, isForOwnFolder }) => suffix === "" || (!isForOwnFolder && flavoursOfSuffix(suffix).length > 0),
  );
}

/** The one TOC that a client reads. */
export function tocFor({ name, tocs }: Pick<Addon, "name" | "tocs">, flavour: Flavour): AddonToc | undefined {
  const spelled = (suffix: string): string[] => [`_${suffix}`, `-${suffix}`];
  const endings = [
    ...[...flavour.suffixes, ...(flavour.family ? [flavour.family] : [])].flatMap(spelled),
    "",
    ...(flavour.retiredSuffixes ?? []).flatMap(spelled),
  ];
  for (const ending of endings) {
    const wanted = `${name}/${name}${ending}.toc`.toLowerCase();
    const toc = tocs.find(({ path }) => path.toLowerCase() === wanted);
    if (toc) return toc;
  }
  return undefined;
}

/** The clients that one TOC is written for. */
export function flavoursOfToc({ file, suffix, isForOwnFolder }: AddonToc): Flavour[] {
  const numbered = statedInterfaces(tocOf(file)).map(flavourOfInterface);
  if (suffix === "" || isForOwnFolder) return numbered.length > 0 ? numbered : FLAVOURS.slice(0, 1);
  const readers = flavoursOfSuffix(suffix);
  const fitting = numbered.map(({ type }) => flavourOfType(type)).filter((flavour) => readers.includes(flavour));
  return fitting.length > 0 ? fitting : readers.slice(0, 1);
}

/** The TOC that a client reads, unless that TOC keeps the client out. */
export function loadedToc(addon: Pick<Addon, "name" | "tocs">, flavour: Flavour): AddonToc | undefined {
  const toc = tocFor(addon, flavour);
  return toc && admits(tocOf(toc.file), flavour) ? toc : undefined;
}

/** The clients that an addon's TOCs say it runs on. */
export function claimedFlavours(addon: Pick<Addon, "name" | "tocs">): Flavour[] {
  const claimed = new Set(addon.tocs.filter(({ isForOwnFolder }) => !isForOwnFolder).flatMap(flavoursOfToc));
  return FLAVOURS.filter((flavour) => claimed.has(flavour) && loadedToc(addon, flavour));
}

/** Bindings.xml beside the TOC loads without being listed, and takes the same suffixes. */
export function isBindingsFile(path: string): boolean {
  const match = /^[^/]+\/Bindings(?:[-_](\w+))?\.xml$/i.exec(path);
  return match !== null && (match[1] === undefined || flavoursOfSuffix(match[1]).length > 0);
}
