import type { Warning } from "../errors.js";
import { withoutSeal } from "../tree/authorship.js";
import { minorOf } from "./library.js";
import type { PriceLibraryOptions } from "./options.js";

const LAST_ITEMPRICE_MINOR = 79224;

/** Warns of a drop-in that would lose to the library it replaces. */
export function adviceOn({ name, minor = 1 }: PriceLibraryOptions): Warning[] {
  if (name !== "ItemPrice-1.1" || minor > LAST_ITEMPRICE_MINOR) return [];
  return [
    {
      message: `minor ${minor} does not outrank the original ItemPrice-1.1, which another addon may load`,
      fix: `Use a minor above ${LAST_ITEMPRICE_MINOR}.`,
    },
  ];
}

/** Warns of a changed library that would lose to `earlier`: of two copies with one minor, the first to load stays. */
export function adviceOnReplacing(
  earlier: string,
  source: string,
  { name, minor = 1 }: PriceLibraryOptions,
): Warning[] {
  const before = minorOf(earlier, name);
  if (before === undefined || minor > before || withoutSeal(earlier) === withoutSeal(source)) return [];
  return [
    {
      message: `the library has changed, but its minor ${minor} does not outrank the old copy, which another addon may load`,
      fix: `Raise the minor: run again with --minor ${before + 1}.`,
    },
  ];
}
