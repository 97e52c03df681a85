import { existsSync, mkdirSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkAddon } from "../../src/index.js";
import { requireWithinLimits } from "../../src/package/size-limits.js";
import { TreeFile } from "../../src/tree/tree.js";
import { brief, build, failure, include, script, toc, ui } from "../support/addon.js";
import { needsLinks } from "../support/platform.js";
import { commit, fileUrl, git, gitRepo, hg, hgCommit, hgRepo, needs } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

const LFS = `version https://git-lfs.github.com/spec/v1\noid sha256:${"4d".repeat(32)}\nsize 12345\n`;
const submodule = (repo, ...args) => git(repo, "-c", "protocol.file.allow=always", "submodule", ...args);

describe("placeholders", () => {
  it.each([
    ["icon.tga", LFS, "git lfs pull"],
    ["Ding.OGG", LFS.replaceAll("\n", "\r\n"), "git lfs pull"],
    ["icon.blp", "/annex/objects/SHA256E-s12--4d4d.blp\n", "git annex get"],
    ["icon.tga", "../Shared/icon.tga", "links"],
    ["font.ttf", "link ../Shared/font.ttf", "links"],
    ["Used.png", LFS, "git lfs pull"],
  ])("stops a build with %s, even unchecked", async (name, contents, fix) => {
    const root = gitRepo({ "A.toc": toc("## X-Picture: used.png"), [name]: contents });
    const finding = { code: "file-placeholder", severity: "error", file: name, fix: expect.stringContaining(fix) };
    expect((await failure(root, { check: false })).findings).toMatchObject([finding]);
    expect((await checkAddon(root)).findings).toMatchObject([finding]);
    expect(existsSync(join(root, ".release", "A"))).toBe(false);
  });

  it("only warns of files that the game does not read, and passes over ignored ones and prose", async () => {
    const files = { "shot.png": LFS, "art.psd": LFS, "old.tga": LFS, "lfs.txt": `${LFS}is a pointer.` };
    const { findings } = await build({ "A.toc": toc(), ".pkgmeta": "ignore:\n  - old.tga", ...files });
    expect(findings).toMatchObject([{ severity: "warning", message: expect.stringContaining("like 1 more") }]);
  });

  it("names the external that holds one", async () => {
    const pkgmeta = `externals:\n  Libs/X: ${fileUrl(gitRepo({ "x.tga": LFS }))}`;
    expect((await failure({ "A.toc": toc(), ".pkgmeta": pkgmeta })).findings[0].fix).toContain("external Libs/X");
  });
});

describe("what a checkout holds beside its commit", () => {
  function withSubmodules() {
    const outer = gitRepo({ "outer.txt": "", ".gitignore": "*.log" });
    submodule(outer, "add", gitRepo({ "inner.txt": "" }), "Inner");
    commit(outer, {});
    const root = gitRepo({ "A.toc": toc() });
    submodule(root, "add", outer, "Media");
    commit(root, {});
    return root;
  }

  it("leaves out untracked and ignored files in submodules, however deep", async () => {
    const root = withSubmodules();
    expect((await build(root)).warnings).toMatchObject([
      { file: join(root, "Media/Inner"), fix: expect.stringContaining("--init --recursive") },
    ]);
    submodule(root, "update", "--init", "--recursive");
    writeFiles(root, { "Media/a.log": "", "Media/new/b.txt": "", "Media/Inner/secret.txt": "" });
    const { full, warnings } = await build(root);
    expect(Object.keys(full)).toEqual(["A/A.toc", "A/CHANGELOG.md", "A/Media/Inner/inner.txt", "A/Media/outer.txt"]);
    expect(warnings).toEqual([]);
  });

  it.each(["ignore:\n  - Media", "externals:\n  Media/Inner: https://example.invalid/x"])(
    "does not miss an empty submodule with %j",
    async (pkgmeta) => {
      const root = writeFiles(withSubmodules(), { ".pkgmeta": pkgmeta });
      expect((await build(root, { skipExternals: true })).warnings).toEqual([]);
    },
  );

  it("takes a submodule whose repository is gone for a folder of files", async () => {
    const root = withSubmodules();
    rmSync(join(root, "Media/.git"));
    expect((await build(root)).warnings).toEqual([]);
    mkdirSync(join(root, "Media/.git"));
    expect(Object.keys((await build(root)).full)).toContain("A/Media/outer.txt");
  });

  it(...needs("hg", "leaves out untracked files in an hg subrepository"), async () => {
    const root = hgRepo({ "A.toc": toc() });
    hg(root, "clone", hgRepo({ "inner.txt": "" }), "Sub");
    hgCommit(root, { ".hgsub": "Sub = Sub\n" });
    const { full } = await build(writeFiles(root, { "Sub/secret.txt": "" }));
    expect(Object.keys(full)).toEqual(["A/A.toc", "A/CHANGELOG.md", "A/Sub/inner.txt"]);
  });

  it("warns of what a sparse checkout lacks", async () => {
    const root = gitRepo({ "A.toc": toc(), "Art/a.tga": "", "Art/b.tga": "", "Docs/d": "" });
    git(root, "sparse-checkout", "set", "Docs");
    expect((await build(root)).warnings).toMatchObject([{ message: expect.stringMatching(/1 more.*sparse/) }]);
  });

  it(...needsLinks("warns of a link whose target is not there"), async () => {
    const root = gitRepo({ "A.toc": toc() });
    symlinkSync("unfetched", join(root, "icon.tga"));
    commit(root, {});
    expect((await build(root)).warnings).toMatchObject([{ file: join(root, "icon.tga") }]);
  });
});

