import { defineRule } from "../../rule.js";
import { savedLists } from "./saved-lists.js";

const saving = (list: string): Record<string, string> => ({
  "Kettle.toc": `## Interface: 120105\n## SavedVariables: ${list}`,
});

export default defineRule({
  code: "saved-name-invalid",
  severity: "warning",
  summary: "A TOC saves something that is not the name of a global",
  explanation: `The client saves whole globals only, and takes a dot, a quote or a semicolon as part of the name. Players
    lose these settings at each logout, and see no error.`,
  wrong: saving("KettleDB; KettleLog"),
  right: saving("KettleDB, KettleLog"),
  word: ({ name }: { name: string }) => [
    `${name} is not the name of a global, so it is never saved`,
    "List plain names, with commas between them.",
  ],
  check(subject, report) {
    for (const { place, items } of savedLists(subject)) {
      // A keyword that was not replaced has a rule of its own.
      const name = items
        .flatMap((item) => item.split(/\s+/))
        .find((word) => /\w/.test(word) && /[^\w@]/.test(word) && !word.includes("@"));
      if (name) report(place, { name });
    }
  },
});
