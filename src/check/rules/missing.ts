import { posix } from "node:path";
import { isInLibrary } from "../../addon/libraries.js";
import type { LoadGraph, LoadNode } from "../../addon/load-graph.js";
import { nearest } from "../../suggest.js";
import { ancestorsOf, isWithin } from "../../tree/paths.js";
import { referencePlace, type Subject } from "../subject.js";
import type { MissingHint } from "../wording/loading.js";
import { misreadAsFile } from "./tocs.js";

/** A misspelling beside it, the same name without its extension, or the one file of that name elsewhere. */
function nearMatch(path: string, unloaded: readonly string[]): string | undefined {
  const folder = posix.dirname(path).toLowerCase();
  const name = posix.basename(path).toLowerCase();
  const beside = unloaded.filter((other) => posix.dirname(other).toLowerCase() === folder);
  const namesakes = unloaded.filter((other) => posix.basename(other).toLowerCase() === name);
  const isCommon = /^(lib|init|load|core|embeds?)\./.test(name);
  return (
    nearest(path, beside) ??
    beside.find((other) => posix.parse(other).name.toLowerCase() === posix.parse(name).name) ??
    (namesakes.length === 1 && !isCommon ? namesakes[0] : nearest(path, namesakes))
  );
}

/** What an addon does hold, to tell a misspelt name from an absent folder. */
interface Present {
  readonly unloaded: readonly string[];
  /** In lower case. */
  readonly folders: ReadonlySet<string>;
}

function presentIn({ addon, nodes }: LoadGraph, { tree }: Subject): Present {
  const loaded = new Set(nodes.map(({ path }) => path));
  const paths = [...tree.keys()];
  return {
    unloaded: paths.filter((path) => isWithin(path, addon) && /\.(lua|xml)(\.\w+)?$/i.test(path) && !loaded.has(path)),
    folders: new Set(paths.flatMap((path) => ancestorsOf(path.toLowerCase()))),
  };
}

async function hintFor(node: LoadNode, graph: LoadGraph, present: Present, subject: Subject): Promise<MissingHint> {
  const { parent, path, candidates, reference } = node;
  const submodule = await subject.emptySubmoduleOf?.(path);
  if (submodule) return { kind: "submodule", folder: submodule };
  if (!parent && /\.(lua|xml)\s+(#|--|\/\/)/i.test(reference.written)) return { kind: "comment" };
  if (!parent && !graph.flavour.family && /\[\w.*\]/.test(reference.written)) return { kind: "old-client" };
  const match = nearMatch(path, present.unloaded);
  const near = match && posix.relative(posix.dirname(reference.file), match);
  const isItsOwnReference = subject.externalOf?.(reference.file) !== undefined;
  const external = [reference.file, ...candidates].map((place) => subject.externalOf?.(place)).find(Boolean);
  if (external) return { kind: "external", folder: external, near: isItsOwnReference ? undefined : near };
  if (near) return { kind: "near", path: near };
  const absent = ancestorsOf(path).find((folder) => !present.folders.has(folder.toLowerCase()));
  if (absent) return { kind: "folder", folder: posix.relative(graph.addon, absent) };
  return { kind: "none", advisesPrune: !subject.isDevelopment };
}

/** Reports a file that is excluded, or absent for only some locales. Returns whether it was either. */
function checkPartlyMissing(node: LoadNode, graph: LoadGraph, { tree, findings, exclusionOf }: Subject): boolean {
  const place = referencePlace(tree, node, graph.flavour);
  const exclusion = node.candidates.map((path) => exclusionOf?.(path)).find(Boolean);
  if (exclusion) {
    findings.add("file-excluded", place, { written: node.reference.written, exclusion });
    return true;
  }
  const siblings = node.perLocale ? graph.roots.filter(({ entry }) => entry === node.entry) : [];
  const absent = siblings.filter(({ status }) => status === "missing");
  if (absent.length === siblings.length) return false;
  const locales = absent.flatMap((sibling) => sibling.locales ?? []).join(", ");
  findings.add("locale-file-missing", place, { written: node.entry.path, locales });
  return true;
}

/** Empty submodules are all mended by one command, and an absent folder or a wrong external by one change. */
function causeOf({ reference }: LoadNode, hint: MissingHint): string {
  if (hint.kind === "submodule") return hint.kind;
  const isShared = hint.kind === "folder" || (hint.kind === "external" && !hint.near);
  return isShared ? hint.folder.toLowerCase() : `${reference.start} ${reference.file}`;
}

/** Reports the files that one client looks for in vain, once for each cause. */
export async function checkMissing(graph: LoadGraph, subject: Subject): Promise<void> {
  const { tree, findings, unfetched = [] } = subject;
  const byCause = new Map<string, { hint: MissingHint; first: LoadNode; others: LoadNode[] }>();
  let present: Present | undefined;
  for (const node of graph.nodes.filter(({ status }) => status === "missing")) {
    if (node.candidates.some((path) => isInLibrary(path, unfetched))) continue;
    if ((!node.parent && misreadAsFile(node.entry)) || checkPartlyMissing(node, graph, subject)) continue;
    if (findings.passesOver("file-missing", referencePlace(tree, node))) continue;
    present ??= presentIn(graph, subject);
    const hint = await hintFor(node, graph, present, subject);
    const group = byCause.get(causeOf(node, hint));
    if (!group) byCause.set(causeOf(node, hint), { hint, first: node, others: [] });
    // A line with a locale variable stands for many files.
    else if (!node.perLocale || node.entry !== (group.others.at(-1) ?? group.first).entry) group.others.push(node);
  }
  for (const { hint, first, others } of byCause.values()) {
    const written = first.perLocale ? first.entry.path : first.reference.written;
    const related = others.map((node) => referencePlace(tree, node));
    const place = { ...referencePlace(tree, first, graph.flavour), related, cause: written };
    findings.add("file-missing", place, { written, hint, others: others.length });
  }
}
