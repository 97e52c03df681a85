import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { addonsmith } from "../support/cli.js";
import { isWindows } from "../support/platform.js";
import { commit, fileUrl, git, gitRepo, hgRepo, needs, svnRepo } from "../support/repos.js";
import { writeFiles } from "../support/scratch.js";
import { IDS, reply, startSites, TOKENS } from "../support/sites.js";
import { external, lines, taggedAddon, toc, unzipped, watchClients } from "./support.js";

const library = (name) => ({ [`${name}.lua`]: "-- @project-version@\n" });

function addonWithEverything() {
  const cwd = taggedAddon();
  const pkgmeta = lines(
    "package-as: Addon",
    "enable-nolib-creation: yes",
    "license-output: LICENSE.txt",
    "wowi-archive-previous: no",
    "optional-dependencies:\n  - Masque",
    "externals:",
    external("Libs/G", fileUrl(gitRepo(library("G"), { tag: "g1" })), { tag: "g1", "curse-slug": "Lib-G" }),
    external("Libs/S", `${svnRepo(library("S"), { tag: "s1" }).url}/trunk`, { type: "svn", tag: "latest" }),
    external("Libs/H", hgRepo(library("H"), { tag: "h1" }), { type: "hg" }),
  );
  const notes = '## Notes-deDE: @localization(locale="deDE", key="Notes")@';
  const files = {
    ".pkgmeta": pkgmeta,
    "Addon.toc": toc(notes, "Libs\\G\\G.lua", "Libs\\S\\S.lua", "Libs\\H\\H.lua", "deDE.lua", "Core.lua"),
    "deDE.lua": lines("local L = {}", '--@localization(locale="deDE", format="lua_additive_table")@'),
  };
  commit(cwd, files, "Add the_libraries");
  git(cwd, "tag", "v1.1");
  return cwd;
}

const [title, withSvn] = needs("svn", "goes from a checkout to all four sites, and publish mends a failure");
const [fullTitle, withHg] = needs("hg", title);

it(fullTitle, { skip: withSvn.skip || withHg.skip || isWindows, timeout: 180_000 }, async () => {
  const sites = await startSites();
  const { curseforge, wowinterface, wago, github } = sites;
  const cwd = addonWithEverything();
  writeFiles(cwd, { ".env": lines(...Object.entries(sites.env).map((pair) => pair.join("="))) });
  curseforge.exports.deDE = lines("L = L or {}", 'L["Notes"] = "Größer"');
  wago.fail(/POST/, reply(500, `no room for ${TOKENS.WAGO_API_TOKEN}`));
  const clients = watchClients();

  const first = await addonsmith(["--variants", "full,nolib,libs"], { cwd, env: clients.env });
  expect(first.stdout).toMatch(/CurseForge +uploaded .*\nWoWInterface +uploaded .*\nWago +failed\nGitHub +uploaded /);
  expect([first.status, wago.uploads.length]).toEqual([1, 0]);
  const second = await addonsmith(["publish"], { cwd, env: clients.env });
  expect(second.status).toBe(0);

  const inRelease = (name) => readFileSync(join(cwd, ".release", name));
  const zip = inRelease("Addon-v1.1.zip");
  const files = await unzipped(zip);
  const page = `https://github.com/${IDS.github}`;
  const changelog = lines(
    "# The Addon\n",
    `## [v1.1](${page}/tree/v1.1) (2024-01-02)`,
    `[Full Changelog](${page}/compare/v1.0...v1.1) [Previous Releases](${page}/releases)\n`,
    "- Add the\\_libraries  ",
  );
  expect(files).toEqual({
    "Addon/Addon.toc": expect.stringMatching(/## Version: v1.1\n.*## Notes-deDE: Größer\n/s),
    "Addon/CHANGELOG.md": changelog,
    "Addon/Core.lua": "-- v1.1\n",
    "Addon/LICENSE.txt": "The licence.\n\n  Its terms.\n",
    "Addon/Libs/G/G.lua": "-- g1\n",
    "Addon/Libs/H/H.lua": "-- h1\n",
    "Addon/Libs/S/S.lua": "-- s1\n",
    "Addon/deDE.lua": 'local L = {}\nL["Notes"] = "Größer"\n\n',
  });

  const sent = { name: "Addon-v1.1.zip", zip };
  const notes = changelog.replaceAll("\n", "\r\n");
  const projects = [
    { slug: "masque", type: "optionalDependency" },
    { slug: "lib-g", type: "embeddedLibrary" },
  ];
  expect(curseforge.uploads).toEqual([
    {
      ...sent,
      metadata: {
        displayName: "v1.1",
        gameVersions: [103, 201],
        releaseType: "release",
        changelog: notes,
        changelogType: "markdown",
        relations: { projects },
      },
    },
  ]);
  expect(wowinterface.uploads).toEqual([
    {
      ...sent,
      id: IDS.wowinterface,
      version: "v1.1",
      compatible: "12.1.5,1.15.9",
      archive: "No",
      changelog: expect.stringMatching(/^\[size=5\]The Addon.*\[list\]\r\n\[\*\]Add the_libraries\r\n\[\/list\]/s),
    },
  ]);
  const patches = { supported_retail_patches: ["12.1.5"], supported_classic_patches: ["1.15.9"] };
  expect(wago.uploads).toEqual([
    { ...sent, metadata: { label: "v1.1", stability: "stable", changelog: notes, ...patches } },
  ]);

  const names = ["Addon-v1.1.zip", "Addon-v1.1-nolib.zip", "Addon-v1.1-libs.zip"];
  expect(github.releases).toMatchObject([{ tag_name: "v1.1", body: notes, draft: false, prerelease: false }]);
  expect(github.count(/POST \/uploads/)).toBe(4);
  const assets = names.with(2, "Addon-v1.1-nolib-libs.zip");
  expect(assets.map(github.asset)).toEqual(names.map(inRelease));
  const metadata = [
    { flavor: "mainline", interface: 120105 },
    { flavor: "classic", interface: 11509 },
  ];
  expect(JSON.parse(github.asset("release.json")).releases).toEqual([
    { name: "The Addon", version: "v1.1", filename: names[0], nolib: false, metadata },
    { name: "The Addon", version: "v1.1", filename: names[1], nolib: true, metadata },
  ]);
  expect(readdirSync(join(cwd, ".release")).sort()).toEqual(
    [".addonsmith-build.json", ".addonsmith-files.json", "Addon", ...names].sort(),
  );

  expect(new Set(clients.commands().match(/^(git|svn|hg)\b/gm)).size).toBe(3);
  const zips = await Promise.all(names.map((name) => unzipped(inRelease(name))));
  const visible = JSON.stringify([first, second, zips, clients.commands(), `${inRelease(".addonsmith-build.json")}`]);
  for (const token of Object.values(TOKENS)) expect(visible).not.toContain(token);
});
