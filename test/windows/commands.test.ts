import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { toc } from "../support/addon.js";
import { addonsmith, bin, projectRoot } from "../support/cli.js";
import { GAME_SOURCES } from "../support/game-sources.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { IDS, startSites } from "../support/sites.js";
import { addonsmithOnWindows, needsWine, startWindowsNode, windowsPath } from "../support/wine.js";

const VERSION = ["--project-version", "1.0"];
const ENV = { SOURCE_DATE_EPOCH: "1704164645" };

/** Copies of the fixtures beside the given files, in a folder with a name such as Windows users have. */
function workspace(files = {}) {
  const folder = join(scratch(), "Program Files (x86) ü");
  for (const name of ["Coinpurse", "docs"]) {
    const filter = (path) => !path.endsWith(".release");
    cpSync(join(projectRoot, "fixtures", name), join(folder, name), { recursive: true, filter });
  }
  return writeFiles(folder, files);
}

/** Every file's bytes, less the records that hold times. */
function contentsOf(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(
    paths.map((path) => [
      path,
      /\.addonsmith[\w/-]*\.json$/.test(path) ? "" : readFileSync(join(folder, path), "latin1"),
    ]),
  );
}

/** Runs the command lines in turn on both systems, which must say and write the same. Gives Windows' results. */
async function onBoth(commandLines, { files = {}, env = {}, input = "" } = {}) {
  const [linux, windows] = [workspace(files), workspace(files)];
  const results = [];
  for (const args of commandLines) {
    const options = (cwd) => ({ cwd, env: { ...ENV, ...env }, input });
    const withBackslashes = args.map((word) => word.replaceAll("/", "\\"));
    const [expected, actual] = await Promise.all([
      addonsmith(args, options(linux)),
      addonsmithOnWindows(withBackslashes, options(windows)),
    ]);
    const plain = ({ status, stdout, stderr }) => `${status}\n${stdout}\n${stderr}`.replaceAll("\\", "/");
    expect(plain(actual)).toBe(plain(expected));
    expect(contentsOf(windows)).toEqual(contentsOf(linux));
    results.push(actual);
  }
  return { results, statuses: results.map(({ status }) => status), files: contentsOf(windows) };
}

