import { readdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkAddon } from "../../src/index.js";
import { brief, toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { needsLinks } from "../support/platform.js";
import { commit, fileUrl, git, gitRepo, hgCommit, hgRepo, needs, svnCommit, svnRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

/** A line with one warning. */
const media = (name) => `print("Interface\\\\AddOns\\\\A\\\\${name}.tga")\n`;
const FILLER = "print(1)\nprint(2)\nprint(3)\n";
const OLD = { "A.toc": toc("a.lua"), "a.lua": FILLER + media("old") };
const external = (library) => `externals:\n  L:\n    url: ${fileUrl(library)}\n    type: git\n`;

/** The new findings, after a commit in which null removes a file. */
async function newAfter(before, change) {
  const root = gitRepo(before);
  expect((await checkAddon(root)).findings).not.toEqual([]);
  const entries = Object.entries(change);
  for (const [path] of entries.filter(([, text]) => text === null)) rmSync(join(root, path), { recursive: true });
  commit(root, Object.fromEntries(entries.filter(([, text]) => text !== null)));
  expect((await checkAddon(root)).findings).not.toEqual([]);
  return brief((await checkAddon(root, { since: "HEAD~1" })).findings);
}

describe("an old finding stays old", () => {
  const NS = "local _, ns = ...\n";
  it.each([
    ["when its line moves", OLD, { "a.lua": `\n\n${OLD["a.lua"]}` }],
    ["when its line is edited", OLD, { "a.lua": `do ${media("old").trim()} end` }],
    [
      "in a file that is renamed and edited",
      OLD,
      { "a.lua": null, "A.toc": toc("x/b.lua"), "x/b.lua": `${FILLER}do ${media("old")}end` },
    ],
    [
      "in code that moves to another file",
      OLD,
      { "a.lua": FILLER, "A.toc": toc("a.lua", "b.lua"), "b.lua": `\n${media("old")}` },
    ],
    [
      "for a folder that is renamed and grows",
      { "A.toc": toc(), "x/a.lua": "a=1", "x/b.lua": "b=1" },
      { x: null, "y/a.lua": "a=1", "y/b.lua": "b=1", "y/c.lua": "" },
    ],
    [
      "when another file that it names is renamed",
      { "A.toc": toc("a.lua", "b.lua"), "a.lua": `${NS}print(ns.L.x)`, "b.lua": `${NS}ns.L = {}` },
      { "A.toc": toc("a.lua", "c.lua"), "b.lua": null, "c.lua": `${NS}ns.L = {}` },
    ],
    ["when a client is added", OLD, { "A.toc": "## Interface: 120105, 11509\na.lua" }],
    [
      "when the addon moves into a folder",
      OLD,
      { "A.toc": null, "a.lua": null, "A/A.toc": OLD["A.toc"], "A/a.lua": OLD["a.lua"] },
    ],
  ])("%s", async (_, before, change) => expect(await newAfter(before, change)).toEqual([]));
});

describe("a finding is new", () => {
  it.each([
    ["on the line of one that was mended", OLD, { "a.lua": FILLER + media("new") }, "media-missing a.lua:4"],
    ["above an old one of its rule", OLD, { "a.lua": media("new") + OLD["a.lua"] }, "media-missing a.lua:1"],
    [
      "if it repeats an old one",
      { "A.toc": toc("gone.lua") },
      { "A.toc": toc("gone.lua"), "A_Vanilla.toc": "## Interface: 11509\n\ngone.lua" },
      "file-missing A_Vanilla.toc:3",
    ],
    [
      "in a new file that replaces another",
      { "A.toc": toc(), "a.lua": "a = 1" },
      { "a.lua": null, "b.lua": "b = 2" },
      "lua-unused b.lua:1",
    ],
    [
      "once it is an error",
      OLD,
      { ".pkgmeta": "addonsmith:\n  rules:\n    media-missing: error" },
      "media-missing a.lua:4",
    ],
  ])("%s", async (_, before, change, found) => expect(await newAfter(before, change)).toEqual([found]));
});

it("lets --strict pass old warnings, and says what changed in the package", async () => {
  const cwd = gitRepo({ ...OLD, "A.toc": "## Interface: 120105, 50504\na.lua", "gone.txt": "" }, { tag: "v1" });
  rmSync(join(cwd, "gone.txt"));
  commit(cwd, { "A.toc": "## Interface: 120105, 11509\na.lua", "art.psd": "x".repeat(2e6), "new.txt": "" });
  const run = () => addonsmith(["check", "--strict", "--since", "v1", "-q"], { cwd });
  expect(await run()).toEqual({
    status: 0,
    stderr: "",
    stdout: `The package since v1:
  2 files added: A/art.psd, A/new.txt
  1 file removed: A/gone.txt
  Large new file: A/art.psd (2.0 MB)
  Clients gained: classic
  Clients lost: mists
No new problems in A (retail, classic) since v1; 1 older warning not shown
`,
  });
  writeFiles(cwd, { "a.lua": OLD["a.lua"] + media("uncommitted") });
  expect(await run()).toMatchObject({ status: 1, stdout: expect.stringMatching(/^a\.lua:5: warning/) });
});

it("changes nothing in the checkout, and leaves nothing behind", async () => {
  const [cwd, temporary] = [gitRepo(OLD), scratch()];
  commit(cwd, { "b.txt": "" });
  writeFiles(cwd, { "a.lua": "-- edited", "untracked.txt": "" });
  const state = () => readdirSync(cwd, { recursive: true }).map((path) => [path, statSync(join(cwd, path)).ctimeMs]);
  const before = state();
  const env = { TMPDIR: temporary, TEMP: temporary };
  expect((await addonsmith(["check", "--since", "HEAD~1"], { cwd, env })).stdout).toContain("1 mended");
  expect([state(), readdirSync(temporary)]).toEqual([before, []]);
});

it(...needsLinks("sees the revision as a checkout would have it"), async () => {
  const root = gitRepo({
    "A/A.toc": toc("S\\s.lua"),
    "B/B.toc": toc(),
    "A/t.txt": "",
    LICENSE: "",
    ".gitattributes": "t.txt export-ignore",
  });
  symlinkSync("../LICENSE", join(root, "A/LICENSE"));
  git(root, "-c", "protocol.file.allow=always", "submodule", "add", "-q", gitRepo({ "s.lua": media("s") }), "A/S");
  commit(root, {});
  const { findings, since } = await checkAddon(join(root, "A"), { since: "HEAD" });
  expect([findings, since]).toMatchObject([[], { knownWarnings: 1, added: [], removed: [] }]);
});

it("takes nothing for removed that a sparse checkout lacks", async () => {
  const root = gitRepo({ ...OLD, "Art/a.txt": "" });
  git(root, "sparse-checkout", "set", "Other");
  expect((await checkAddon(root, { since: "HEAD" })).since.removed).toEqual([]);
});

it("takes a file whose object the repository lacks for unchanged", async () => {
  const root = gitRepo({ "0.txt": "large", ...OLD });
  rmSync(join(root, ".git/objects", git(root, "rev-parse", "HEAD:0.txt").replace(/^../, "$&/")));
  expect(await checkAddon(root, { since: "HEAD" })).toMatchObject({ findings: [], since: { added: [], removed: [] } });
});

it("counts every finding as new if the revision held no addon", async () => {
  const cwd = gitRepo({ "README.md": "" });
  commit(cwd, OLD);
  const { status, stdout, stderr } = await addonsmith(["check", "--strict", "--since", "HEAD^"], { cwd });
  expect([status, stdout]).toEqual([1, expect.stringContaining("media-missing")]);
  expect(stderr).toContain("every finding counts as new");
});

it.each([["HEAD~1"], ["origin/base"], ["v1"], ["the hash"]])("tells a shallow clone how to fetch %s", async (name) => {
  const origin = gitRepo(OLD, { tag: "v1" });
  git(origin, "branch", "base");
  const since = name === "the hash" ? git(origin, "rev-parse", "HEAD") : name;
  commit(origin, { "b.txt": "" });
  const root = scratch();
  git(root, "clone", "-q", "--depth=1", fileUrl(origin), ".");
  const { message, fix } = await checkAddon(root, { since }).catch((error) => error);
  expect(message).toContain("shallow clone");
  git(root, .../run: git (.*)/.exec(fix)[1].replaceAll('"', "").split(" "));
  expect((await checkAddon(root, { since })).since.added).toEqual(["A/b.txt"]);
});

it.each([
  ["nonsense", 1, 'no revision "nonsense"'],
  ["main..main", 1, "Name one branch"],
  ["^main", 1, "Name one branch"],
  ["", 2, "is not a revision"],
  ["--output=x", 2, "is not a revision"],
])("refuses the revision %j", async (revision, status, words) => {
  const run = await addonsmith(["check", `--since=${revision}`], { cwd: gitRepo(OLD) });
  expect(run).toMatchObject({ status, stderr: expect.stringContaining(words) });
});

it("refuses a folder that has no history", async () => {
  await expect(checkAddon(scratch(OLD), { since: "HEAD" })).rejects.toThrow("needs a checkout");
});

describe("other clients", () => {
  const change = { "a.lua": media("new") + OLD["a.lua"], "b.txt": "" };
  async function expectCompared(root, revisions) {
    for (const since of revisions) {
      const result = await checkAddon(root, { since });
      expect([brief(result.findings), result.since.added]).toEqual([["media-missing a.lua:1"], ["A/b.txt"]]);
    }
    await expect(checkAddon(root, { since: "nonsense" })).rejects.toThrow('cannot read the revision "nonsense"');
  }

  it(...needs("hg", "hg"), async () => {
    const root = hgRepo(OLD, { tag: "v1" });
    hgCommit(root, change);
    await expectCompared(root, ["v1"]);
  });

  it(...needs("svn", "svn"), async () => {
    const repository = svnRepo(OLD, { tag: "v1" });
    svnCommit(repository, change);
    await expectCompared(repository.trunk, ["r2", "v1"]);
  });
});

describe("externals", () => {
  it("are counted while they are not fetched, and checked with --fetch", async () => {
    const cwd = gitRepo({ "A.toc": toc("L\\gone.lua"), ".pkgmeta": external(gitRepo({ "L.txt": "" })) });
    expect((await addonsmith(["check"], { cwd })).stdout).toContain("; 1 external was not fetched: add --fetch");
    expect((await checkAddon(cwd)).unfetched).toEqual(["L"]);
    const { status, stdout } = await addonsmith(["check", "--fetch"], { cwd });
    expect([status, stdout]).toEqual([1, expect.stringMatching(/gone\.lua.*in A \(retail\)\n$/s)]);
    expect(git(cwd, "status", "--short")).toBe("");
  });

  it("of the revision are fetched too, and may be gone", async () => {
    const [gone, first, second] = [gitRepo({}), gitRepo({ "1.txt": "" }), gitRepo({ "2.txt": "" })];
    const root = gitRepo({ "A.toc": toc(), ".pkgmeta": external(gone) });
    for (const library of [first, second]) commit(root, { ".pkgmeta": external(library) });
    rmSync(gone, { recursive: true });
    const changes = async (since) => (await checkAddon(root, { since, fetch: true })).since;
    expect(await changes("HEAD~1")).toMatchObject({ added: ["A/L/2.txt"], removed: ["A/L/1.txt"] });
    expect(await changes("HEAD~2")).toMatchObject({ added: [], removed: [] });
  });
});
