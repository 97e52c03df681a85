import { posix } from "node:path";
import type { LoadGraph, LoadNode } from "../../../addon/load-graph.js";
import { append } from "../../../model/maps.js";
import { nearest } from "../../../suggest.js";
import { ancestorsOf } from "../../../tree/paths.js";
import { defineRule, likeMore } from "../../rule.js";
import { perSubject, referencePlace, type Subject } from "../../subject.js";
import { foldersOf, pathsUnder } from "../layout/folders.js";
import { absentFiles } from "./absent.js";

type Hint =
  | { readonly kind: "near"; readonly path: string }
  | { readonly kind: "submodule" | "folder"; readonly folder: string }
  | { readonly kind: "external"; readonly folder: string; readonly near: string | undefined }
  | { readonly kind: "comment" | "old-client" }
  | { readonly kind: "none"; readonly advisesPrune: boolean };

/** Thousands of absent files beside thousands of spare ones must not take minutes. */
const MOST_COMPARED = 200;

export default defineRule({
  code: "file-missing",
  severity: "error",
  summary: "A TOC or XML file names a file that does not exist",
  explanation: `The client warns the player and goes on without the file. Letter case and the kind of slash do not
    matter. The finding names a near match, an empty submodule or the external that lacks the file, if there is one.`,
  wrong: { "Kettle.toc": "## Interface: 120105\nCroe.lua" },
  right: { "Kettle.toc": "## Interface: 120105\nCore.lua", "Core.lua": 'print("Ready")' },
  word: (f: { written: string; hint: Hint; others: number }) => [
    `${f.written}${likeMore(f.others)} does not exist`,
    fixFor(f.hint),
  ],
  cause: ({ written }) => written,
  async check(subject, report) {
    const { tree, findings } = subject;
    const grouped = new Map<readonly LoadNode[], Group[]>();
    for (const { graph, absent } of absentFiles(subject)) {
      const nodes = absent
        .flatMap(({ node, exclusion, lackingLocales }) => (exclusion || lackingLocales ? [] : node))
        .filter((node) => !findings.passesOver("file-missing", referencePlace(tree, node)));
      if (nodes.length === 0) continue;
      const groups = grouped.get(graph.nodes) ?? (await groupedByCause(nodes, graph, subject));
      grouped.set(graph.nodes, groups);
      for (const { hint, first, others } of groups) {
        const written = first.perLocale ? first.entry.path : first.reference.written;
        const related = others.map((node) => referencePlace(tree, node));
        report({ ...referencePlace(tree, first, graph.flavour), related }, { written, hint, others: others.length });
      }
    }
  },
});

function fixFor(hint: Hint): string {
  if (hint.kind === "near") return `Did you mean ${hint.path}?`;
  if (hint.kind === "folder")
    return `There is no folder ${hint.folder}: add it, list it under externals, or remove the references to it.`;
  if (hint.kind === "external")
    return `The external ${hint.folder} has no such file${hint.near ? `. Did you mean ${hint.near}?` : ": correct the reference, or the external's URL, tag or path."}`;
  if (hint.kind === "submodule")
    return `The submodule ${hint.folder} is empty: run "git submodule update --init --recursive".`;
  if (hint.kind === "comment")
    return "The client takes the whole line as the name: put the comment on a line of its own.";
  if (hint.kind === "old-client")
    return "This client knows no conditions or variables, and takes them as part of the name.";
  const prunes = hint.kind === "none" && hint.advisesPrune;
  return `Add the file, or remove the reference${prunes ? " (addonsmith package --prune does that for one build)" : ""}.`;
}

/** The code that an addon holds and a client does not load, by folder and by name. Both are in lower case. */
interface Unloaded {
  readonly byFolder: Map<string, string[]>;
  readonly byName: Map<string, string[]>;
}