describe(...needsWine("on Windows"), () => {
  it("package writes the same zips, also over an earlier build", async () => {
    const build = ["-d", "-t", "Coinpurse", ...VERSION];
    const { statuses, files } = await onBoth([build, [...build, "--variants", "full,nolib,libs", "--merge"]]);
    expect(statuses).toEqual([0, 0]);
    expect(Object.keys(files).filter((path) => path.endsWith(".zip"))).toHaveLength(3);
  });

  it("check reads a checkout and a zip, and finds a fault", async () => {
    const { statuses, results } = await onBoth(
      [
        ["-d", "-t", "Coinpurse", ...VERSION],
        ["check", "Coinpurse/.release/Coinpurse-1.0.zip"],
        ["check", "A"],
      ],
      { files: { "A/A.toc": toc("Sub\\Größe.lua", "Gone.lua"), "A/Sub/Größe.lua": "\nif then" } },
    );
    expect(statuses).toEqual([0, 0, 1]);
    expect(results[2].stdout + results[2].stderr).toMatch(/Sub.Größe\.lua:2/);
  });

  it("files gives the load order", async () => {
    const { results } = await onBoth([["files", "Coinpurse", "-g", "classic"]]);
    expect(results[0].stdout).toMatch(/LibStub\.lua.*Core\.lua/s);
  });

  it("embeds moves the libraries' lines", async () => {
    const files = { "A/A.toc": toc("Libs\\L\\L.lua", "a.lua"), "A/Libs/L/L.lua": "", "A/a.lua": "" };
    const written = (await onBoth([["embeds", "A", "--write"]], { files })).files;
    expect(written["A/embeds.xml"]).toContain("Libs\\L\\L.lua");
  });

  it("init starts an addon that passes the check", async () => {
    const env = { GIT_CONFIG_GLOBAL: "" };
    expect(
      (
        await onBoth(
          [
            ["init", "New/My Addon"],
            ["check", "New/My Addon"],
          ],
          { env },
        )
      ).statuses,
    ).toEqual([0, 0]);
  });

  it("optimize merges and restores, and trace finds the source", async () => {
    const files = {
      "AddOns/A/A.toc": toc("a.lua", "b.lua"),
      "AddOns/A/a.lua": "x = 1\n",
      "AddOns/A/b.lua": "y = 2\n",
    };
    const optimize = ["optimize", "AddOns", "--merge", "do", "--write"];
    const written = Object.entries((await onBoth([optimize], { files })).files);
    const [merged, text] = written.find(([path]) => /A\/merged-\w+\.lua/.test(path));
    const input = `Interface/${merged}:${text.split("\n").findIndex((line) => line.includes("y = 2")) + 1}: oops`;
    const after = await onBoth([optimize, ["trace", "--from", "AddOns"], ["optimize", "AddOns", "--restore"]], {
      files,
      input,
    });
    expect(after.results[1].stdout).toContain("b.lua:1: oops");
    expect(after.files).toEqual(contentsOf(workspace(files)));
  });

  it("prices writes a library", async () => {
    const files = { "items.csv": "id,price\r\n25,7\r\n6948,1200\r\n" };
    const { statuses } = await onBoth([["prices", "items.csv", "-o", "Libs/P-1.0/P-1.0.lua", "--toc"]], { files });
    expect(statuses).toEqual([0]);
  });

  it("docs writes pages, and runs the examples", async () => {
    const { statuses } = await onBoth([
      ["docs", "docs/Fleet", "--format", "html", "-o", "out/site"],
      ["docs", "docs/LibHotkey", "--test"],
    ]);
    expect(statuses).toEqual([0, 0]);
  });

  it("interface updates a TOC", async () => {
    const { env } = await startSites();
    const files = { "A/A.toc": "## Interface: 110000\r\n## Title: A\r\n" };
    const written = (await onBoth([["interface", "A", "--write"]], { files, env })).files;
    expect(written["A/A.toc"]).toBe("## Interface: 120105\r\n## Title: A\r\n");
  });

  it("game-data reads local sources, and check uses the result", async () => {
    const cwd = scratch({ ...GAME_SOURCES, "A/A.toc": toc("a.lua"), "A/a.lua": "Boil()" });
    const options = { cwd, env: { ADDONSMITH_CACHE: windowsPath(scratch()) } };
    const sources = ["--api", windowsPath(join(cwd, "api")), "--ui", "retail=.\\ui"];
    expect(await addonsmithOnWindows(["game-data", ...sources], options)).toMatchObject({ status: 0 });
    const { stdout, stderr } = await addonsmithOnWindows(["check", "A"], options);
    expect(stdout + stderr).toMatch(/A.a\.lua:1: error: .*Boil/);
  });

  it("publish uploads a build", async () => {
    const sites = await startSites();
    const cwd = scratch({ "A.toc": toc(`## X-Curse-Project-ID: ${IDS.curseforge}`, "a.lua"), "a.lua": "" });
    await addonsmithOnWindows(["-d", ...VERSION], { cwd });
    expect(await addonsmithOnWindows(["publish"], { cwd, env: sites.env })).toMatchObject({ status: 0 });
    expect(sites.curseforge.uploads.map(({ zip }) => zip)).toEqual([readFileSync(join(cwd, ".release/A-1.0.zip"))]);
  });

  it("watch installs a saved file", async ({ onTestFinished }) => {
    const cwd = scratch({ "A.toc": toc("Sub\\a.lua"), "Sub/a.lua": "x = 1" });
    const game = join(scratch(), "Interface/AddOns");
    mkdirSync(game, { recursive: true });
    const { child, ended } = startWindowsNode([windowsPath(bin), "watch", "--install", windowsPath(game)], { cwd });
    onTestFinished(async () => {
      child.kill();
      await ended;
    });
    const path = join(game, "A/Sub/a.lua");
    const installed = () => expect.poll(() => existsSync(path) && readFileSync(path, "utf8"), { timeout: 60_000 });
    await installed().toBe("x = 1");
    writeFiles(cwd, { "Sub/a.lua": "x = 22" });
    await installed().toBe("x = 22");
  });
});
