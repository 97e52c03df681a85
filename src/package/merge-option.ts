import { InputError, UsageError } from "../errors.js";
import { MERGE_MODES, type MergeMode } from "../merge/modes.js";
import type { Pkgmeta } from "../project/pkgmeta/pkgmeta.js";
import type { PackageOptions } from "./options.js";

function configuredMode({ merge, file }: Pkgmeta): MergeMode | undefined {
  if (!merge) return undefined;
  const written = typeof merge.value === "string" ? merge.value.toLowerCase() : "";
  if (/^(no|false|off)$/.test(written)) return undefined;
  const mode = /^(yes|true|on)$/.test(written) ? MERGE_MODES[0] : MERGE_MODES.find((name) => name === written);
  if (mode) return mode;
  throw new InputError(`merge must be yes, no or a mode, but is ${JSON.stringify(merge.value)}`, {
    file,
    line: merge.line,
    fix: `The modes are ${MERGE_MODES.join(", ")}.`,
  });
}

/** How a build merges, if it does. The flag beats `addonsmith.merge`. */
export function mergeModeOf({ merge }: PackageOptions, pkgmeta: Pkgmeta): MergeMode | undefined {
  const configured = configuredMode(pkgmeta);
  if (merge && !MERGE_MODES.includes(merge))
    throw new UsageError(`"${merge}" is not a way to merge`, { fix: `Choose from ${MERGE_MODES.join(", ")}.` });
  return merge === false ? undefined : (merge ?? configured);
}
