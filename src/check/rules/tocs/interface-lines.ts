import type { Flavour } from "../../../addon/flavours.js";
import { type Directive, listValues, type Toc } from "../../../addon/toc.js";
import { interfaceLinesInForce } from "../../../addon/toc-view.js";
import type { Findings, Place } from "../../finding.js";
import { reportInvalidValues } from "./interface-invalid.js";
import { reportMisfits, reportMismatches } from "./interface-mismatch.js";

// A build judges the Interface lines of its sources before it rewrites them, whether or not it runs the other rules.

/** For a line that `label` ties to some clients. `toc` is the file's place. */
export function checkInterfaceLine(
  directive: Directive,
  fit: { readonly readers: readonly Flavour[]; readonly label: string },
  toc: Place,
  findings: Findings,
): void {
  reportInvalidValues(directive, toc, findings.reporter("interface-invalid"));
  reportMisfits(directive, fit.readers, fit.label, toc, findings.reporter("interface-mismatch"));
}

/** Judges the Interface lines that some client goes by. Returns whether they hold any value. */
export function checkInterfaceLines(toc: Toc, suffix: string, place: Place, findings: Findings): boolean {
  const lines = interfaceLinesInForce(toc);
  for (const directive of lines) reportInvalidValues(directive, place, findings.reporter("interface-invalid"));
  reportMismatches(toc, suffix, place, findings.reporter("interface-mismatch"));
  return lines.flatMap(listValues).length > 0;
}
