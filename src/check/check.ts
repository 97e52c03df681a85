import { breather } from "../tree/breather.js";
import type { FileTree } from "../tree/tree.js";
import { checkCode } from "./code-rules.js";
import { type Finding, Findings } from "./finding.js";
import { RULES } from "./rules/list.js";
import { type Provenance, type Subject, subjectOf } from "./subject.js";

/** A rule that waits for the compiler holds up no other. */
async function runRules(subject: Subject): Promise<void> {
  const { findings } = subject;
  const breathe = breather();
  const running: Promise<void>[] = [];
  for (const rule of RULES.filter(({ code }) => findings.isOn(code))) {
    const done = Promise.resolve(rule.check?.(subject, findings.reporter(rule.code)));
    // A failure is thrown below.
    done.catch(() => {});
    running.push(done);
    await breathe();
  }
  await Promise.all(running);
}

/** Says what would fail to load in a tree of addon folders. Returns all that `findings` then holds. */
export async function checkTree(
  tree: FileTree,
  provenance: Provenance = {},
  findings: Findings = new Findings(),
): Promise<Finding[]> {
  const subject = subjectOf(tree, provenance, findings);
  await Promise.all([checkCode(subject), runRules(subject)]);
  return findings.list();
}
