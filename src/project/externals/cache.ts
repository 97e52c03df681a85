import { createHash, randomBytes } from "node:crypto";
import { existsSync, lstatSync, utimesSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, join } from "node:path";
import fastGlob from "fast-glob";
import { ensureDirSync, readJsonSync, removeSync } from "fs-extra/esm";
import { blaming } from "../../tree/atomic-write.js";
import { discard, holdTag, isAlive, namesIn, TAG } from "../../tree/leftovers.js";
import { topFolderOf, treePathOf } from "../../tree/paths.js";
import { renamePatiently } from "../../tree/rename.js";
import { withoutCredentials } from "../programs/client.js";
import { userCacheFolder } from "../user-cache.js";
import type { Commit, History, ProjectVersion } from "../vcs/checkout.js";
import { identityOf, type Source } from "./source.js";

/*
 * Each source has a record, KEY.json, that names a folder of files, KEY.RANDOM. A folder is complete before it gets
 * that name and never changes afterwards, and a record is replaced whole, so neither readers nor writers need a lock.
 */

export interface Freshness {
  /** What the server said when this was fetched. While it says the same, the files are current. */
  readonly state: string;
  /** A tag or hash, which is trusted not to move. */
  readonly pinned: boolean;
}

/** The files of a source, and the history that its keywords need. Reading one takes no client. */
export interface Snapshot extends Freshness {
  readonly root: string;
  readonly history: History;
}

interface SnapshotRecord extends Freshness {
  readonly format: typeof FORMAT;
  readonly folder: string;
  /** Catches a cache that was only partly restored, or that a disk cleaner has been through. */
  readonly contents: string;
  readonly version: ProjectVersion;
  readonly lastCommits: readonly [path: string, commit: Commit][];
}

const FORMAT = 1;
const DAY_MS = 24 * 60 * 60 * 1000;
const KEEP_CURRENT_MS = 30 * DAY_MS;
/** Long enough for any build that is still reading or writing the folder. */
const KEEP_OTHERS_MS = DAY_MS;

const COPY = /^[\w-]*-[0-9a-f]{20}\.[0-9a-f]{8}$/;
const RECORD = /^\.?[\w-]*-[0-9a-f]{20}\.json(\.\d+-\w+\.tmp)?$/;
const TAGGED_WORK = new RegExp(`^\\.work-([0-9a-f]{8})-(${TAG.source})$`);
/** Nothing with another name is ever removed. */
const OURS = [COPY, RECORD, /^\.work-[\w-]+$/];

export function cacheFolder(): string {
  return join(userCacheFolder(), `externals-v${FORMAT}`);
}

function keyOf(source: Source): string {
  const name = basename(withoutCredentials(source.url)).replace(/\W+/g, "-").slice(-24);
  return `${name}-${createHash("sha256").update(identityOf(source)).digest("hex").slice(0, 20)}`;
}

function filesIn(folder: string): fastGlob.Entry[] {
  const options = { cwd: folder, dot: true, onlyFiles: false, followSymbolicLinks: false };
  return fastGlob.sync("**", { ...options, stats: true, ignore: ["**/.{git,svn,hg}"] }).filter(isFileOrLink);
}

function isFileOrLink(entry: fastGlob.Entry): boolean {
  return !entry.dirent.isDirectory();
}

function summaryOf(files: readonly fastGlob.Entry[]): string {
  return `${files.length} files, ${files.reduce((sum, file) => sum + (file.stats?.size ?? 0), 0)} bytes`;
}

function readRecord(key: string): SnapshotRecord | undefined {
  try {
    const record = readJsonSync(join(cacheFolder(), `${key}.json`)) as SnapshotRecord;
    return record.format === FORMAT && record.folder === `${key}.${record.folder.slice(-8)}` ? record : undefined;
  } catch {
    return undefined;
  }
}

function snapshotOf({ folder, state, pinned, version, lastCommits }: SnapshotRecord): Snapshot {
  const history: History = {
    version: async () => version,
    async lastCommits(paths) {
      const wanted = new Set(paths);
      return new Map(lastCommits.filter(([path]) => wanted.has(path)));
    },
  };
  return { root: join(cacheFolder(), folder), state, pinned, history };
}

