import { CODES, isCode } from "../../check/catalogue.js";
import { explanationOf, listOfRules } from "../../check/reference.js";
import { UsageError } from "../../errors.js";
import { nearest } from "../../suggest.js";
import { print, printAdvice } from "../output.js";

export function runExplain(written: string | undefined): void {
  if (written === undefined) {
    print(listOfRules());
    printAdvice('\nRun "addonsmith explain CODE" for more. A rule that is off runs once addonsmith.rules turns it on.');
    return;
  }
  // As it is copied from a finding: [load-order: retail, classic]
  const code = /[a-z\d][\w-]*/.exec(written.toLowerCase())?.[0] ?? written;
  if (!isCode(code)) {
    const near = nearest(code, CODES, 3) ?? CODES.find((known) => known.includes(code));
    throw new UsageError(`there is no rule "${written}"`, {
      fix: `${near ? `Did you mean ${near}? ` : ""}"addonsmith explain" lists them all.`,
    });
  }
  print(explanationOf(code));
}
