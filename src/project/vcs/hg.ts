import { sep } from "node:path";
import { treePathOf } from "../../tree/paths.js";
import { toByteString } from "../../tree/text.js";
import { recordsOf, run, runForText } from "../programs/client.js";
import type { Checkout, Commit, ProjectVersion } from "./checkout.js";
import { once } from "./once.js";
import { bestTag, ownTags, type TagRule } from "./tags.js";

interface Changeset {
  readonly rev: number;
  readonly node: string;
  readonly author: string;
  readonly date: readonly [seconds: number, offset: number];
}

interface Tagging {
  /** The tags of the nearest changeset that has any, joined by colons, and how far back that is. */
  readonly tags: string;
  readonly distance: number;
}

const CHANGESET = "rev, node, author, date";
const TAGGING = `tags=join(latesttag, ":"), distance=latesttagdistance`;
const TAG_COMMITS = "filelog('path:.hgtags')";
/** Tagging makes a commit of its own, so commits that change nothing else stand for the changeset before them. */
const RELEASED = `max(::. - (${TAG_COMMITS} - merge() - file('re:(?![.]hgtags$)')))`;

async function log<T>(cwd: string, revisions: string, fields: string): Promise<T[]> {
  const output = await runForText("hg", ["log", "--rev", revisions, "--template", `{dict(${fields})|json}\\n`], {
    cwd,
  });
  return recordsOf(output, "\n").map((line) => JSON.parse(line) as T);
}

function commitOf({ rev, node, author, date }: Changeset): Commit {
  const timestamp = Math.floor(date[0]);
  return { revision: String(rev), hash: node, abbreviatedHash: node.slice(0, 12), author, timestamp };
}

/** `preferredTag` wins when the changeset has several. */
export async function openHg(
  root: string,
  top: string,
  tagRule: TagRule = {},
  preferredTag?: string,
): Promise<Checkout | undefined> {
  const prefix = root === top ? "" : `${treePathOf(root, top)}/`;
  // Starting hg is slow, so one process reads all the changesets that may decide the version.
  const nearby = await log<Changeset & Tagging & { current: string; released: string }>(
    root,
    `sort(. + ${RELEASED} + (::. & tag()), -rev)`,
    `${CHANGESET}, ${TAGGING}, current=ifcontains(rev, revset("."), "y"), ` +
      `released=ifcontains(rev, revset("${RELEASED}"), "y")`,
  );
  const head = nearby.find((changeset) => changeset.current);
  if (!head || head.rev < 0) return undefined;
  if (prefix !== "" && (await log(root, "last(::. & file('relpath:.'))", "rev")).length === 0) return undefined;

  const released = nearby.find((changeset) => changeset.released) ?? head;
  const tagsOf = ({ tags, distance }: Tagging): string[] => (distance === 0 ? tags.split(":").reverse() : []);
  const own = new Set(ownTags(nearby.flatMap(tagsOf), tagRule));
  const ownTagsOf = (changeset: Tagging): string[] => tagsOf(changeset).filter((name) => own.has(name));
  const tag = bestTag(nearby.filter(({ rev }) => rev >= released.rev).flatMap(ownTagsOf), tagRule, preferredTag);
  const previous = nearby.find((changeset) => changeset.rev < released.rev && ownTagsOf(changeset).length > 0);
  const version: ProjectVersion = {
    version: tag ?? `r${released.rev}`,
    tag,
    previousTag: previous && bestTag(ownTagsOf(previous), tagRule),
    commit: commitOf(head),
    githubRepository: undefined,
    shallow: false,
  };

  const messages = async ({ previousTag }: ProjectVersion, template: string): Promise<string[]> => {
    const name = `literal:${previousTag}`.replace(/['\\]/g, "\\$&");
    const older = previousTag === undefined ? "" : ` - ::tag('${name}')`;
    const range = `(::.${older} - ${TAG_COMMITS})${prefix === "" ? "" : " & file('relpath:.')"}`;
    const output = await run("hg", ["log", "--rev", range, "--template", `${template}\\0`], { cwd: root });
    return toByteString(output).split("\0").slice(0, -1);
  };

  const lastCommitOfEveryFile = once(async () => {
    const commits = new Map<string, Commit>();
    type Changes = { files: string[]; file_dels: string[] };
    for (const changeset of await log<Changeset & Changes>(root, "all()", `${CHANGESET}, files, file_dels`)) {
      const commit = commitOf(changeset);
      const removed = new Set(changeset.file_dels);
      for (const file of changeset.files) if (!removed.has(file)) commits.set(file, commit);
    }
    return commits;
  });

  const status = async (...kinds: string[]): Promise<string[]> => {
    const args = ["status", ...kinds, "--subrepos", "--no-status", "--print0", "--config=ui.relative-paths=yes", "."];
    return recordsOf((await runForText("hg", args, { cwd: root })).replaceAll(sep, "/"), "\0");
  };

  return {
    kind: "hg",
    version: async () => version,
    async lastCommits(paths) {
      const found = new Map<string, Commit>();
      for (const path of paths) {
        const commit = (await lastCommitOfEveryFile()).get(prefix + path);
        if (commit) found.set(path, commit);
      }
      return found;
    },
    untrackedPaths: once(async () => new Set(await status("--ignored", "--unknown"))),
    editedPaths: () => status("--modified", "--added", "--removed", "--deleted"),
    submodulePaths: async () => [],
    messagesSince: (since) => messages(since, "{desc|strip}"),
    wrappedMessagesSince: (since) => messages(since, `{fill(desc|strip, 76, "", "  ")}`),
  };
}
