import { InputError } from "../../errors.js";
import { encodeByteString } from "../../tree/text.js";
import { ClientError } from "../programs/client.js";
import type { Checkout, Commit, ProjectVersion } from "./checkout.js";
import { once } from "./once.js";
import {
  allTags,
  editedPaths,
  foreignPaths,
  isMissingFromSvn,
  localItems,
  logMessages,
  type SvnItem,
  type SvnTag,
} from "./svn-queries.js";
import { bestTag, ownTags, type TagRule } from "./tags.js";

/** The version of a working copy's folder, from its `localItems`. `previousTag` is left for the caller to find. */
export async function svnVersion(
  items: readonly SvnItem[],
  newestTag: () => Promise<SvnTag | undefined>,
): Promise<ProjectVersion> {
  const folder = items[0] as SvnItem;
  const commit = folder.commit as Commit;
  let tag = /^\/tags\/([^/]+)/.exec(folder.location)?.[1];
  let revision = commit.revision;
  if (tag === undefined) {
    const newest = await newestTag();
    if (newest?.copiedFromRevision === revision) ({ name: tag, revision } = newest);
    else revision = String(items.reduce((highest, item) => Math.max(highest, Number(item.commit?.revision ?? 0)), 0));
  }
  return {
    version: tag ?? `r${revision}`,
    tag,
    previousTag: undefined,
    commit: { ...commit, revision },
    githubRepository: undefined,
    shallow: false,
  };
}

export function svnFileCommits(items: readonly SvnItem[], paths: readonly string[]): Map<string, Commit> {
  const wanted = new Set(paths);
  return new Map(items.flatMap(({ path, commit }) => (commit && wanted.has(path) ? [[path, commit] as const] : [])));
}

/** Of the newest tag and those that are copies of the same revision, the one that names it. */
function bestOfNewest(tags: readonly SvnTag[], rule: TagRule): SvnTag | undefined {
  const twins = tags.filter(({ copiedFromRevision }) => copiedFromRevision === tags[0]?.copiedFromRevision);
  const best = bestTag(
    twins.map(({ name }) => name),
    rule,
  );
  return twins.find(({ name }) => name === best);
}

/** Tags and messages are on the server. Offline there are none, and the version is marked as shallow. */
export async function openSvn(root: string, offline: boolean, tagRule: TagRule): Promise<Checkout | undefined> {
  const items = await localItems(root).catch((error: unknown) => {
    if (isMissingFromSvn(error)) return [];
    throw error;
  });
  const folder = items[0];
  if (!folder?.commit || folder.commit.revision === "0") return undefined;

  const fromServer = async <T>(request: () => Promise<T>): Promise<T | undefined> => {
    try {
      return offline ? undefined : await request();
    } catch (error) {
      if (!(error instanceof ClientError)) throw error;
      const fix = "Check the connection, or build with --offline, which leaves out tags and the changelog's entries.";
      throw new InputError(`cannot read the history: ${error.message}`, { file: root, fix });
    }
  };
  const tags = once(async () => {
    const all = (await fromServer(() => allTags(`${folder.repositoryUrl}/tags`, root))) ?? [];
    const own = new Set(
      ownTags(
        all.map(({ name }) => name),
        tagRule,
      ),
    );
    return all.filter(({ name }) => own.has(name));
  });
  const current = once(() => svnVersion(items, async () => bestOfNewest(await tags(), tagRule)));
  const previous = once(async () => {
    const { tag, commit } = await current();
    const origin = (await tags()).find(({ name }) => name === tag)?.copiedFromRevision;
    const earlier = (await tags()).filter(({ revision }) => Number(revision) < Number(commit.revision));
    return earlier.find(({ copiedFromRevision }) => origin === undefined || copiedFromRevision !== origin);
  });

  return {
    kind: "svn",
    version: once(async () => ({ ...(await current()), previousTag: (await previous())?.name, shallow: offline })),
    lastCommits: async (paths) => svnFileCommits(items, paths),
    // svn does not say which are folders, so each stands both ways.
    untrackedPaths: once(async () => new Set((await foreignPaths(root)).flatMap(({ path }) => [path, `${path}/`]))),
    editedPaths: () => editedPaths(root),
    submodulePaths: async () => [],
    async messagesSince({ commit }) {
      const since = await previous();
      const range = since ? `${commit.revision}:${since.revision}` : "HEAD:1";
      return ((await fromServer(() => logMessages(root, range))) ?? []).map(encodeByteString);
    },
  };
}
