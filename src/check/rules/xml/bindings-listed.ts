import { isBindingsFile } from "../../../addon/addons.js";
import { defineRule } from "../../rule.js";
import { referencePlace } from "../../subject.js";

export default defineRule({
  code: "bindings-listed",
  severity: "warning",
  summary: "`Bindings.xml` is listed, though the client loads it by itself",
  explanation: "A listed file is also read as UI XML, and the client warns of each tag in it.",
  wrong: { "Kettle.toc": "## Interface: 120105\nBindings.xml", "Bindings.xml": "<Bindings/>" },
  right: { "Kettle.toc": "## Interface: 120105", "Bindings.xml": "<Bindings/>" },
  word: (f: { written: string }) => [
    `${f.written} is listed, so the client also reads it as UI XML and knows none of its tags`,
    "Remove the reference: the client loads it by itself.",
  ],
  check({ tree, graphs }, report) {
    for (const { flavour, nodes } of graphs)
      for (const node of nodes)
        if (node.kind === "xml" && node.status === "found" && isBindingsFile(node.path))
          report(referencePlace(tree, node, flavour), { written: node.reference.written });
  },
});
