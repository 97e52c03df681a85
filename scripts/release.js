// Prepares a release of HEAD: the tarball, and a tag whose tree also holds dist/. Nothing is pushed or published.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

class Refusal extends Error {}

function run(command, args, { cwd = root, env = {} } = {}) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8" };
  const { status, error, stdout, stderr } = spawnSync(command, args, options);
  if (status !== 0) throw new Refusal(`${command} ${args.join(" ")} failed:\n${error?.message ?? stdout + stderr}`);
  return stdout.trim();
}

const git = (args, options) => run("git", args, options);
// On Windows, npm itself is a batch file that only a shell can start.
const npm = (args, cwd) => run(process.execPath, [process.env.npm_execpath, ...args], { cwd });

function requireReleasable(version, tag) {
  if (!process.env.npm_execpath) throw new Refusal("Start this with `npm run release`.");
  if (git(["status", "--porcelain", "--untracked-files=no"])) throw new Refusal("Commit your changes first.");
  if (git(["tag", "--list", tag])) throw new Refusal(`${tag} exists. Raise the version in package.json.`);
  const headings = readFileSync(join(root, "CHANGELOG.md"), "utf8").match(/(?<=^## )\S+/gm) ?? [];
  if (!headings.includes(version)) throw new Refusal(`CHANGELOG.md has no heading "## ${version}". Add it.`);
}

/** A child of HEAD that adds the clone's dist/. It is on no branch, and the checkout's own index is left alone. */
function commitWithDist(clone, message) {
  const options = { env: { GIT_INDEX_FILE: join(clone, "release-index"), GIT_WORK_TREE: clone } };
  git(["read-tree", "HEAD"], options);
  git(["add", "--force", "dist"], options);
  return git(["commit-tree", git(["write-tree"], options), "-p", "HEAD", "-m", message]);
}

function release(clone) {
  const { name, version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const [tag, tarball] = [`v${version}`, `${name}-${version}.tgz`];
  requireReleasable(version, tag);

  // In a clone, so that only what is committed and locked goes into the build.
  git(["clone", "--quiet", root, clone]);
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], clone);
  npm(["pack"], clone);
  run(process.execPath, ["bin/addonsmith.js", "--version"], { cwd: clone });

  copyFileSync(join(clone, tarball), join(root, tarball));
  git(["tag", "--annotate", "--message", `Release ${version}`, tag, commitWithDist(clone, `Build ${version}`)]);
  console.log(`Made ${tarball} and the tag ${tag}. docs/releasing.md has the steps that are left.`);
}

const clone = mkdtempSync(join(tmpdir(), "addonsmith-release-"));
try {
  release(clone);
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(clone, { recursive: true, force: true });
}
