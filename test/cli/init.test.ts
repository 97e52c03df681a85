import { existsSync, readFileSync, readlinkSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import manifest from "../../package.json" with { type: "json" };
import { codesOffByDefault } from "../../src/check/catalogue.js";
import { checkAddon } from "../../src/index.js";
import { ownAction } from "../../src/init/workflow.js";
import { build, folderContents, toc } from "../support/addon.js";
import { addonsmith, projectRoot } from "../support/cli.js";
import { needsLinks, withSlashes } from "../support/platform.js";
import { git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { startSites } from "../support/sites.js";

const ACTION = ["--action", "fork/tool@v1"];
const WORKFLOW = ".github/workflows/release.yml";
const CHECK_WORKFLOW = ".github/workflows/check.yml";

const init = async (cwd, ...args) =>
  withSlashes((await addonsmith(["init", ...args], { cwd })).stdout).match(/(?<=Created ).*/g) ?? [];
const read = (...path) => readFileSync(join(...path), "utf8");

it.each(["retail,classic,mists", "1.12"])(
  "starts an addon for %s that passes the check and packages",
  async (games) => {
    const cwd = scratch();
    await init(cwd, "!My Addon", "-g", games, ...ACTION);
    const root = join(cwd, "!My Addon");
    expect(await checkAddon(root)).toMatchObject({ findings: [], flavours: games.split(",") });
    expect(Object.keys((await build(root, { projectVersion: "1" })).full)).toHaveLength(3);
    const { steps } = parse(read(root, WORKFLOW)).jobs.release;
    expect(steps.map(({ uses }) => uses)).toEqual(["actions/checkout@v7", "fork/tool@v1"]);
    expect(await init(root, ...ACTION)).toEqual([]);
  },
);

it("passes the check before its first commit in an existing repository", async () => {
  const root = gitRepo({ "README.md": "" });
  await init(root, "--name", "A");
  expect((await checkAddon(root)).findings).toEqual([]);
});

it("adds only what an addon lacks", async () => {
  const files = { "A/A.toc": toc("a.lua"), "A/a.lua": "" };
  const root = gitRepo({ ...files, ".github/workflows/release.yml": "name: Other" });
  expect(await init(root, ...ACTION)).toEqual(["A/.pkgmeta", CHECK_WORKFLOW, ".github/workflows/addonsmith.yml"]);
  expect(folderContents(root)).toEqual(files);
  expect(parse(read(root, ".github/workflows/addonsmith.yml")).jobs.release.steps[1]).toMatchObject({
    with: { args: '-t "$ADDON_FOLDER"' },
    env: { ADDON_FOLDER: "A" },
  });
});

it.each([
  ["uses: BigWigsMods/packager@v2", [CHECK_WORKFLOW]],
  ["uses: me/addonsmith@v1", [CHECK_WORKFLOW]],
  ["uses: me/addonsmith@v1\nwith:\n  args: 'check --fetch'", [WORKFLOW]],
  ["run: addonsmith check\nrun: addonsmith\nenv: CF_API_KEY", []],
])("adds no second workflow beside %j", async (steps, added) => {
  const root = gitRepo({ "A.toc": toc(), ".pkgmeta": "", ".github/workflows/ci.yml": steps });
  expect(await init(root, ...ACTION)).toEqual(added);
});

/** As GitHub documents its filter patterns. */
function startsRelease(root, tag) {
  const { tags } = parse(read(root, WORKFLOW)).on.push;
  const source = (pattern) => pattern.replace(/\\.|[.*]/g, (sign) => ({ ".": "\\.", "*": "[^/]*" })[sign] ?? sign);
  return tags.some((pattern) => new RegExp(`^${source(pattern)}$`).test(tag));
}

it.each([
  ["", undefined, ["v1", "v1.2.3-beta", "1.0", "11.0.2-alpha", "417"]],
  ["", "A-1.0", ["A-1.1", "A-v2", "v1"]],
  ["", "r12", ["r13", "v1"]],
  ["", "Release-r1403", ["Release-r1404", "v1"]],
  ["", "backup-1", ["v1"]],
  ["addonsmith:\n  tag-prefix: A+/", undefined, ["A+/1.0", "A+/v2"]],
])("with the settings %j and the tag %s, releases only versions", async (settings, tag, versions) => {
  const root = gitRepo({ "A.toc": toc(), ".pkgmeta": settings }, { tag });
  await init(root, ...ACTION);
  const others = ["latest", "vendor", "backup-2", "2024-backup", "test/v1", "AA/1.0"];
  expect([...versions, ...others].filter((name) => startsRelease(root, name))).toEqual(versions);
});

it.each([[{}], [{ "A/A.toc": toc(), "B/B.toc": toc() }]])(
  "turns on the rules that are off by default",
  async (files) => {
    const root = gitRepo(files);
    await init(root, "--name", "A");
    const rules = parse(read(root, ".pkgmeta")).addonsmith?.rules ?? {};
    expect(rules).toEqual(Object.fromEntries(codesOffByDefault().map((code) => [code, "warning"])));
  },
);

it("lists the code of a folder that has no TOC", async () => {
  const root = scratch({
    "a.lua": "",
    "ui/f.xml": '<Ui><Script file="f.lua"/></Ui>',
    "ui/f.lua": "",
    "Libs/Ace/Ace.lua": "",
    "Libs/LibStub/LibStub.lua": "",
  });
  await init(root, "--name", "A");
  const files = folderContents(root);
  expect(files["A.toc"]).toContain("embeds.xml\na.lua\nui\\f.xml\n");
  expect(files["embeds.xml"]).toMatch(/LibStub\.lua.*Ace\.lua/s);
  expect((await checkAddon(root)).findings).toEqual([]);
});

it("writes a workflow only for an action that the user or package.json names", async () => {
  const root = scratch();
  const { stdout } = await addonsmith(["init", "--name", "A"], { cwd: root });
  const isHeld = ownAction(manifest) !== undefined;
  expect([existsSync(join(root, WORKFLOW)), stdout.includes("init --action")]).toEqual([isHeld, !isHeld]);
});

it.each([
  ["github:me/tool", "me/tool@v1.2.3"],
  [{ type: "git", url: "git+https://github.com/me/my.tool.git" }, "me/my.tool@v1.2.3"],
  ["https://example.org/me/tool.git", undefined],
  [undefined, undefined],
])("takes the action from the repository %j", (repository, action) => {
  expect(ownAction({ version: "1.2.3", repository })).toBe(action);
});

it.each(["addonsmith", "me/tool", "OWNER/addonsmith@REF", "me/tool@v1\n      - run: x"])(
  "refuses the action %j",
  async (action) => {
    const cwd = scratch();
    const { status, stderr } = await addonsmith(["init", "A", "--action", action], { cwd });
    expect([status, existsSync(join(cwd, "A"))]).toEqual([2, false]);
    expect(stderr).toContain("OWNER/REPOSITORY@TAG");
  },
);

it("warns of a workflow that runs the name from npm", async () => {
  const steps = "# npx addonsmith@0.1.0\r\n- run: npx --yes addonsmith@0.1.0\r\n";
  const cwd = scratch({ "A.toc": toc(), ".pkgmeta": "", [WORKFLOW]: steps });
  const { stderr } = await addonsmith(["init"], { cwd });
  expect(withSlashes(stderr)).toContain(`${WORKFLOW}:2: warning: this hands your tokens`);
});

it("shows the directives to fill in, and uploads nowhere while the ids are empty", async () => {
  const root = gitRepo({ "README.md": "" }, { tag: "v1" });
  git(root, "config", "user.name", "Zoë\n## Dependencies: X");
  await init(root, "--name", "2 Bäg");
  expect(read(root, "2 Bäg.toc").split("\n").slice(2, 9)).toEqual([
    "## Notes:",
    "## Author: Zoë ## Dependencies: X",
    "## Version: @project-version@",
    "## SavedVariables: _2B_e4gDB",
    "## X-Curse-Project-ID:",
    "## X-WoWI-ID:",
    "## X-Wago-ID:",
  ]);
  git(root, "add", ".");
  const sites = await startSites();
  const { status } = await addonsmith([], { cwd: root, env: sites.env });
  expect([status, sites.requestCount()]).toEqual([0, 0]);
});

it("needs no git", async () => {
  const cwd = scratch();
  await addonsmith(["init", "A"], { cwd, env: { PATH: cwd } });
  expect(read(cwd, "A/A.toc")).toContain("## Author:\n");
});

it(...needsLinks("leaves a link that leads nowhere"), async () => {
  const root = scratch({ "A.toc": toc() });
  symlinkSync("absent", join(root, ".pkgmeta"));
  await init(root);
  expect(readlinkSync(join(root, ".pkgmeta"))).toBe("absent");
});

it("writes the .pkgmeta that keeps several addon folders in one zip", async () => {
  const files = { "A/A.toc": toc("a.lua"), "A/a.lua": "", "A_Config/A_Config.toc": toc("c.lua"), "A_Config/c.lua": "" };
  const root = gitRepo(files, { tag: "v1" });
  const before = (await build(root)).full;
  expect(await init(root)).toEqual([".pkgmeta"]);
  expect(Object.keys(before)).toEqual(expect.arrayContaining(Object.keys(files)));
  expect((await build(root)).full).toEqual(before);
});

it("finds the one addon below a folder of a repository", async () => {
  const root = gitRepo({ "game/A/A.toc": toc(), "B/B.toc": toc() });
  expect(await init(root, "game")).toEqual(["game/A/.pkgmeta"]);
});

it("writes the check that the manual shows", async () => {
  const cwd = scratch();
  await init(cwd, "--name", "A", ...ACTION);
  const written = read(cwd, CHECK_WORKFLOW).replaceAll(ACTION[1], "OWNER/addonsmith@REF");
  expect(read(projectRoot, "docs/ci.md")).toContain(written);
});

it.each([
  ["A", "A-1.0", 6],
  ["My A", "v1.0", 3],
])("lets the addon %j, one of several, have tags in its name if git would", async (name, tag, patterns) => {
  const root = gitRepo({ [`${name}/${name}.toc`]: toc(), "B/B.toc": toc() });
  await init(root, name, ...ACTION);
  expect([startsRelease(root, tag), parse(read(root, WORKFLOW)).on.push.tags.length]).toEqual([true, patterns]);
});
