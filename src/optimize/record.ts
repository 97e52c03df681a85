import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { errorCode, InputError } from "../errors.js";
import { readFolder } from "../tree/folder.js";
import { confinedPath } from "../tree/paths.js";

/** SHA-256 of a file's bytes; null where there is no file. */
export type Digest = string | null;

export interface FileChange {
  /** From the addon's folder. */
  readonly path: string;
  readonly before: Digest;
  readonly after: Digest;
}

/** What was done, or was about to be done, to one addon. */
export interface ChangeRecord {
  readonly files: readonly FileChange[];
  /** Of the addon's other load files, since an update need not touch any that were changed. */
  readonly others: string;
}

const LOAD_FILE = /\.(?:toc|lua|xml)$/i;
const VERSION = 1;

export function digestOf(bytes: Buffer | undefined): Digest {
  return bytes ? createHash("sha256").update(bytes).digest("hex") : null;
}

export function digestOfOthers(addonFolder: string, changes: readonly FileChange[]): string {
  const changed = new Set(changes.map(({ path }) => path));
  const hash = createHash("sha256");
  for (const [path, file] of readFolder(addonFolder).files) {
    if (LOAD_FILE.test(path) && !changed.has(path)) hash.update(`${digestOf(file.read())} ${path}\n`);
  }
  return hash.digest("hex");
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes(errorCode(error) ?? "")) return undefined;
    throw error;
  }
}

export function formatRecord({ files, others }: ChangeRecord): string {
  return `${JSON.stringify({ version: VERSION, others, files }, null, 2)}\n`;
}

function isChange(value: Partial<FileChange> | null): boolean {
  const isDigest = (digest: unknown): boolean => digest === null || /^[0-9a-f]{64}$/.test(String(digest));
  const path = value?.path;
  return typeof path === "string" && confinedPath(path) !== undefined && [value?.before, value?.after].every(isDigest);
}

export function parseRecord(json: string, file: string): ChangeRecord {
  const damaged = new InputError("this backup record is damaged", {
    file,
    fix: "Reinstall that addon, then delete the folder that holds this file.",
  });
  let stored: (Partial<ChangeRecord> & { version?: unknown }) | null;
  try {
    stored = JSON.parse(json);
  } catch {
    throw damaged;
  }
  if (typeof stored?.version === "number" && stored.version > VERSION)
    throw new InputError(`this backup has version ${stored.version}`, { file, fix: "Update addonsmith." });
  const { version, files, others } = stored ?? {};
  if (version !== VERSION || typeof others !== "string" || !Array.isArray(files) || !files.every(isChange))
    throw damaged;
  return { files, others };
}
