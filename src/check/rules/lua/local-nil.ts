import { awaitsPhrases } from "../../../addon/keywords.js";
import { usesOf } from "../../../lua/outline/nil.js";
import type { Use, Variable } from "../../../lua/outline/types.js";
import { precedes } from "../../../lua/outline/values.js";
import { defineRule } from "../../rule.js";

const declaring = (values: string): Record<string, string> => ({
  "Core.lua": `local low, high = ${values}\nfunction Kettle_Measure(heat)\n  if heat > high then high = heat end\n  return high - low\nend`,
});

const isSuspect = ({ value, lastUse, isTested }: Variable): boolean =>
  value === undefined && lastUse !== undefined && !isTested;

/** Whether each assignment can be reached only through a use that fails while the local is nil. */
function staysNil({ assignments }: Variable, uses: readonly Use[]): boolean {
  return assignments.every(
    (assignment) => assignment.value === undefined || uses.some((use) => precedes(use, assignment)),
  );
}

export default defineRule({
  code: "local-nil",
  severity: "warning",
  summary: "A local starts as nil, and is used before anything can set it",
  explanation: `The code calls, indexes, joins, compares or calculates with a local that got no value. The rule is silent if
    any assignment can come first, or if the code tests the local.`,
  wrong: declaring("1"),
  right: declaring("1, 1"),
  word: ({ name }: { name: string; path: string }) => [
    `the local ${name} is still nil here: it is declared with no value, and nothing sets it first`,
    "Give it a value where it is declared.",
  ],
  checkCode({ ownFiles, callers }, report) {
    for (const file of ownFiles) {
      for (const variable of file.outlines.flatMap(({ locals }) => locals.filter(isSuspect))) {
        const uses = usesOf(variable);
        if (!staysNil(variable, uses) || awaitsPhrases(file.file)) continue;
        const facts = { name: variable.local.name, path: file.path };
        for (const use of uses) if (!callers.isDead(use)) report(use, facts);
      }
    }
  },
});