function markUsed(folder: string): void {
  try {
    utimesSync(folder, new Date(), new Date());
  } catch {
    // A read-only cache can still be read.
  }
}

/** Undefined if the source is not cached, or its copy is damaged. */
export function cachedSnapshot(source: Source): Snapshot | undefined {
  clearStoppedWork();
  const record = readRecord(keyOf(source));
  if (!record) return undefined;
  const snapshot = snapshotOf(record);
  markUsed(snapshot.root);
  return summaryOf(filesIn(snapshot.root)) === record.contents ? snapshot : undefined;
}

/** Machines that share a cache cannot see each other's processes. */
function machineId(): string {
  return createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
}

/** A record that is still in the work folder names a copy that no build can know of. */
function dropWorkFolder(work: string): void {
  for (const name of namesIn(work).filter((entry) => COPY.test(entry)))
    discard(join(cacheFolder(), name), { recursive: true });
  discard(work, { recursive: true });
}

function clearStoppedWork(): void {
  for (const name of namesIn(cacheFolder())) {
    const [, machine, tag] = TAGGED_WORK.exec(name) ?? [];
    if (tag && machine === machineId() && !isAlive(tag)) dropWorkFolder(join(cacheFolder(), name));
  }
}

/** Lends an empty private folder on the cache's file system. */
export async function inWorkFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const { tag, release } = holdTag();
  const folder = join(cacheFolder(), `.work-${machineId()}-${tag}`);
  try {
    blaming(cacheFolder(), () => ensureDirSync(folder));
    return await work(folder);
  } finally {
    if (existsSync(folder)) dropWorkFolder(folder);
    release();
  }
}

/** Moves `checkout`, which lies in a work folder, into the cache, without its client's own files. */
export async function storeSnapshot(
  source: Source,
  checkout: string,
  history: History,
  freshness: Freshness,
): Promise<Snapshot> {
  const files = filesIn(checkout);
  const paths = files.map((file) => file.path);
  const [version, lastCommits] = await Promise.all([history.version(), history.lastCommits(paths)]);
  const key = keyOf(source);
  const folder = `${key}.${randomBytes(4).toString("hex")}`;
  const record = {
    format: FORMAT,
    folder,
    contents: summaryOf(files),
    ...freshness,
    version,
    lastCommits: [...lastCommits],
  };
  // Written out first, because a revision is only counted when it is read.
  const text = JSON.stringify(record);

  const metadata = { cwd: checkout, onlyFiles: false, followSymbolicLinks: false, dot: true };
  for (const path of fastGlob.sync("**/.{git,svn,hg}", metadata)) {
    await rm(join(checkout, path), { recursive: true, force: true, maxRetries: 3 });
  }
  markUsed(checkout);
  const staged = join(cacheFolder(), topFolderOf(treePathOf(checkout, cacheFolder())), folder);
  blaming(cacheFolder(), () => {
    writeFileSync(staged, text);
    renamePatiently(checkout, join(cacheFolder(), folder));
    renamePatiently(staged, join(cacheFolder(), `${key}.json`));
  });
  return snapshotOf(JSON.parse(text) as SnapshotRecord);
}

/** Removes copies that have gone unused, those that were replaced, and what interrupted builds left. */
export function trimCache(): void {
  for (const name of namesIn(cacheFolder()).filter((entry) => OURS.some((pattern) => pattern.test(entry)))) {
    const path = join(cacheFolder(), name);
    const key = name.split(".", 1)[0] ?? "";
    try {
      const current = readRecord(key)?.folder;
      if (current !== undefined && name === `${key}.json`) {
        if (!lstatSync(join(cacheFolder(), current), { throwIfNoEntry: false })) removeSync(path);
      } else if (Date.now() - lstatSync(path).mtimeMs > (name === current ? KEEP_CURRENT_MS : KEEP_OTHERS_MS)) {
        if (name === current) removeSync(join(cacheFolder(), `${key}.json`));
        removeSync(path);
      }
    } catch {
      // Another build got there first, or the next one will.
    }
  }
}
