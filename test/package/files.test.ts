import { existsSync, readdirSync, readFileSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { build, failure, folderContents, toc } from "../support/addon.js";
import { needsLinks } from "../support/platform.js";
import { gitRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, ""]));

describe("which files ship", () => {
  it("matches ignore patterns as release.sh does", async () => {
    const { full, warnings } = await build({
      ".pkgmeta": "ignore:\n  - *.md\n  - tests\n  - art/*\n  - x[0-9].txt\n  - docs/\nplain-copy:\n  - keep.md\n",
      "A.toc": toc(),
      "keep.md": "@project-version@\r\n",
      ...empty("a.md", "sub/b.md", "tests/t", "sub/tests/t", "art/a", "x1.txt", "xa.txt", "docs/d", ".hidden/h"),
    });
    expect(Object.keys(full)).toEqual(["A/A.toc", "A/docs/d", "A/keep.md", "A/sub/tests/t", "A/xa.txt"]);
    expect(full["A/keep.md"]).toBe("@project-version@\r\n");
    expect(warnings).toMatchObject([{ line: 6, fix: 'Write "docs".' }]);
  });

  it("leaves out untracked files whatever their names, and ships uncommitted edits", async () => {
    const root = gitRepo({ "A.toc": toc(), "a1.txt": "old", "ü ö/é.txt": "" });
    writeFiles(root, { "a1.txt": "new", ...empty("é.bin", "a[1].txt", "new folder/x") });
    const { full } = await build(root);
    expect(Object.keys(full)).toEqual(["A/A.toc", "A/CHANGELOG.md", "A/a1.txt", "A/ü ö/é.txt"]);
    expect(full["A/a1.txt"]).toBe("new");
  });

  it("ships a manual changelog in place of the generated one", async () => {
    const root = gitRepo({ "A.toc": toc(), ".pkgmeta": "manual-changelog: NEWS.md" });
    writeFiles(root, { "NEWS.md": "untracked" });
    expect(Object.keys((await build(root)).full)).toEqual(["A/A.toc", "A/NEWS.md"]);
  });

  it("moves folders in order, merging an inner folder with the root", async () => {
    const { full } = await build({
      ".pkgmeta": "package-as: A\nmove-folders:\n  A/B: B\n  A/A: A\n",
      "A/A.toc": toc(),
      "B/B.toc": toc(),
      ...empty("A/media/inner", "media/outer"),
    });
    expect(Object.keys(full)).toEqual(["A/A.toc", "A/media/inner", "A/media/outer", "B/B.toc"]);
  });
});

describe("the release folder", () => {
  it("replaces the package folder, unless told to keep it", async () => {
    const root = scratch({ "A.toc": toc(), ".release/A/stale.txt": "", ".release/Other/x": "" });
    expect(Object.keys((await build(root, { keepExisting: true })).full)).toContain("A/stale.txt");
    await build(root, { skipZip: true });
    expect(Object.keys(folderContents(join(root, ".release")))).toEqual(["A-1.0.zip", "A/A.toc", "Other/x"]);
  });

  it("does not ship an earlier build from a visible release folder", async () => {
    const root = scratch({ "A.toc": toc() });
    await build(root, { releaseDir: join(root, "out") });
    expect(Object.keys((await build(root, { releaseDir: join(root, "out") })).full)).toEqual(["A/A.toc"]);
  });

  it("writes nothing in a dry run", async () => {
    const root = scratch({ "A.toc": toc() });
    expect((await build(root, { dryRun: true })).zips).toMatchObject([{ name: "A-1.0.zip", files: 1, size: null }]);
    expect(readdirSync(root)).toEqual(["A.toc"]);
  });

  it("keeps the earlier zip when a build fails", async () => {
    const root = scratch({ "A.toc": toc() });
    const [{ path }] = (await build(root)).zips;
    const before = readFileSync(path);
    await failure(writeFiles(root, { "A.toc": toc("gone.lua") }));
    expect(readFileSync(path)).toEqual(before);
  });
});

describe("staying inside", () => {
  it.each([
    "package-as: ../A",
    "package-as: .",
    "move-folders:\n  A/x: ../x",
    "move-folders:\n  A/x: .",
    "move-folders:\n  ../x: A/x",
    "move-folders:\n  A/x: C:\\x",
    "externals:\n  ../../x: file:///nowhere",
    "manual-changelog: ../secret",
    "license-output: /tmp/x",
  ])("refuses %j", async (pkgmeta) => {
    const root = scratch({ "A.toc": toc(), ".pkgmeta": pkgmeta });
    expect(await failure(root)).toMatchObject({
      name: "InputError",
      file: join(root, ".pkgmeta"),
      line: expect.any(Number),
    });
    expect(existsSync(join(root, ".release"))).toBe(false);
  });

  it("never replaces the checkout", async () => {
    const parent = scratch({ "A/A.toc": toc() });
    for (const releaseDir of [parent, join(parent, "A")])
      expect((await failure(join(parent, "A"), { releaseDir })).fix).toContain("another release folder");
    expect(folderContents(parent)).toEqual({ "A/A.toc": toc() });
  });

  it("never replaces tracked files", async () => {
    const root = gitRepo({ "A.toc": toc(), "src/A/x.txt": "" });
    expect((await failure(root, { releaseDir: join(root, "src") })).message).toContain("version control");
  });

  it(...needsLinks("follows a link inside the project, and skips a link to a folder"), async () => {
    const root = scratch({ "A.toc": toc(), "real.txt": "text" });
    symlinkSync("real.txt", join(root, "link.txt"));
    symlinkSync(scratch({ secret: "" }), join(root, "folder"));
    expect((await build(root)).full).toEqual({ "A/A.toc": toc(), "A/link.txt": "text", "A/real.txt": "text" });
  });

  it(...needsLinks("refuses a link to a file outside, or to the tokens"), async () => {
    for (const target of [join(scratch({ secret: "" }), "secret"), ".env"]) {
      const root = scratch({ "A.toc": toc(), ".env": "" });
      symlinkSync(target, join(root, "link.txt"));
      expect((await failure(root)).file).toBe(join(root, "link.txt"));
    }
  });

  it("refuses a file over the limit without reading it", async () => {
    const root = scratch({ "A.toc": toc(), "huge.bin": "" });
    truncateSync(join(root, "huge.bin"), 2 ** 33);
    expect((await failure(root)).message).toMatch(/over the limit of 256 MiB/);
  });
});
