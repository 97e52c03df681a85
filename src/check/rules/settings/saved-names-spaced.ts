import { defineRule } from "../../rule.js";
import { savedLists } from "./saved-lists.js";

const saving = (list: string): Record<string, string> => ({
  "Kettle.toc": `## Interface: 120105\n## SavedVariables: ${list}`,
});

export default defineRule({
  code: "saved-names-spaced",
  severity: "off",
  summary: "A TOC lists saved variables with only a space between them",
  explanation: `The documented separator is a comma. The client most likely takes a space too: wowless, which models it,
    does, and one of Blizzard's own TOCs lists dependencies so. Other tools that read TOCs may take the two for one name.`,
  wrong: saving("KettleDB KettleLog"),
  right: saving("KettleDB, KettleLog"),
  word: ({ names }: { names: readonly string[] }) => [
    `no comma stands between ${names.join(" and ")}, and only a list with commas is sure to be saved`,
    `Write ${names.join(", ")}.`,
  ],
  check(subject, report) {
    for (const { place, items } of savedLists(subject))
      for (const item of items) if (/^\w+(\s+\w+)+$/.test(item)) report(place, { names: item.split(/\s+/) });
  },
});
