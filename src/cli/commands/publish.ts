import { UsageError } from "../../errors.js";
import { SITE_NAMES, type SiteName } from "../../project/secrets/environment.js";
import { publishBuild } from "../../publish/publish-build.js";
import { summarizeToActions } from "../ci.js";
import { note, printJson } from "../output.js";
import { printUploads, reportUploadFaults, warnOfRelease } from "../uploads.js";

export interface PublishFlags {
  readonly root?: string;
  readonly releaseDir?: string;
  readonly skip?: string[];
  readonly force?: string[];
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

function siteNamed(name: string): SiteName {
  const site = SITE_NAMES.find((known) => known === name);
  if (!site) throw new UsageError(`"${name}" is not a site`, { fix: `Choose from ${SITE_NAMES.join(", ")}.` });
  return site;
}

export async function runPublish({ root, releaseDir, dryRun, json, ...flags }: PublishFlags): Promise<void> {
  const skip = flags.skip?.map(siteNamed);
  const force = flags.force?.map(siteNamed);
  const both = skip?.find((site) => force?.includes(site));
  if (both) throw new UsageError(`${both} is given to both --skip and --force`, { fix: "Choose one." });

  const options = { root, releaseDir, dryRun, skip, force, onProgress: note, onWarning: warnOfRelease };
  const { release, uploads } = await publishBuild(options);
  if (json) printJson({ version: release.version, uploads });
  const succeeded = json ? reportUploadFaults(uploads) : printUploads(uploads);
  summarizeToActions({ release, findings: [], uploads });
  if (!succeeded) process.exitCode = 1;
}
