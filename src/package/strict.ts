import type { Finding } from "../check/finding.js";
import { InputError, type Warning } from "../errors.js";

/** A strict build met warnings, so nothing was uploaded. */
export class StrictError extends InputError {
  override readonly name: string = "StrictError";

  constructor(
    readonly findings: readonly Finding[],
    /** Those that are no findings. */
    readonly warnings: readonly Warning[],
    /** The folder that the findings' files are relative to. */
    readonly root: string,
  ) {
    const total = findings.length + warnings.length;
    super(`--strict stops the release on ${total} ${total === 1 ? "warning" : "warnings"}, so nothing was uploaded`, {
      fix: "Mend what is reported, turn a rule off under addonsmith.rules, or leave out --strict.",
    });
  }
}
