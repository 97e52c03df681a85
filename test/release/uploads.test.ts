import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { addonsmith } from "../support/cli.js";
import { commit, git, gitRepo } from "../support/repos.js";
import { writeFiles } from "../support/scratch.js";
import { reply, type Sites, startSites, TOKENS } from "../support/sites.js";
import { ADDON, built, external, lines, taggedAddon, toc, unzipped } from "./support.js";

let sites: Sites;
beforeEach(async () => {
  sites = await startSites();
});

const run = (cwd, ...args) => addonsmith(args, { cwd, env: sites.env });
const uploadCounts = () =>
  [sites.curseforge.uploads, sites.wowinterface.uploads, sites.wago.uploads, sites.github.releases].map(
    ({ length }) => length,
  );
const LOCALIZED = { "Core.lua": lines("local L = {}", '--@localization(locale="deDE")@') };
const LICENSED = { ".pkgmeta": "license-output: LICENSE.txt\n" };

describe("nothing is uploaded or written when", () => {
  async function expectRefusal(cwd, message, ...args) {
    const { status, stdout, stderr } = await run(cwd, ...args);
    expect(stderr).toMatch(message);
    expect([status, uploadCounts(), existsSync(join(cwd, ".release"))]).toEqual([1, [0, 0, 0, 0], false]);
    for (const token of Object.values(TOKENS)) expect(stdout + stderr).not.toContain(token);
  }

  it("only the nolib variant fails the check", async () => {
    const cwd = taggedAddon({
      ".pkgmeta": "addonsmith:\n  libs:\n    - Libs/L\n",
      "Addon.toc": toc("Libs\\L\\L.lua", "Core.lua", "a.xml"),
      "Libs/L/L.lua": "",
      "a.xml": lines(
        "<Ui>",
        "<!--@non-no-lib-strip@",
        '<Script file="Gone.lua"/>',
        "@end-non-no-lib-strip@-->",
        "</Ui>",
      ),
    });
    await expectRefusal(cwd, /a\.xml:3: error: .*Gone\.lua/, "--variants", "full,nolib");
    expect([(await run(cwd)).status, uploadCounts()]).toEqual([0, [1, 1, 1, 1]]);
  });

  it("an external cannot be fetched", async () => {
    const cwd = taggedAddon({ ".pkgmeta": lines("externals:", external("Libs/L", "./nowhere")) });
    await expectRefusal(cwd, /\.pkgmeta:2: error: external Libs\/L: cannot fetch/);
  });

  it("translations cannot be fetched", async () => {
    sites.curseforge.fail(/export/, reply(403, `Bad token ${TOKENS.CF_API_KEY}`));
    await expectRefusal(taggedAddon(LOCALIZED), /Core\.lua:2: error: could not fetch translations .* 403/);
  });

  it("the translations do not compile", async () => {
    sites.curseforge.exports.deDE = lines('L["a"] = "b"', 'L["c"] = "d');
    await expectRefusal(taggedAddon(LOCALIZED), /Core\.lua:2: error: /);
  });

  it.each([
    ["upload.bat", { "upload.bat": `set CF_API_KEY=${TOKENS.CF_API_KEY}` }],
    ["upload.ps1", { "upload.ps1": Buffer.from(`\uFEFF$key = "${TOKENS.CF_API_KEY}"`, "utf16le") }],
    [".env", { ".pkgmeta": "manual-changelog: .env\n", ".env": `CF_API_KEY=${TOKENS.CF_API_KEY}` }],
  ])("%s would make a token public", async (file, files) => {
    await expectRefusal(taggedAddon(files), `${file}: error: holds the token in CF_API_KEY`);
  });
});

it("makes no request with --offline, and says what is missing", async () => {
  const cwd = taggedAddon({ ...LOCALIZED, ...LICENSED });
  const { status, stderr } = await run(cwd, "--offline");
  expect([status, sites.requestCount()]).toEqual([0, 0]);
  for (const lack of ["translations were not fetched", "LICENSE.txt is left out", "nothing is uploaded"]) {
    expect(stderr).toContain(lack);
  }
});