describe("settings", () => {
  it.each([
    ["ignore", "A/Tests", "Tests"],
    ["plain-copy", "A/*.txt", "*.txt"],
    ["ignore", "A/Libs/X/tests", "Libs/X/tests"],
    ["ignore", "A_Options/b.txt", "Options/b.txt"],
  ])("warns that the %s pattern %s is a path in the zip", async (key, pattern, meant) => {
    const { warnings } = await build(
      {
        ".pkgmeta": `${key}:\n  - ${pattern}\n  - A/Absent\nmove-folders:\n  A/Options: A_Options\nexternals:\n  Libs/X: https://example.invalid/x`,
        "A.toc": toc(),
        "Tests/a.txt": "",
        "Options/A_Options.toc": toc(),
        "Options/b.txt": "",
      },
      { skipExternals: true },
    );
    expect(warnings).toMatchObject([{ line: 2, fix: expect.stringContaining(`write "${meant}"`) }]);
  });

  it("ships alpha-only files, addons and externals in alpha builds alone", async () => {
    const root = scratch({
      ".pkgmeta": [
        `externals:\n  Test/X: ${fileUrl(gitRepo({ "x.txt": "" }))}`,
        "move-folders:\n  A/Test: A_Test\nplain-copy:\n  - Dev\naddonsmith:\n  alpha-only: [Test, Dev]",
      ].join("\n"),
      "A.toc": toc("#@alpha@", "Dev\\d.lua", "#@end-alpha@"),
      "Dev/d.lua": "",
      "Test/A_Test.toc": "## Interface: 11509\n",
    });
    const alpha = await build(root, { projectVersion: "1-alpha" });
    expect(Object.keys(alpha.full)).toEqual(["A/A.toc", "A/Dev/d.lua", "A_Test/A_Test.toc", "A_Test/X/x.txt"]);
    const beta = await build(root, { projectVersion: "1-beta", variants: ["full", "nolib"] });
    expect([Object.keys(beta.full), beta.zips[0].flavours, beta.libraries]).toEqual([["A/A.toc"], ["retail"], []]);
    const { findings } = await failure(writeFiles(root, { "A.toc": toc("Dev\\d.lua") }));
    expect(findings[0].message).toContain('the alpha-only pattern "Dev"');
  });

  it("lets a library leave its TOC out, and says how", async () => {
    const files = { "L.toc": toc("l.lua"), "l.lua": "", ".pkgmeta": "ignore:\n  - L.toc\n" };
    expect((await failure(files)).fix).toMatch(/toc-missing: off.*--no-check/);
    expect(Object.keys((await build(files, { check: false })).full)).toEqual(["L/l.lua"]);
    const excused = scratch({
      ...files,
      ".pkgmeta": `${files[".pkgmeta"]}addonsmith:\n  rules:\n    toc-missing: off`,
    });
    expect(Object.keys((await build(excused)).full)).toEqual(["L/l.lua"]);
    expect((await checkAddon(excused)).findings).toEqual([]);
    expect((await failure({ ...files, ".pkgmeta": "ignore:\n  - *" }, { check: false })).fix).toBe(
      "Narrow the pattern.",
    );
  });

  it("reads an external at /Libs/X as Libs/X, and names it when one of its files is missing", async () => {
    const pkgmeta = `externals:\n  /Libs/X: ${fileUrl(gitRepo({ "x.lua": "" }))}`;
    const { full } = await build({ "A.toc": toc("Libs\\X\\x.lua"), ".pkgmeta": pkgmeta });
    expect(Object.keys(full)).toEqual(["A/A.toc", "A/Libs/X/x.lua"]);
    const [{ code, message, fix }] = (await failure({ "A.toc": toc("Libs\\X\\absent.xml"), ".pkgmeta": pkgmeta }))
      .findings;
    expect([code, message + fix]).toEqual(["file-missing", expect.stringContaining("external Libs/X")]);
    expect(fix).not.toContain("--prune");
  });

  it("keeps a skipped external's path when it merges", async () => {
    const files = {
      ".pkgmeta": "externals:\n  Mod/Libs/X: https://example.invalid/x",
      "A.toc": toc("Libs\\y.lua", "a.lua", "Mod\\load.xml"),
      "Libs/y.lua": "",
      "a.lua": "",
      "Mod/load.xml": ui(include("Libs\\X\\lib.xml"), script("m.lua")),
      "Mod/m.lua": "",
    };
    const { full } = await build(files, { skipExternals: true, merge: "function" });
    expect(full["A/A.toc"]).toContain("\nMod\\Libs\\X\\lib.xml\n");
  });
});

