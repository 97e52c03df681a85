import { type BlockSyntax, blockFaults } from "../../addon/block-markers.js";
import { lineFinder } from "../../tree/text.js";
import type { TreeFile } from "../../tree/tree.js";
import type { Findings } from "../finding.js";

export function checkBlocks(
  path: string,
  file: TreeFile,
  syntax: BlockSyntax,
  findings: Findings,
  atMost?: "warning",
): void {
  const text = file.text();
  const lineAt = lineFinder(text);
  for (const fault of blockFaults(text, syntax)) {
    // In a TOC, a stray end marker is a comment like any other.
    const isHarmless = syntax === "toc" && fault.kind === "unopened";
    findings.add(`block-${fault.kind}`, { path, file, line: lineAt(fault.at) }, fault, isHarmless ? "warning" : atMost);
  }
}
