import { existsSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkAddon, fetchIntoCheckout } from "../../src/index.js";
import { build, folderContents, toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { needsLinks } from "../support/platform.js";
import { commit, fileUrl, git, gitRepo, hgRepo, needs, svn, svnCommit, svnRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

const external = (folder, library) => `  ${folder}:\n    url: ${fileUrl(library)}\n    type: git\n`;
const PRICES = "addonsmith:\n  prices:\n    input: prices.csv\n    output: Data/Prices.lua\n";

function addonWith(library, settings = "") {
  return {
    "A.toc": toc("Libs\\L\\L.lua"),
    ".pkgmeta": `package-as: A\nexternals:\n${external("Libs/L", library)}${settings}`,
  };
}

it("writes what a build would ship of the externals and generated files, and then nothing", async () => {
  const library = gitRepo(
    { "L.lua": "v = '@project-version@'\n", "t/t.lua": "", ".pkgmeta": "ignore:\n  - t" },
    { tag: "v3" },
  );
  const cwd = gitRepo({ ...addonWith(library, PRICES), "prices.csv": "id,price\n1,5\n" });
  expect((await addonsmith(["fetch", "--dry-run"], { cwd })).stdout).toContain("Would write Libs/L/L.lua");
  expect(git(cwd, "status", "--short")).toBe("");

  expect(await addonsmith(["fetch"], { cwd })).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Wrote/) });
  const files = folderContents(cwd);
  expect(Object.keys(files)).toEqual(["A.toc", "Data/Prices.lua", "Libs/L/L.lua", "prices.csv"]);
  expect(files["Libs/L/L.lua"]).toBe("v = 'v3'\r\n");
  expect(files["Data/Prices.lua"]).toBe((await build(cwd, { unixLineEndings: false })).full["A/Data/Prices.lua"]);
  expect((await addonsmith(["fetch"], { cwd })).stdout).toBe("Up to date: 2 files\n");
});

it("follows the library, but keeps each file that the author changed or added", async () => {
  const library = gitRepo({
    "L.lua": "1\n",
    "lf.lua": "1\n",
    "edited.lua": "1",
    "old/gone.lua": "1",
    "loved.lua": "1",
  });
  const root = gitRepo(addonWith(library));
  await fetchIntoCheckout({ root });
  const mine = { "edited.lua": "mine", "loved.lua": "mine", "new.lua": "mine", "notes.txt": "mine" };
  writeFiles(join(root, "Libs/L"), { ...mine, "lf.lua": "1\n" });
  git(library, "rm", "-qr", "old", "loved.lua");
  commit(library, { "L.lua": "2", "lf.lua": "2", "edited.lua": "2", "new.lua": "2" });

  const { kept, warnings } = await fetchIntoCheckout({ root });
  expect(folderContents(join(root, "Libs/L"))).toEqual({ ...mine, "L.lua": "2", "lf.lua": "2" });
  expect(existsSync(join(root, "Libs/L/old"))).toBe(false);
  expect(kept).toEqual(["Libs/L/edited.lua", "Libs/L/loved.lua", "Libs/L/new.lua"]);
  expect(warnings).toMatchObject([{ file: join(root, "Libs/L/edited.lua") }]);

  writeFiles(root, { "Libs/L/edited.lua": "1" });
  rmSync(join(root, "Libs/L/new.lua"));
  expect((await fetchIntoCheckout({ root })).written).toEqual(["Libs/L/edited.lua", "Libs/L/new.lua"]);
});

it("lets a file give way to a folder", async () => {
  const library = gitRepo({ "L.lua": "", docs: "file" });
  const root = gitRepo(addonWith(library));
  await fetchIntoCheckout({ root });
  git(library, "rm", "-q", "docs");
  commit(library, { "docs/a.txt": "" });
  expect(await fetchIntoCheckout({ root })).toMatchObject({ written: ["Libs/L/docs/a.txt"], kept: [] });
});

it("removes an external that the settings have dropped, unless it was committed", async () => {
  const library = gitRepo({ "L.lua": "" });
  for (const isCommitted of [false, true]) {
    const root = gitRepo(addonWith(library));
    await fetchIntoCheckout({ root });
    if (isCommitted) commit(root, {});
    writeFiles(root, { ".pkgmeta": "" });
    await fetchIntoCheckout({ root });
    expect([existsSync(join(root, "Libs")), existsSync(join(root, ".addonsmith-fetched.json"))]).toEqual([
      isCommitted,
      false,
    ]);
  }
});

