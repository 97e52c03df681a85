import { type Finding, isError } from "../../check/finding.js";
import { isWithinIgnoringCase } from "../../tree/paths.js";
import { compareFindings } from "./new-findings.js";
import type { Snapshot } from "./snapshot.js";

const LARGE_BYTES = 500_000;

/** How the addon differs from what it was at a revision. Paths are those in the zip. */
export interface Changes {
  readonly revision: string;
  /** The findings that the revision had too, which are left out. */
  readonly knownErrors: number;
  readonly knownWarnings: number;
  /** The findings that only the revision had. */
  readonly mended: number;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** The added files of 500 kB or more, largest first. */
  readonly large: readonly { readonly path: string; readonly size: number }[];
  readonly flavoursGained: readonly string[];
  readonly flavoursLost: readonly string[];
}

function filesOnlyIn({ sizes }: Snapshot, other: Snapshot): string[] {
  const isUnknown = (path: string): boolean => other.unfetched.some((folder) => isWithinIgnoringCase(path, folder));
  return [...sizes.keys()].filter((path) => !other.sizes.has(path) && !isUnknown(path)).sort();
}

export function compare(
  revision: string,
  before: Snapshot,
  now: Snapshot,
): { findings: readonly Finding[]; since: Changes } {
  const { arisen, known, gone } = compareFindings(before, now);
  const added = filesOnlyIn(now, before);
  const knownErrors = known.filter(isError).length;
  const since: Changes = {
    revision,
    knownErrors,
    knownWarnings: known.length - knownErrors,
    mended: gone,
    added,
    removed: filesOnlyIn(before, now),
    large: added
      .map((path) => ({ path, size: now.sizes.get(path) ?? 0 }))
      .filter(({ size }) => size >= LARGE_BYTES)
      .sort((a, b) => b.size - a.size),
    flavoursGained: now.flavours.filter((flavour) => !before.flavours.includes(flavour)),
    flavoursLost: before.flavours.filter((flavour) => !now.flavours.includes(flavour)),
  };
  return { findings: arisen, since };
}
