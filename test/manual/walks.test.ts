// Follows the pages that show their output. After a change of output: npx vitest run test/manual --update
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { zipContents } from "../support/addon.js";
import { needsPosix } from "../support/platform.js";
import { commit, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { IDS, startSites } from "../support/sites.js";
import { asClone, follow, textOf } from "./session.js";

function emptyClone(name) {
  const folder = join(scratch(), name);
  mkdirSync(folder);
  return asClone(folder);
}

/** Has git take the manual's library from a repository on disk. */
function libraryOnDisk() {
  const repository = gitRepo(
    { "LibOrdinal.lua": 'LibOrdinal = {}\nfunction LibOrdinal.Of(number) return number .. "th" end\n' },
    { tag: "v1.2" },
  );
  return {
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: `url.${fileUrl(repository)}.insteadOf`,
    GIT_CONFIG_VALUE_0: "https://example.org/LibOrdinal.git",
  };
}

it(...needsPosix("Starting leads from an empty checkout to a release at every site, and to a nolib zip"), async () => {
  const [sites, cwd] = [await startSites(), emptyClone("Greeter")];

  expect(await follow("docs/starting.md", cwd, { ...sites.env, ...libraryOnDisk() })).toEqual([0, 1, 0, 0, 0, 0, 0, 0]);
  const zip = (name) => join(cwd, ".release", `Greeter-${name}.zip`);
  const uploaded = [sites.curseforge, sites.wowinterface, sites.wago].flatMap(({ uploads }) =>
    uploads.map(({ zip }) => zip),
  );
  expect([...uploaded, sites.github.asset("Greeter-v1.0.zip")]).toEqual(Array(4).fill(readFileSync(zip("v1.0"))));
  const [full, nolib] = [await zipContents(zip("v1.1")), await zipContents(zip("v1.1-nolib"))];
  expect(Object.keys(full).filter((path) => !(path in nolib))).toEqual([
    "Greeter/Libs/LibOrdinal/LibOrdinal.lua",
    "Greeter/embeds.xml",
  ]);
  expect(nolib["Greeter/Greeter.toc"]).toContain("## OptionalDeps: LibOrdinal");
});

it(...needsPosix("Migrating finds the file that release.sh passes over, and uploads nothing"), async () => {
  const [sites, cwd] = [await startSites(), emptyClone("Kettle")];
  const toc = `## Interface: 120105\n## Title: Kettle\n## Version: @project-version@\n## X-Curse-Project-ID: ${IDS.curseforge}\n\n`;
  commit(cwd, {
    ".pkgmeta": "package-as: Kettle\nignore:\n  - Tests\n",
    "Kettle.toc": `${toc}Core.lua\nTests\\Boil.lua\n`,
    "Core.lua": 'print("The kettle is on")\n',
    "Tests/Boil.lua": 'print("It boils")\n',
  });
  git(cwd, "tag", "v2.3");

  const env = { ...sites.urls, CF_API_KEY: sites.env.CF_API_KEY };
  expect(await follow("docs/migrating.md", cwd, env)).toEqual([1, 0, 0]);
  expect([sites.curseforge.uploads, existsSync(join(cwd, ".release/new/Kettle-v2.4.zip"))]).toEqual([[], true]);
});

it(...needsPosix("the README's slips are found"), async () => {
  const cwd = emptyClone("Kettle");
  commit(cwd, { "Kettle.toc": "## Interface: 120105\n## Version: 1\nCore.lua\n", "Core.lua": "" });
  expect(await follow("README.md", cwd, {})).toEqual([0]);
  expect(textOf("README.md")).toMatch(/\[call-style.*\[name-undefined/s);
});
