import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isInstalled } from "./cli.js";
import { skippedIf } from "./platform.js";
import { scratch, writeFiles } from "./scratch.js";

/** A repository's first commit is at 2024-01-02T03:04:05Z, and each later one an hour after the one before. */
export const FIRST_COMMIT_TIME = 1704164645;

const commitCounts = new Map();

function timeOf(repository) {
  return FIRST_COMMIT_TIME + 3600 * Math.max(0, (commitCounts.get(repository) ?? 0) - 1);
}

function tick(repository) {
  commitCounts.set(repository, (commitCounts.get(repository) ?? 0) + 1);
  return timeOf(repository);
}

function client(command, cwd, args, env = {}) {
  const options = { cwd, env: { ...process.env, LC_ALL: "C.UTF-8", ...env }, encoding: "utf8", stdio: "pipe" };
  return execFileSync(command, args, options).trim();
}

/** A `describe` or `it` title that says why it is skipped, and whether it is. */
export function needs(command, title) {
  return skippedIf(!isInstalled(command), `${command} is not installed`, title);
}

export function fileUrl(folder) {
  return pathToFileURL(folder).href;
}

export function git(folder, ...args) {
  const date = `${timeOf(folder)} +0000`;
  return client("git", folder, args, { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
}

/** Writes the files, commits everything, and returns the hash. */
export function commit(folder, files, message = "Change files") {
  writeFiles(folder, files);
  tick(folder);
  git(folder, "add", "--all");
  git(folder, "commit", "--quiet", "--allow-empty", "--cleanup=verbatim", "--message", `${message}\n`);
  return git(folder, "rev-parse", "HEAD");
}

/** A git repository on branch `main`, with one commit. */
export function gitRepo(files, { tag, message = "First commit" } = {}) {
  const folder = scratch();
  git(folder, "init", "--quiet", "--initial-branch=main");
  commit(folder, files, message);
  if (tag) git(folder, "tag", tag);
  return folder;
}

export function hg(folder, ...args) {
  const env = { HGRCPATH: "", HGPLAIN: "1", HGUSER: "Test Author <author@example.invalid>" };
  return client("hg", folder, args, env);
}

export function hgCommit(folder, files, message = "Change files") {
  writeFiles(folder, files);
  hg(folder, "commit", "--addremove", "--date", `${tick(folder)} 0`, "--message", message);
}

/** Tags the current changeset, which makes a commit. */
export function hgTag(folder, tag) {
  hg(folder, "tag", "--date", `${tick(folder)} 0`, tag);
}

export function hgRepo(files, { tag, message = "First commit" } = {}) {
  const folder = scratch();
  hg(folder, "init");
  hgCommit(folder, files, message);
  if (tag) hgTag(folder, tag);
  return folder;
}

export function svn(folder, ...args) {
  return client("svn", folder, ["--non-interactive", "--username", "author", ...args]);
}

function dateLastRevision(repository) {
  const date = new Date(tick(repository.url) * 1000).toISOString().replace("Z", "000Z");
  const revision = svn(repository.store, "info", "--show-item", "revision", repository.url);
  const file = join(scratch({ date }), "date");
  client("svnadmin", repository.store, ["setrevprop", ".", "-r", revision, "svn:date", file]);
}

export function svnCommit(repository, files, message = "Change files") {
  writeFiles(repository.trunk, files);
  svn(repository.trunk, "add", "--force", ".");
  svn(repository.trunk, "commit", "--message", message);
  dateLastRevision(repository);
  // Going back and forth makes the working copy take the corrected date.
  svn(repository.trunk, "update", "--revision", "1");
  svn(repository.trunk, "update");
}

/** Copies the trunk, as of its last change, to `tags/NAME`. */
export function svnTag(repository, tag) {
  const { url, trunk } = repository;
  const revision = svn(trunk, "info", "--show-item", "last-changed-revision", `${url}/trunk`);
  svn(trunk, "copy", "--message", `Tag ${tag}`, `${url}/trunk@${revision}`, `${url}/tags/${tag}`);
  dateLastRevision(repository);
}

/** Revision 1 makes `trunk` and `tags`, and revision 2 adds the files. `trunk` is a working copy of `url`/trunk. */
export function svnRepo(files, { tag, message = "First commit" } = {}) {
  const store = scratch();
  client("svnadmin", store, ["create", "."]);
  const repository = { store, url: fileUrl(store), trunk: scratch() };
  svn(store, "mkdir", "--message", "Make the layout", `${repository.url}/trunk`, `${repository.url}/tags`);
  svn(repository.trunk, "checkout", `${repository.url}/trunk`, ".");
  svnCommit(repository, files, message);
  if (tag) svnTag(repository, tag);
  return repository;
}
