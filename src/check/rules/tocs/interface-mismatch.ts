import { holdsOn } from "../../../addon/conditions.js";
import { type Flavour, flavourOfInterface, flavoursOfSuffix } from "../../../addon/flavours.js";
import { type Directive, numbersOn, type Toc, tocOf } from "../../../addon/toc.js";
import { interfaceLinesInForce, statedInterfaces } from "../../../addon/toc-view.js";
import type { Place } from "../../finding.js";
import { defineRule, type Report } from "../../rule.js";
import { legibleTocs } from "./judged.js";

export interface Facts {
  readonly numbers: readonly number[];
  /** What says that the line is for other games. */
  readonly label: string;
}

export default defineRule({
  code: "interface-mismatch",
  severity: "error",
  summary: "An Interface number is for another game than the TOC's suffix, or the line's type or condition",
  explanation: `The client that reads the line calls the addon out of date. This stops a build even with \`--no-check\`. A
    condition that keeps a line from its own game is only a warning while another line gives a number.`,
  wrong: { "Kettle_Mists.toc": "## Interface: 11509" },
  right: { "Kettle_Vanilla.toc": "## Interface: 11509" },
  word({ numbers, label }: Facts) {
    const games = new Set(numbers.map((number) => flavourOfInterface(number).title));
    return [
      `Interface ${numbers.join(", ")} is for ${[...games].join(", ")}, which does not fit ${label}`,
      "Correct the number, or move it to the TOC or line for that game.",
    ];
  },
  check({ addons }, report) {
    for (const { path, file, suffix } of addons.flatMap(legibleTocs))
      reportMismatches(tocOf(file), suffix, { path, file }, report);
  },
});

/** Reports the numbers on a line that are for none of the clients that read it. */
export function reportMisfits(
  directive: Directive,
  readers: readonly Flavour[],
  label: string,
  toc: Place,
  report: Report<Facts>,
): void {
  const numbers = numbersOn(directive).filter(
    (number) => !readers.some(({ type }) => type === flavourOfInterface(number).type),
  );
  if (numbers.length > 0) report({ ...toc, line: directive.line.number }, { numbers, label });
}

export function reportMismatches(toc: Toc, suffix: string, place: Place, report: Report<Facts>): void {
  for (const directive of interfaceLinesInForce(toc)) {
    if (suffix !== "") reportMisfits(directive, flavoursOfSuffix(suffix), `the suffix ${suffix}`, place, report);
    const { conditions, line } = directive;
    const numbers = numbersOn(directive);
    if (numbers.length === 0 || numbers.some((number) => holdsOn(conditions, flavourOfInterface(number)))) continue;
    const label = conditions.map(({ text }) => text).join(" ");
    report(
      { ...place, line: line.number },
      { numbers, label },
      statedInterfaces(toc).length > 0 ? "warning" : undefined,
    );
  }
}
