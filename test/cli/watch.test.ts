import { lstatSync, readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { watchAddon } from "../../src/watch/watch.js";
import { deadPid } from "../ownership/mortal.js";
import { folderContents, sampleAddon, toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { eventually, startWatching } from "../support/watching.js";

const startWatch = (cwd, game, ...flags) => startWatching(["watch", "--install", game, ...flags], cwd);

it("installs a development build, and follows edits, new files, renames and removals", async () => {
  const [root, game] = [sampleAddon(), scratch({ "Other/Other.toc": "mine" })];
  await startWatch(root, game);
  const installed = () => folderContents(game);
  expect(installed()["Coinpurse/Core.lua"]).toContain("--@debug@");
  expect(Object.keys(installed())).toEqual(
    expect.arrayContaining(["Coinpurse/Tests/Ledger.lua", "Coinpurse_Options/Options.lua"]),
  );
  const untouched = statSync(join(game, "Coinpurse/Core.lua")).ino;

  writeFiles(root, { "Options/Options.lua": "x = 1", "Tests/Ledger.lua": "x = 2", "Media/new.tga": "one" });
  await eventually(installed).toMatchObject({
    "Coinpurse_Options/Options.lua": "x = 1",
    "Coinpurse/Tests/Ledger.lua": "x = 2",
    "Coinpurse/Media/new.tga": "one",
  });
  writeFiles(root, { "Media/new.tga": "two" });
  await eventually(installed).toMatchObject({ "Coinpurse/Media/new.tga": "two" });
  renameSync(join(root, "Media"), join(root, "Art"));
  await eventually(() => Object.keys(installed()).filter((path) => path.endsWith(".tga"))).toEqual([
    "Coinpurse/Art/new.tga",
  ]);
  writeFiles(root, { "Options/Coinpurse_Options.toc": toc("Options.lua") });
  await eventually(() => installed()["Coinpurse_Options/Coinpurse_Options.toc"]).toContain("## Version: 1.0");

  expect(statSync(join(game, "Coinpurse/Core.lua")).ino).toBe(untouched);
  expect(installed()["Other/Other.toc"]).toBe("mine");
});

it("shows findings as they arise and go, and outlives bad settings", async () => {
  const [root, game] = [scratch({ "A.toc": toc("a.lua"), "a.lua": "", ".pkgmeta": "" }), scratch()];
  const { output } = await startWatch(root, game);
  writeFiles(root, { "a.lua": "\nx x" });
  await eventually(output).toMatch(/a\.lua:2: error.*lua-syntax/);
  writeFiles(root, { "a.lua": "print(1)" });
  await eventually(output).toMatch(/No problems\n$/);
  writeFiles(root, { ".pkgmeta": "package-as: ../x" });
  await eventually(output).toContain(".pkgmeta:1: error");
  rmSync(join(root, "a.lua"));
  writeFiles(root, { ".pkgmeta": "package-as: A" });
  await eventually(output).toMatch(/A\.toc:3: error/);
  expect(Object.keys(folderContents(game))).toEqual(["A/A.toc"]);
});

it("replaces a folder that it did not make only with --force, and its own freely", async () => {
  const [root, game] = [scratch({ "A.toc": toc() }), scratch({ "A/theirs.lua": "" })];
  expect(await addonsmith(["watch", "--install", game], { cwd: root })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--force"),
  });
  expect(Object.keys(folderContents(game))).toEqual(["A/theirs.lua"]);
  (await startWatch(root, game, "--force")).stop();
  expect(Object.keys(folderContents(game))).toEqual(["A/A.toc"]);
  expect(Object.keys(folderContents(join(game, ".addonsmith-kept")))).toEqual(["1/A/theirs.lua"]);
  expect((await startWatch(root, game)).output()).toContain("up to date");
});

it.each([".git/HEAD", ".hg/store", ".pkgmeta"])(
  "leaves another checkout (%s) alone, even with --force",
  async (sign) => {
    const [root, game] = [scratch({ "A.toc": toc() }), scratch({ "A/work.lua": "mine", [`A/${sign}`]: "" })];
    await expect(watchAddon({ root, install: game, force: true }).next()).rejects.toThrow("is a checkout");
    expect(folderContents(game)).toEqual({ "A/work.lua": "mine" });
  },
);

it("deletes nothing that was put into its folder, before or while it runs", async () => {
  const [root, game] = [scratch({ "A.toc": toc(), "old.txt": "", "a.txt": "" }), scratch()];
  (await startWatch(root, game)).stop();
  rmSync(join(root, "old.txt"));
  writeFiles(game, { "A/notes.txt": "mine" });
  const { output } = await startWatch(root, game);
  expect(output()).toContain("left this in place");
  writeFiles(game, { "A/a.txt": "edited in the game's folder", "A/Media": "in the way" });
  writeFiles(root, { "a.txt": "new", "Media/b.txt": "b" });
  await eventually(() => folderContents(join(game, "A"))).toEqual({
    "A.toc": expect.any(String),
    "a.txt": "new",
    "Media/b.txt": "b",
    "notes.txt": "mine",
  });
  const kept = folderContents(join(game, ".addonsmith-kept/1/A"));
  expect(kept).toEqual({ "a.txt": "edited in the game's folder", Media: "in the way" });
});

it("knows the half-written marker that the first release left", async () => {
  const root = scratch({ "A.toc": toc() });
  const game = scratch({ [`A/..addonsmith-watch.json.${await deadPid()}-abc123.tmp`]: "{" });
  await startWatch(root, game);
  expect(readdirSync(join(game, "A"))).toEqual([".addonsmith-watch.json", "A.toc"]);
});

it("advises no flag that it lacks", async () => {
  const lines = ["## Interface-Classic: 11509", "gone.lua", "#@version-classic@", "#@end-version-classic@"];
  const { output } = await startWatch(scratch({ "A.toc": toc(...lines) }), scratch());
  const help = (await addonsmith(["watch", "--help"])).stdout;
  expect(output()).toContain("file-missing");
  const advice = output().replace(/(addonsmith|package|git) [^.]*/g, "");
  for (const [flag] of advice.matchAll(/(?<=[ (])--?[a-zA-Z][\w-]*/g)) expect(help).toContain(` ${flag}`);
});

it("replaces a link to the sources without touching them, and never the sources themselves", async () => {
  const [root, game] = [scratch({ "A.toc": toc() }), scratch()];
  symlinkSync(root, join(game, "A"), "junction");
  await startWatch(root, game, "--force");
  expect(lstatSync(join(game, "A")).isDirectory()).toBe(true);
  expect(readFileSync(join(root, "A.toc"), "utf8")).toBe(toc());

  const addons = scratch({ "A/A.toc": toc() });
  const refused = await addonsmith(["watch", "--install", "..", "--force"], { cwd: join(addons, "A") });
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/is a checkout.*addonsmith fetch.*check --watch/s),
  });
  expect((await addonsmith(["watch"], { cwd: join(addons, "A") })).stderr).toContain("check --watch");
});