it.each([
  ["Changelog.md", {}],
  ["A/changelog.md", { ".pkgmeta": "package-as: A\nmove-folders:\n  A/A: A" }],
])("ships %s in place of the generated changelog, and check says the same", async (path, settings) => {
  const root = gitRepo({ [path.replace(/[^/]+$/, "A.toc")]: toc(), [path]: "mine", ...settings });
  const { full, warnings, findings } = await build(root);
  expect(Object.values(full)).toEqual([toc(), "mine"]);
  expect([warnings, findings]).toMatchObject([[{ file: join(root, path) }], []]);
  const checked = [];
  expect(brief((await checkAddon(root, { onWarning: (warning) => checked.push(warning) })).findings)).toEqual([]);
  expect(checked).toEqual(warnings);
});

it("stops check too where a setting would stop the build", async () => {
  const root = scratch({ "A.toc": toc(), ".pkgmeta": "enable-toc-creation: yes" });
  await expect(checkAddon(root)).rejects.toThrow((await failure(root)).message);
});

describe("sizes", () => {
  it("are added up before anything is read, in a dry run and a check too", async () => {
    const names = Array.from({ length: 9 }, (_, index) => `${index}.txt`);
    const root = gitRepo({ "A.toc": toc(), ...Object.fromEntries(names.map((name) => [name, ""])) });
    for (const name of names) truncateSync(join(root, name), 250 * 2 ** 20);
    const warnings = [];
    const { message } = await failure(root, { dryRun: true, onWarning: (warning) => warnings.push(warning) });
    // Reading them would have warned of their zero bytes.
    expect([message, warnings]).toEqual(["the package is 2251 MiB, over the limit of 2048 MiB for a zip", []]);
    await expect(checkAddon(root)).rejects.toThrow(message);
  });

  it("count folders as entries", () => {
    const tree = new Map(Array.from({ length: 100_001 }, (_, index) => [`${index}/a`, TreeFile.of("")]));
    const recipe = { options: {}, project: {} };
    expect(() => requireWithinLimits(tree, recipe)).toThrow("200002 files and folders");
    expect(() => requireWithinLimits(tree, { ...recipe, options: { skipZip: true } })).not.toThrow();
  });
});
