import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomically } from "../tree/atomic-write.js";
import type { Release } from "./release.js";

function pathOf(releaseDir: string, { version }: Release): string {
  return join(releaseDir, `WOWI-${version.replace(/[\\/:*?"<>|]/g, "_")}-CHANGELOG.txt`);
}

/** Leaves a changelog that was converted for WoWInterface beside the zips, for whoever uploads by hand. */
export function saveBbcodeCopy(releaseDir: string, release: Release): void {
  const text = release.wowinterfaceChangelog;
  if (text !== undefined && text !== release.changelog.text) writeFileAtomically(pathOf(releaseDir, release), text);
}

/** One that was edited stays, since the edits were not sent. */
export function removeBbcodeCopy(releaseDir: string, release: Release): void {
  const path = pathOf(releaseDir, release);
  if (existsSync(path) && readFileSync(path, "utf8") === release.wowinterfaceChangelog) rmSync(path);
}
