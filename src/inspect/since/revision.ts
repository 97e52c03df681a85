import { dirname, join } from "node:path";
import { ensureDirSync } from "fs-extra/esm";
import { InputError, UsageError } from "../../errors.js";
import { ClientError, run } from "../../project/programs/client.js";
import { SERVER_TIME_LIMIT_MS } from "../../project/programs/retry.js";
import type { Project } from "../../project/project.js";
import type { VcsKind } from "../../project/vcs/checkout.js";
import { treePathOf } from "../../tree/paths.js";
import { exportGitRevision } from "./git-revision.js";

async function exportHgRevision(top: string, revision: string, folder: string): Promise<void> {
  const args = ["archive", `--rev=${revision}`, "--type=files", "--subrepos", "--config=ui.archivemeta=no"];
  // In the destination, hg reads % as the start of a format.
  await run("hg", [...args, folder.replaceAll("%", "%%")], { cwd: top });
}

/** What is no number, date or word of svn's own is a tag: the same place under `tags/NAME` as this is under `trunk`. */
async function exportSvnRevision(root: string, revision: string, folder: string): Promise<void> {
  const { localItems, svnTarget } = await import("../../project/vcs/svn-queries.js");
  let source = [`--revision=${revision}`, "."];
  if (!/^(r?\d+|HEAD|BASE|COMMITTED|PREV|\{.*\})$/.test(revision)) {
    const location = (await localItems(root))[0]?.location ?? "";
    const tagged = location.replace(/\/(trunk|(branches|tags)\/[^/]+)(?=\/|$)/, () => `/tags/${revision}`);
    if (tagged === location && !location.includes(`/tags/${revision}`))
      throw new InputError(`"${revision}" is not a revision of svn`, { fix: "Name its number." });
    source = [svnTarget(`^${encodeURI(tagged)}`)];
  }
  ensureDirSync(dirname(folder));
  const options = { cwd: root, timeLimitMs: SERVER_TIME_LIMIT_MS };
  await run("svn", ["export", "--quiet", "--ignore-externals", ...source, svnTarget(folder)], options);
}

/** Writes the repository's files as they were at a revision into `folder`. The work tree is not touched. */
export async function exportRevision(
  { root, boundary }: Project,
  kind: VcsKind,
  revision: string,
  folder: string,
): Promise<void> {
  if (!/^[^-\p{Cc}]\P{Cc}*$/u.test(revision))
    throw new UsageError(`"${revision}" is not a revision`, {
      fix: "Name a branch, tag or commit, such as origin/main.",
    });
  try {
    if (kind === "git") await exportGitRevision(boundary, revision, folder);
    else if (kind === "hg") await exportHgRevision(boundary, revision, folder);
    else await exportSvnRevision(root, revision, join(folder, treePathOf(root, boundary)));
  } catch (error) {
    if (!(error instanceof ClientError)) throw error;
    throw new InputError(`cannot read the revision "${revision}": ${error.message}`, {
      fix: "Name a revision or a tag that this repository has.",
    });
  }
}
