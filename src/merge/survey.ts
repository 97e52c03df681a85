import { type Addon, tocSuffix } from "../addon/addons.js";
import { isBundle } from "../addon/bundle-names.js";
import { FLAVOURS } from "../addon/flavours.js";
import { type LoadNode, loadGraph } from "../addon/load-graph.js";
import { referencesIn } from "../addon/references.js";
import type { PathResolver } from "../addon/resolve.js";
import { type TocEntry, tocOf } from "../addon/toc.js";
import { extensionOf, isWithinIgnoringCase, topFolderOf } from "../tree/paths.js";
import type { FileTree, TreeFile } from "../tree/tree.js";
import { type Clients, clientsOf, eitherClients, NO_CLIENTS } from "./clients.js";
import { pathsIn, xmlFactsOf } from "./xml-facts.js";

/** What must not change, found by following every TOC on every client, whichever ones it claims. */
export interface Survey {
  /** Every file that a TOC leads to. */
  readonly loaded: ReadonlyMap<string, Clients>;
  /** Files that stay at their path. The references in a kept XML file may still be rewritten. */
  readonly kept: ReadonlySet<string>;
  /** Kept files whose bytes stay too, as do those of all that they load. */
  readonly frozen: ReadonlySet<string>;
  /** Whether the TOC line or XML element that starts here may be moved or replaced. */
  readonly isMovable: (file: string, start: number) => boolean;
}

const CURRENT_CLIENTS = FLAVOURS.filter(({ family }) => family !== undefined);
const ORDINARY_CONDITION = /^(?:allowloadgametype|excludeloadgametype|allowloadtextlocale|allowload)$/;
const ENVIRONMENT_CONDITION = /environment$/;
const BINDINGS = /(?:^|\/)bindings(?:[-_][^/]*)?\.xml$/i;
/** A TOC line or an XML attribute would misread it, cut it, or look for it from the game's folder. */
const UNSAFE_PATH = /\/[#\s]|[[\]\p{Cc}]|^.{900}|(?:^|\/)interface\/(?:addons|framexml|sharedxml)\//iu;

function isOrdinary({ path, conditions }: TocEntry): boolean {
  return !path.includes("[") && conditions.every(({ name }) => ORDINARY_CONDITION.test(name));
}

/** Whether the same file can be named from anywhere else in the addon. */
function isPortable({ status, kind, path, candidates }: LoadNode, addon: string): boolean {
  return (
    ["found", "missing", "duplicate"].includes(status) &&
    kind !== "other" &&
    isWithinIgnoringCase(path, addon) &&
    !BINDINGS.test(path) &&
    !candidates.some((candidate) => UNSAFE_PATH.test(candidate))
  );
}

export function surveyTree(
  tree: FileTree,
  resolver: PathResolver,
  addons: readonly Addon[],
  untouched: ReadonlySet<string>,
): Survey {
  const loaded = new Map<string, Clients>();
  const kept = new Set<string>();
  const frozen = new Set<string>();
  const movable = new Set<string>();
  const followed = new Set<string>();

  function freeze(first: string, addon: string): void {
    const queue = [first];
    for (const path of queue) {
      const file = tree.get(path);
      // The root fallback differs with the addon that is loading.
      if (!file || followed.has(`${addon}:${path}`)) continue;
      followed.add(`${addon}:${path}`);
      kept.add(path);
      frozen.add(path);
      if (extensionOf(path) !== ".xml") continue;
      for (const written of pathsIn(file.text())) queue.push(resolver.resolve(written, path, addon).path);
    }
  }

  function freezeLines(toc: string, file: TreeFile, except: ReadonlySet<number> = new Set()): void {
    for (const { start, targets } of referencesIn(toc, file, resolver)) {
      if (!except.has(start)) for (const { path } of targets) freeze(path, topFolderOf(toc));
    }
  }

  function note(node: LoadNode, addon: string): void {
    const { path, status, reference, entry, parent } = node;
    const parentFile = parent && tree.get(parent.path);
    const plain = parentFile ? xmlFactsOf(parentFile).plainLoads.has(reference.start) : isOrdinary(entry);
    if (plain && isPortable(node, addon)) movable.add(`${reference.start} ${reference.file}`);
    else kept.add(path).add(reference.file);

    const foreign = untouched.has(addon) || topFolderOf(path) !== addon;
    const ownEnvironment = entry.conditions.some(({ name }) => ENVIRONMENT_CONDITION.test(name));
    // Joining a file that loads twice would hide the client's warning, and settle whether it runs twice.
    const faulty = status === "duplicate" || status === "cycle" || status === "too-deep";
    // The fault is then still reported where it was.
    if (faulty) kept.add(reference.file);
    if (foreign || ownEnvironment || faulty || isBundle(path)) freeze(path, addon);

    const xml = node.kind === "xml" ? tree.get(path) : undefined;
    if (!xml) return;
    const facts = xmlFactsOf(xml);
    if (!facts.movable) kept.add(path);
    for (const written of facts.otherPaths) freeze(resolver.resolve(written, path, addon).path, addon);
  }

  for (const { name, tocs } of addons) {
    for (const toc of tocs) {
      const clients = clientsOf(toc);
      const varies = tocOf(toc.file).entries.some(({ line }) => line.text.includes("["));
      const reached = new Set<number>();
      for (const flavour of varies ? CURRENT_CLIENTS : CURRENT_CLIENTS.slice(0, 1)) {
        for (const node of loadGraph(tree, resolver, name, toc.path, flavour).nodes) {
          reached.add(node.entry.line.start);
          if (tree.has(node.path)) loaded.set(node.path, eitherClients(loaded.get(node.path) ?? NO_CLIENTS, clients));
          note(node, name);
        }
      }
      // Lines for clients that we do not know.
      freezeLines(toc.path, toc.file, reached);
    }
  }
  for (const [path, file] of tree) {
    const [addon = "", name = "", deeper] = path.split("/");
    if (deeper !== undefined) continue;
    // A TOC under another name may be there for players to rename.
    if (extensionOf(name) === ".toc" && tocSuffix(name, addon) === undefined) freezeLines(path, file);
    else if (BINDINGS.test(name)) freeze(path, addon);
  }
  return { loaded, kept, frozen, isMovable: (file, start) => movable.has(`${start} ${file}`) };
}
