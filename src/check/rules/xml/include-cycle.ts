import { posix } from "node:path";
import { routeTo } from "../../../addon/load-graph.js";
import { defineRule } from "../../rule.js";
import { referencePlace } from "../../subject.js";

export default defineRule({
  code: "include-cycle",
  severity: "error",
  summary: "An XML file includes itself, perhaps through others",
  explanation: "The client cannot finish loading such a file. The finding gives the route that leads back to it.",
  wrong: { "Frames.xml": '<Ui>\n  <Include file="Frames.xml"/>\n</Ui>' },
  right: { "Frames.xml": "<Ui>\n</Ui>" },
  word: (f: { route: readonly string[] }) => [
    `a file includes itself: ${f.route.map((path) => posix.basename(path)).join(" > ")}`,
    "Remove one of these includes.",
  ],
  cause: ({ route }) => route.at(-1),
  check({ tree, graphs }, report) {
    for (const { flavour, nodes } of graphs)
      for (const node of nodes)
        if (node.status === "cycle")
          report(referencePlace(tree, node, flavour), { route: routeTo(node).map(({ path }) => path) });
  },
});