it("shows in a dry run what would go where, and neither writes nor uploads", async () => {
  const cwd = taggedAddon();
  const { status, stdout } = await run(cwd, "--dry-run", "-L");
  expect(stdout.replace(/^( {2}.*)?\n/gm, "").split("\n")).toEqual([
    expect.stringMatching(/^Would write \.release.Addon-v1\.0\.zip /),
    "CurseForge    skipped: left out by -L",
    expect.stringMatching(/^WoWInterface +would upload Addon-v1\.0\.zip \(12\.1\.5, 1\.15\.9\) to .*info5678$/),
    expect.stringMatching(/^Wago +would upload /),
    expect.stringMatching(/^GitHub +would upload .*\/tag\/v1\.0$/),
    "",
  ]);
  expect([status, sites.requestCount(), existsSync(join(cwd, ".release"))]).toEqual([0, 0, false]);
});

it.each([
  [["-d"], [0, 0, 0, 0]],
  [["-z"], [0, 0, 0, 0]],
  [["-L"], [0, 1, 1, 1]],
  [
    ["-p", "0", "-w", "0", "-a", "0"],
    [0, 0, 0, 1],
  ],
])("with %j uploads %j", async (args, counts) => {
  expect([(await run(taggedAddon(), ...args)).status, uploadCounts()]).toEqual([0, counts]);
});

it("sends an untagged commit as an alpha, to the two sites that take one", async () => {
  const cwd = taggedAddon();
  commit(cwd, {});
  await run(cwd);
  expect(uploadCounts()).toEqual([1, 0, 1, 0]);
  expect(sites.curseforge.uploads[0].metadata).toMatchObject({
    releaseType: "alpha",
    displayName: expect.stringMatching(/^v1\.0-1-g[0-9a-f]{7}$/),
  });
});

it("makes the tag of an ssh:// remote at the commit that was built", async () => {
  const cwd = taggedAddon();
  git(cwd, "remote", "set-url", "origin", "ssh://git@github.com/owner/Addon.git");
  await run(cwd);
  expect(sites.github.repository.tags).toEqual({ "v1.0": git(cwd, "rev-parse", "HEAD").trim() });
});

it("says why a remote on another host gets no release", async () => {
  const cwd = taggedAddon();
  git(cwd, "remote", "set-url", "origin", "git@git.example.invalid:owner/Addon.git");
  const { status, stderr } = await run(cwd);
  expect([status, uploadCounts()]).toEqual([0, [1, 1, 1, 0]]);
  expect(stderr).toContain("warning: GitHub: nothing is uploaded, because the remote is on git.example.invalid");
});

it("uploads a build once, however often it is repeated", async () => {
  const cwd = taggedAddon();
  await run(cwd);
  const { status, stdout } = await run(cwd);
  expect([status, stdout.match(/already uploaded/g).length, uploadCounts()]).toEqual([0, 4, [1, 1, 1, 1]]);
});

it.each([
  ["Addon", []],
  [".", []],
  [".", ["-m", "other.yaml"]],
])("finds from %s the build of an addon in a subfolder, made with %j", async (folder, args) => {
  const files = Object.entries(ADDON).map(([path, text]) => [`Addon/${path}`, text]);
  const other = lines("package-as: Addon", "move-folders:", "  Addon/Addon: Addon");
  const cwd = join(gitRepo({ ...Object.fromEntries(files), "other.yaml": other }), folder);
  await built(cwd, args);
  expect([(await run(cwd, "publish")).status, uploadCounts()]).toEqual([0, [1, 0, 1, 0]]);
});

it("gathers the builds for several games, Forever's too, in one GitHub release", async () => {
  const cwd = taggedAddon({ "Addon.toc": toc("## Interface-Forever: 16001", "Core.lua") });
  expect((await run(cwd, "-g", "forever")).status).toBe(0);
  expect((await run(cwd, "-g", "1.15.10", "-n", ":{game-type} {project-version}")).status).toBe(0);
  expect(sites.curseforge.uploads.map(({ metadata }) => metadata)).toMatchObject([
    { displayName: "v1.0-forever", gameVersions: [401] },
    { displayName: "classic_v1.0", gameVersions: [202] },
  ]);
  expect(sites.wago.uploads[0].metadata.supported_forever_patches).toEqual(["1.60.1"]);
  expect(JSON.parse(sites.github.asset("release.json")).releases).toMatchObject([
    { filename: "Addon-v1.0-classic.zip", metadata: [{ flavor: "classic", interface: 11510 }] },
    { filename: "Addon-v1.0-forever.zip", metadata: [{ flavor: "forever", interface: 16001 }] },
  ]);
});

