import { defineRule } from "../../rule.js";
import { referencePlace } from "../../subject.js";
import { absentFiles } from "../files/absent.js";

export default defineRule({
  code: "locale-file-missing",
  severity: "warning",
  summary: "A TOC line with `[TextLocale]` has no file for some languages",
  explanation: "The client puts its own language in the name. Players of the other languages get a warning at login.",
  wrong: { "Kettle.toc": "## Interface: 120105\n[TextLocale].lua", "enUS.lua": 'print("Tea")' },
  right: {
    "Kettle.toc": "## Interface: 120105\n[TextLocale].lua [AllowLoadTextLocale enUS]",
    "enUS.lua": 'print("Tea")',
  },
  word: (f: { written: string; locales: readonly string[] }) => [
    `${f.written} has no file for ${f.locales.join(", ")}`,
    "Add the files, or limit the line with [AllowLoadTextLocale].",
  ],
  check(subject, report) {
    for (const { graph, absent } of absentFiles(subject))
      for (const { node, exclusion, lackingLocales: locales } of absent)
        if (locales && !exclusion)
          report(referencePlace(subject.tree, node, graph.flavour), { written: node.entry.path, locales });
  },
});
