import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { asInputError, InputError } from "../errors.js";
import { HttpClient, HttpError } from "../net/http.js";
import { isErrorPage } from "../net/reply.js";
import { afterUnconfirmed, asSkipped, forecast, type PlannedUpload, planUploads, type Selection } from "./plan.js";
import {
  readBuildRecord,
  recordPath,
  type UploadRecorder,
  uploadRecorder,
  withRecordLock,
  writeBuildRecord,
} from "./record.js";
import type { Release, ReleaseZip } from "./release.js";
import { type LoadedZip, patienceFor, type SiteResult, type Upload, UploadSkipped } from "./site.js";

export type { SiteResult } from "./site.js";

export interface PublishReleaseOptions extends Selection {
  readonly releaseDir: string;
  readonly dryRun: boolean;
  readonly onProgress?: ((message: string) => void) | undefined;
}

/** Reads a zip, making sure that it is the one that was built and checked. */
export function loadZip(releaseDir: string, zip: ReleaseZip): LoadedZip {
  const file = join(releaseDir, zip.name);
  const fix = "Nothing was uploaded. Run addonsmith package -d to build again.";
  if (!existsSync(file)) throw new InputError("this zip of the build is missing", { file, fix });
  const bytes = readFileSync(file);
  if (createHash("sha256").update(bytes).digest("hex") !== zip.sha256) {
    throw new InputError("this zip has changed since it was built", { file, fix });
  }
  return { ...zip, contents: new Blob([bytes], { type: "application/zip" }) };
}

async function carryOut(
  { site, projectId = "", key, result }: PlannedUpload,
  zips: Upload["zips"],
  release: Release,
  record: UploadRecorder,
  { releaseDir, environment, onProgress }: PublishReleaseOptions,
): Promise<SiteResult> {
  const client = new HttpClient({ ...environment.http, onRetry: (note) => onProgress?.(`${site.title}: ${note}`) });
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(client.redact(message));
  let inDoubt = false;

  const submit: Upload["submit"] = async (request, success, fixes) => {
    record(key, "started");
    try {
      const response = await client.send({ ...request, method: "POST", patience: patienceFor(zips[0]) });
      if (success.includes(response.status) && !isErrorPage(response.body)) return;
      throw client.refusal(response, fixes[response.status]);
    } catch (error) {
      inDoubt = error instanceof HttpError ? error.mayHaveArrived : !(error instanceof InputError);
      if (!inDoubt) record(key, undefined);
      throw error;
    }
  };

  let gameVersions: string[];
  try {
    onProgress?.(`Uploading to ${site.title}`);
    const account = { projectId, token: environment.tokens[site.name] ?? "", baseUrl: environment.urls[site.name] };
    const leavesDraft = environment.githubDraft === true;
    gameVersions = await site.upload({ ...account, release, releaseDir, zips, client, leavesDraft, warn, submit });
  } catch (error) {
    if (error instanceof UploadSkipped) return asSkipped(result, error.message);
    // Even a bug of ours must not stop the other sites or hide how they fared.
    const fault = asInputError(error);
    const reason = client.redact(fault ? [fault.file, fault.message].filter(Boolean).join(": ") : String(error));
    const fix = inDoubt ? afterUnconfirmed(site, result.url) : fault?.fix;
    return { ...result, status: inDoubt ? "unconfirmed" : "failed", gameVersions: [], reason, fix, warnings };
  }
  try {
    record(key, "done");
  } catch (error) {
    warn(`the upload could not be noted in the build record: ${(error as Error).message}`);
  }
  return { ...result, status: "uploaded", gameVersions, warnings };
}

async function uploadWhatIsLeft(release: Release, options: PublishReleaseOptions): Promise<SiteResult[]> {
  const { releaseDir } = options;
  if (!existsSync(recordPath(releaseDir))) writeBuildRecord(releaseDir, release, options);
  const buildRecord = readBuildRecord(releaseDir);
  const plan = planUploads(release, buildRecord.uploads, options);
  const hasWork = plan.some(({ result }) => result.status === "planned");
  const loaded = hasWork ? release.zips.map((zip) => loadZip(releaseDir, zip)) : [];
  const record = uploadRecorder(releaseDir, buildRecord);
  return Promise.all(
    plan.map((planned) => {
      const [first, ...others] = loaded.slice(0, planned.zips.length);
      if (planned.result.status !== "planned" || !first) return planned.result;
      return carryOut(planned, [first, ...others], release, record, options);
    }),
  );
}

/** Uploads a build to each site that has an id and a token and does not have it yet. A site's failure is a result. */
export async function publishRelease(release: Release, options: PublishReleaseOptions): Promise<SiteResult[]> {
  if (options.dryRun) return planUploads(release, {}, options).map((planned) => forecast(planned, release));
  return withRecordLock(options.releaseDir, () => uploadWhatIsLeft(release, options));
}
