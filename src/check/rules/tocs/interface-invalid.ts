import { type Directive, listValues, tocOf } from "../../../addon/toc.js";
import { interfaceLinesInForce } from "../../../addon/toc-view.js";
import type { Place } from "../../finding.js";
import { defineRule, likeMore, type Report } from "../../rule.js";
import { legibleTocs } from "./judged.js";

export interface Facts {
  readonly values: readonly string[];
}

export default defineRule({
  code: "interface-invalid",
  severity: "error",
  summary: "An Interface value is not a number",
  explanation: "Patch 12.1.5 is written 120105. This stops a build even with `--no-check`.",
  wrong: { "Kettle.toc": "## Interface: 12.1.5" },
  right: { "Kettle.toc": "## Interface: 120105" },
  word: ({ values: [first = "", ...others] }: Facts) => [
    `the Interface value "${first}"${likeMore(others.length)} is not a number`,
    /^@.*@$/.test(first)
      ? "This is no keyword of the packager: run the tool that fills it in first, or write the number."
      : "Write numbers such as 120105, with commas between them.",
  ],
  check({ addons }, report) {
    for (const { path, file } of addons.flatMap(legibleTocs))
      for (const directive of interfaceLinesInForce(tocOf(file)))
        reportInvalidValues(directive, { path, file }, report);
  },
});

export function reportInvalidValues(directive: Directive, toc: Place, report: Report<Facts>): void {
  const values = listValues(directive).filter((value) => !/^\d+$/.test(value));
  if (values.length > 0) report({ ...toc, line: directive.line.number }, { values });
}
