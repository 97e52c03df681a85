import { posix } from "node:path";
import { type LoadNode, routeTo } from "../../../addon/load-graph.js";
import { defineRule } from "../../rule.js";
import { referencePlace, type Subject } from "../../subject.js";

export default defineRule({
  code: "duplicate-load",
  severity: "warning",
  summary: "A file is loaded twice",
  explanation: "The client warns the player at login. The finding gives both routes to the file.",
  wrong: { "Kettle.toc": "## Interface: 120105\nCore.lua\ncore.lua", "Core.lua": 'print("Ready")' },
  right: { "Kettle.toc": "## Interface: 120105\nCore.lua", "Core.lua": 'print("Ready")' },
  word: (f: { path: string; first: string; second: string }) => [
    `${f.path} is loaded twice: by ${f.first}, and by ${f.second}`,
    "Remove one: players get a warning at login.",
  ],
  cause: ({ path }) => path,
  check(subject, report) {
    for (const { addon, flavour, nodes } of subject.graphs)
      for (const node of nodes) {
        if (node.status !== "duplicate" || !node.first) continue;
        report(referencePlace(subject.tree, node, flavour), {
          path: posix.relative(addon, node.path),
          first: describeRoute(node.first, node, subject),
          second: describeRoute(node, node.first, subject),
        });
      }
  },
});

/** The steps that both routes share say nothing, and differ from one game's TOC to the next. */
function describeRoute(own: LoadNode, other: LoadNode, { tree, findings }: Subject): string {
  return routeTo(own)
    .filter((step) => step === own || !routeTo(other).includes(step))
    .map((step) => findings.locate(referencePlace(tree, step)))
    .map(({ file, line }) => `${file}:${line}`)
    .join(" > ");
}
