import { chmodSync, chownSync, existsSync, lstatSync, readdirSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, describe, expect, it, vi } from "vitest";
import { optimizeAddons, restoreAddons } from "../../src/optimize/optimize.js";
import { cacheFolder } from "../../src/project/externals/cache.js";
import { writeFileAtomically } from "../../src/tree/atomic-write.js";
import { withLock } from "../../src/tree/lock.js";
import { recoverStaging, Staging } from "../../src/tree/staging.js";
import { fetchOne } from "../externals/support.js";
import { build, failure, folderContents, toc } from "../support/addon.js";
import { needsPosix, skippedIf } from "../support/platform.js";
import { gitRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { disk } from "./faulty-fs.js";
import { deadPid } from "./mortal.js";

vi.mock("node:fs", async (original) => (await import("./faulty-fs.js")).faultyFs(await original()));

afterEach(() => {
  disk.refuses = () => undefined;
  vi.unstubAllEnvs();
});

describe("leftovers", () => {
  it("of a stopped build go, and those of a live one stay", async () => {
    const [live, dead] = [`.staging.${process.ppid}-abc123.tmp`, `.staging.${await deadPid()}-abc123.tmp`];
    const releaseDir = scratch({ [`${live}/new/A/a.lua`]: "", [`${dead}/new/A/a.lua`]: "" });
    await build({ "A.toc": toc() }, { releaseDir });
    expect(readdirSync(releaseDir).filter((name) => name.endsWith(".tmp"))).toEqual([live]);
  });

  it("with this process's id are told apart: in a container, every run has the same", async () => {
    const folder = scratch({ [`.staging.${process.pid}-abc123.tmp/new/x`]: "" });
    const { staged } = await new Staging(folder).addFile("a.zip", (write) => write(Buffer.from("zip")));
    recoverStaging(folder);
    expect([existsSync(staged), readdirSync(folder).length]).toEqual([true, 1]);
  });

  it("under the first release's name go only with the file that they were for", async () => {
    const tag = `${await deadPid()}-abc123`;
    const stay = [`.P.lua.${process.ppid}-abc123.tmp`, `.other.${tag}.tmp`];
    const folder = scratch(Object.fromEntries([...stay, `.P.lua.${tag}.tmp`].map((name) => [name, ""])));
    writeFileAtomically(join(folder, "P.lua"), "");
    expect(readdirSync(folder).sort()).toEqual([...stay, "P.lua"]);
  });

  it("in the cache do not include other people's files, however old", async () => {
    vi.stubEnv("ADDONSMITH_CACHE", scratch());
    const files = { "notes.json": "mine", "mine/a.lua": "mine" };
    writeFiles(cacheFolder(), files);
    for (const name of ["notes.json", "mine"]) utimesSync(join(cacheFolder(), name), 0, 0);
    await fetchOne(gitRepo({ "a.lua": "" }));
    expect(folderContents(cacheFolder())).toMatchObject(files);
  });
});

it("puts the earlier folder back even if nothing can be renamed to its name", async () => {
  const root = scratch({ "A.toc": toc(), "a.txt": "first" });
  const { releaseDir } = await build(root);
  const before = folderContents(releaseDir);
  disk.refuses = (name, [, to]) => (name === "renameSync" && to === join(releaseDir, "A") ? "EPERM" : undefined);
  expect(await failure(writeFiles(root, { "a.txt": "second" }))).toMatchObject({
    file: join(releaseDir, "A"),
    fix: expect.stringContaining("no other program has it open"),
  });
  expect(folderContents(releaseDir)).toEqual(before);
});

it("says that the cache's disk is full, and nothing of the URL", async () => {
  vi.stubEnv("ADDONSMITH_CACHE", scratch());
  const repository = gitRepo({ "a.lua": "" });
  disk.refuses = (name) => (name === "writeFileSync" ? "ENOSPC" : undefined);
  await expect(fetchOne(repository)).rejects.toMatchObject({
    message: expect.stringContaining(`${cacheFolder()}: the disk is full`),
    fix: expect.stringContaining("Free some space"),
  });
});

describe("a lock", () => {
  const LOCK = { purpose: "test", doing: "busy" };

  it("lets exactly one of several go on", async () => {
    const folder = scratch();
    const refused = [];
    const work = () => vi.waitUntil(() => refused.length === 2, { timeout: 10_000 });
    await Promise.all([1, 2, 3].map(() => withLock(folder, LOCK, work).catch(({ message }) => refused.push(message))));
    expect(refused).toEqual(Array(2).fill(`another addonsmith (process ${process.pid}) is busy`));
    expect(readdirSync(folder)).toEqual([]);
  });

  it("makes those that may wait take turns, and is not held by a dead run", async () => {
    const folder = scratch({ [`.addonsmith-test-${await deadPid()}-0_00000000.lock`]: "" });
    const steps = [];
    const work = async () => steps.push("in") && steps.push(await setTimeout(20, "out"));
    await Promise.all([1, 2].map(() => withLock(folder, { ...LOCK, waitMs: 10_000 }, work)));
    expect([steps, readdirSync(folder)]).toEqual([["in", "out", "in", "out"], []]);
  });

  it("lets builds share a release folder", async () => {
    const releaseDir = scratch();
    const roots = ["A", "B", "C"].map((name) => scratch({ [`${name}.toc`]: toc(), "x.txt": "1" }));
    const buildAll = () => Promise.all(roots.map((root) => build(root, { releaseDir, skipZip: true })));
    await buildAll();
    for (const root of roots) writeFiles(root, { "x.txt": "2" });
    expect((await buildAll()).flatMap(({ warnings }) => warnings)).toEqual([]);
  });
});

it(...needsPosix("keeps a replaced file's mode"), () => {
  const path = join(scratch({ file: "old" }), "file");
  chmodSync(path, 0o640);
  writeFileAtomically(path, "new");
  expect(statSync(path).mode & 0o777).toBe(0o640);
});

describe(...skippedIf(process.getuid?.() !== 0, "needs root", "root leaves everything to its owner"), () => {
  const pathsIn = (folder) => ["", ...readdirSync(folder, { recursive: true })].map((path) => join(folder, path));
  const ownerOf = (path) => `${lstatSync(path).uid}:${lstatSync(path).gid}`;
  const ownersIn = (folder) => [...new Set(pathsIn(folder).map(ownerOf))].sort();
  function usersFolder(files) {
    const folder = scratch(files);
    for (const path of pathsIn(folder)) chownSync(path, 1234, 5678);
    return folder;
  }

  it("in optimize and its restore", async () => {
    const root = usersFolder({ "A/A.toc": toc("a.lua", "Sub/b.lua"), "A/a.lua": "a = 1", "A/Sub/b.lua": "b = 1" });
    chownSync(join(root, "A/a.lua"), 4321, 5678);
    await optimizeAddons(root, { merge: "do", write: true });
    expect([ownersIn(join(root, "A")), ownersIn(root)]).toEqual([["1234:5678"], ["1234:5678", "4321:5678"]]);
    await restoreAddons(root);
    expect(pathsIn(root).filter((path) => ownerOf(path) !== "1234:5678")).toEqual([join(root, "A/a.lua")]);
    expect(ownerOf(join(root, "A/a.lua"))).toBe("4321:5678");
  });

  it("in package", async () => {
    const root = usersFolder({ "A.toc": toc(), "Sub/x.txt": "" });
    await build(root);
    expect(ownersIn(root)).toEqual(["1234:5678"]);
  });
});
