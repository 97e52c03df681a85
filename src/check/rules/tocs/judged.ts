import type { Addon, AddonToc } from "../../../addon/addons.js";
import { flavoursOfSuffix } from "../../../addon/flavours.js";
import { glanceAt } from "../../../addon/glance.js";

/** The TOCs that some current client could pick. It reads no library's own TOC. */
export function judgedTocs({ tocs }: Addon): AddonToc[] {
  return tocs.filter(
    ({ suffix, isForOwnFolder }) => !isForOwnFolder && (suffix === "" || flavoursOfSuffix(suffix).length > 0),
  );
}

export function legibleTocs(addon: Addon): AddonToc[] {
  return judgedTocs(addon).filter(({ file }) => !glanceAt(file).wideEncoding);
}
