import type { CheckResult } from "../inspect/check-addon.js";
import type { Changes } from "../inspect/since/changes.js";
import { tally } from "./findings.js";
import { count, formatSize, resultColors } from "./output.js";

const FILES_NAMED = 10;

function describeFiles(verb: string, paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  const more = paths.length > FILES_NAMED ? ` and ${paths.length - FILES_NAMED} more` : "";
  return [`${count(paths.length, "file")} ${verb}: ${paths.slice(0, FILES_NAMED).join(", ")}${more}`];
}

/** What has changed in the package. */
export function describeChanges({ revision, added, removed, large, flavoursGained, flavoursLost }: Changes): string[] {
  const lines = [
    ...describeFiles("added", added),
    ...describeFiles("removed", removed),
    ...large.map(({ path, size }) => `Large new file: ${path} (${formatSize(size)})`),
    ...(flavoursGained.length > 0 ? [`Clients gained: ${flavoursGained.join(", ")}`] : []),
    ...(flavoursLost.length > 0 ? [`Clients lost: ${flavoursLost.join(", ")}`] : []),
  ];
  if (lines.length === 0) return [`The package has the same files and clients as at ${revision}`];
  return [`The package since ${revision}:`, ...lines.map((line) => `  ${line}`)];
}

function describeOlder({ knownErrors, knownWarnings, mended }: Changes): string[] {
  const known = [
    ...(knownErrors > 0 ? [count(knownErrors, "older error")] : []),
    ...(knownWarnings > 0 ? [count(knownWarnings, "older warning")] : []),
  ];
  return [
    ...(known.length > 0 ? [`${known.join(" and ")} not shown`] : []),
    ...(mended > 0 ? [`${mended} mended`] : []),
  ];
}

function describeUnfetched({ length }: readonly string[]): string[] {
  if (length === 0) return [];
  const [verb, pronoun] = length === 1 ? ["was", "it"] : ["were", "them"];
  return [`${count(length, "external")} ${verb} not fetched: add --fetch to check ${pronoun} too`];
}

/** The last line of a check. `otherWarnings` counts those about settings. */
export function summaryOf(
  { findings, addons, flavours, unfetched, since }: CheckResult,
  otherWarnings: number,
): string {
  const subject = `${addons.length === 1 ? addons[0] : count(addons.length, "addon")} (${flavours.join(", ") || "no game"})`;
  const allClear = since ? "No new problems" : "No problems";
  const verdict =
    findings.length + otherWarnings > 0
      ? tally(findings, otherWarnings)
      : unfetched.length > 0
        ? allClear
        : resultColors.green(allClear);
  return [
    `${verdict} in ${subject}${since ? ` since ${since.revision}` : ""}`,
    ...(since ? describeOlder(since) : []),
    ...describeUnfetched(unfetched),
  ].join("; ");
}
