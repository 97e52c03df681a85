import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError, type Warning } from "../errors.js";
import { findProjectRoot } from "../project/project.js";
import { loadEnvironment, type SiteName } from "../project/secrets/environment.js";
import { notesMissing } from "./doubts.js";
import { forecast, planUploads, uploadDoubts } from "./plan.js";
import { loadZip, publishRelease } from "./publish.js";
import { readBuildRecord, recordPath } from "./record.js";
import type { Release } from "./release.js";
import type { SiteResult } from "./site.js";

export interface PublishOptions {
  /** Where `.env` is. Default: the project that holds the working folder. */
  readonly root?: string | undefined;
  /** Default `<root>/.release`. */
  readonly releaseDir?: string | undefined;
  /** Say what would go where, without a request. */
  readonly dryRun?: boolean | undefined;
  /** Sites to leave out. */
  readonly skip?: readonly SiteName[] | undefined;
  /** Sites to upload to even if they have, or may have, the build already. */
  readonly force?: readonly SiteName[] | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

/** The root that `package` finds from here, which is another one if it was given `-m`. */
function rootOfLastBuild(): string {
  const [usual, other] = [findProjectRoot("."), findProjectRoot(".", { hasOwnPkgmeta: true })];
  const hasBuild = (root: string): boolean => existsSync(recordPath(join(root, ".release")));
  return hasBuild(other) && !hasBuild(usual) ? other : usual;
}

export async function publishBuild(options: PublishOptions): Promise<{ release: Release; uploads: SiteResult[] }> {
  const { skip, force, onProgress } = options;
  const root = resolve(options.root ?? rootOfLastBuild());
  const releaseDir = resolve(options.releaseDir ?? join(root, ".release"));
  const environment = await loadEnvironment(root);
  for (const warning of environment.warnings) options.onWarning?.(warning);
  const { release, uploads, skipCurseForge } = readBuildRecord(releaseDir);
  const selection = { environment, skipCurseForge, skip, force };

  const plan = planUploads(release, uploads, selection);
  if (plan.every(({ result, lacksToken }) => result.status === "skipped" && !(lacksToken && options.dryRun))) {
    for (const { site, result } of plan) {
      for (const message of result.warnings) options.onWarning?.({ message: `${site.title}: ${message}` });
    }
    throw new InputError(`there is nowhere to upload ${release.title} ${release.version} to`, {
      fix: plan.map(({ site, result }) => `${site.title}: ${result.reason}.`).join(" "),
    });
  }
  const missing = notesMissing(release, root);
  if (missing) throw new InputError(missing.message, missing);
  for (const doubt of uploadDoubts(release, plan)) options.onWarning?.(doubt);
  if (options.dryRun) {
    for (const zip of release.zips) loadZip(releaseDir, zip);
    return { release, uploads: plan.map((planned) => forecast(planned, release)) };
  }
  return { release, uploads: await publishRelease(release, { ...selection, releaseDir, dryRun: false, onProgress }) };
}

/** Uploads the last build in the release folder to the sites that lack it. A site's failure is a result, not an error. */
export async function publish(options: PublishOptions = {}): Promise<SiteResult[]> {
  return (await publishBuild(options)).uploads;
}
