import { execFileSync } from "node:child_process";
import { appendFileSync, copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { updateFolder } from "../../src/docs/output-folder.js";
import { saveBbcodeCopy } from "../../src/publish/bbcode-copy.js";
import { digestOf, isUnedited, withoutSeal } from "../../src/tree/authorship.js";
import { build, folderContents, toc, zipContents } from "../support/addon.js";
import { addonsmith, isInstalled } from "../support/cli.js";
import { skippedIf } from "../support/platform.js";
import { scratch, writeFiles } from "../support/scratch.js";

const read = (...path) => readFileSync(join(...path), "utf8");
const change = (path, edit) => writeFileSync(path, edit(read(path)));
const asOnWindows = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;

it.each([
  ["a\nb\n", "a\r\nb\r\n", true],
  ["a\r\nb\r\n", "a\nb\n", true],
  ["a\nb\n", "\uFEFFa\rb\r\n", true],
  ["\uFEFFa\n", "a\n", true],
  ["a\nb\n", "a\nb \n", false],
  ["\0\n", "\0\r\n", false],
])("%j, saved as %j, is unedited: %s", (written, saved, expected) => {
  expect(isUnedited(Buffer.from(saved), [digestOf(Buffer.from(written))])).toBe(expected);
});

describe("a docs page", () => {
  const write = (folder, pages, options?) => updateFolder(folder, "markdown", new Map(Object.entries(pages)), options);

  it.each([
    ["stays the same", { "A.md": "a\n", "B.md": "b\n" }],
    ["changes", { "A.md": "new\n", "B.md": "new\n" }],
    ["goes", { "B.md": "new\n" }],
  ])("that was edited stops the run if its source %s, until --force", async (_, pages) => {
    const folder = scratch();
    await write(folder, { "A.md": "a\n", "B.md": "b\n" });
    appendFileSync(join(folder, "A.md"), "mine\n");
    for (const _ of [1, 2]) await expect(write(folder, pages)).rejects.toMatchObject({ file: join(folder, "A.md") });
    expect(folderContents(folder)).toEqual({ "A.md": "a\nmine\n", "B.md": "b\n" });
    await write(folder, pages, { force: true });
    expect(folderContents(folder)).toEqual(pages);
  });

  it("is replaced after a change of line ends, and guarded through a run for another format", async () => {
    const folder = scratch();
    await write(folder, { "A.md": "a\n" });
    for (const name of ["A.md", ".addonsmith-docs.json"]) change(join(folder, name), asOnWindows);
    await write(folder, { "A.md": "b\n" });
    expect(read(folder, "A.md")).toBe("b\n");
    await updateFolder(folder, "json", new Map([["docs.json", "{}"]]));
    await expect(write(writeFiles(folder, { "A.md": "a\n" }), { "A.md": "c\n" })).rejects.toThrow("was edited");
  });

  it("is named by the command, and --force also outlives a list that git could not merge", async () => {
    const cwd = scratch({ "A.lua": "--- Lights it.\nfunction A:Light() end\n" });
    const docs = (...flags) => addonsmith(["docs", "A.lua", "--format", "markdown", "-o", "out", ...flags], { cwd });
    await docs();
    const page = read(cwd, "out/A.md");
    writeFiles(cwd, { "out/A.md": "mine" });
    expect(await docs()).toMatchObject({ status: 1, stderr: expect.stringMatching(/A\.md.*edited.*--force/s) });
    expect((await docs("--check")).stdout).toMatch(/edited by hand.*--force/s);
    writeFiles(cwd, { "out/.addonsmith-docs.json": "<<<<<<< HEAD" });
    expect([(await docs("--force")).status, read(cwd, "out/A.md")]).toEqual([0, page]);
  });
});

describe("a price library", () => {
  const FILES = ["P/P.lua", "P/P.toc", "P/lib.xml"];
  async function generated() {
    const cwd = scratch();
    const prices = (price, ...flags) =>
      addonsmith(["prices", "-o", "P/P.lua", "--toc", ...flags], { cwd, input: `id,price\n25,${price}\n` });
    await prices(7);
    return { cwd, prices };
  }

  it.each(FILES)("whose %s was edited is refused, until --force", async (file) => {
    const { cwd, prices } = await generated();
    appendFileSync(join(cwd, file), "mine\n");
    const before = folderContents(cwd);
    const { status, stderr } = await prices(8);
    expect([status, folderContents(cwd)]).toEqual([1, before]);
    expect(stderr).toContain(`${file}: error: was edited`);
    expect((await prices(8, "--force")).status).toBe(0);
    expect(read(cwd, file)).not.toContain("mine");
  });

  it.each([
    ["from an earlier release", withoutSeal],
    ["with other line ends", asOnWindows],
  ])("%s is up to date, and is replaced", async (_, age) => {
    const { cwd, prices } = await generated();
    for (const file of FILES) change(join(cwd, file), age);
    expect([(await prices(7, "--check")).status, (await prices(8)).status]).toEqual([0, 0]);
  });

  it("gets a warning if it changes and its minor does not rise", async () => {
    const { prices } = await generated();
    expect((await prices(7)).stderr).toBe("");
    expect((await prices(8)).stderr).toContain("--minor 2");
    expect((await prices(9, "--minor", "50")).stderr).toBe("");
    expect((await prices(9)).stderr).toContain("--minor 51");
  });
});

describe("the release folder", () => {
  const [LEDGER, ZIP] = [".addonsmith-files.json", "A.zip"];
  const rebuild = (releaseDir, text) =>
    build({ "A.toc": toc("a.lua"), "a.lua": `-- ${text}\n` }, { releaseDir, name: "A" });
  const kept = (out) => existsSync(join(out, ".addonsmith-kept"));
  const zip = (cwd, ...args) => execFileSync("zip", ["-q", ...args], { cwd });

  it.each([
    ["of this release", () => {}],
    ["of an earlier release", (out) => rmSync(join(out, LEDGER))],
    ["with other line ends", (out) => change(join(out, "A/a.lua"), asOnWindows)],
  ])("has output %s replaced", async (_, age) => {
    const out = scratch();
    await rebuild(out, "first");
    age(out);
    const { full, warnings } = await rebuild(out, "second");
    expect([full["A/a.lua"], warnings, kept(out)]).toEqual(["-- second\n", [], false]);
  });

  describe(...skippedIf(!isInstalled("zip", "-v"), "needs zip", "and a zip of the same name"), () => {
    function ownZip(out, ...flags) {
      const folder = scratch({ "A/A.toc": toc("a.lua"), "A/a.lua": "-- mine" });
      zip(folder, "-r", ...flags, ZIP, "A");
      copyFileSync(join(folder, ZIP), join(out, ZIP));
    }
    function zipFolder(out, ...flags) {
      rmSync(join(out, ZIP));
      zip(out, "-r", ...flags, ZIP, "A");
    }

    it.each([
      ["someone's own", false, (out) => ownZip(out)],
      ["someone's own, made as release.sh would", false, (out) => ownZip(out, "-X")],
      ["someone's own, in place of ours", true, (out) => ownZip(out)],
      ["someone's copy of the built folder", true, (out) => zipFolder(out, "-X")],
      ["ours, less a file", true, (out) => zip(out, "-d", ZIP, "A/a.lua")],
    ])("that is %s is kept", async (_, isBuilt, place) => {
      const out = scratch();
      if (isBuilt) await rebuild(out, "first");
      place(out);
      const theirs = readFileSync(join(out, ZIP));
      expect((await rebuild(out, "second")).warnings).toMatchObject([{ file: join(out, ZIP) }]);
      expect(readFileSync(join(out, ".addonsmith-kept/1", ZIP))).toEqual(theirs);
    });

    it("that release.sh made is replaced", async () => {
      const out = scratch();
      await rebuild(out, "first");
      rmSync(join(out, LEDGER));
      zipFolder(out, "-X");
      await rebuild(out, "second");
      expect([(await zipContents(join(out, ZIP)))["A/a.lua"], kept(out)]).toEqual(["-- second\n", false]);
    });
  });

  it("keeps an edited changelog for WoWInterface", async () => {
    const [out, name, warnings] = [scratch(), "WOWI-v1-CHANGELOG.txt", []];
    const save = (text) =>
      saveBbcodeCopy(out, { version: "v1", changelog: {}, wowinterfaceChangelog: text }, (said) => warnings.push(said));
    await save("first");
    await save("second");
    expect(read(out, name)).toBe("second");
    writeFiles(out, { [name]: "mine" });
    await save("third");
    expect([read(out, name), warnings]).toMatchObject(["mine", [{ file: join(out, name) }]]);
  });
});
