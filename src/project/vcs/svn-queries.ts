import { sep } from "node:path";
import { XMLParser } from "fast-xml-parser";
import { ClientError, type RunOptions, runForText } from "../programs/client.js";
import { SERVER_TIME_LIMIT_MS, withRetries } from "../programs/retry.js";
import type { Commit } from "./checkout.js";

/** What `svn info` says of a file or folder. */
export interface SvnItem {
  /** From the folder that was asked about, with forward slashes; `.` for that folder. */
  readonly path: string;
  /** The path in the repository, with a leading slash and no URL escapes. */
  readonly location: string;
  readonly repositoryUrl: string;
  readonly repositoryId: string;
  /** For a URL, the repository's newest revision. */
  readonly revision: string;
  /** The hashes are a file's checksum, and empty for a folder. Undefined if it has never been committed. */
  readonly commit: Commit | undefined;
}

/** A tag, and the commit that made it. */
export interface SvnTag {
  readonly name: string;
  readonly revision: string;
  /** For a copy of another tag, the revision that that one was copied from. */
  readonly copiedFromRevision: string | undefined;
}

interface InfoXml {
  readonly path: string;
  readonly revision: string;
  readonly "relative-url": string;
  readonly repository: { readonly root: string; readonly uuid: string };
  readonly "wc-info"?: { readonly checksum?: string };
  readonly commit?: { readonly revision: string; readonly author?: string; readonly date?: string };
}

interface ChangeXml {
  readonly "#text": string;
  readonly action: string;
  readonly "copyfrom-path"?: string;
  readonly "copyfrom-rev"?: string;
}

interface LogXml {
  readonly revision: string;
  readonly msg?: string;
  readonly paths?: { readonly path: readonly ChangeXml[] };
}

interface StatusXml {
  readonly entry?: readonly { readonly path: string; readonly "wc-status": { readonly item: string } }[];
}

interface Reply {
  readonly info?: { readonly entry?: readonly InfoXml[] };
  readonly log?: { readonly logentry?: readonly LogXml[] };
  readonly status?: { readonly target?: StatusXml };
}

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  parseTagValue: false,
  trimValues: false,
  // Decoded below, in one pass: the parser's own decoding has a quota, which a long log would use up.
  processEntities: false,
  tagValueProcessor: (_, value) => decodeEntities(value),
  attributeValueProcessor: (_, value) => decodeEntities(value),
  isArray: (name, _path, _isLeaf, isAttribute) => !isAttribute && ["entry", "logentry", "path"].includes(name),
});

const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d+)|(\w+));/g, (whole, code?: string, name?: string) =>
    code === undefined ? (ENTITIES.get(name ?? "") ?? whole) : String.fromCodePoint(Number(code)),
  );
}

/** svn reads what follows a target's last `@` as a revision, unless another `@` ends it. */
export function svnTarget(pathOrUrl: string): string {
  return `${pathOrUrl}@`;
}

export function isMissingFromSvn(error: unknown): boolean {
  return error instanceof ClientError && /\b[EW](160013|155010|170000|195012|160006)\b/.test(error.message);
}

async function ask(args: readonly string[], options: RunOptions): Promise<Reply> {
  return parser.parse(await runForText("svn", ["--xml", ...args], options)) as Reply;
}

function askServer(args: readonly string[], cwd: string): Promise<Reply> {
  return withRetries(() => ask(args, { cwd, timeLimitMs: SERVER_TIME_LIMIT_MS }));
}

function itemOf(entry: InfoXml): SvnItem {
  const hash = entry["wc-info"]?.checksum ?? "";
  return {
    path: entry.path.replaceAll(sep, "/"),
    location: decodeURIComponent(entry["relative-url"].slice(1)),
    repositoryUrl: entry.repository.root,
    repositoryId: entry.repository.uuid,
    revision: entry.revision,
    commit: entry.commit && {
      revision: entry.commit.revision,
      hash,
      abbreviatedHash: hash.slice(0, 7),
      author: entry.commit.author ?? "",
      timestamp: Math.floor(Date.parse(entry.commit.date ?? "") / 1000) || 0,
    },
  };
}

