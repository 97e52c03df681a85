import { holdsOn } from "../../addon/conditions.js";
import { FLAVOURS, type Flavour, flavourOfInterface, flavoursOfSuffix } from "../../addon/flavours.js";
import { type Directive, directivesNamed, INTERFACE, listValues, numbersOn, type Toc } from "../../addon/toc.js";
import { interfaceLineFor, statedInterfaces } from "../../addon/toc-view.js";
import type { Findings, Place } from "../finding.js";
import type { FactsOf } from "../wording/index.js";

/** The clients that a line's numbers must be for, and what says so. */
interface Fit {
  readonly readers: readonly Flavour[];
  readonly label: string;
}

function mismatch(numbers: readonly number[], label: string): FactsOf<"interface-mismatch"> {
  return { numbers, label, games: [...new Set(numbers.map((number) => flavourOfInterface(number).title))] };
}

/** Reports the values on one Interface line that are not numbers, or do not fit. `toc` is the file's place. */
export function checkInterfaceLine(directive: Directive, fit: Fit | undefined, toc: Place, findings: Findings): void {
  const place = { ...toc, line: directive.line.number };
  const invalid = listValues(directive).filter((value) => !/^\d+$/.test(value));
  if (invalid.length > 0) findings.add("interface-invalid", place, { values: invalid });
  if (!fit) return;
  const misfits = numbersOn(directive).filter(
    (number) => !fit.readers.some(({ type }) => type === flavourOfInterface(number).type),
  );
  if (misfits.length > 0) findings.add("interface-mismatch", place, mismatch(misfits, fit.label));
}

/** A line whose conditions keep it from its own games breaks the addon only if no other line gives a number. */
function checkConditions(directive: Directive, toc: Toc, place: Place, findings: Findings): void {
  const { conditions, line } = directive;
  const numbers = numbersOn(directive);
  if (numbers.length === 0 || numbers.some((number) => holdsOn(conditions, flavourOfInterface(number)))) return;
  const facts = mismatch(numbers, conditions.map(({ text }) => text).join(" "));
  const atMost = statedInterfaces(toc).length > 0 ? "warning" : undefined;
  findings.add("interface-mismatch", { ...place, line: line.number }, facts, atMost);
}

/** Judges the Interface lines that some client goes by. Returns whether they hold any value. */
export function checkInterfaceLines(toc: Toc, suffix: string, place: Place, findings: Findings): boolean {
  const fit = suffix === "" ? undefined : { readers: flavoursOfSuffix(suffix), label: `the suffix ${suffix}` };
  const inForce = new Set(FLAVOURS.map((flavour) => interfaceLineFor(toc, flavour)));
  const lines = directivesNamed(toc, INTERFACE).filter((directive) => inForce.has(directive));
  for (const directive of lines) {
    checkInterfaceLine(directive, fit, place, findings);
    checkConditions(directive, toc, place, findings);
  }
  return lines.flatMap(listValues).length > 0;
}
