import { holdsOn } from "../../addon/conditions.js";
import { FLAVOURS, type Flavour, flavourOfInterface, flavoursOfSuffix } from "../../addon/flavours.js";
import { type Directive, directivesNamed, INTERFACE, listValues, numbersOn, type Toc } from "../../addon/toc.js";
import { interfaceLineFor } from "../../addon/toc-view.js";
import type { Findings, Place } from "../finding.js";

/** The clients that a line's numbers must be for, and what says so. */
interface Fit {
  readonly readers: readonly Flavour[];
  readonly label: string;
}

/** Reports the values on one Interface line that are not numbers, or do not fit. `toc` is the file's place. */
export function checkInterfaceLine(directive: Directive, fit: Fit | undefined, toc: Place, findings: Findings): void {
  const place = { ...toc, line: directive.line.number };
  const invalid = listValues(directive).filter((value) => !/^\d+$/.test(value));
  if (invalid.length > 0) findings.add("interface-invalid", place, { values: invalid });

  const report = (numbers: readonly number[], label: string): void => {
    const games = [...new Set(numbers.map((number) => flavourOfInterface(number).title))];
    if (numbers.length > 0) findings.add("interface-mismatch", place, { numbers, games, label });
  };
  const numbers = numbersOn(directive);
  const fits = (number: number): boolean =>
    fit?.readers.some(({ type }) => type === flavourOfInterface(number).type) ?? true;
  report(
    numbers.filter((number) => !fits(number)),
    fit?.label ?? "",
  );
  if (!numbers.some((number) => holdsOn(directive.conditions, flavourOfInterface(number))))
    report(numbers, directive.conditions.map(({ text }) => text).join(" "));
}

/** Judges the Interface lines that some client goes by. Returns whether they hold any value. */
export function checkInterfaceLines(toc: Toc, suffix: string, place: Place, findings: Findings): boolean {
  const fit = suffix === "" ? undefined : { readers: flavoursOfSuffix(suffix), label: `the suffix ${suffix}` };
  const inForce = new Set(FLAVOURS.map((flavour) => interfaceLineFor(toc, flavour)));
  const lines = directivesNamed(toc, INTERFACE).filter((directive) => inForce.has(directive));
  for (const directive of lines) checkInterfaceLine(directive, fit, place, findings);
  return lines.flatMap(listValues).length > 0;
}
