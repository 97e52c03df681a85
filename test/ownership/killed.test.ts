import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { runDocs } from "../../src/cli/commands/docs.js";
import { runEmbeds } from "../../src/cli/commands/embeds.js";
import { runPrices } from "../../src/cli/commands/prices.js";
import { fetchIntoCheckout, packageAddon } from "../../src/index.js";
import { optimizeAddons, restoreAddons } from "../../src/optimize/optimize.js";
import { SITE_NAMES } from "../../src/project/secrets/environment.js";
import { publishBuild } from "../../src/publish/publish-build.js";
import { TreeFile } from "../../src/tree/tree.js";
import { Installation } from "../../src/watch/installation.js";
import { fetchOne, select } from "../externals/support.js";
import { build as recordedBuild } from "../publish/build.js";
import { script, toc, ui } from "../support/addon.js";
import { commit, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { IDS, startSites } from "../support/sites.js";
import { disk } from "./faulty-fs.js";
import { copyOf, isStopped, snapshot } from "./mortal.js";

vi.mock("node:fs", async (original) => (await import("./faulty-fs.js")).faultyFs(await original()));

beforeEach(() => {
  for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, "write").mockReturnValue(true);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

const MOVES = "package-as: A\nmove-folders:\n  A/B: A_B\n";
const FIRST = { ".pkgmeta": MOVES, "A.toc": toc("a.lua"), "a.lua": "a = 1", "Old/x.lua": "", "B/A_B.toc": toc() };
const SECOND = { ".pkgmeta": MOVES, "A.toc": toc("New/n.lua"), "New/n.lua": "", "a.lua": "", "B/A_B.toc": toc("#") };

function packaging({ firstOptions = {}, options = {}, keepsLedger = true }) {
  return async (out) => {
    await packageAddon({ root: scratch(FIRST), releaseDir: out, ...firstOptions });
    if (!keepsLedger) rmSync(join(out, ".addonsmith-files.json"));
    const root = scratch(SECOND);
    return (releaseDir) => packageAddon({ root, releaseDir, check: false, ...options });
  };
}

const treeOf = (files) => new Map(Object.entries(files).map(([path, text]) => [path, TreeFile.of(text)]));
const installation = (game, force = false) => new Installation(game, "elsewhere", force, () => {});
const PLAYER_ADDONS = { "A/A.toc": toc("a.lua", "Sub/b.lua", "gone.lua"), "A/a.lua": "a = 1", "A/Sub/b.lua": "b = 1" };
const IN_PACKAGE = ["", "A", "A/Old", "A/New", "A/Mine", "A_B"];

/**
 * `prepare` fills a folder as an earlier run would, and returns the command. Foreign files then go into the `folders`,
 * and onto the `taken` paths, which the command wants for itself and must clear without loss.
 */
const COMMANDS = {
  fetch: {
    async prepare(out) {
      const library = gitRepo({ "a.lua": "1", "b.lua": "1", "old.lua": "" });
      writeFiles(out, { "A.toc": toc(), ".pkgmeta": `externals:\n  L:\n    url: ${fileUrl(library)}\n    type: git` });
      await fetchIntoCheckout({ root: out });
      git(library, "rm", "-q", "old.lua");
      commit(library, { "a.lua": "2", "b.lua": "2", "New/n.lua": "" });
      await fetchIntoCheckout({ root: out, dryRun: true });
      return (root) => fetchIntoCheckout({ root, offline: true });
    },
    folders: ["", "L", "L/New"],
    taken: ["L/a.lua"],
  },
  package: { prepare: packaging({}), folders: IN_PACKAGE, taken: ["A/a.lua", "A/New/n.lua", "A-1.0.zip"] },
  "package, over a build with no ledger": {
    prepare: packaging({ keepsLedger: false }),
    folders: IN_PACKAGE,
    taken: ["A/New/n.lua"],
  },
  "package, over a build with no ledger or zip": {
    prepare: packaging({ keepsLedger: false, firstOptions: { skipZip: true }, options: { skipZip: true } }),
    folders: IN_PACKAGE,
    mayMove: true,
  },
  "package -o": { prepare: packaging({ options: { keepExisting: true } }), folders: IN_PACKAGE },
  prices: {
    async prepare(out) {
      const input = scratch({ "1.csv": "id,sell\n1,2\n", "2.csv": "id,sell\n1,3\n4,5\n" });
      const run = (file) => (folder) => runPrices([join(input, file)], { output: join(folder, "P/P.lua"), toc: true });
      await run("1.csv")(out);
      return run("2.csv");
    },
    folders: ["", "P"],
  },
  docs: {
    async prepare(out) {
      const page = (name) => ({ [`${name}.lua`]: `--- Does it.\nfunction ${name}_Do() end\n` });
      const run = (source) => (output) => runDocs([source], { format: "markdown", output, name: "A" });
      await run(scratch({ ...page("a"), ...page("old") }))(out);
      return run(scratch({ ...page("a"), ...page("new") }));
    },
    // The sources may change before the rerun, which must then still know the stopped run's pages as its own.
    afterwards: (output) =>
      runDocs([scratch({ "z.lua": "--- Z.\nfunction Z() end\n" })], { format: "markdown", output, name: "A" }),
    folders: ["", "sub"],
  },
  watch: {
    async prepare(out) {
      await installation(out).sync(treeOf({ "A/A.toc": "1", "A/a.lua": "1", "A/Old/x.lua": "1" }));
      writeFiles(out, { "A_B/theirs.lua": "not made by watch" });
      const tree = treeOf({ "A/A.toc": "2", "A/a.lua": "2", "A/New/n.lua": "2", "A_B/A_B.toc": "2" });
      return async (game) => {
        const running = installation(game, true);
        await running.sync(tree);
        await running.sync(new Map([...tree, ...treeOf({ "A/a.lua": "saved" })]));
      };
    },
    folders: IN_PACKAGE.filter((folder) => folder !== "A_B"),
    taken: ["A/a.lua", "A/New/n.lua"],
  },
  embeds: {
    prepare(out) {
      const lines = ["Libs\\1.lua", "embeds.xml", "Libs\\3.lua"];
      const tocs = { "A.toc": toc(...lines), "A_Mists.toc": toc(...lines), "A_Vanilla.toc": toc("Libs\\4.lua") };
      writeFiles(out, { ...tocs, ".pkgmeta": "package-as: A", "embeds.xml": ui(script("Libs\\2.lua")) });
      return (root) => runEmbeds({ root, write: true });
    },
    folders: ["", "Libs"],
    taken: ["embeds-Vanilla.xml"],
  },
  optimize: {
    prepare(out) {
      writeFiles(out, PLAYER_ADDONS);
      return (root) => optimizeAddons(root, { merge: "do", write: true });
    },
    folders: ["", "A", "A/Sub", ".addonsmith-backup", ".addonsmith-backup/addons/A/files"],
  },
  "optimize --restore": {
    async prepare(out) {
      await optimizeAddons(writeFiles(out, PLAYER_ADDONS), { merge: "do", write: true });
      return restoreAddons;
    },
    folders: ["", ".addonsmith-backup/addons", ".addonsmith-backup/addons/A", ".addonsmith-backup/addons/A/files"],
  },
  publish: {
    async prepare(out) {
      const sites = await startSites();
      for (const [name, value] of Object.entries(sites.env)) vi.stubEnv(name, value);
      recordedBuild({ folder: out, variants: ["full"], ids: { wago: IDS.wago, github: IDS.github } });
      // Forced, as a user must once a killed run has left it open whether an upload arrived.
      return async (releaseDir) => {
        const { uploads } = await publishBuild({ root: releaseDir, releaseDir, force: SITE_NAMES });
        const failed = uploads.find(({ status }) => status === "failed");
        if (failed) throw new Error(JSON.stringify(failed));
      };
    },
    folders: [""],
    taken: ["release.json"],
  },
  cache: {
    prepare() {
      const repository = gitRepo({ "a.lua": "a" }, { tag: "v1" });
      return (cache) => {
        vi.stubEnv("ADDONSMITH_CACHE", cache);
        return fetchOne(repository, select("tag", "v1"));
      };
    },
    folders: ["", "externals-v1", "externals-v1/mine"],
    random: /(?<=-[0-9a-f]{20}\.)[0-9a-f]{8}/g,
  },
};

/** Some look like a command's own leftovers. The process id is one that no system gives out. */
const NAMES = [
  "logo.psd",
  "notes.txt",
  "mine.lua",
  "README",
  ".hidden",
  ".notes.txt.99999999-abc123.tmp",
  "7.lock.txt",
];

const filesOf = (entries) => Object.fromEntries(Object.entries(entries).filter(([, text]) => text !== null));

describe.each(Object.entries(COMMANDS))("%s", (_, command) => {
  const { prepare, afterwards, folders, taken = [], mayMove = false, random = /$^/g } = command;
  const stateOf = (folder) => JSON.parse(JSON.stringify(snapshot(folder)).replace(random, "x"));
  const places = folders.flatMap((folder) => NAMES.map((name) => (folder ? `${folder}/${name}` : name)));
  const foreignPaths = fc.tuple(fc.shuffledSubarray(places, { minLength: 4, maxLength: 7 }), fc.subarray(taken));

  async function arrange([beside, onto]) {
    const start = scratch();
    const run = await prepare(start);
    const foreign = Object.fromEntries([...beside, ...onto].map((path) => [path, `-- someone's ${path}`]));
    writeFiles(start, foreign);
    const requireAllKept = (folder) => {
      const entries = snapshot(folder);
      expect(Object.values(entries)).toEqual(expect.arrayContaining(Object.values(foreign)));
      return entries;
    };
    const unbroken = copyOf(start);
    await run(unbroken);
    const entries = requireAllKept(unbroken);
    if (!mayMove) for (const path of beside) expect(entries[path]).toBe(foreign[path]);
    return { start, run, unbroken, requireAllKept };
  }

  it.each(["kill", "full"])(
    "loses nothing to a %s fault at any change, and a rerun ends as one run does",
    { timeout: 300_000 },
    async (fault) => {
      const property = fc.asyncProperty(foreignPaths, async (paths) => {
        const { start, run, unbroken, requireAllKept } = await arrange(paths);
        const later = copyOf(unbroken);
        await afterwards?.(later);
        let changes = 0;
        for (let folder = copyOf(start); await isStopped(() => run(folder), changes, fault); folder = copyOf(start)) {
          requireAllKept(folder);
          if (afterwards) {
            const other = copyOf(folder);
            await afterwards(other);
            expect(stateOf(other), `stopped at change ${changes}`).toEqual(stateOf(later));
            rmSync(other, { recursive: true });
          }
          await run(folder);
          expect(stateOf(folder), `stopped at change ${changes}`).toEqual(stateOf(unbroken));
          rmSync(folder, { recursive: true });
          changes += 1;
        }
        expect(changes).toBeGreaterThan(3);
      });
      const seed = fc.readConfigureGlobal().seed + fault.charCodeAt(0);
      await fc.assert(property, { seed, numRuns: Number(process.env.KILL_RUNS ?? 1), endOnFailure: true });
    },
  );

  it("gets past a file that is busy at every first try of a rename", async () => {
    const { start, run, unbroken } = await arrange([places.slice(0, 3), taken]);
    let renames = 0;
    disk.refuses = (name) => (name === "renameSync" && renames++ % 2 === 0 ? "EPERM" : undefined);
    await run(start).finally(() => {
      disk.refuses = () => undefined;
    });
    expect(renames).toBeGreaterThan(0);
    expect(stateOf(start)).toEqual(stateOf(unbroken));
  });
});

describe.each(["package", "prices", "embeds"])("%s", (name) => {
  it("puts the earlier output back when any rename fails for good", async () => {
    const { prepare, taken = [] } = COMMANDS[name];
    const start = scratch();
    const run = await prepare(start);
    writeFiles(start, Object.fromEntries([...taken, "A/logo.psd"].map((path) => [path, "mine"])));
    const outputOf = (folder) => ({ ...filesOf(snapshot(folder)), ".addonsmith-files.json": "" });
    const isRecord = (path) => /\.addonsmith-\w+\.json$/.test(path);
    let failures = 0;
    for (; ; failures++) {
      const folder = copyOf(start);
      let renames = 0;
      disk.refuses = (call, [, to]) =>
        call === "renameSync" && !isRecord(to) && renames++ === failures ? "EIO" : undefined;
      const error = await run(folder).then(
        () => undefined,
        (fault) => fault,
      );
      disk.refuses = () => undefined;
      if (!error) break;
      expect(error.message).toBe("the disk reported an error");
      expect(outputOf(folder), `rename ${failures}`).toEqual(outputOf(start));
    }
    expect(failures).toBeGreaterThan(1);
  });
});
