import { chmodSync, cpSync, existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, beforeEach, expect, it } from "vitest";
import { parse } from "yaml";
import { allEvaluated, projectCopy, runAction } from "../support/action.js";
import { addonsmith, projectRoot } from "../support/cli.js";
import { GAME_SOURCES } from "../support/game-sources.js";
import { isWindows } from "../support/platform.js";
import { commit, FIRST_COMMIT_TIME, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { reply, startSites, TOKENS } from "../support/sites.js";
import { external, lines, locate, taggedAddon, unzipped } from "./support.js";

const workflow = parse(
  /```yaml\n(name: Release.*?)```/s.exec(readFileSync(join(projectRoot, "docs/ci.md"), "utf8"))[1],
);

let actionPath: string;
let installLog: string;

const runFromMain = (cwd, args, variables = {}) => runAction(actionPath, cwd, { inputs: { args }, variables });

beforeAll(async () => {
  if (isWindows) return;
  actionPath = projectCopy();
  installLog = (await runFromMain(scratch(), "--version")).log;
}, 300_000);

beforeEach(({ skip }) => {
  skip(isWindows, "bash on Windows' PATH may be WSL's, where a runner uses Git's");
  skip(installLog.includes("ENOTCACHED"), "npm's cache lacks the dependencies: run npm ci");
});

it("releases from the documented workflow, and sets the outputs", async () => {
  const sites = await startSites();
  const cwd = taggedAddon({ ".pkgmeta": lines("externals:", external("Libs/L", gitRepo({ "L.lua": "-- L" }))) });
  const hash = commit(cwd, {});
  for (const tag of ["v2-beta", "v9"]) git(cwd, "tag", tag);
  const { env, steps } = workflow.jobs.release;
  const secrets = Object.entries({ ...TOKENS, GITHUB_TOKEN: TOKENS.GITHUB_OAUTH });
  const context = {
    "github.workspace": cwd,
    ...Object.fromEntries(secrets.map(([name, value]) => [`secrets.${name}`, value])),
  };
  const { status, log, outputs, summary } = await runFromMain(cwd, '-n "{package-name} $GITHUB_REF_NAME"', {
    ...sites.urls,
    ...allEvaluated({ ...env, ...steps.find(({ id }) => id === "package").env }, context),
    GITHUB_REF: "refs/tags/v2-beta",
    GITHUB_REF_NAME: "v2-beta",
  });

  expect(status, installLog + log).toBe(0);
  expect(outputs).toEqual({
    project_version: "v2-beta",
    previous_version: "v1.0",
    project_hash: hash,
    project_timestamp: String(FIRST_COMMIT_TIME + 3600),
    release_type: "beta",
    archive_path: join(cwd, ".release/Addon_v2-beta.zip"),
  });
  const zip = readFileSync(outputs.archive_path);
  expect(Object.keys(await unzipped(zip))).toEqual(
    ["Addon.toc", "CHANGELOG.md", "Core.lua", "Libs/L/L.lua"].map((path) => `Addon/${path}`),
  );
  expect([sites.curseforge.uploads[0].zip, sites.github.asset("Addon_v2-beta.zip")]).toEqual([zip, zip]);
  expect(summary.match(/\| uploaded \|/g)).toHaveLength(4);
  const cached = steps.find(({ uses }) => uses.startsWith("actions/cache")).with.path;
  expect([cached, ".release/release.json"].filter((path) => !existsSync(join(cwd, path)))).toEqual([]);
});

it("leaves, when a site fails, the artifact that finishes the release elsewhere", async () => {
  const sites = await startSites();
  sites.curseforge.fail(/POST/, reply(400, "No"));
  const cwd = taggedAddon();
  const { status, outputs, summary } = await runFromMain(cwd, "", sites.env);
  expect([status, outputs.project_version]).toEqual([1, "v1.0"]);
  expect(summary).toContain("| CurseForge | failed |");

  const elsewhere = scratch();
  for (const name of ["Addon-v1.0.zip", ".addonsmith-build.json"]) {
    cpSync(join(cwd, ".release", name), join(elsewhere, "release", name));
  }
  expect((await runFromMain(elsewhere, "publish -r release", sites.env)).status).toBe(0);
  expect([sites.curseforge, sites.wowinterface, sites.wago].map(({ uploads }) => uploads.length)).toEqual([1, 1, 1]);
});

it("leaves a tagged commit on a branch to the tag's run", async () => {
  const cwd = taggedAddon();
  const { status, log, outputs } = await runFromMain(cwd, "", { GITHUB_REF: "refs/heads/main" });
  expect([status, outputs.archive_path, existsSync(join(cwd, ".release"))]).toEqual([0, "", false]);
  expect(log).toContain("left to the tag's own run");
});

it("marks the line that fails the check, and sets no outputs", async () => {
  const { status, log, outputs } = await runFromMain(taggedAddon({ "Core.lua": "\nif then\n" }), "");
  expect([status, Object.values(outputs).join("")]).toEqual([1, ""]);
  expect(log).toMatch(/^::error file=Core\.lua,line=2,/m);
});

it.runIf(process.platform === "linux")("asks apt-get for the clients that the externals need", async () => {
  const noteArguments = lines("#!/bin/sh", 'echo "$*" >> "$0.log"');
  const tools = scratch({ "apt-get": noteArguments, sudo: lines("#!/bin/sh", "shift", 'exec "$@"') });
  for (const name of ["apt-get", "sudo"]) chmodSync(join(tools, name), 0o755);
  for (const name of ["bash", "node", "git"]) symlinkSync(locate(name), join(tools, name));
  const cwd = taggedAddon({ ".pkgmeta": lines("externals:", external("Libs/L", "./library", { type: "svn" })) });
  expect((await runFromMain(cwd, "-de", { PATH: tools })).status).toBe(0);
  expect((await runFromMain(cwd, "check", { PATH: tools })).status).toBe(0);
  await runFromMain(cwd, "-d", { PATH: tools });
  await runFromMain(scratch(), `check --since HEAD "${cwd}" --fetch`, { PATH: tools });
  expect(readFileSync(join(tools, "apt-get.log"), "utf8").match(/install .*/g)).toEqual([
    "install -y --no-install-recommends subversion",
    "install -y --no-install-recommends subversion",
  ]);
});

it("fetches game data once a week, and releases without it if it must", async () => {
  const [cwd, sources] = [taggedAddon({ "Core.lua": "function Later() Boil() end\n" }), scratch(GAME_SOURCES)];
  const inputs = { args: "-d", "game-data": `--api "${sources}/api" --ui "retail=${sources}/ui"` };
  async function runWith(cache) {
    const { status, log } = await runAction(actionPath, cwd, { inputs, cache });
    return { status, found: /file=Core\.lua.*Boil/.test(log), warning: /fetched, so the check (.*)\./.exec(log)?.[1] };
  }

  const cache = new Map();
  expect(await runWith(cache)).toEqual({ status: 0, found: true });
  rmSync(join(sources, "api"), { recursive: true });
  expect(await runWith(cache)).toEqual({ status: 0, found: true });

  const lastWeeks = new Map(Array.from(cache, ([key, bytes]) => [key.replace(/\d+$/, (week) => week - 1), bytes]));
  expect(await runWith(lastWeeks)).toEqual({ status: 0, found: true, warning: "uses an earlier week's" });
  expect(lastWeeks.size).toBe(1);
  expect(await runWith(new Map())).toEqual({ status: 0, found: false, warning: "goes without it" });
});

it("stops for a game-data input that the command does not take", async () => {
  const inputs = { args: "-d", "game-data": "--api nowhere --nonsense" };
  expect(await runAction(actionPath, taggedAddon(), { inputs })).toMatchObject({ status: 2 });
});

it("names other actions only by commit", () => {
  const { steps } = parse(readFileSync(join(projectRoot, "action.yml"), "utf8")).runs;
  expect(steps.filter(({ uses }) => uses && !/@[0-9a-f]{40}$/.test(uses))).toEqual([]);
});

it("runs the check that init writes: strictly on what a pull request adds, and for errors on a push", async () => {
  const library = gitRepo({ "L.lua": "" });
  const origin = gitRepo({
    "My A/A.toc": lines("## Interface: 120105", "L/L.lua"),
    "My A/.pkgmeta": lines("externals:", external("L", library)),
    "My A/old.lua": "",
  });
  const cwd = scratch();
  git(cwd, "clone", "-q", origin, ".");
  await addonsmith(["init", "My A", "--action", "me/tool@v1"], { cwd });
  const { env, steps } = parse(readFileSync(join(cwd, ".github/workflows/check.yml"), "utf8")).jobs.check;
  const sources = scratch(GAME_SOURCES);
  const cache = new Map();
  async function runFor(event) {
    const step = steps.find((each) => each.if?.includes(event === "push" ? "!=" : "=="));
    expect(step.with["game-data"]).toBe(true);
    const inputs = { ...step.with, "game-data": `--api "${sources}/api" --ui "retail=${sources}/ui"` };
    const { status, log } = await runAction(actionPath, cwd, {
      inputs,
      cache,
      variables: { ...env, GITHUB_BASE_REF: "main" },
    });
    expect(log).not.toContain("not fetched");
    return [status, log.match(/(?<=^::\w+ file=My A\/)[^,]*/gm) ?? []];
  }

  expect(await runFor("pull_request")).toEqual([0, []]);
  commit(cwd, {
    "My A/A.toc": lines("## Interface: 120105", "L/L.lua", "new.lua"),
    "My A/new.lua": "function Later() Boil() end",
  });
  expect(await runFor("pull_request")).toEqual([1, ["new.lua"]]);
  expect(await runFor("push")).toEqual([0, ["new.lua", "old.lua"]]);
});

it.each([
  [{ since: "v1.0", fetch: "true", strict: "true", quiet: "True" }, 0, /^The package.*\nNo new problems.*\n$/],
  [{ args: "check", "all-rules": "true", strict: "true" }, 1, /lua-unused/],
  [{ args: "-d", strict: "true" }, 1, /--strict/],
  [{ next: "true" }, 1, /--next needs game data/],
  [{ args: "-d", since: "v1.0" }, 2, /::error::The since input is for the check/],
  [{ fetch: "yes" }, 2, /::error::The fetch input must be true or false/],
])("takes the inputs %j", async (inputs, status, log) => {
  const run = await runAction(actionPath, taggedAddon({ "unused.lua": "" }), { inputs });
  expect(run).toMatchObject({ status, log: expect.stringMatching(log) });
});
