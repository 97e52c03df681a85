import manifest from "../../../package.json" with { type: "json" };
import { asInputError, UsageError } from "../../errors.js";
import { noteProblem, reportError } from "../output.js";

/** Says why a command failed, and returns the exit status. */
export function reportFailure(error: unknown): number {
  reportError(
    asInputError(error) ?? {
      message: `addonsmith ${manifest.version} failed unexpectedly: ${error instanceof Error ? error.message : String(error)}`,
      fix: "This is a bug. Please report it, with the output of a run that has ADDONSMITH_DEBUG=1 set.",
    },
  );
  if (process.env.ADDONSMITH_DEBUG && error instanceof Error) noteProblem(error.stack ?? "");
  return error instanceof UsageError ? 2 : 1;
}
