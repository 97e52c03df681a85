import { existsSync, lstatSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { build, failure, folderContents, toc } from "../support/addon.js";
import { commit, git, gitRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

const LEDGER = ".addonsmith-files.json";
const TOC = "## Interface: 120105\n## Version: @project-version@\na.lua\n";
const project = (files = {}) => gitRepo({ "A.toc": TOC, "a.lua": "-- @project-version@\n", ...files }, { tag: "v1" });
const kept = (out) => (existsSync(join(out, ".addonsmith-kept")) ? folderContents(join(out, ".addonsmith-kept")) : {});
const inFolders = (out) => Object.fromEntries(Object.entries(folderContents(out)).filter(([at]) => at.includes("/")));

function nextVersion(root, ...removed) {
  for (const path of removed) rmSync(join(root, path), { recursive: true });
  commit(root, { "a.lua": "-- second\n" });
  git(root, "tag", "v2");
}

describe("a folder that no build made", () => {
  it.each([
    ["artwork", { "A/logo.psd": "art" }, "was not made by a build"],
    ["code", { "A/mine.lua": "x = 1" }, "was not made by a build"],
    ["a copy of the sources", { "A/A.toc": TOC, "A/a.lua": "-- newer" }, "was not made by a build"],
    ["a checkout further down", { "A/work/B/.git/HEAD": "ref", "A/work/B/b.lua": "" }, "is a checkout"],
    ["a file of that name", { A: "text" }, "was not made by a build"],
  ])("is refused: %s", async (_, files, message) => {
    const releaseDir = scratch(files);
    expect((await failure(project(), { releaseDir })).message).toContain(message);
    for (const [path, text] of Object.entries(files)) expect(readFileSync(join(releaseDir, path), "utf8")).toBe(text);
    expect(readdirSync(releaseDir)).toEqual(["A"]);
  });

  it("is refused if another repository tracks it, however like a build it looks", async () => {
    const releaseDir = gitRepo({ "A/A.toc": toc("a.lua"), "A/a.lua": "-- theirs" });
    expect((await failure(project(), { releaseDir })).message).toContain("under version control");
    expect(git(releaseDir, "status", "--porcelain")).toBe("");
  });

  it("loses no file to -o and a later plain build", async () => {
    const [root, releaseDir] = [project(), scratch({ "A/logo.psd": "art" })];
    expect((await build(root, { releaseDir, keepExisting: true })).full["A/logo.psd"]).toBe("art");
    const { full } = await build(root, { releaseDir });
    expect([inFolders(releaseDir), kept(releaseDir)]).toEqual([full, { "1/A/logo.psd": "art" }]);
  });
});

describe.each([
  ["with its ledger", () => {}],
  ["with no ledger, as release.sh leaves it", (out) => rmSync(join(out, LEDGER))],
])("a built folder, %s", (_, age) => {
  async function builtOnce(files, options = {}) {
    const [root, releaseDir] = [project(files), scratch()];
    await build(root, { releaseDir, ...options });
    age(releaseDir);
    return { root, releaseDir };
  }

  it("is replaced without a word, moved folders and files of other versions included", async () => {
    const moves = "package-as: A\nmove-folders:\n  A/B: A_B\n";
    const files = { ".pkgmeta": moves, "B/A_B.toc": toc(), "B/old.lua": "", "Old/x.tga": "x" };
    const { root, releaseDir } = await builtOnce(files);
    nextVersion(root, "B/old.lua", "Old");
    const { full, warnings } = await build(root, { releaseDir });
    expect([inFolders(releaseDir), kept(releaseDir), warnings]).toEqual([full, {}, []]);
    expect(existsSync(join(releaseDir, "A/Old"))).toBe(false);
  });

  it("keeps what was dropped into it where it is, and out of the zip", async () => {
    const { root, releaseDir } = await builtOnce({ "Old/x.lua": "" });
    const dropped = { "A/notes.txt": "mine", "A/Old/logo.psd": "art" };
    writeFiles(releaseDir, { ...dropped, "A/.idea/x": "hidden" });
    symlinkSync(scratch(), join(releaseDir, "A/link"), "junction");
    nextVersion(root, "Old");
    for (const _ of [1, 2]) {
      const { full, warnings } = await build(root, { releaseDir });
      expect(Object.keys(full)).toEqual(["A/A.toc", "A/CHANGELOG.md", "A/a.lua"]);
      expect(inFolders(releaseDir)).toEqual({ ...full, ...dropped });
      expect(warnings).toMatchObject([{ message: expect.stringContaining("left this and 2 more in place") }]);
    }
    expect(readFileSync(join(releaseDir, "A/.idea/x"), "utf8")).toBe("hidden");
    expect(lstatSync(join(releaseDir, "A/link")).isSymbolicLink()).toBe(true);
  });

  it("sets aside a file that was edited, or that is in the way, and never overwrites an earlier one", async () => {
    const { root, releaseDir } = await builtOnce();
    writeFiles(releaseDir, { "A/a.lua": "edited", "A/Media": "a file", "A/b.lua/x.psd": "art", "A-v2.zip": "mine" });
    writeFiles(root, { "Media/x.tga": "", "b.lua": "" });
    nextVersion(root);
    const { full, warnings } = await build(root, { releaseDir });
    expect(inFolders(releaseDir)).toEqual(full);
    expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining("moved this and 3"));
    await build(root, { releaseDir: writeFiles(releaseDir, { "A/a.lua": "again" }) });
    expect(kept(releaseDir)).toEqual({
      "1/A-v2.zip": "mine",
      "1/A/Media": "a file",
      "1/A/a.lua": "edited",
      "1/A/b.lua/x.psd": "art",
      "2/A/a.lua": "again",
    });
  });

  it("is replaced after -z, and artwork stays", async () => {
    const { root, releaseDir } = await builtOnce({ "old.lua": "" }, { skipZip: true });
    writeFiles(releaseDir, { "A/logo.psd": "art" });
    nextVersion(root, "old.lua");
    const { full } = await build(root, { releaseDir });
    expect(inFolders(releaseDir)).toEqual({ ...full, "A/logo.psd": "art" });
  });

  it("is replaced where a repository tracks the builds", async () => {
    const { root, releaseDir } = await builtOnce({}, { skipZip: true });
    git(releaseDir, "init", "--quiet");
    commit(releaseDir, {});
    nextVersion(root);
    const { full } = await build(root, { releaseDir });
    expect(inFolders(releaseDir)).toEqual(full);
  });
});

it("sets aside what it cannot prove a build made, with no ledger, zip or generated changelog", async () => {
  const [root, releaseDir] = [scratch({ "A.toc": toc(), "old.lua": "x = 1" }), scratch()];
  await build(root, { releaseDir, skipZip: true });
  for (const path of [join(releaseDir, LEDGER), join(root, "old.lua")]) rmSync(path);
  const { full } = await build(root, { releaseDir });
  expect([inFolders(releaseDir), kept(releaseDir)]).toEqual([full, { "1/A/old.lua": "x = 1" }]);
});

it("follows a folder that release.sh has built over since", async () => {
  const [root, releaseDir] = [project(), scratch()];
  await build(root, { releaseDir });
  const stale = readFileSync(join(releaseDir, LEDGER));
  commit(root, { "brief.lua": "" });
  await build(root, { releaseDir });
  nextVersion(root, "brief.lua");
  const { full } = await build(root, { releaseDir: writeFiles(releaseDir, { [LEDGER]: stale }) });
  expect([inFolders(releaseDir), kept(releaseDir)]).toEqual([full, {}]);
});

it.each(["", "null", "[1]", '{"version":1,"folders":{"A":{"made":7}}}'])("outlives the ledger %j", async (text) => {
  const [root, releaseDir] = [project(), scratch()];
  await build(root, { releaseDir });
  expect((await build(root, { releaseDir: writeFiles(releaseDir, { [LEDGER]: text }) })).warnings).toEqual([]);
});

it("refuses a ledger of a later release", async () => {
  const releaseDir = scratch({ [LEDGER]: '{"version":2}' });
  expect((await failure(project(), { releaseDir })).fix).toBe("Update addonsmith.");
});
