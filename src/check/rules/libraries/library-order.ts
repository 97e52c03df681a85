import { posix } from "node:path";
import { libraryCallsOf } from "../../../addon/library-calls.js";
import type { LoadGraph, LoadNode } from "../../../addon/load-graph.js";
import { directivesNamed, listValues, REQUIRED_DEPENDENCIES, tocOf } from "../../../addon/toc.js";
import { tocAsRead } from "../../../addon/toc-view.js";
import { lexLua } from "../../../lua/lexer.js";
import { type FileTree, perFile } from "../../../tree/tree.js";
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

/** Each library that a graph registers, with the node that registers it first. */
function providers(tree: FileTree, { nodes }: LoadGraph): Map<string, LoadNode> {
  const first = new Map<string, LoadNode>();
  for (const node of nodes) {
    const file = node.kind === "lua" && node.status === "found" ? tree.get(node.path) : undefined;
    for (const name of file ? libraryCallsOf(file).provides : []) if (!first.has(name)) first.set(name, node);
  }
  return first;
}

/** The libraries that an addon's required dependencies have loaded already. */
function inherited({ toc, flavour }: LoadGraph, { tree, graphs }: Subject): Set<string> {
  const file = tree.get(toc);
  const required = file
    ? directivesNamed(tocAsRead(tocOf(file), flavour), REQUIRED_DEPENDENCIES).flatMap(listValues)
    : [];
  const earlier = graphs.filter((graph) => graph.flavour === flavour && required.includes(graph.addon));
  return new Set([...required, ...earlier.flatMap((graph) => [...providers(tree, graph).keys()])]);
}

function reportLateLibraries(subject: Subject, report: Report<Facts>): void {
  const { tree, graphs } = subject;
  for (const graph of graphs) {
    const pending = providers(tree, graph);
    if (pending.size > 0) for (const name of inherited(graph, subject)) pending.delete(name);
    for (const node of graph.nodes) {
      // An absent library, such as a skipped external, may bring its own copy of any other.
      if (node.status === "missing" && node.kind === "xml") break;
      const file = node.kind === "lua" && node.status === "found" ? tree.get(node.path) : undefined;
      if (!file) continue;
      const { provides, requires } = libraryCallsOf(file);
      for (const name of provides) pending.delete(name);
      for (const { name, start } of requires) {
        const provider = pending.get(name);
        const line = provider && unconditionalNames(file).get(start);
        if (!provider || !line) continue;
        report(
          { path: node.path, file, line, flavour: graph.flavour.id },
          { library: name, provider: posix.relative(graph.addon, provider.path) },
        );
      }
    }
  }
}
