import { type BlockFault, type BlockSyntax, blockFaults } from "../../../addon/block-markers.js";
import { glanceAt } from "../../../addon/glance.js";
import { lineFinder } from "../../../tree/text.js";
import type { TreeFile } from "../../../tree/tree.js";
import type { Findings, Place } from "../../finding.js";
import type { Report } from "../../rule.js";
import { perSubject, type Subject } from "../../subject.js";
import { filesRead } from "../files/read-files.js";

export type MarkerFacts = Pick<BlockFault, "written" | "expected">;

interface PlacedFault {
  readonly kind: BlockFault["kind"];
  readonly place: Place;
  readonly facts: MarkerFacts;
  readonly atMost: "warning" | undefined;
}

function faultsIn(path: string, file: TreeFile, syntax: BlockSyntax): PlacedFault[] {
  const text = file.text();
  const lineAt = lineFinder(text);
  return blockFaults(text, syntax).map(({ kind, at, written, expected, isHarmless }) => ({
    kind,
    place: { path, file, line: lineAt(at) },
    facts: { written, expected },
    atMost: isHarmless ? "warning" : undefined,
  }));
}

/** A build judges the markers in its sources, before it acts on them. */
export function checkBlocks(
  path: string,
  file: TreeFile,
  syntax: BlockSyntax,
  findings: Findings,
  atMost?: "warning",
): void {
  for (const fault of faultsIn(path, file, syntax))
    findings.add(`block-${fault.kind}`, fault.place, fault.facts, fault.atMost ?? atMost);
}

const faultsOfBuilt = perSubject((subject) =>
  (subject.blocksJudged ? [] : filesRead(subject)).flatMap(({ path, file, syntax }) =>
    glanceAt(file).hasAtSign ? faultsIn(path, file, syntax) : [],
  ),
);

/** The check for one kind of fault, in an addon that was built already. */
export function markersThatAre(kind: BlockFault["kind"]): (subject: Subject, report: Report<MarkerFacts>) => void {
  return (subject, report) => {
    for (const fault of faultsOfBuilt(subject)) if (fault.kind === kind) report(fault.place, fault.facts, fault.atMost);
  };
}
