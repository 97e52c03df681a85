import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { build, failure, toc as plainToc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { commit, fileUrl, git, gitRepo, hgRepo, needs, svnRepo } from "../support/repos.js";
import { writeFiles } from "../support/scratch.js";
import { type Sites, startSites } from "../support/sites.js";
import { external, lines, taggedAddon, toc, unzipped } from "./support.js";

let sites: Sites;
beforeEach(async () => {
  sites = await startSites();
});

const run = (cwd, args = [], env = {}) => addonsmith(args, { cwd, env: { ...sites.env, ...env } });
const uploadCount = () =>
  [sites.curseforge.uploads, sites.wowinterface.uploads, sites.wago.uploads, sites.github.releases].flat().length;
const messages = async (root, options) => (await build(root, options)).warnings.map(({ message }) => message);
const withExternal = (files = {}) =>
  taggedAddon({ ".pkgmeta": lines("externals:", external("Libs/L", fileUrl(gitRepo({ "L.txt": "" })))), ...files });

describe("a tagged build with uncommitted edits", () => {
  const FILES = {
    "A.toc": plainToc(),
    "a.txt": "",
    "b.txt": "",
    "t.txt": "",
    ".ci": "",
    ".pkgmeta": "ignore:\n  - t.txt\n",
  };
  const edit = (root) => {
    rmSync(join(root, "b.txt"));
    return writeFiles(root, { "a.txt": "new", "t.txt": "new", ".ci": "new", "untracked.txt": "" });
  };
  const WARNING = "the build is called v1, but holds uncommitted edits to a.txt, b.txt";

  it("names the edits that reach the package", async () => {
    const root = gitRepo(FILES, { tag: "v1" });
    chmodSync(join(root, "a.txt"), 0o755);
    expect(await messages(root)).toEqual([]);
    expect(await messages(edit(root))).toEqual([WARNING]);
    writeFiles(root, { ".pkgmeta": `${FILES[".pkgmeta"]}\n`, "é.txt": "" });
    git(root, "add", "é.txt");
    expect(await messages(root)).toEqual([expect.stringMatching(/ to \.pkgmeta, a\.txt, b\.txt, é\.txt$/)]);
  });

  it("looks only at its own folder of a repository", async () => {
    const top = gitRepo({ "A/A.toc": plainToc(), "A/a.txt": "", "other.txt": "" }, { tag: "v1" });
    writeFiles(top, { "A/a.txt": "new", "other.txt": "new" });
    expect(await messages(join(top, "A"))).toEqual([expect.stringMatching(/edits to a\.txt$/)]);
  });

  it("says nothing under another version", async () => {
    expect(await messages(edit(gitRepo(FILES)))).toEqual([]);
    expect(await messages(edit(gitRepo(FILES, { tag: "v1" })), { projectVersion: "test" })).toEqual([]);
  });

  it(...needs("hg", "is noticed in hg"), async () => {
    expect(await messages(edit(hgRepo(FILES, { tag: "v1" })))).toEqual([WARNING]);
  });

  it(...needs("svn", "is noticed in svn"), async () => {
    expect(await messages(edit(svnRepo(FILES, { tag: "v1" }).trunk))).toEqual([WARNING]);
  });

  it("passes over files that an external or a generated file replaces", async () => {
    const root = withExternal({ "Libs/L/L.txt": "", "CHANGELOG.md": "" });
    expect(await messages(writeFiles(root, { "Libs/L/L.txt": "new", "CHANGELOG.md": "new" }))).toEqual([]);
  });
});

describe("warnings about the uploads", () => {
  it("are annotations under Actions, and stop nothing", async () => {
    const cwd = writeFiles(withExternal(), { "Core.lua": "-- edited\n" });
    const { status, stderr } = await run(cwd, ["-e"], { GITHUB_ACTIONS: "true", WAGO_API_TOKEN: "" });
    expect(stderr.match(/^::warning .*?\. /gm)).toEqual([
      "::warning title=uncommitted-edits::the build is called v1.0, but holds uncommitted edits to Core.lua. ",
      "::warning title=externals-skipped::the zip would be uploaded without its externals: Libs/L. ",
      "::warning title=token-missing::Wago has a project id but no token, so it gets no upload. ",
    ]);
    expect([status, uploadCount()]).toEqual([0, 3]);
  });

  it.each([
    [["-e", "-d"], { WAGO_API_TOKEN: "" }, {}],
    [["-s", "-a", "0", "-L"], { WAGO_API_TOKEN: "", CF_API_KEY: "", GITHUB_OAUTH: "" }, {}],
    [["-e"], {}, { "Libs/L/L.txt": "" }],
  ])("are not given for %j", async (args, env, files) => {
    const { status, stderr } = await run(withExternal(files), [...args, "--strict"], env);
    expect([status, stderr]).toEqual([0, expect.not.stringContaining("warning")]);
  });

  it("are given by a later publish", async () => {
    const cwd = withExternal();
    await run(cwd, ["-d", "-e"]);
    const { stderr } = await run(cwd, ["publish"], { CF_API_KEY: "" });
    expect(stderr).toMatch(/without its externals: Libs\/L\n.*\nwarning: CurseForge has a project id but no token/);
  });
});

describe("--strict", () => {
  it.each([
    ["a finding", { "Unused.lua": "return 1\n" }, {}, /lua-unused/],
    ["a setting", { ".pkgmeta": "ignor:\n" }, {}, /unknown key/],
    ["a missing token", {}, { WOWI_API_TOKEN: "" }, /no token/],
  ])("stops on %s, and writes nothing", async (_, files, env, cause) => {
    const cwd = taggedAddon(files);
    const { status, stdout, stderr } = await run(cwd, ["--strict", "--json"], env);
    expect(stderr).toMatch(cause);
    expect(stderr).toContain("--strict stops the release on 1 warning");
    expect([status, JSON.parse(stdout).zips, uploadCount(), existsSync(join(cwd, ".release"))]).toEqual([
      1,
      [],
      0,
      false,
    ]);
  });

  it("stops on a warning from writing", async () => {
    const cwd = taggedAddon();
    await run(cwd, ["-d"]);
    writeFiles(cwd, { ".release/Addon/art.psd": "" });
    expect([(await run(cwd, ["--strict"])).status, uploadCount()]).toEqual([1, 0]);
  });

  it("sends nothing anywhere if one site lacks a game version", async () => {
    const cwd = taggedAddon({ "Addon.toc": toc("Core.lua").replace("120105", "120007") });
    const { status, stderr } = await run(cwd, ["--strict"]);
    expect(stderr).toMatch(/Wago: Retail 12\.0\.7 is not among/);
    expect([status, uploadCount()]).toEqual([1, 0]);
  });

  it("lets a clean release through", async () => {
    expect([(await run(taggedAddon(), ["--strict"])).status, uploadCount()]).toEqual([0, 4]);
  });
});

const HISTORY = lines("# Changes", "", "## v1.0", "- A **spout**", "", "## v0.9", "- A lid");
const withNotes = (history = HISTORY, mode = "current") =>
  taggedAddon({
    "NEWS.md": history,
    ".pkgmeta": lines(
      "manual-changelog:",
      "  filename: NEWS.md",
      "  markup-type: markdown",
      "addonsmith:",
      `  changelog: ${mode}`,
    ),
  });

it("the dry run shows what each site would get, with or without its token", async () => {
  const { status, stdout } = await run(withNotes(), ["--dry-run"], { WAGO_API_TOKEN: "" });
  expect(stdout.replace(/^.*\n| \(.*\) to https:.*/g, "")).toBe(`CurseForge    would upload Addon-v1.0.zip
  Release type: release
  Game versions: 12.1.5, 1.15.9
  Notes:
    ## v1.0
    - A **spout**
WoWInterface  would upload Addon-v1.0.zip
  Release type: the site has no types
  Game versions: 12.1.5, 1.15.9
  Notes:
    [size="5"]v1.0[/size]

    [list]
    [*]A [b]spout[/b]
    [/list]
Wago          skipped: WAGO_API_TOKEN is not set
  Release type: stable
  Game versions: 12.1.5, 1.15.9
  Notes: the same as for CurseForge
GitHub        would upload Addon-v1.0.zip
  Release type: release
  Game versions: 12.1.5, 1.15.9
  Notes: the same as for CurseForge
`);
  expect([status, sites.requestCount()]).toEqual([0, 0]);
});

describe("addonsmith.changelog", () => {
  it("current sends one section, and zips the whole file", async () => {
    await run(withNotes(Buffer.from(`\uFEFF${HISTORY}`)));
    const [{ metadata, zip }] = sites.curseforge.uploads;
    const sent = [metadata.changelog, sites.wago.uploads[0].metadata.changelog, sites.github.releases[0].body];
    expect(sent).toEqual(Array(3).fill("## v1.0\n- A **spout**\n"));
    expect(sites.wowinterface.uploads[0].changelog).toMatch(/spout\S*\s*\[\/list\]\s*$/);
    expect((await unzipped(zip))["Addon/NEWS.md"]).toContain(HISTORY);
  });

  it("current uploads nothing without a section, now or later", async () => {
    const cwd = withNotes(HISTORY.replace("v1.0", "v1.0.1"));
    for (const [args, status, severity] of [
      [[], 1, "error"],
      [["-d"], 0, "warning"],
      [["publish"], 1, "error"],
    ]) {
      const stderr = expect.stringContaining(`NEWS.md: ${severity}: there are no notes for v1.0`);
      expect(await run(cwd, args)).toMatchObject({ status, stderr });
    }
    expect(uploadCount()).toBe(0);
  });

  it("current does not trouble a local build between releases", async () => {
    const cwd = withNotes();
    commit(cwd, {});
    expect(await messages(cwd)).toEqual([]);
    expect((await run(cwd)).stderr).toContain('the heading "Unreleased"');
  });

  it("none generates no changelog, and keeps the author's", async () => {
    const pkgmeta = { ".pkgmeta": "addonsmith:\n  changelog: none\n" };
    await run(taggedAddon(pkgmeta));
    const [{ metadata, zip }] = sites.curseforge.uploads;
    expect([metadata.changelog, Object.keys(await unzipped(zip))]).toEqual(["", ["Addon/Addon.toc", "Addon/Core.lua"]]);
    const { full } = await build(taggedAddon({ ...pkgmeta, "CHANGELOG.md": "mine" }));
    expect(full["Addon/CHANGELOG.md"]).toBe("mine");
  });
});

describe("addonsmith.merge", () => {
  const addon = (value) => ({
    "A.toc": plainToc("a.lua", "b.lua"),
    "a.lua": "A = 1\n",
    "b.lua": "B = 1\n",
    ".pkgmeta": `addonsmith:\n  merge: ${value}\n`,
  });

  it.each([
    ["yes", "loadstring"],
    ["Do", "do"],
    ["off", false],
  ])("%s builds as the option %s does", async (value, merge) => {
    const { full } = await build(addon(value));
    expect([full, "A/a.lua" in full]).toEqual([(await build(addon("function"), { merge })).full, !merge]);
  });

  it("gives way to --no-merge", async () => {
    const cwd = gitRepo(addon("yes"));
    await addonsmith(["-d"], { cwd });
    expect(readFileSync(join(cwd, ".release/A/A.toc"), "utf8")).not.toContain("a.lua");
    await addonsmith(["-d", "--no-merge"], { cwd });
    expect(readFileSync(join(cwd, ".release/A/A.toc"), "utf8")).toContain("a.lua");
  });
});

it.each([
  ["merge: always", 'merge must be yes, no or a mode, but is "always"'],
  ["merge: [do]", 'merge must be yes, no or a mode, but is ["do"]'],
  ["changelog: latest", 'changelog must be full, current or none, but is "latest"'],
])("refuses %s", async (setting, message) => {
  const error = await failure({ "A.toc": plainToc(), ".pkgmeta": `addonsmith:\n  ${setting}\n` });
  expect(error).toMatchObject({ message, line: 2 });
});
