import { isError } from "../../check/finding.js";
import { checkAddon } from "../../inspect/check-addon.js";
import type { InspectOptions } from "../../inspect/inspect.js";
import { collectingWarnings } from "../../package/options.js";
import { annotate, showFindings, tally } from "../findings.js";
import { describeLogin } from "../login.js";
import { count, note, print, printJson, resultColors, warn } from "../output.js";

interface CheckFlags extends InspectOptions {
  readonly json?: boolean;
  readonly strict?: boolean;
}

export async function runCheck(target: string | undefined, flags: CheckFlags): Promise<void> {
  const options = collectingWarnings({ ...flags, onProgress: note, onWarning: warn });
  const result = await checkAddon(target, options);
  const { findings, addons, flavours } = result;
  const root = result.root ?? undefined;
  if (flags.json) printJson({ ...result, warnings: options.warnings });
  else {
    showFindings(findings, root, "result");
    describeLogin(result.login, root).forEach(note);
    const subject = `${addons.length === 1 ? addons[0] : count(addons.length, "addon")} (${flavours.join(", ") || "no game"})`;
    const isClean = findings.length + options.warnings.length === 0;
    print(`${isClean ? resultColors.green("No problems") : tally(findings, options.warnings.length)} in ${subject}`);
  }
  annotate(findings, root);
  if (flags.strict ? findings.length > 0 : findings.some(isError)) process.exitCode = 1;
}
