import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { checkAddon } from "../../src/index.js";
import { parsePkgmeta } from "../../src/project/pkgmeta/pkgmeta.js";
import { build, failure, library, toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { fileUrl, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";

const optionalDeps = (files) => /## OptionalDeps: (.*)/.exec(files["A/A.toc"])?.[1];

describe("an external beside the package", () => {
  const suite = () => gitRepo({ "LibQ/q.lua": "-- q\n", "LibR/r.lua": "", "Extra/Extra.toc": toc(), "README.txt": "" });
  const addon = (folder, ...moves) =>
    scratch({
      "A/A.toc": toc("Libs\\LibQ\\q.lua"),
      "A/.pkgmeta": `externals:\n  ${folder}: ${fileUrl(suite())}\nmove-folders:\n  ${moves.join("\n  ")}\n`,
    });

  it.each(["../Suite", "..\\Suite", "./../Suite/"])("at %s gives only what is moved in", async (folder) => {
    const top = addon(folder, "Suite/LibQ: A/Libs/LibQ", "Suite/Extra: Extra");
    const { full, releaseDir, findings } = await build(join(top, "A"));
    expect([Object.keys(full), findings]).toEqual([["A/A.toc", "A/Libs/LibQ/q.lua", "Extra/Extra.toc"], []]);
    expect(readdirSync(releaseDir).filter((name) => !name.startsWith("."))).toEqual(["A", "A-1.0.zip", "Extra"]);
    expect(readdirSync(top)).toEqual(["A"]);
  });

  it("can have files ignored", async () => {
    const root = join(addon("../Suite", "Suite: A/Libs\nignore:", "- ../Suite/LibR", "- ../Suite/Extra"), "A");
    const { full, warnings } = await build(root);
    expect([Object.keys(full), warnings]).toEqual([["A/A.toc", "A/Libs/LibQ/q.lua", "A/Libs/README.txt"], []]);
  });

  it("counts as a library where it was moved to, fetched or not", async () => {
    const root = join(addon("../Suite", "Suite/LibQ: A/Libs/LibQ"), "A");
    expect((await checkAddon(root)).findings).toEqual([]);
    for (const skipExternals of [true, false]) {
      const { nolib } = await build(root, { variants: ["nolib"], skipExternals });
      expect([Object.keys(nolib), optionalDeps(nolib)]).toEqual([["A/A.toc"], "LibQ"]);
    }
  });

  it.each(["..", "../..", "../../Suite", "../Suite/../../x"])("cannot be at %s", async (folder) => {
    const error = await failure({ "A.toc": toc(), ".pkgmeta": `externals:\n  ${folder}: ./x\n` });
    expect([error.message, error.line]).toEqual([expect.stringContaining("must be a path inside"), 2]);
  });
});

describe("a key with a URL under an external", () => {
  const read = async (text) => {
    const { externals, warnings } = await parsePkgmeta(`externals:\n${text}\n`, ".pkgmeta");
    return [externals.map(({ folder }) => folder), warnings.map(({ message }) => message)];
  };

  it.each([
    ["homepage", "  Libs/L:\n    url: ./l\n    homepage: https://a.invalid/l"],
    ["Mirror", "  Libs/L:\n    url: ./l\n    Mirror: git@a.invalid:o/l.git"],
    ["source-url", "  Libs/L:\n    source-url: https://a.invalid/l\n    url: ./l"],
    ["docs", "  Libs/L: ./l\n    docs: https://a.invalid/l"],
  ])("is unknown: %s", async (key, text) => {
    expect(await read(text)).toEqual([["Libs/L"], [`unknown key "${key}" in an external`]]);
  });

  it.each(["Libs/M", "LibStub", "AceDB-3.0"])("is the next external, indented too far: %s", async (key) => {
    expect(await read(`  Libs/L:\n    url: ./l\n    ${key}: ./m`)).toEqual([["Libs/L", key], []]);
  });
});

describe("the parts of a suite", () => {
  const CURSE = "https://repos.wowace.com/wow";
  const addon = (externals) =>
    scratch({
      "A.toc": toc(...Object.keys(externals).map((name) => `Libs\\${name}\\${name}.lua`)),
      ".pkgmeta": `externals:\n${Object.entries(externals)
        .map(([name, url]) => `  Libs/${name}: ${url}\n`)
        .join("")}`,
    });

  it.each([
    [{ "AceDB-3.0": `${CURSE}/ace3/trunk/AceDB-3.0`, LibStub: `${CURSE}/ace3/tags/r1/LibStub` }, "Ace3"],
    [{ "CallbackHandler-1.0": "https://github.com/WoWUIDev/Ace3/CallbackHandler-1.0" }, "Ace3"],
    [{ "AceGUI-3.0": "https://a.invalid/mirror" }, "Ace3"],
    [{ "AceOO-2.0": "svn://svn.wowace.com/wow/ace2/mainline/trunk/AceOO-2.0" }, "Ace2"],
    [{ LibX: `${CURSE}/libq-1-0/trunk/LibX`, "LibQ-1.0": `${CURSE}/libq-1-0/trunk/LibQ-1.0` }, "LibQ-1.0"],
    [{ "CallbackHandler-1.0": `${CURSE}/callbackhandler/trunk/CallbackHandler-1.0` }, "CallbackHandler-1.0"],
    [{ "AceGUI-3.0-Widgets": `${CURSE}/ace-gui-3-0-widgets/trunk/AceGUI-3.0-Widgets` }, "AceGUI-3.0-Widgets"],
  ])("%j are installed as %s", async (externals, expected) => {
    const cwd = addon(externals);
    const { nolib } = await build(cwd, { variants: ["nolib"], skipExternals: true });
    expect(optionalDeps(nolib)).toBe(expected);
  });

  it("are named so in the advice", async () => {
    const cwd = addon({ "AceDB-3.0": `${CURSE}/ace3/trunk/AceDB-3.0`, "AceGUI-3.0": `${CURSE}/ace3/trunk/AceGUI-3.0` });
    expect((await addonsmith(["-d", "-s"], { cwd })).stdout).toContain("Players must install: Ace3\n");
  });

  it("are known by their repository's TOC, and keep their own names too beside a libs zip", async () => {
    const suite = gitRepo({ "Suite.toc": toc("LibQ\\LibQ.lua"), "LibQ/LibQ.lua": library("LibQ") });
    const root = addon({ LibQ: `\n    url: ${fileUrl(suite)}\n    path: LibQ` });
    expect(optionalDeps((await build(root, { variants: ["nolib"] })).nolib)).toBe("Suite");
    expect(optionalDeps((await build(root, { variants: ["nolib", "libs"] })).nolib)).toBe("Suite, LibQ");
  });
});