it(...needsLinks("writes neither through a link nor into the author's clone of the library"), async () => {
  const [library, elsewhere] = [gitRepo({ "L.lua": "" }), scratch()];
  const root = gitRepo(addonWith(library, external("Libs/M", library)));
  writeFiles(root, { "Libs/M/.git/HEAD": "" });
  symlinkSync(elsewhere, join(root, "Libs/L"), "junction");
  expect(await fetchIntoCheckout({ root })).toMatchObject({ written: [], kept: ["Libs/L", "Libs/M"] });
  expect(folderContents(elsewhere)).toEqual({});
});

it("puts a moved external where the TOC looks for it", async () => {
  const library = gitRepo({ "L/L.lua": "", "Other/x.lua": "" });
  const moves = "move-folders:\n  A/Suite/L: A/Core/Libs/L\n  A/Core: A_Core\n";
  const root = gitRepo({
    "A.toc": toc(),
    "Core/A_Core.toc": toc("Libs\\L\\L.lua"),
    ".pkgmeta": `package-as: A\nexternals:\n${external("Suite", library)}${moves}`,
  });
  expect((await fetchIntoCheckout({ root })).written.toSorted()).toEqual(["Core/Libs/L/L.lua", "Suite/Other/x.lua"]);
});

it("asks which settings file to read if each game has its own", async () => {
  const { ".pkgmeta": settings, ...files } = addonWith(gitRepo({ "L.lua": "" }));
  const cwd = gitRepo({ ...files, ".pkgmeta-classic": settings });
  expect((await fetchIntoCheckout({ cwd, pkgmeta: ".pkgmeta-classic" })).written).toEqual(["Libs/L/L.lua"]);
  await expect(fetchIntoCheckout({ cwd })).rejects.toThrow("only .pkgmeta-classic");
});

it("trusts no list that leads out of the checkout, and refuses a newer one", async () => {
  const outer = scratch({ "A/A.toc": toc(), "empty.txt": "", "A/.env": "" });
  const list = (version) =>
    JSON.stringify({ version, files: { "../empty.txt": ["da39a3ee5e6b4b0d3255"], ".env": ["da39a3ee5e6b4b0d3255"] } });
  const root = writeFiles(join(outer, "A"), { ".addonsmith-fetched.json": list(1) });
  expect((await fetchIntoCheckout({ root })).removed).toEqual([]);
  writeFiles(root, { ".addonsmith-fetched.json": list(2) });
  await expect(fetchIntoCheckout({ root })).rejects.toThrow("newer format");
});

describe("a later build", () => {
  async function expectSameZips(open) {
    const library = gitRepo({ "L.lua": "--@debug@\nx = 1\n--@end-debug@\n", "L.toc": "## Interface: 11509\nL.lua\n" });
    const settings = `${external("Own", library)}move-folders:\n  A/Own: L\nplain-copy:\n  - Libs/*\n  - Data/*\n${PRICES}`;
    const root = open({ ...addonWith(library, settings), "prices.csv": "id,price\n1,5\n" });
    const state = async () => {
      const zips = [];
      for (const skipExternals of [false, true]) {
        const {
          zips: [zip],
          warnings,
          findings,
        } = await build(root, { skipExternals, releaseDir: scratch() });
        zips.push({ name: zip.name, sha256: zip.sha256, warnings, findings });
      }
      return [zips, (await checkAddon(root)).findings];
    };
    const before = await state();
    expect((await fetchIntoCheckout({ root })).written).toHaveLength(5);
    expect(await state()).toEqual(before);
  }

  it("is the same without version control", () => expectSameZips(scratch));
  it("is the same with git", () => expectSameZips((files) => gitRepo(files, { tag: "v1" })));
  it("is the same if git ignores the files", () =>
    expectSameZips((files) => gitRepo({ ...files, ".gitignore": "Libs\nOwn\nData\n" }, { tag: "v1" })));
  it(...needs("hg", "is the same with hg"), () =>
    expectSameZips((files) => hgRepo({ ...files, ".hgignore": "Libs\n" }, { tag: "v1" })),
  );
  it(...needs("svn", "is the same with svn"), () =>
    expectSameZips((files) => {
      const repository = svnRepo(files);
      svn(repository.trunk, "propset", "svn:ignore", "Libs", ".");
      svnCommit(repository, {});
      return repository.trunk;
    }),
  );
});
