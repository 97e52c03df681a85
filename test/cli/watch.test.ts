import { spawn } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { watchAddon } from "../../src/watch/watch.js";
import { deadPid } from "../ownership/mortal.js";
import { folderContents, sampleAddon, toc } from "../support/addon.js";
import { addonsmith, bin } from "../support/cli.js";
import { scratch, writeFiles } from "../support/scratch.js";

const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });

async function startWatch(cwd, game, ...flags) {
  const child = spawn(process.execPath, [bin, "watch", "--install", game, ...flags], { cwd });
  onTestFinished(() => child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  await eventually(() => output).toContain("Watching");
  return { output: () => output, stop: () => child.kill() };
}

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
  writeFiles(root, { "a.lua": "x()" });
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
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining("is a checkout") });
});