describe("the game's own folder", () => {
  const CLIENTS = {
    "_retail_/Wow.exe": "",
    "_classic_era_/interface/addons/Other/Other.toc": "",
    "_classic_/Wow.exe": "",
  };
  const BOTH = "## Interface: 120105, 11509\n";
  const installedIn = (game) => Object.keys(folderContents(game)).filter((path) => path.endsWith("/A.toc"));

  it("gets the addon for each client that it claims, now or later", async () => {
    const [root, game] = [scratch({ "A.toc": BOTH }), scratch(CLIENTS)];
    const { output } = await startWatch(root, game);
    expect(installedIn(game)).toEqual(["_classic_era_/interface/addons/A/A.toc", "_retail_/Interface/AddOns/A/A.toc"]);
    expect(output()).toContain("_retail_: wrote A/A.toc");
    writeFiles(root, { "A.toc": "## Interface: 120105, 11509, 50504\n" });
    await eventually(() => installedIn(game)).toContain("_classic_/Interface/AddOns/A/A.toc");
  });

  it("says which game a folder holds by the launcher's files", async () => {
    const game = scratch({
      ".build.info":
        "\uFEFFActive!DEC:1|Version!STRING:0|Product!STRING:0\r\n1|1.15.9.70003|wow_classic\r\n1|2.5.6.1|wow_era\r\n",
      "_classic_/.flavor.info": "Product Flavor!STRING:0\r\nwow_classic\r\n",
      "_classic_era_/.flavor.info": "Product Flavor!STRING:0\nwow_era",
    });
    await startWatch(scratch({ "A.toc": BOTH }), game);
    expect(installedIn(game)).toEqual(["_classic_/Interface/AddOns/A/A.toc"]);
  });

  it("gets a build for each game once the sources differ by game", async () => {
    const [root, game] = [scratch({ "A.toc": `${BOTH}a.lua`, "a.lua": "" }), scratch(CLIENTS)];
    const { output } = await startWatch(root, game);
    writeFiles(root, { "a.lua": "--@version-classic@\nx = 1\n--@end-version-classic@\n" });
    await eventually(() => folderContents(game)).toMatchObject({
      "_classic_era_/interface/addons/A/a.lua": expect.stringMatching(/^--@version/),
      "_retail_/Interface/AddOns/A/a.lua": expect.stringMatching(/^--\[=*\[@version/),
    });
    expect(output()).not.toContain("block-needs-game");
  });

  it("gets each game's own Interface line", async () => {
    const game = scratch(CLIENTS);
    await startWatch(scratch({ "A.toc": toc("## Interface-Classic: 11509") }), game);
    expect(folderContents(game)["_classic_era_/interface/addons/A/A.toc"]).toMatch(/^## Interface: 11509\r/);
    expect(installedIn(game)).toHaveLength(2);
  });

  it("is left alone where a client loads the checkout itself", async () => {
    const game = scratch({ ...CLIENTS, "_retail_/Interface/AddOns/A/A.toc": BOTH });
    const { output } = await startWatch(join(game, "_retail_/Interface/AddOns/A"), game);
    expect(output()).toMatch(/_retail_ loads the checkout itself.*addonsmith fetch/s);
    expect(installedIn(game)).toHaveLength(2);
    expect(readdirSync(join(game, "_retail_/Interface/AddOns/A"))).toEqual(["A.toc"]);
  });

  it("is refused if it has no client for the addon, though one client's folder is not", async () => {
    const [root, game] = [scratch({ "A.toc": "## Interface: 20506" }), scratch(CLIENTS)];
    const { status, stderr } = await addonsmith(["watch", "--install", game], { cwd: root });
    expect([status, installedIn(game)]).toEqual([1, []]);
    expect(stderr).toContain("the addon is for bcc, but the game's folder has only _classic_ (mists), ");
    await startWatch(root, join(game, "_retail_"));
    expect(installedIn(game)).toEqual(["_retail_/Interface/AddOns/A/A.toc"]);
  });
});