it.each([
  [[], [{ slug: "lib", type: "embeddedLibrary" }]],
  [["-e"], undefined],
  [["-s"], undefined],
])("with %j reports the embedded libraries %j", async (args, projects) => {
  const library = external("Libs/L", gitRepo({ "L.lua": "" }), { "curse-slug": "lib" });
  await run(taggedAddon({ ".pkgmeta": lines("externals:", library) }), ...args);
  expect(sites.curseforge.uploads[0].metadata.relations?.projects).toEqual(projects);
});

describe("WoWInterface's changelog", () => {
  const MANUAL = "manual-changelog:\n  filename: Sub/NEWS.md\n  markup-type: markdown";
  const copies = (cwd) => readdirSync(join(cwd, ".release")).filter((name) => name.startsWith("WOWI-"));

  it("waits beside the zip until it is uploaded", async () => {
    const cwd = taggedAddon();
    commit(cwd, {}, "Mend it");
    git(cwd, "tag", "stable/2");
    await run(cwd, "-d");
    expect(copies(cwd)).toEqual(["WOWI-stable_2-CHANGELOG.txt"]);
    const copy = readFileSync(join(cwd, ".release", copies(cwd)[0]), "utf8");
    expect(copy).toContain("[list]\r\n[*]Mend it\r\n[/list]");
    await run(cwd, "publish");
    expect([sites.wowinterface.uploads[0].changelog, copies(cwd)]).toEqual([copy, []]);
  });

  it.each([
    ["wowi-create-changelog: no", undefined],
    ["wowi-convert-changelog: no", expect.stringMatching(/^# The Addon\r\n/)],
    [MANUAL, '[size="6"]v1.0[/size]\r\n'],
    [`${MANUAL}\nmove-folders:\n  Addon/Sub: Addon/Moved`, '[size="6"]v1.0[/size]\r\n'],
    [`${MANUAL}\nwowi-convert-changelog: no`, "# v1.0\r\n"],
    [`${MANUAL}\nignore:\n  - Sub`, '[size="6"]@project-version@[/size]\r\n'],
  ])("with %j is %j", async (pkgmeta, changelog) => {
    await run(taggedAddon({ ".pkgmeta": pkgmeta, "Sub/NEWS.md": "# @project-version@\n" }));
    expect(sites.wowinterface.uploads.map((upload) => upload.changelog)).toEqual([changelog]);
  });
});

describe("the licence", () => {
  it("is copied into a moved addon", async () => {
    const cwd = taggedAddon({
      ".pkgmeta": `${LICENSED[".pkgmeta"]}move-folders:\n  Addon/Extra: Extra\n`,
      "Extra/Extra.toc": "## Interface: 120105\n",
    });
    await run(cwd);
    expect(await unzipped(sites.wago.uploads[0].zip)).toMatchObject({
      "Addon/LICENSE.txt": expect.stringMatching(/^The licence/),
      "Extra/LICENSE.txt": expect.stringMatching(/^The licence/),
    });
  });

  it("is not fetched if the checkout has one", async () => {
    const { files } = await built(taggedAddon({ ...LICENSED, "LICENSE.txt": "Mine" }), [], sites.env);
    expect([files["Addon/LICENSE.txt"], sites.requestCount()]).toEqual(["Mine", 0]);
  });

  it("is left out, with a warning, if the site has none", async () => {
    const { files, stderr } = await built(taggedAddon(LICENSED), ["-p", "99"], sites.env);
    expect(stderr).toMatch(/warning: LICENSE\.txt is left out: .* 404/);
    expect(files).not.toHaveProperty(["Addon/LICENSE.txt"]);
  });
});

it("lets a fault in .env stop a release, but not a check", async () => {
  const cwd = writeFiles(taggedAddon(), { ".env": "CF_API_KEY=“curly”\n" });
  expect((await run(cwd)).stderr).toMatch(/^\.env:1: error: /m);
  expect((await run(cwd, "check")).status).toBe(0);
});
