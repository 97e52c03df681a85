import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { asInputError, InputError } from "../errors.js";
import { HttpClient, HttpError } from "../net/http.js";
import { isErrorPage } from "../net/reply.js";
import {
  afterUnconfirmed,
  asSkipped,
  forecast,
  hasUploads,
  type PlannedUpload,
  planUploads,
  type Selection,
} from "./plan.js";
import {
  readBuildRecord,
  recordPath,
  type UploadRecorder,
  uploadRecorder,
  withRecordLock,
  writeBuildRecord,
} from "./record.js";
import type { Release, ReleaseZip } from "./release.js";
import { isFailure, type LoadedZip, patienceFor, type SiteResult, type Upload, UploadSkipped } from "./site.js";

export type { SiteResult } from "./site.js";

export interface PublishReleaseOptions extends Selection {
  readonly releaseDir: string;
  readonly dryRun: boolean;
  /** Send nothing unless every site is ready, without a warning. */
  readonly strict?: boolean | undefined;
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

/** How a site stands before anything is sent, and how to go on if there is more to do. */
interface Prepared {
  readonly result: SiteResult;
  readonly send?: () => Promise<SiteResult>;
}

async function prepare(
  { site, projectId = "", key, result }: PlannedUpload,
  zips: Upload["zips"],
  release: Release,
  record: UploadRecorder,
  { releaseDir, environment, onProgress }: PublishReleaseOptions,
): Promise<Prepared> {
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

  // Even a bug of ours must not stop the other sites or hide how they fared.
  const stoppedBy = (error: unknown): SiteResult => {
    if (error instanceof UploadSkipped) return asSkipped(result, error.message);
    const fault = asInputError(error);
    const reason = client.redact(fault ? [fault.file, fault.message].filter(Boolean).join(": ") : String(error));
    const fix = inDoubt ? afterUnconfirmed(site, result.url) : fault?.fix;
    return { ...result, status: inDoubt ? "unconfirmed" : "failed", gameVersions: [], reason, fix, warnings };
  };
  const uploaded = (gameVersions: string[]): SiteResult => {
    try {
      record(key, "done");
    } catch (error) {
      warn(`the upload could not be noted in the build record: ${(error as Error).message}`);
    }
    return { ...result, status: "uploaded", gameVersions, warnings };
  };

  try {
    const account = { projectId, token: environment.tokens[site.name] ?? "", baseUrl: environment.urls[site.name] };
    const leavesDraft = environment.githubDraft === true;
    const ready = await site.prepare({ ...account, release, releaseDir, zips, client, leavesDraft, warn, submit });
    const send = (): Promise<SiteResult> => {
      onProgress?.(`Uploading to ${site.title}`);
      return ready.send().then(() => uploaded(ready.gameVersions), stoppedBy);
    };
    return { result: { ...result, warnings }, send };
  } catch (error) {
    return { result: stoppedBy(error) };
  }
}

function heldBack({ result, send }: Prepared): SiteResult {
  const reason = "nothing was sent, since --strict stops on any site's warning or error";
  return send ? { ...result, status: "failed", gameVersions: [], reason } : result;
}

async function uploadWhatIsLeft(release: Release, options: PublishReleaseOptions): Promise<SiteResult[]> {
  const { releaseDir } = options;
  if (!existsSync(recordPath(releaseDir))) writeBuildRecord(releaseDir, release, options);
  const buildRecord = readBuildRecord(releaseDir);
  const plan = planUploads(release, buildRecord.uploads, options);
  const loaded = hasUploads(plan) ? release.zips.map((zip) => loadZip(releaseDir, zip)) : [];
  const record = uploadRecorder(releaseDir, buildRecord);
  const preparing = plan.map(async (planned): Promise<Prepared> => {
    const [first, ...others] = loaded.slice(0, planned.zips.length);
    if (planned.result.status !== "planned" || !first) return { result: planned.result };
    return prepare(planned, [first, ...others], release, record, options);
  });
  if (options.strict) {
    const all = await Promise.all(preparing);
    if (all.some(({ result }) => isFailure(result) || result.warnings.length > 0)) return all.map(heldBack);
  }
  return Promise.all(preparing.map((prepared) => prepared.then(({ result, send }) => send?.() ?? result)));
}

/** Uploads a build to each site that has an id and a token and does not have it yet. A site's failure is a result. */
export async function publishRelease(release: Release, options: PublishReleaseOptions): Promise<SiteResult[]> {
  if (options.dryRun) return planUploads(release, {}, options).map((planned) => forecast(planned, release));
  return withRecordLock(options.releaseDir, () => uploadWhatIsLeft(release, options));
}
