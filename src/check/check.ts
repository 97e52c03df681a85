import type { FileTree } from "../tree/tree.js";
import { type Finding, Findings } from "./finding.js";
import { checkPlainRules } from "./plain/plain.js";
import { checkContents } from "./rules/contents.js";
import { checkLayout } from "./rules/layout.js";
import { checkLibraryOrder } from "./rules/library-order.js";
import { checkPlaceholders } from "./rules/placeholders.js";
import { checkReferences } from "./rules/references.js";
import { checkTocs } from "./rules/tocs.js";
import { checkUnused } from "./rules/unused.js";
import { type Provenance, subjectOf } from "./subject.js";

// What needs compiled Lua comes last, which gives the compiler the most time.
const CHECKS = [
  checkLayout,
  checkPlaceholders,
  checkTocs,
  checkReferences,
  checkLibraryOrder,
  checkUnused,
  checkContents,
  checkPlainRules,
];

/** Says what would fail to load in a tree of addon folders. Returns all that `findings` then holds. */
export async function checkTree(
  tree: FileTree,
  provenance: Provenance = {},
  findings: Findings = new Findings(),
): Promise<Finding[]> {
  const subject = subjectOf(tree, provenance, findings);
  for (const check of CHECKS) await check(subject);
  return findings.list();
}
