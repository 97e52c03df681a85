import { posix } from "node:path";
import { isBindingsFile } from "../../addon/addons.js";
import { isInLibrary } from "../../addon/libraries.js";
import { type LoadGraph, type LoadNode, routeTo } from "../../addon/load-graph.js";
import { nearest } from "../../suggest.js";
import { isWithin } from "../../tree/paths.js";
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

async function hintFor(
  node: LoadNode,
  graph: LoadGraph,
  unloaded: () => string[],
  subject: Subject,
): Promise<MissingHint> {
  const folder = await subject.emptySubmoduleOf?.(node.path);
  if (folder) return { kind: "submodule", folder };
  if (!node.parent && /\.(lua|xml)\s+(#|--|\/\/)/i.test(node.reference.written)) return { kind: "comment" };
  if (!node.parent && !graph.flavour.family && /\[\w.*\]/.test(node.reference.written)) return { kind: "old-client" };
  const near = nearMatch(node.path, unloaded());
  return near ? { kind: "near", path: posix.relative(posix.dirname(node.reference.file), near) } : { kind: "none" };
}

async function checkMissing(
  node: LoadNode,
  graph: LoadGraph,
  unloaded: () => string[],
  subject: Subject,
): Promise<void> {
  const { tree, findings, unfetched = [], exclusionOf } = subject;
  if (node.candidates.some((path) => isInLibrary(path, unfetched)) || (!node.parent && misreadAsFile(node.entry)))
    return;
  const place = referencePlace(tree, node, graph.flavour);
  const written = node.perLocale ? node.entry.path : node.reference.written;
  const siblings = node.perLocale ? graph.roots.filter(({ entry }) => entry === node.entry) : [];
  const absent = siblings.filter(({ status }) => status === "missing");
  const exclusion = node.candidates.map((path) => exclusionOf?.(path)).find(Boolean);
  if (exclusion) findings.add("file-excluded", place, { written: node.reference.written, exclusion });
  else if (absent.length < siblings.length) {
    findings.add("locale-file-missing", place, {
      written,
      locales: absent.flatMap(({ locales }) => locales ?? []).join(", "),
    });
  } else findings.add("file-missing", place, { written, hint: await hintFor(node, graph, unloaded, subject) });
}

async function checkGraph(graph: LoadGraph, subject: Subject): Promise<void> {
  const { tree, findings } = subject;
  const describeRoute = (node: LoadNode): string =>
    routeTo(node)
      .map((step) => findings.locate(referencePlace(tree, step)))
      .map(({ file, line }) => `${file}:${line}`)
      .join(" > ");
  let spare: string[] | undefined;
  const unloaded = (): string[] => {
    const loaded = new Set(spare ? [] : graph.nodes.map(({ path }) => path));
    spare ??= [...tree.keys()].filter(
      (path) => isWithin(path, graph.addon) && /\.(lua|xml)(\.\w+)?$/i.test(path) && !loaded.has(path),
    );
    return spare;
  };
  for (const node of graph.nodes) {
    const place = referencePlace(tree, node, graph.flavour);
    const { status, first, reference } = node;
    if (status === "missing") await checkMissing(node, graph, unloaded, subject);
    else if (status === "cycle")
      findings.add("include-cycle", place, {
        route: routeTo(node)
          .map(({ path }) => posix.basename(path))
          .join(" > "),
      });
    else if (status === "too-deep") findings.add("include-too-deep", place, reference);
    else if (status === "duplicate" && first) {
      findings.add("duplicate-load", place, {
        path: posix.relative(graph.addon, node.path),
        first: describeRoute(first),
        second: describeRoute(node),
      });
    } else if (status === "found" && isBindingsFile(node.path)) findings.add("bindings-listed", place, reference);
  }
}

export async function checkReferences(subject: Subject): Promise<void> {
  for (const graph of subject.graphs) await checkGraph(graph, subject);
}
