import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { ZipArchive } from "archiver";
import { describe, expect, it } from "vitest";
import { checkAddon } from "../../src/index.js";
import { brief, build, failure, sampleAddon, toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { fileUrl, gitRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

const found = async (target, options) => brief((await checkAddon(target, options)).findings);

/** archiver mends bad names, so `renames` spoils them afterwards. */
async function zipOf(files, renames = {}, options = {}) {
  const archive = new ZipArchive(options);
  for (const [name, text] of Object.entries(files)) archive.append(text, { name });
  const [bytes] = await Promise.all([buffer(archive), archive.finalize()]);
  const text = Object.entries(renames).reduce((all, [from, to]) => all.replaceAll(from, to), bytes.toString("latin1"));
  return join(scratch({ "a.zip": Buffer.from(text, "latin1") }), "a.zip");
}

describe("a checkout", () => {
  it("is checked as it would ship, with lines as in the source", async () => {
    const source = toc("#@debug@", "dev.lua", "#@end-debug@", "gone.lua", "new.lua", "## X: @project-version@");
    const root = writeFiles(gitRepo({ "A.toc": source }), { "new.lua": "" });
    expect(await found(root)).toEqual(["file-missing A.toc:6", "file-excluded A.toc:7"]);
  });

  it("is found from a subfolder", async () => {
    const root = gitRepo({ "A.toc": toc("gone.lua"), "sub/x.txt": "" });
    expect(await found(undefined, { cwd: join(root, "sub") })).toEqual(["file-missing A.toc:3"]);
  });

  it("is checked for each game that its blocks tell apart", async () => {
    const source = "## Interface: 120105\n## Interface-Classic: 11509\na.lua";
    const root = gitRepo({ "A.toc": source, "a.lua": "--@version-classic@\nx x\n--@end-version-classic@" });
    expect((await checkAddon(root)).findings).toMatchObject([{ code: "lua-syntax", line: 2, flavours: ["classic"] }]);
  });

  it("has no fault under an external until that is in the cache", async () => {
    const root = gitRepo({
      "A.toc": toc("X\\wrong.lua"),
      ".pkgmeta": `externals:\n  X: ${fileUrl(gitRepo({ "x.txt": "" }))}`,
    });
    expect(await found(root)).toEqual([]);
    expect((await build(root, { skipExternals: true })).findings).toEqual([]);
    expect(brief((await failure(root)).findings)).toEqual(["file-missing A.toc:3"]);
    expect(await found(root)).toEqual(["file-missing A.toc:3"]);
  });

  it("knows the externals of settings files for other games", async () => {
    const files = { "A.toc": toc("X\\x.lua"), ".pkgmeta-classic": "externals:\n  X: file:///none" };
    expect(await found(gitRepo(files))).toEqual([]);
    expect(await found(gitRepo({ ...files, ".pkgmeta": "" }))).toEqual([]);
  });

  it("takes severities from the settings", async () => {
    const files = { "A.toc": toc("gone.lua"), "b.lua": "" };
    const rules = (text) => ({ ...files, ".pkgmeta": `addonsmith:\n  rules:\n    ${text}` });
    expect((await build(rules("file-missing: warning\n    lua-unused: off"))).findings).toMatchObject([
      { severity: "warning" },
    ]);
    expect((await failure(rules("file-missing: off\n    lua-unused: error"))).findings).toMatchObject([
      { code: "lua-unused" },
    ]);
    expect(await failure(rules("file-mising: off"))).toMatchObject({ line: 3, fix: 'Did you mean "file-missing"?' });
  });
});

describe("a built folder", () => {
  it("is not mistaken for the checkout around it", async () => {
    const root = gitRepo({ "A.toc": toc("gone.lua") });
    await build(root, { check: false });
    expect(await found(join(root, ".release"))).toEqual(["file-missing A/A.toc:3"]);
    expect(await checkAddon(join(root, ".release/A"))).toMatchObject({ root: join(root, ".release/A"), addons: ["A"] });
  });
});

it("names the source of a line in a merged file, in a folder and in a zip", async () => {
  const files = {
    "A.toc": toc("a.lua", "sub\\b.lua"),
    "a.lua": "local a = 1\nlocal b = 2",
    "sub/b.lua": '\nprint("Interface/AddOns/A/gone.tga")',
  };
  const { full, zips } = await build(files, { merge: "do" });
  expect(Object.keys(full)).not.toContain("A/sub/b.lua");
  expect(await found(zips[0].path)).toEqual(["media-missing A/sub/b.lua:2"]);
  expect(await found(join(zips[0].path, "../A"))).toEqual(["media-missing sub/b.lua:2"]);
});

it.each([{}, { ".pkgmeta": "" }])("refuses a file past the size limit, with %j", async (settings) => {
  const root = join(scratch(), "A");
  writeFiles(root, { "A.toc": toc(), "film.avi": "", ...settings });
  truncateSync(join(root, "film.avi"), 2 ** 28 + 1);
  await expect(checkAddon(root)).rejects.toThrow("over the limit of 256 MiB");
});

describe("a zip", () => {
  it.each([{ store: true }, { zlib: { level: 0 } }, { zlib: { level: 9 } }])(
    "is refused if an entry that no rule reads has the wrong checksum, with %j",
    async (options) => {
      const path = await zipOf({ "A/icon.tga": "picture".repeat(200), "A/A.toc": toc() }, {}, options);
      expect(await found(path)).toEqual([]);
      const bytes = readFileSync(path);
      bytes[bytes.indexOf("PK\x01\x02") + 16] ^= 1;
      writeFileSync(path, bytes);
      await expect(checkAddon(path)).rejects.toThrow("is damaged: A/icon.tga");
    },
  );

  it.each([
    [{ "A/A.toc": toc(), "__MACOSX/A/._A.toc": "x" }, {}, []],
    [{ "A.toc": toc("gone.lua") }, {}, ["zip-shape A.toc:1", "file-missing A/A.toc:3"]],
    [{ "wrap/A/A.toc": toc() }, {}, ["zip-shape wrap:1"]],
    [{ "A-main/A.toc": toc() }, {}, ["toc-missing A-main/A.toc:1"]],
    [{ "A/A.toc": toc() }, { "A/A.toc": "A\\A.toc" }, ["zip-shape A\\A.toc:1"]],
    [{ "A/A.toc": toc(), "UP/evil": "x" }, { "UP/evil": "../evil" }, ["zip-shape ../evil:1"]],
  ])("%# is judged by its shape", async (files, renames, expected) => {
    expect(await found(await zipOf(files, renames))).toEqual(expected);
  });

  it("is refused if cut short, if it claims too much, or if it holds more than it claims", async () => {
    const path = await zipOf({ "A/A.toc": toc("#".repeat(5000)) });
    const bytes = readFileSync(path);
    const claiming = (size) => {
      const copy = Buffer.from(bytes);
      copy.writeUInt32LE(size, copy.indexOf("PK\x01\x02") + 24);
      return copy;
    };
    for (const [damaged, cause] of [
      [bytes.subarray(0, 60), /cut short/],
      [claiming(2 ** 32 - 2), /limit/],
      [claiming(10), /damaged/],
    ]) {
      writeFileSync(path, damaged);
      await expect(checkAddon(path)).rejects.toThrow(cause);
    }
  });
});

describe("the check command", () => {
  const cwd = () => gitRepo({ "A.toc": toc("a,b.lua"), "spare.lua": "" });

  it("prints findings as JSON and exits 1", async () => {
    const { status, stdout } = await addonsmith(["check", "--json"], { cwd: cwd() });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).findings).toMatchObject([
      { code: "file-missing", severity: "error", file: "A.toc", line: 3, message: "a,b.lua does not exist" },
      { code: "lua-unused", severity: "warning" },
    ]);
  });

  it("annotates under GitHub Actions", async () => {
    const { stderr } = await addonsmith(["check"], { cwd: cwd(), env: { GITHUB_ACTIONS: "true" } });
    expect(stderr).toContain("::error file=A.toc,line=3,title=file-missing::a,b.lua does not exist");
  });

  it("fails on warnings only with --strict", async () => {
    const root = gitRepo({ "A.toc": toc(), "spare.lua": "" });
    expect((await addonsmith(["check", root])).status).toBe(0);
    expect((await addonsmith(["check", root, "--strict"])).status).toBe(1);
  });
});

describe("the files command", () => {
  it("draws the tree, marking libraries and missing files", async () => {
    const cwd = writeFiles(sampleAddon(), { "Locales/Locales.xml": '<Ui><Script file="gone.lua"/></Ui>' });
    const { stdout } = await addonsmith(["files", "-g", "classic"], { cwd });
    expect(stdout).toContain(
      "Coinpurse/Coinpurse_Vanilla.toc (classic)\n├─ embeds.xml\n│  ├─ Libs/LibStub/LibStub.lua (library)\n",
    );
    expect(stdout).toContain("│  └─ Locales/gone.lua (missing)\n");
    expect(stdout).not.toContain("Warband");
  });

  it("says so when the addon is not for that game", async () => {
    expect(await addonsmith(["files", "-g", "cata"], { cwd: sampleAddon() })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("cata"),
    });
  });
});