/** A folder of a working copy, then everything versioned in it. Needs no server. */
export async function localItems(folder: string, ...flags: "--include-externals"[]): Promise<SvnItem[]> {
  return (await ask(["info", "--recursive", ...flags, "."], { cwd: folder })).info?.entry?.map(itemOf) ?? [];
}

export async function remoteItem(url: string, cwd: string): Promise<SvnItem> {
  return itemOf((await askServer(["info", "--", svnTarget(url)], cwd)).info?.entry?.[0] as InfoXml);
}

async function pathsWithStatus(folder: string, wanted: readonly string[]): Promise<{ path: string; status: string }[]> {
  const reply = await ask(["status", "--no-ignore", "--ignore-externals", "."], { cwd: folder });
  return (reply.status?.target?.entry ?? [])
    .map((entry) => ({ path: entry.path.replaceAll(sep, "/"), status: entry["wc-status"].item }))
    .filter(({ status }) => wanted.includes(status));
}

/** The paths under `folder` that are not its own, by their status: `unversioned`, `ignored` or `external`. */
export function foreignPaths(folder: string): Promise<{ path: string; status: string }[]> {
  return pathsWithStatus(folder, ["unversioned", "ignored", "external"]);
}

export async function editedPaths(folder: string): Promise<string[]> {
  const edited = await pathsWithStatus(folder, ["modified", "added", "deleted", "missing", "replaced", "conflicted"]);
  return edited.map(({ path }) => path);
}

export async function logMessages(folder: string, range: string): Promise<string[]> {
  const reply = await askServer(["log", "--revision", range, "."], folder);
  return (reply.log?.logentry ?? []).flatMap((entry) => entry.msg ?? []);
}

async function changesToTags(tagsUrl: string, cwd: string, ...flags: string[]): Promise<readonly LogXml[]> {
  const args = ["log", "--verbose", ...flags, "--", svnTarget(tagsUrl)];
  const reply = await askServer(args, cwd).catch((error: unknown): Reply => {
    if (isMissingFromSvn(error)) return {};
    throw error;
  });
  return reply.log?.logentry ?? [];
}

/** The tags that stand in the repository's `/tags` after these changes, given oldest first. The newest comes first. */
function tagsAfter(entries: readonly LogXml[]): SvnTag[] {
  const tags = new Map<string, SvnTag>();
  for (const { revision, paths } of entries) {
    const before = new Map(tags);
    for (const change of (paths?.path ?? []).toSorted((a, b) => (a["#text"] < b["#text"] ? -1 : 1))) {
      const [, name, inside] = /^\/tags\/([^/]+)(.*)/s.exec(change["#text"]) ?? [];
      if (name === undefined) continue;
      if (inside === "" && change.action !== "M") tags.delete(name);
      if (tags.has(name) || !"AR".includes(change.action)) continue;
      const original = before.get(/^\/tags\/([^/]+)$/.exec(change["copyfrom-path"] ?? "")?.[1] ?? "");
      tags.set(name, { name, revision, copiedFromRevision: original?.copiedFromRevision ?? change["copyfrom-rev"] });
    }
  }
  return [...tags.values()].sort((a, b) => Number(b.revision) - Number(a.revision));
}

/** Newest first. */
export async function allTags(tagsUrl: string, cwd: string): Promise<SvnTag[]> {
  return tagsAfter((await changesToTags(tagsUrl, cwd, "--revision=HEAD:0")).toReversed());
}

/** The tag that the last change to `tagsUrl`, up to revision `newest`, added. */
export async function lastTag(tagsUrl: string, newest: string, cwd: string): Promise<SvnTag | undefined> {
  return tagsAfter(await changesToTags(tagsUrl, cwd, "--limit=1", `--revision=${newest}:0`))[0];
}
