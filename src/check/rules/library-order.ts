import { posix } from "node:path";
import { libraryCallsOf } from "../../addon/library-calls.js";
import type { LoadGraph, LoadNode } from "../../addon/load-graph.js";
import { directivesNamed, listValues, REQUIRED_DEPENDENCIES, tocOf } from "../../addon/toc.js";
import { tocAsRead } from "../../addon/toc-view.js";
import { lexLua } from "../../lua/lexer.js";
import { type FileTree, perFile } from "../../tree/tree.js";
import type { Subject } from "../subject.js";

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

export function checkLibraryOrder(subject: Subject): void {
  const { tree, graphs, findings } = subject;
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
        findings.add(
          "library-order",
          { path: node.path, file, line, flavour: graph.flavour.id },
          { library: name, provider: posix.relative(graph.addon, provider.path) },
        );
      }
    }
  }
}
