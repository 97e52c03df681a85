import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Warning } from "../errors.js";
import { writeFileAtomically } from "../tree/atomic-write.js";
import { digestAsWritten, digestOf, isUnedited } from "../tree/authorship.js";
import { withLedger } from "../tree/ledger.js";
import type { Release } from "./release.js";

const nameOf = ({ version }: Release): string => `WOWI-${version.replace(/[\\/:*?"<>|]/g, "_")}-CHANGELOG.txt`;

/** Leaves a changelog that was converted for WoWInterface beside the zips, for whoever uploads by hand. */
export async function saveBbcodeCopy(
  releaseDir: string,
  release: Release,
  warn: (warning: Warning) => void,
): Promise<void> {
  const text = release.wowinterfaceChangelog;
  if (text === undefined || text === release.changelog.text) return;
  const [name, digest] = [nameOf(release), digestOf(Buffer.from(text))];
  const file = join(releaseDir, name);
  await withLedger(releaseDir, (ledger) => {
    const record = (...digests: string[]): void =>
      ledger.save([name], { made: new Map([[name, digests]]), unsure: new Set() });
    const recorded = ledger.accountOf(name)?.made.get(name);
    if (recorded) {
      const earlier = digestAsWritten(readFileSync(file), [...recorded, digest]);
      if (!earlier)
        return warn({ file, message: "was edited, so it is not replaced", fix: "Delete it to get a new one." });
      record(earlier, digest);
    }
    writeFileAtomically(file, text);
    record(digest);
  });
}

/** One that was edited stays, since the edits were not sent. */
export function removeBbcodeCopy(releaseDir: string, release: Release): void {
  const [file, sent] = [join(releaseDir, nameOf(release)), release.wowinterfaceChangelog];
  if (sent !== undefined && existsSync(file) && isUnedited(readFileSync(file), [digestOf(Buffer.from(sent))]))
    rmSync(file);
}
