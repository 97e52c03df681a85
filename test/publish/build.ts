import { createHash } from "node:crypto";
import { publishRelease } from "../../src/publish/publish.js";
import { writeBuildRecord } from "../../src/publish/record.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { IDS } from "../support/sites.js";

export const COMMIT = "c0ffee".padEnd(40, "0");

/** A release folder with a build record. The zips' bytes are not a zip's, which no upload looks at. */
export function build({ variants = ["full", "nolib"], stem = "Addon-v1.0", folder = scratch(), ...changes } = {}) {
  const zips = variants.map((variant) => {
    const suffix = variant === "full" ? "" : `-${variant}`;
    const name = `${stem}${suffix}.zip`;
    const bytes = bytesOf(name);
    writeFiles(folder, { [name]: bytes });
    const sha256 = createHash("sha256").update(bytes).digest("hex");
    return { variant, name, label: `v1.0${suffix}`, size: bytes.length, sha256 };
  });
  const release = {
    packageName: "Addon",
    title: 'The "Addon"',
    version: "v1.0",
    tag: "v1.0",
    commit: COMMIT,
    releaseType: "release",
    interfaces: [11509, 120105],
    gameVersions: [],
    zips,
    changelog: { text: '- Fix "ü" \\ and @file\r\n', markup: "markdown" },
    wowinterfaceChangelog: "[list]\r\n[*]Fix ü\r\n[/list]",
    wowinterfaceArchivesPrevious: true,
    relations: { ace3: "embeddedLibrary" },
    ids: IDS,
    ...changes,
  };
  writeBuildRecord(folder, release);
  return { release, folder };
}

export function bytesOf(name) {
  return Buffer.from(`PK\x03\x04\r\n\xff\0${name}`, "latin1");
}

/** The results by site, and their statuses in order. */
export async function publishTo(sites, { release, folder }, options = {}) {
  const usual = { releaseDir: folder, environment: sites.environment, dryRun: false, skipCurseForge: false };
  const results = await publishRelease(release, { ...usual, ...options });
  return { statuses: results.map(({ status }) => status), ...Object.fromEntries(results.map((r) => [r.site, r])) };
}
