import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { errorCode, InputError } from "../errors.js";
import { member } from "../net/reply.js";
import { writeFileAtomically } from "../tree/atomic-write.js";
import { withLock } from "../tree/lock.js";
import { withoutBom } from "../tree/text.js";
import { isRelease, type Release } from "./release.js";

/** `started` is written before an upload is sent, so it is what a killed run leaves behind. */
export type UploadState = "started" | "done";

export interface BuildRecord {
  readonly version: typeof RECORD_VERSION;
  readonly release: Release;
  /** The build was made with `-L`. */
  readonly skipCurseForge: boolean;
  /** By site, project and file contents. Kept through later builds of the same version. */
  readonly uploads: Readonly<Record<string, UploadState>>;
}

const RECORD_VERSION = 1;
const REBUILD = "Run addonsmith package -d to build again.";

/** Hidden, so that a workflow's `.release/*` does not take it along. */
export function recordPath(releaseDir: string): string {
  return join(releaseDir, ".addonsmith-build.json");
}

function parseRecord(bytes: Buffer, file: string): BuildRecord {
  if (!isUtf8(bytes)) throw new InputError("the build record is no longer in UTF-8", { file, fix: REBUILD });
  let record: unknown;
  try {
    record = JSON.parse(withoutBom(bytes).toString());
  } catch {
    throw new InputError("the build record is not valid JSON", { file, fix: REBUILD });
  }
  const version = member(record, "version");
  if (typeof version === "number" && version > RECORD_VERSION) {
    const fix = "Publish with the version of addonsmith that made the build.";
    throw new InputError(`the build record has the newer format ${version}`, { file, fix });
  }
  const uploads = member(record, "uploads");
  const hasUploads = uploads instanceof Object && Object.values(uploads).every((s) => s === "started" || s === "done");
  if (version !== RECORD_VERSION || !hasUploads || !isRelease(member(record, "release"))) {
    throw new InputError("the build record is damaged", { file, fix: REBUILD });
  }
  return record as BuildRecord;
}

export function readBuildRecord(releaseDir: string): BuildRecord {
  const file = recordPath(releaseDir);
  try {
    return parseRecord(readFileSync(file), file);
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw error;
    throw new InputError("there is no build record", {
      file,
      fix: "Run addonsmith package -d first, or name the release folder with -r. A copy of it must include hidden files.",
    });
  }
}

function save(releaseDir: string, record: BuildRecord): void {
  writeFileAtomically(recordPath(releaseDir), `${JSON.stringify(record, null, 2)}\n`);
}

function earlierUploads(releaseDir: string, release: Release): BuildRecord["uploads"] {
  const file = recordPath(releaseDir);
  try {
    const earlier = parseRecord(readFileSync(file), file);
    return earlier.release.version === release.version ? earlier.uploads : {};
  } catch {
    // A missing or damaged record is what a new build mends.
    return {};
  }
}

/** Runs `work` while no other run uploads from this release folder, or changes its record. */
export function withRecordLock<T>(releaseDir: string, work: () => Promise<T> | T, waitMs = 500): Promise<T> {
  return withLock(releaseDir, { purpose: "publish", doing: "publishing from this folder", waitMs }, work);
}

/** Notes a finished build, for `publish`. It waits for uploads under way, whose marks it carries over. */
export function recordBuild(releaseDir: string, release: Release, options: { skipCurseForge: boolean }): Promise<void> {
  return withRecordLock(releaseDir, () => writeBuildRecord(releaseDir, release, options), 60_000);
}

/** For a caller that holds the lock. */
export function writeBuildRecord(releaseDir: string, release: Release, { skipCurseForge = false } = {}): void {
  save(releaseDir, { version: RECORD_VERSION, release, skipCurseForge, uploads: earlierUploads(releaseDir, release) });
}

/** Saves an upload's state, or forgets the upload. */
export type UploadRecorder = (key: string, state: UploadState | undefined) => void;

export function uploadRecorder(releaseDir: string, record: BuildRecord): UploadRecorder {
  const uploads = { ...record.uploads };
  return (key, state) => {
    if (state) uploads[key] = state;
    else delete uploads[key];
    save(releaseDir, { ...record, uploads });
  };
}
