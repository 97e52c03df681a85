import { posix } from "node:path";
import type { Addon } from "../addon/addons.js";
import type { PathResolver } from "../addon/resolve.js";
import { type Condition, tocOf } from "../addon/toc.js";
import { uiXmlOf, type XmlElement } from "../addon/xml.js";
import { ancestorsOf, extensionOf, isWithin, isWithinIgnoringCase } from "../tree/paths.js";
import type { FileTree, TreeFile } from "../tree/tree.js";
import type { Survey } from "./survey.js";
import { xmlFactsOf } from "./xml-facts.js";

/** One thing that the client does: load a file (or look for an absent one), or build an element of an XML file. */
export interface Step {
  /** The same wherever this step occurs. */
  readonly key: string;
  readonly path: string;
  /** The path in the letter case of the lines that lead to it. */
  readonly spelled: string;
  readonly element?: XmlElement;
}

/** A TOC line or an XML element, and what it comes to once the XML files that can go are opened out. */
export interface Slot {
  readonly start: number;
  readonly end: number;
  readonly conditions: readonly Condition[];
  /** Undefined for one that stays as it is, and so ends a run. */
  readonly steps: readonly Step[] | undefined;
  /** The file that it names. */
  readonly target: string | undefined;
}

/** A TOC, or an XML file that has to stay. */
export interface LoadList {
  readonly path: string;
  readonly file: TreeFile;
  readonly slots: readonly Slot[];
}

export interface AddonLists {
  readonly lists: readonly LoadList[];
  /** The XML files that were opened out. */
  readonly dissolved: ReadonlySet<string>;
}

export function loadListsOf(
  addon: Addon,
  tree: FileTree,
  resolver: PathResolver,
  survey: Survey,
  unfetched: readonly string[],
): AddonLists {
  const dissolved = new Set<string>();
  let folders: Set<string> | undefined;

  /**
   * An absent file has two possible places, but a TOC line can name only one: that in a skipped external, or else
   * that with fewer absent folders.
   */
  function likeliestPlace(candidates: readonly string[]): string | undefined {
    const missingFolders = (path: string): number => {
      folders ??= new Set([...tree.keys()].filter((known) => isWithin(known, addon.name)).flatMap(foldersAbove));
      return foldersAbove(path).filter((folder) => !folders?.has(folder)).length;
    };
    const own = candidates.filter((path) => isWithinIgnoringCase(path, addon.name));
    const declared = own.find((path) => unfetched.some((folder) => isWithinIgnoringCase(path, folder)));
    return declared ?? own.sort((a, b) => missingFolders(a) - missingFolders(b))[0];
  }

  function follow(written: string, from: string): Pick<Slot, "steps" | "target"> & { steps: Step[] } {
    const { path, status, candidates } = resolver.resolve(written, from, addon.name);
    const place =
      status === "found" ? candidates.find((known) => resolver.find(known) === path) : likeliestPlace(candidates);
    const spelled = posix.join(addon.name, (place ?? path).replace(/^[^/]*/, ""));
    const file = tree.get(path);
    if (!file) return { target: spelled, steps: [{ key: spelled.toLowerCase(), path: spelled, spelled }] };
    if (extensionOf(path) !== ".xml" || survey.kept.has(path))
      return { target: path, steps: [{ key: path, path, spelled }] };
    dissolved.add(path);
    const steps = childrenOf(file).flatMap((element): Step[] => {
      const named = xmlFactsOf(file).plainLoads.get(element.start);
      return named ? follow(named, spelled).steps : [{ key: `${path}\0${element.start}`, path, spelled, element }];
    });
    return { target: path, steps };
  }

  function slot(list: string, start: number, end: number, written = "", conditions: readonly Condition[] = []): Slot {
    const content = survey.isMovable(list, start) ? follow(written, list) : { steps: undefined, target: undefined };
    return { start, end, conditions, ...content };
  }

  const lists: LoadList[] = addon.tocs.map(({ path, file }) => ({
    path,
    file,
    slots: tocOf(file).entries.map(({ line, path: written, conditions }) =>
      slot(path, line.start, line.end, written, conditions),
    ),
  }));
  for (const path of survey.kept) {
    const editable = isWithin(path, addon.name) && extensionOf(path) === ".xml" && !survey.frozen.has(path);
    const file = editable ? tree.get(path) : undefined;
    if (!file) continue;
    const { plainLoads } = xmlFactsOf(file);
    lists.push({
      path,
      file,
      slots: childrenOf(file).map(({ start, end }) => slot(path, start, end, plainLoads.get(start))),
    });
  }
  return { lists, dissolved };
}

export function childrenOf(xml: TreeFile): readonly XmlElement[] {
  return uiXmlOf(xml).root?.children ?? [];
}

function foldersAbove(path: string): string[] {
  return ancestorsOf(path.toLowerCase());
}
