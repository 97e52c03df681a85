import { posix } from "node:path";
import { libraryCallsOf } from "../../../addon/library-calls.js";
import type { LoadNode } from "../../../addon/load-graph.js";
import { directivesNamed, listValues, REQUIRED_DEPENDENCIES, tocOf } from "../../../addon/toc.js";
import { tocAsRead } from "../../../addon/toc-view.js";
import { lexLua } from "../../../lua/lexer.js";
import { remembering } from "../../../model/maps.js";
import { type FileTree, perFile, type TreeFile } from "../../../tree/tree.js";
import { pathFrom } from "../../../trial/observation.js";
import type { Place } from "../../finding.js";
import { defineRule, type Report } from "../../rule.js";
import type { Subject } from "../../subject.js";
import { LIB_TEA } from "./example-library.js";

export interface Facts {
  readonly library: string;
  readonly provider: string;
}

const CORE = { "Core.lua": 'local Tea = LibStub("LibTea-1.0")' };

export default defineRule({
  code: "library-order",
  severity: "warning",
  summary: "A file asks for a library as it loads, and the addon loads that library later",
  explanation: "It works only for players who have another addon that happens to load the library first, as you may.",
  wrong: { "Libs/LibStub.lua": LIB_TEA["Libs/LibStub.lua"], ...CORE, "Libs/LibTea.lua": LIB_TEA["Libs/LibTea.lua"] },
  right: { ...LIB_TEA, ...CORE },
  word: (f: Facts) => [
    `${f.library} is used here, but ${f.provider} loads it later`,
    "Load the library first: this works only while another addon happens to supply it.",
  ],
  cause: ({ library }) => library,
  check: reportLateLibraries,
  checkLogin: ({ cause, addon }) =>
    cause.kind === "library" && cause.provider
      ? { library: cause.name, provider: pathFrom(addon, cause.provider) }
      : undefined,
});

const BLOCK_OPENERS = new Set(["function", "if", "do", "repeat"]);

/** Offset to line, for the names that a file reaches without entering a function or an `if`. */
const unconditionalNames = perFile((file) => {
  const lines = new Map<number, number>();
  const blocks: string[] = [];
  let previous = "";
  for (const { kind, text, start, line } of lexLua(file.text())) {
    if (kind === "keyword" && BLOCK_OPENERS.has(text)) blocks.push(text);
    else if (kind === "keyword" && (text === "end" || text === "until")) blocks.pop();
    else if (kind === "name" && previous !== "and" && previous !== "or" && blocks.every((block) => block === "do"))
      lines.set(start, line);
    previous = text;
  }
  return lines;
});

function luaOf(tree: FileTree, { kind, status, path }: LoadNode): TreeFile | undefined {
  return kind === "lua" && status === "found" ? tree.get(path) : undefined;
}

/** Each library that these files register, with the node that registers it first. */
function providersIn(tree: FileTree, nodes: readonly LoadNode[]): Map<string, LoadNode> {
  const first = new Map<string, LoadNode>();
  for (const node of nodes) {
    const file = luaOf(tree, node);
    for (const name of file ? libraryCallsOf(file).provides : []) if (!first.has(name)) first.set(name, node);
  }
  return first;
}

interface EarlyUse {
  readonly place: Place;
  readonly library: string;
  readonly provider: string;
}

function earlyUses(tree: FileTree, nodes: readonly LoadNode[]): EarlyUse[] {
  const uses: EarlyUse[] = [];
  const pending = providersIn(tree, nodes);
  for (const node of nodes) {
    // An absent library, such as a skipped external, may bring its own copy of any other.
    if (pending.size === 0 || (node.status === "missing" && node.kind === "xml")) break;
    const file = luaOf(tree, node);
    if (!file) continue;
    const { provides, requires } = libraryCallsOf(file);
    for (const name of provides) pending.delete(name);
    for (const { name, start } of requires) {
      const provider = pending.get(name);
      const line = provider && unconditionalNames(file).get(start);
      if (provider && line)
        uses.push({ place: { path: node.path, file, line }, library: name, provider: provider.path });
    }
  }
  return uses;
}

function reportLateLibraries({ tree, graphs }: Subject, report: Report<Facts>): void {
  const usesIn = remembering((nodes: readonly LoadNode[]) => earlyUses(tree, nodes));
  const providersOf = remembering((nodes: readonly LoadNode[]) => providersIn(tree, nodes));
  const nodesOf = new Map(graphs.map(({ addon, flavour, nodes }) => [`${flavour.id} ${addon}`, nodes]));
  for (const { addon, toc, flavour, nodes } of graphs) {
    const file = tree.get(toc);
    if (!file || usesIn(nodes).length === 0) continue;
    const required = directivesNamed(tocAsRead(tocOf(file), flavour), REQUIRED_DEPENDENCIES).flatMap(listValues);
    const isInherited = (library: string): boolean =>
      required.some((name) => name === library || providersOf(nodesOf.get(`${flavour.id} ${name}`) ?? []).has(library));
    for (const { place, library, provider } of usesIn(nodes))
      if (!isInherited(library))
        report({ ...place, flavour: flavour.id }, { library, provider: posix.relative(addon, provider) });
  }
}
