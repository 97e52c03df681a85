import { posix } from "node:path";
import { isBindingsFile } from "../../addon/addons.js";
import { type LoadGraph, type LoadNode, routeTo } from "../../addon/load-graph.js";
import { referencePlace, type Subject } from "../subject.js";
import { checkMissing } from "./missing.js";

function checkDuplicate(node: LoadNode, first: LoadNode, graph: LoadGraph, { tree, findings }: Subject): void {
  // The steps that both routes share say nothing, and differ from one game's TOC to the next.
  const describeRoute = (own: LoadNode, other: LoadNode): string =>
    routeTo(own)
      .filter((step) => step === own || !routeTo(other).includes(step))
      .map((step) => findings.locate(referencePlace(tree, step)))
      .map(({ file, line }) => `${file}:${line}`)
      .join(" > ");
  findings.add(
    "duplicate-load",
    { ...referencePlace(tree, node, graph.flavour), cause: node.path },
    {
      path: posix.relative(graph.addon, node.path),
      first: describeRoute(first, node),
      second: describeRoute(node, first),
    },
  );
}

function checkNode(node: LoadNode, graph: LoadGraph, subject: Subject): void {
  const { tree, findings } = subject;
  const { status, first, reference } = node;
  const place = referencePlace(tree, node, graph.flavour);
  if (status === "cycle") {
    const route = routeTo(node).map(({ path }) => posix.basename(path));
    findings.add("include-cycle", { ...place, cause: node.path }, { route: route.join(" > ") });
  } else if (status === "too-deep") findings.add("include-too-deep", place, reference);
  else if (status === "duplicate" && first) checkDuplicate(node, first, graph, subject);
  else if (status === "found" && isBindingsFile(node.path)) findings.add("bindings-listed", place, reference);
}

export async function checkReferences(subject: Subject): Promise<void> {
  for (const graph of subject.graphs) {
    await checkMissing(graph, subject);
    for (const node of graph.nodes) checkNode(node, graph, subject);
  }
}
