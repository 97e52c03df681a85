import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { writeFiles } from "../support/scratch.js";
import { ERROR_PAGE, IDS, reply, type Sites, startSites } from "../support/sites.js";
import { build, bytesOf, publishTo } from "./build.js";

let sites: Sites;
beforeEach(async () => {
  vi.unstubAllEnvs();
  sites = await startSites();
});

const publish = (built, options) => publishTo(sites, built, options);
const releaseJson = () => JSON.parse(sites.github.asset("release.json")).releases;

describe("what the sites receive", () => {
  it("is the first zip and its metadata, and on GitHub every zip", async () => {
    const built = build({ variants: ["full", "nolib", "libs"] });
    expect((await publish(built)).statuses).toEqual(Array(4).fill("uploaded"));
    const file = { name: "Addon-v1.0.zip", zip: bytesOf("Addon-v1.0.zip") };
    const changelog = built.release.changelog.text;
    const relations = { projects: [{ slug: "ace3", type: "embeddedLibrary" }] };
    expect(sites.curseforge.uploads).toEqual([
      {
        ...file,
        metadata: {
          displayName: "v1.0",
          gameVersions: [103, 201],
          releaseType: "release",
          changelog,
          changelogType: "markdown",
          relations,
        },
      },
    ]);
    expect(sites.wowinterface.uploads).toEqual([
      { ...file, id: "5678", version: "v1.0", compatible: "12.1.5,1.15.9", changelog: "[list]\r\n[*]Fix ü\r\n[/list]" },
    ]);
    expect(sites.wago.uploads).toEqual([
      {
        ...file,
        metadata: {
          label: "v1.0",
          stability: "stable",
          changelog,
          supported_retail_patches: ["12.1.5"],
          supported_classic_patches: ["1.15.9"],
        },
      },
    ]);
    expect(sites.github.releases).toMatchObject([
      { tag_name: "v1.0", name: "v1.0", body: changelog, draft: false, prerelease: false },
    ]);
    expect(sites.github.assets.slice(0, 3).map(({ name, bytes }) => [name, bytes])).toEqual([
      ["Addon-v1.0.zip", bytesOf("Addon-v1.0.zip")],
      ["Addon-v1.0-nolib.zip", bytesOf("Addon-v1.0-nolib.zip")],
      ["Addon-v1.0-nolib-libs.zip", bytesOf("Addon-v1.0-libs.zip")],
    ]);
    const metadata = [
      { flavor: "mainline", interface: 120105 },
      { flavor: "classic", interface: 11509 },
    ];
    const entry = { name: 'The "Addon"', version: "v1.0", filename: "Addon-v1.0.zip", nolib: false, metadata };
    const releases = [entry, { ...entry, filename: "Addon-v1.0-nolib.zip", nolib: true }];
    expect(String(sites.github.asset("release.json"))).toBe(`${JSON.stringify({ releases })}\n`);
    expect(existsSync(join(built.folder, "release.json"))).toBe(false);
  });

  it("follows a nolib beta's settings", async () => {
    vi.stubEnv("CI", "true");
    const settings = { wowinterfaceChangelog: undefined, wowinterfaceArchivesPrevious: false, relations: {} };
    const built = build({ variants: ["nolib"], releaseType: "beta", tag: "release/1.0-beta", ...settings });
    await publish(built);
    expect(sites.curseforge.uploads[0].metadata).not.toHaveProperty("relations");
    expect(sites.wowinterface.uploads[0]).toMatchObject({ version: "v1.0-nolib", archive: "No" });
    expect(sites.wowinterface.uploads[0]).not.toHaveProperty("changelog");
    expect(sites.wago.uploads[0].metadata.stability).toBe("beta");
    expect(sites.github.releases).toMatchObject([{ tag_name: "release/1.0-beta", prerelease: true }]);
    expect(releaseJson()).toMatchObject([{ nolib: true }]);
    expect(existsSync(join(built.folder, "release.json"))).toBe(true);
  });

  it.each([
    ["the best lower one, by number", [11511, 11512], [202], "1.15.9", { classic: ["1.15.10"] }],
    ["a lower one rather than a test realm's", [120100], [102], "11.0.2", { retail: ["11.0.2"] }],
    ["the best one, if none is lower", [90000], [103], "12.1.5", { retail: ["12.1.5"] }],
    ["Cataclysm for Mists on WoWInterface", [50504], [301], "4.4.2", { mop: ["5.5.4"] }],
    ["Forever where it is known", [16001, 110002], [101, 401], "11.0.2", { retail: ["11.0.2"], forever: ["1.60.1"] }],
    ["one that WoWInterface files elsewhere", [20506, 110002], [101], "11.0.2,2.5.6", { retail: ["11.0.2"] }],
  ])("names as game version %s", async (_, interfaces, ids, compatible, patches) => {
    const results = await publish(build({ interfaces }));
    expect(sites.curseforge.uploads[0].metadata.gameVersions).toEqual(ids);
    expect(sites.wowinterface.uploads[0].compatible).toBe(compatible);
    const { label, stability, changelog, ...lists } = sites.wago.uploads[0].metadata;
    expect(Object.entries(lists)).toEqual(Object.entries(patches).map(([g, list]) => [`supported_${g}_patches`, list]));
    expect([...results.curseforge.warnings, ...results.wowinterface.warnings][0]).toMatch(/is not among the site's/);
  });

  it("takes the versions of -g before the TOC's", async () => {
    await publish(build({ gameVersions: [{ version: "11.0.2", interface: 110002 }] }));
    expect(sites.curseforge.uploads[0].metadata.gameVersions).toEqual([101]);
    expect(releaseJson()[0].metadata).toEqual([{ flavor: "mainline", interface: 110002 }]);
  });

  it("is nothing if a site has no version of the game", async () => {
    const { statuses, wago } = await publish(build({ interfaces: [38002] }));
    expect(statuses).toEqual(["failed", "skipped", "failed", "uploaded"]);
    expect(wago.reason).toBe("the site lists no game version for 3.80.2");
  });
});

describe("sites are skipped", () => {
  it.each([
    [{ tag: undefined }, {}, [undefined, "not a tagged build", undefined, "not a tagged build"]],
    [
      { ids: { curseforge: "slug" } },
      {},
      ["the project id is not a number", "no project id", "no project id", "the remote is not on GitHub"],
    ],
    [{}, { skipCurseForge: true, skip: ["wago"] }, ["left out by -L", undefined, "left out by --skip", undefined]],
    [{ variants: ["libs"] }, {}, Array(4).fill("no zip of the addon was built")],
  ])("for %j %j", async (changes, options, reasons) => {
    const results = await publish(build(changes), options);
    expect(Object.keys(IDS).map((site) => results[site].reason)).toEqual(reasons);
    expect(Object.keys(IDS).map((site) => sites[site].requests.length === 0)).toEqual(reasons.map(Boolean));
  });

  it.each([false, true])("when WoWInterface does not list Forever (dry run: %s)", async (dryRun) => {
    const { wowinterface } = await publish(build({ interfaces: [16001] }), { dryRun });
    expect(wowinterface).toMatchObject({ status: "skipped", reason: "the site does not list Forever", files: [] });
  });

  it("but not once it does", async () => {
    sites.wowinterface.games["1.60.1"] = "New";
    await publish(build({ interfaces: [16001] }));
    expect(sites.wowinterface.uploads).toMatchObject([{ compatible: "1.60.1" }]);
  });

  it("in a dry run, which writes nothing either", async () => {
    const built = build();
    rmSync(built.folder, { recursive: true });
    expect((await publish(built, { dryRun: true })).statuses).toEqual(Array(4).fill("planned"));
    expect(sites.requestCount()).toBe(0);
    expect(existsSync(built.folder)).toBe(false);
  });

  it("when any zip is not the one that was built", async () => {
    const built = build();
    writeFiles(built.folder, { "Addon-v1.0-nolib.zip": "other" });
    await expect(publish(built)).rejects.toThrow("this zip has changed since it was built");
    expect(sites.requestCount()).toBe(0);
  });
});

describe.each(["curseforge", "wowinterface", "wago"])("when %s fails", (site) => {
  const others = Object.keys(IDS).filter((other) => other !== site);

  it.each([reply(500), reply(404), reply(403, ERROR_PAGE), reply(302, "", { location: "/login" })])(
    "with $status, the others go on and a second run completes the release",
    async (fault) => {
      const built = build();
      sites[site].fail(/POST/, fault);
      const first = await publish(built);
      expect(first[site]).toMatchObject({
        status: "failed",
        reason: expect.stringContaining(`answered ${fault.status}`),
      });
      expect(sites[site].count(/POST/)).toBe(1);
      const counts = others.map((other) => sites[other].requests.length);
      const second = await publish(built);
      expect(second[site].status).toBe("uploaded");
      expect(others.map((other) => second[other].status)).toEqual(Array(3).fill("already-uploaded"));
      expect(others.map((other) => sites[other].requests.length)).toEqual(counts);
      expect(sites[site].uploads).toHaveLength(1);
    },
  );

  it.each(["drop", reply(504), reply(200, ERROR_PAGE)])("in doubt (%#), only force sends it again", async (fault) => {
    const built = build();
    sites[site].fail(/POST/, fault, { after: true });
    for (const results of [await publish(built), await publish(built)]) {
      expect(results[site]).toMatchObject({ status: "unconfirmed", fix: expect.stringContaining(`--force ${site}`) });
    }
    expect(sites[site].uploads).toHaveLength(1);
    expect((await publish(built, { force: [site] }))[site].status).toBe("uploaded");
    expect(sites[site].uploads).toHaveLength(2);
  });

  it("with 429, it is tried again", async () => {
    sites[site].fail(/POST/, reply(429, "", { "retry-after": "0" }), { times: 2 });
    expect((await publish(build()))[site].status).toBe("uploaded");
    expect(sites[site].uploads).toHaveLength(1);
  });

  it.each(["drop", reply(200, ERROR_PAGE), reply(200, "null")])(
    "to list versions (%#), nothing is in doubt",
    async (fault) => {
      sites[site].fail(/GET/, fault, { times: 9 });
      expect((await publish(build()))[site].status).toBe("failed");
      expect(sites[site].count(/POST/)).toBe(0);
    },
  );
});

describe("the build record", () => {
  it("remembers uploads through other builds of the version, and not beyond", async () => {
    const { folder } = build();
    await publish(build({ folder }));
    await publish(build({ folder, stem: "Addon-v1.0-classic" }));
    expect((await publish(build({ folder }))).statuses).toEqual(Array(4).fill("already-uploaded"));
    expect((await publish(build({ folder, version: "v1.1", tag: "v1.1" }))).statuses).toEqual(
      Array(4).fill("uploaded"),
    );
    expect(readdirSync(folder).filter((name) => !name.endsWith(".zip"))).toEqual([".addonsmith-build.json"]);
  });
});
