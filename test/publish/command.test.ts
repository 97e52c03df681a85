import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, it, vi } from "vitest";
import { readBuildRecord, recordBuild, recordPath, writeBuildRecord } from "../../src/publish/record.js";
import { addonsmith, bin } from "../support/cli.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { reply, type Sites, startSites, TOKENS } from "../support/sites.js";
import { build } from "./build.js";

let sites: Sites;
let cwd: string;
let built: ReturnType<typeof build>;
beforeEach(async () => {
  sites = await startSites();
  cwd = scratch();
  built = build({ folder: join(cwd, ".release") });
});

const publish = (args = [], env = {}) => addonsmith(["publish", ...args], { cwd, env: { ...sites.env, ...env } });

it("says which sites succeeded, and a second run finishes the rest", async () => {
  sites.wago.fail(/POST/, reply(500, `no room for ${TOKENS.WAGO_API_TOKEN}`));
  const first = await publish();
  expect(first.status).toBe(1);
  expect(first.stdout.split("\n")).toEqual([
    "CurseForge    uploaded Addon-v1.0.zip (12.1.5, 1.15.9) to https://wow.curseforge.com/projects/1234",
    "WoWInterface  uploaded Addon-v1.0.zip (12.1.5, 1.15.9) to https://www.wowinterface.com/downloads/info5678",
    "Wago          failed",
    "GitHub        uploaded Addon-v1.0.zip, Addon-v1.0-nolib.zip (12.1.5, 1.15.9) to https://github.com/owner/Addon/releases/tag/v1.0",
    "",
  ]);
  expect(first.stderr).toMatch(/error: Wago: \S+ answered 500: no room for \*\*\*\n/);
  const second = await publish(["--json"]);
  expect(second.status).toBe(0);
  const statuses = JSON.parse(second.stdout).uploads.map(({ status }) => status);
  expect(statuses).toEqual(["already-uploaded", "already-uploaded", "uploaded", "already-uploaded"]);
});

it("shows in a dry run what is left to do", async () => {
  await publish(["--skip", "wago,GitHub"]);
  const before = [sites.requestCount(), readFileSync(recordPath(built.folder))];
  const { status, stdout } = await publish(["--dry-run"], { GITHUB_OAUTH: "" });
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^CurseForge +already uploaded .*\n.*\nWago +would upload .*\n( {2}.*\n)+GitHub +skipped: GITHUB_OAUTH is not/,
  );
  expect([sites.requestCount(), readFileSync(recordPath(built.folder))]).toEqual(before);
});

it("does not send again what a killed run was sending", async () => {
  sites.curseforge.fail(/POST/, "hang", { after: true });
  const child = spawn(process.execPath, [bin, "publish"], { cwd, env: { ...process.env, ...sites.env } });
  await vi.waitUntil(() => sites.curseforge.uploads.length === 1, 30_000);
  child.kill("SIGKILL");
  await once(child, "exit");
  const { status, stderr } = await publish();
  expect(status).toBe(1);
  expect(stderr).toContain("addonsmith publish --force curseforge");
  expect(sites.curseforge.uploads).toHaveLength(1);
});

it("lets one of two runs on a release folder upload", async () => {
  const others = [];
  sites.curseforge.fail(/GET/, async () => others.push(await publish()));
  expect((await publish()).status).toBe(0);
  expect(others).toMatchObject([{ status: 1, stderr: expect.stringMatching(/another addonsmith .* is publishing/) }]);
  expect([sites.curseforge, sites.wowinterface, sites.wago].map(({ uploads }) => uploads.length)).toEqual([1, 1, 1]);
});

it("records a new build only after the uploads under way", async () => {
  const recordings = [];
  const next = { ...built.release, title: "Next" };
  sites.wago.fail(/GET/, () => void recordings.push(recordBuild(built.folder, next, { skipCurseForge: false })));
  await publish();
  await Promise.all(recordings);
  const { release, uploads } = readBuildRecord(built.folder);
  expect([release.title, Object.values(uploads)]).toEqual(["Next", Array(4).fill("done")]);
});

it("leaves files in the release folder that someone wrote", async () => {
  const files = { "release.json": '{"releases": ["mine"]}', "WOWI-v1.0-CHANGELOG.txt": "Edited" };
  writeFiles(built.folder, files);
  expect((await publish()).status).toBe(0);
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(built.folder, name), "utf8")).toBe(text);
});

it("leaves a draft if the environment says so, and takes no guess at its meaning", async () => {
  expect((await publish([], { ADDONSMITH_GITHUB_DRAFT: "later" })).stderr).toContain("is neither on nor off");
  await publish([], { ADDONSMITH_GITHUB_DRAFT: "true" });
  expect(sites.github.releases).toMatchObject([{ draft: true }]);
  await publish([], { ADDONSMITH_GITHUB_DRAFT: "false" });
  expect(sites.github.releases).toMatchObject([{ draft: false }]);
});

it("gives up on a site that hangs", async () => {
  sites.wago.fail(/POST/, "hang");
  const { status, stdout, stderr } = await publish(["--skip", "curseforge,wowinterface,github"], {
    ADDONSMITH_HTTP_TIMEOUT: "0.5",
  });
  expect(status).toBe(1);
  expect(stdout).toMatch(/Wago +may or may not have arrived/);
  expect(stderr).toContain("did not answer within 2 s");
});

it("keeps to the build's -L unless forced", async () => {
  writeBuildRecord(built.folder, built.release, { skipCurseForge: true });
  expect((await publish()).stdout).toMatch(/CurseForge +skipped: left out by -L/);
  await publish(["--force", "curseforge"]);
  expect(sites.curseforge.uploads).toHaveLength(1);
});

it("fails if there is nowhere to upload to", async () => {
  const { status, stderr } = await addonsmith(["publish"], { cwd, env: sites.urls });
  expect(status).toBe(1);
  expect(stderr).toContain("CurseForge: CF_API_KEY is not set.");
});

it.each([
  ["there is no build record", () => undefined],
  ["not valid JSON", (text) => text.slice(0, 99)],
  ["no longer in UTF-8", (text) => Buffer.from(text, "latin1")],
  ["newer format 2", (text) => text.replace('"version": 1', '"version": 2')],
  ["is damaged", (text) => text.replace('"zips"', '"zaps"')],
  ["is damaged", (text) => text.replace('"Addon-v1.0.zip"', '"../Addon-v1.0.zip"')],
  ["zip of the build is missing", (text) => text.replace('"Addon-v1.0-nolib.zip"', '"gone.zip"')],
])("uploads nothing when %s", async (message, change) => {
  const file = recordPath(built.folder);
  const text = change(readFileSync(file, "utf8"));
  if (text) writeFileSync(file, text);
  else rmSync(file);
  const { status, stderr } = await publish();
  expect([status, sites.requestCount()]).toEqual([1, 0]);
  expect(stderr).toContain(message);
});

it.each([
  ["--skip", "curse"],
  ["--skip", "wago", "--force", "wago"],
])("refuses %s %s", async (...args) => {
  expect([(await publish(args)).status, sites.requestCount()]).toEqual([2, 0]);
});
