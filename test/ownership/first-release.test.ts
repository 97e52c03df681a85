import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, it, vi } from "vitest";
import { watchAddon } from "../../src/watch/watch.js";
import { build, folderContents } from "../support/addon.js";
import { addonsmith, projectRoot } from "../support/cli.js";
import { gitRepo } from "../support/repos.js";
import { writeFiles } from "../support/scratch.js";
import { startSites } from "../support/sites.js";
import { copyOf, snapshot } from "./mortal.js";

const original = (name) => join(projectRoot, "fixtures/first-release", name);
const sample = (name) => copyOf(original(name));
const inFolders = (out) => Object.fromEntries(Object.entries(folderContents(out)).filter(([at]) => at.includes("/")));
const keptIn = (out) => Object.keys(folderContents(join(out, ".addonsmith-kept")));

/** The sample project, one version on: it has lost old.lua. */
function laterProject() {
  const { "old.lua": _, ...files } = snapshot(original("project"));
  const toc = files["A.toc"].replace("old.lua\n", "");
  const entries = Object.entries({ ...files, "A.toc": toc }).filter(([, text]) => text !== null);
  return gitRepo(Object.fromEntries(entries), { tag: "v2" });
}

beforeEach(() => {
  vi.stubEnv("ADDONSMITH_CACHE", sample("cache"));
  return vi.unstubAllEnvs;
});

it("builds from its cache, and replaces its release folder without a word", async () => {
  const releaseDir = sample("release");
  const { full, warnings } = await build(laterProject(), { releaseDir, offline: true });
  expect(full["A/Libs/LibOld/LibOld.lua"]).toBe('LibOld = "v3"\n');
  expect([inFolders(releaseDir), warnings, keptIn(releaseDir)]).toEqual([full, [], []]);
});

it("replaces a folder that it built with -z, and sets aside what has changed since", async () => {
  const releaseDir = sample("unzipped");
  const { full } = await build(laterProject(), { releaseDir, skipExternals: true, unixLineEndings: false });
  expect(inFolders(releaseDir)).toEqual(full);
  expect(keptIn(releaseDir)).toContain("1/A/old.lua");
});

it("builds on its folder with -o, and then afresh", async () => {
  const [root, releaseDir] = [laterProject(), sample("release")];
  const options = { releaseDir, skipExternals: true };
  expect(Object.keys((await build(root, { ...options, keepExisting: true })).full)).toContain(
    "A/Libs/LibOld/LibOld.lua",
  );
  const { full, warnings } = await build(root, options);
  expect([inFolders(releaseDir), warnings, keptIn(releaseDir)]).toEqual([full, [], []]);
});

it("publishes from its build record", async () => {
  const sites = await startSites();
  const cwd = sample("release");
  expect(await addonsmith(["publish", "-r", cwd], { cwd, env: sites.env })).toMatchObject({ status: 0 });
  expect(sites.wago.uploads).toHaveLength(1);
});

it("traces with its line map", async () => {
  const args = [
    "trace",
    "Interface/AddOns/A/merged-5bd6986f.lua:22: dark",
    "--from",
    original("merged/A-v1.linemap.json"),
  ];
  expect((await addonsmith(args)).stdout).toBe("Interface/AddOns/A/old.lua:3: dark\n");
});

it("restores its backup", async () => {
  const root = sample("optimized");
  expect((await addonsmith(["optimize", root, "--restore"])).stdout).toBe("Restored 1 addon.\n");
  const before = snapshot(original("unzipped"));
  expect(snapshot(root)).toEqual(Object.fromEntries(Object.entries(before).filter(([at]) => /^A\b/.test(at))));
});

it("watches into the folders that it marked, with no --force", async () => {
  const install = writeFiles(sample("watched"), { "A/logo.psd": "art" });
  const events = watchAddon({ root: laterProject(), install, offline: true });
  await events.next();
  await events.return(undefined);
  const names = Object.keys(folderContents(join(install, "A")));
  expect(names).toEqual(["A.toc", "Libs/LibOld/LibOld.lua", "a.lua", "logo.psd"]);
  expect(keptIn(install)).toContain("1/A/old.lua");
});

it("updates its docs folder, and removes the page that has lost its source", async () => {
  const [cwd, output] = [sample("project"), writeFiles(sample("docs"), { "mine.md": "mine" })];
  rmSync(join(cwd, "old.lua"));
  expect(await addonsmith(["docs", "a.lua", "--format", "markdown", "-o", output], { cwd })).toMatchObject({
    status: 0,
  });
  expect(Object.keys(folderContents(output)).filter((name) => /^[a-z]/.test(name))).toEqual(["a.md", "mine.md"]);
});
