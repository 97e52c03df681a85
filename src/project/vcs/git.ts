import { toByteString } from "../../tree/text.js";
import { ClientError, run, runForText, runForTextSync } from "../programs/client.js";
import type { Checkout, Commit } from "./checkout.js";
import { readCommits } from "./git-commits.js";
import { lastGitCommits } from "./git-file-history.js";
import { gitNamer } from "./git-tags.js";
import { editedInWorkTree, readWorkTree } from "./git-work-tree.js";
import { once } from "./once.js";
import { githubRepositoryOf, parseRemote, type Remote } from "./remote.js";
import type { TagRule } from "./tags.js";

/** `preferredTag` wins when HEAD has several. */
export async function openGit(
  root: string,
  top: string,
  tagRule: TagRule = {},
  preferredTag?: string,
): Promise<Checkout | undefined> {
  const git = (...args: string[]): Promise<string> => runForText("git", args, { cwd: root });

  const probe = git("rev-parse", "--is-shallow-repository", "--verify", "--quiet", "HEAD:./");
  const head = readCommits(root, ["HEAD"], (hash) =>
    Number(runForTextSync("git", ["rev-list", "--count", hash], root)),
  );
  const nameOf = gitNamer(root, tagRule, preferredTag);
  const remotes = git("remote", "--verbose");
  // These are started together, and without a commit some of them fail: the probe says whether that matters.
  const details = Promise.all([head, remotes]);
  details.catch(() => {});
  let shallow: boolean;
  try {
    shallow = (await probe).startsWith("true");
  } catch (error) {
    if (error instanceof ClientError && error.status === 1) return undefined;
    throw error;
  }

  const workTree = once(() => readWorkTree(root));
  return {
    kind: "git",
    version: once(async () => {
      const [commits, remoteList] = await details;
      const commit = commits[0] as Commit;
      const remote = remoteOf(remoteList);
      return { ...(await nameOf(commit)), commit, remote, githubRepository: githubRepositoryOf(remote), shallow };
    }),
    lastCommits: (paths) => lastGitCommits(root, paths),
    untrackedPaths: once(async () => new Set((await workTree()).untracked)),
    editedPaths: () => editedInWorkTree(root, top),
    submodulePaths: async () => (await workTree()).submodules,
    absentPaths: async () => (await workTree()).absent,
    async messagesSince({ previousTag, commit }) {
      const range = previousTag === undefined ? commit.hash : `refs/tags/${previousTag}..${commit.hash}`;
      const args = ["log", "-z", "--encoding=UTF-8", "--format=%B", range, "--", ...(root === top ? [] : ["."])];
      return toByteString(await run("git", args, { cwd: root }))
        .split("\0")
        .slice(0, -1);
    },
  };
}

function remoteOf(remoteList: string): Remote | undefined {
  const remotes = [...remoteList.matchAll(/^(.+)\t(.+) \(fetch\)/gm)];
  const url = (remotes.find((remote) => remote[1] === "origin") ?? remotes[0])?.[2] ?? "";
  return parseRemote(url);
}