function unloadedIn({ addon, nodes }: LoadGraph, subject: Subject): Unloaded {
  const loaded = new Set(nodes.map(({ path }) => path));
  const unloaded: Unloaded = { byFolder: new Map(), byName: new Map() };
  for (const path of pathsUnder(subject, addon)) {
    if (loaded.has(path) || !/\.(lua|xml)(\.\w+)?$/i.test(path)) continue;
    append(unloaded.byFolder, posix.dirname(path).toLowerCase(), path);
    append(unloaded.byName, posix.basename(path).toLowerCase(), path);
  }
  return unloaded;
}

/** A misspelling beside it, the same name without its extension, or the one file of that name elsewhere. */
function nearMatch(path: string, { byFolder, byName }: Unloaded): string | undefined {
  const name = posix.basename(path).toLowerCase();
  const beside = byFolder.get(posix.dirname(path).toLowerCase())?.slice(0, MOST_COMPARED) ?? [];
  const namesakes = byName.get(name)?.slice(0, MOST_COMPARED) ?? [];
  const names = beside.map((other) => posix.basename(other));
  const stem = posix.parse(name).name;
  const near = nearest(name, names) ?? names.find((other) => posix.parse(other).name.toLowerCase() === stem);
  if (near) return beside[names.indexOf(near)];
  const isCommon = /^(lib|init|load|core|embeds?)\./.test(name);
  return namesakes.length === 1 && !isCommon ? namesakes[0] : nearest(path, namesakes);
}

const lowerCaseFolders = perSubject(
  (subject) => new Set(Array.from(foldersOf(subject).keys(), (folder) => folder.toLowerCase())),
);

async function hintFor(node: LoadNode, graph: LoadGraph, unloaded: Unloaded, subject: Subject): Promise<Hint> {
  const { parent, path, candidates, reference } = node;
  const submodule = await subject.emptySubmoduleOf?.(path);
  if (submodule) return { kind: "submodule", folder: submodule };
  if (!parent && /\.(lua|xml)\s+(#|--|\/\/)/i.test(reference.written)) return { kind: "comment" };
  if (!parent && !graph.flavour.family && /\[\w.*\]/.test(reference.written)) return { kind: "old-client" };
  const match = nearMatch(path, unloaded);
  const near = match && posix.relative(posix.dirname(reference.file), match);
  const isItsOwnReference = subject.externalOf?.(reference.file) !== undefined;
  const external = [reference.file, ...candidates].map((place) => subject.externalOf?.(place)).find(Boolean);
  if (external) return { kind: "external", folder: external, near: isItsOwnReference ? undefined : near };
  if (near) return { kind: "near", path: near };
  const absent = ancestorsOf(path).find((folder) => !lowerCaseFolders(subject).has(folder.toLowerCase()));
  if (absent) return { kind: "folder", folder: posix.relative(graph.addon, absent) };
  return { kind: "none", advisesPrune: !subject.isDevelopment };
}

/** Empty submodules are all mended by one command, and an absent folder or a wrong external by one change. */
function causeOf({ reference }: LoadNode, hint: Hint): string {
  if (hint.kind === "submodule") return hint.kind;
  const isShared = hint.kind === "folder" || (hint.kind === "external" && !hint.near);
  return isShared ? hint.folder.toLowerCase() : `${reference.start} ${reference.file}`;
}

interface Group {
  readonly hint: Hint;
  readonly first: LoadNode;
  readonly others: LoadNode[];
}

async function groupedByCause(nodes: readonly LoadNode[], graph: LoadGraph, subject: Subject): Promise<Group[]> {
  const groups = new Map<string, Group>();
  const unloaded = unloadedIn(graph, subject);
  for (const node of nodes) {
    const hint = await hintFor(node, graph, unloaded, subject);
    const group = groups.get(causeOf(node, hint));
    if (!group) groups.set(causeOf(node, hint), { hint, first: node, others: [] });
    // A line with a locale variable stands for many files.
    else if (!node.perLocale || node.entry !== (group.others.at(-1) ?? group.first).entry) group.others.push(node);
  }
  return [...groups.values()];
}
