import { LIMITS } from "../../../limits.js";
import { type DescribedExample, defineRule } from "../../rule.js";
import { referencePlace } from "../../subject.js";

function chainOf(count: number): DescribedExample {
  const link = (n: number): string => `<Ui>${n < count ? `<Include file="${n + 1}.xml"/>` : ""}</Ui>`;
  return {
    inWords: `The TOC lists 1.xml, which includes 2.xml, and so on to ${count}.xml.`,
    files: () => ({
      "Kettle.toc": "## Interface: 120105\n1.xml",
      ...Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index + 1}.xml`, link(index + 1)])),
    }),
  };
}

export default defineRule({
  code: "include-too-deep",
  severity: "error",
  summary: `Includes nest more than ${LIMITS.includeDepth} levels deep`,
  explanation: "addonsmith follows them no further, so it cannot say what the deeper files load.",
  wrong: chainOf(LIMITS.includeDepth + 1),
  right: chainOf(LIMITS.includeDepth),
  word: (f: { written: string }) => [
    `${f.written} is included more than ${LIMITS.includeDepth} levels deep`,
    "List the files in fewer levels.",
  ],
  check({ tree, graphs }, report) {
    for (const { flavour, nodes } of graphs)
      for (const node of nodes)
        if (node.status === "too-deep")
          report(referencePlace(tree, node, flavour), { written: node.reference.written });
  },
});
