// Faults that addon authors have reported, each named by its repository and number.
import { existsSync, readdirSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parseUiXml } from "../../src/addon/xml.js";
import { loadOrder } from "../../src/index.js";
import { readZip } from "../../src/tree/zip-read.js";
import { brief, build, failure, include, library, script, toc, ui } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { commit, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";

const tocFor = (number, ...lines) => [`## Interface: ${number}`, "## Version: 1", ...lines, ""].join("\n");

it("packager 189: _Classic serves every classic game that has no TOC of its own", async () => {
  const { zips } = await build({ "A.toc": toc(), "A_Vanilla.toc": tocFor(11509), "A_Classic.toc": tocFor(50504) });
  expect((await loadOrder(zips[0].path)).map(({ flavour, toc }) => [flavour, toc])).toEqual([
    ["retail", "A/A.toc"],
    ["classic", "A/A_Vanilla.toc"],
    ["mists", "A/A_Classic.toc"],
  ]);
});

it("packager 198: a Wrath TOC may have Titan's number", async () => {
  expect((await build({ "A_Wrath.toc": tocFor(38000) })).zips[0].flavours).toEqual(["titan"]);
});

it("packager 202: Forever is its own game, in the Mainline family", async () => {
  const { zips } = await build({ "A_Camelot.toc": tocFor(16001, "[Family].lua"), "Mainline.lua": "" });
  expect(await loadOrder(zips[0].path)).toMatchObject([
    { flavour: "forever", files: [{ path: "A/Mainline.lua", status: "found" }] },
  ]);
});

it("packager 201: a TOC splits without a base Interface line", async () => {
  const source = "## Interface-Classic: 11509\n## Interface-TBC: 20506\n";
  expect((await build({ "A.toc": source }, { splitToc: true, projectVersion: "1" })).full).toEqual({
    "A/A_TBC.toc": "## Interface: 20506\n",
    "A/A_Vanilla.toc": "## Interface: 11509\n",
  });
});

it("packager 116: a library's own TOC is not checked", async () => {
  const files = { "A.toc": toc(), "Libs/LibStub/LibStub.toc": "## Interface: old\ngone.lua" };
  expect((await build(files, { game: "retail" })).findings).toEqual([]);
});

it("AdvancedInterfaceOptions 136: a leading comment is warned of, and never written", async () => {
  expect(brief((await build({ "A.toc": `# note\n${toc()}` })).findings)).toEqual(["toc-line-misread A.toc:1"]);
  const files = { "A.toc": toc("Libs\\X\\X.lua"), "Libs/X/X.lua": `if LibStub then ${library("X")} end` };
  const { nolib, libs } = await build(files, { variants: ["nolib", "libs"], merge: "function" });
  for (const text of [nolib["A/A.toc"], libs["X/X.toc"]]) expect(text).toMatch(/^## Interface/);
});

it("Scrap 25: a listed file that is not shipped fails the build, or is pruned", async () => {
  const files = { "A.toc": toc("Tests.lua"), "Tests.lua": "", ".pkgmeta": "ignore:\n  - Tests.lua" };
  expect(brief((await failure(files)).findings)).toEqual(["file-excluded A.toc:3"]);
  expect((await build(files, { prune: true })).full).toEqual({ "A/A.toc": toc() });
});

it("XLoot 76: an absent library fails a full build, and is dropped from nolib", async () => {
  const files = { "A.toc": toc("Libs\\embeds.xml"), "Libs/embeds.xml": ui(include("X\\X.xml")) };
  expect(brief((await failure(files)).findings)).toEqual(["file-missing Libs/embeds.xml:2"]);
  expect((await build(files, { variants: ["nolib"] })).nolib).toEqual({ "A/A.toc": toc("## OptionalDeps: X") });
});

it("kuinameplates2 764: an ignored library is reported for the game that loads it", async () => {
  const { findings } = await failure({
    ".pkgmeta": "ignore:\n  - lib/X",
    "A.toc": toc(),
    "A_Mists.toc": tocFor(50504, "lib\\embeds.xml"),
    "lib/embeds.xml": ui(script("X\\X.lua")),
    "lib/X/X.lua": "",
  });
  expect(findings).toMatchObject([
    { code: "file-excluded", flavours: ["mists"], message: expect.stringContaining('"lib/X"') },
  ]);
});

it("packager 158: a library file that cannot be copied leaves no zip", async () => {
  const cwd = scratch({ "A.toc": toc(), "Libs/X/art.tga": "" });
  // No permission stops root, but the size limit stops everyone.
  truncateSync(join(cwd, "Libs/X/art.tga"), 2 ** 30);
  const { status, stderr } = await addonsmith(["--no-check"], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringContaining("Libs/X/art.tga: error")]);
  expect(existsSync(join(cwd, ".release")) ? readdirSync(join(cwd, ".release")) : []).toEqual([]);
});

it("BagSync 40: an empty submodule is named", async () => {
  const source = gitRepo({ "A.toc": toc("libs\\X\\X.lua") });
  git(source, "-c", "protocol.file.allow=always", "submodule", "--quiet", "add", gitRepo({ "X.lua": "" }), "libs/X");
  commit(source, {});
  const clone = scratch();
  git(clone, "clone", "--quiet", source, ".");
  expect((await failure(clone)).findings).toMatchObject([
    { fix: expect.stringContaining("submodule libs/X is empty") },
  ]);
  expect(Object.keys((await build(source)).full)).toContain("A/libs/X/X.lua");
});

it("packager 172: a moved options addon is in the zip", async () => {
  const files = {
    ".pkgmeta": "move-folders:\n  A/A_Options: A_Options",
    "A.toc": toc(),
    "A_Options/A_Options.toc": toc(),
  };
  expect(Object.keys((await build(files)).full)).toEqual(["A/A.toc", "A_Options/A_Options.toc"]);
});

it("packager 144: a zip with no TOC is refused, even unchecked", async () => {
  const ignored = gitRepo({ "A.toc": toc(), ".pkgmeta": "ignore:\n  - '*'" });
  expect((await failure(ignored, { check: false })).message).toContain("without a TOC");
  const untracked = gitRepo({ "A.toc": toc(), ".gitignore": "*.toc" });
  expect((await failure(untracked, { check: false })).message).toContain("not under version control");
});

it("gearmenu 16: Bindings.xml ships, and is not called unused", async () => {
  const { full, findings } = await build({ "A.toc": toc(), "Bindings.xml": "<Bindings/>" });
  expect([Object.keys(full), findings]).toEqual([["A/A.toc", "A/Bindings.xml"], []]);
});

it("WDM-addons 7: entry names have forward slashes, though the settings have backslashes", async () => {
  const { zips } = await build({ ".pkgmeta": "move-folders:\n  A\\x: A\\y\\z", "A.toc": toc(), "x/a.txt": "" });
  const { files, oddEntries } = await readZip(zips[0].path);
  expect([[...files.keys()], oddEntries]).toEqual([["A/A.toc", "A/y/z/a.txt"], []]);
});

it("TwintopInsanityBar 208: the top folder is the addon's name, whatever the checkout is called", async () => {
  const link = join(scratch(), "some checkout");
  symlinkSync(scratch({ "A.toc": toc() }), link, "junction");
  expect(Object.keys((await build(link)).full)).toEqual(["A/A.toc"]);
});

it("CopyPasta2 3: the version is replaced, or the build fails", async () => {
  const files = { "A.toc": "## Interface: 120105\n## Version: @project-version@" };
  expect((await build(gitRepo(files, { tag: "v3" }))).full["A/A.toc"]).toContain("## Version: v3");
  expect((await failure(files)).fix).toContain("--project-version");
});

it("Details 986: a file listed twice is reported with both lines", async () => {
  const { findings } = await build({
    "A.toc": toc("a.lua"),
    "A_TBC.toc": tocFor(20506, "a.lua", "A.lua"),
    "a.lua": "",
  });
  expect(findings).toMatchObject([
    { code: "duplicate-load", flavours: ["bcc"], message: expect.stringMatching(/A_TBC.toc:3.*A_TBC.toc:4/) },
  ]);
});

it("KeystonePolaris 29: a library that is used before it loads is warned of", async () => {
  const files = {
    "A.toc": toc("## Dependencies: LibStub", "widget.lua", "M.lua"),
    "widget.lua": '\nlocal M = LibStub("M")',
    "M.lua": library("M"),
  };
  expect(brief((await build(files)).findings)).toEqual(["library-order widget.lua:2"]);
});

it("packager 109: an external keeps its no-lib-strip blocks only as an addon of its own", async () => {
  const external = gitRepo({
    "X.toc": toc("#@no-lib-strip@", "lib.xml", "#@end-no-lib-strip@"),
    "lib.xml": ui("<!--@no-lib-strip@-->", script("inner.lua"), "<!--@end-no-lib-strip@-->"),
    "inner.lua": "",
  });
  const url = fileUrl(external);
  const { full } = await build({
    "A.toc": toc(),
    ".pkgmeta": `externals:\n  Libs/X: ${url}\n  X: ${url}\nmove-folders:\n  A/X: X`,
  });
  expect(parseUiXml(full["A/Libs/X/lib.xml"]).loads).toHaveLength(0);
  expect(parseUiXml(full["X/lib.xml"]).loads).toHaveLength(1);
  expect(full["X/X.toc"]).toContain("lib.xml");
});

it("arkinventory 688: a nolib build says what to install, and loads after it", async () => {
  const cwd = scratch({
    "A.toc": toc("Libs\\LibDataBroker-1.1\\LDB.lua", "a.lua"),
    "Libs/LibDataBroker-1.1/LDB.lua": library("LibDataBroker-1.1"),
    "a.lua": 'LibStub("LibDataBroker-1.1")',
  });
  expect((await addonsmith(["-s"], { cwd })).stdout).toContain("Players must install: LibDataBroker-1.1");
  expect((await build(cwd, { variants: ["nolib"] })).nolib["A/A.toc"]).toContain("## OptionalDeps: LibDataBroker-1.1");
});

it("packager 61: nested XML blocks leave well-formed XML", async () => {
  const nested = [
    "<!--@no-lib-strip@-->",
    script("x.lua"),
    "<!--@retail@-->",
    script("y.lua"),
    "<!--@end-retail@-->",
    "<!--@end-no-lib-strip@-->",
  ];
  const files = {
    "A.toc": tocFor(11509, "a.xml"),
    "a.xml": ui(...nested, script("a.lua")),
    "a.lua": "",
    "x.lua": "",
    "y.lua": "",
  };
  const { fault, loads } = parseUiXml((await build(files, { variants: ["nolib"] })).nolib["A/a.xml"]);
  expect([fault, loads.map(({ file }) => file.value)]).toEqual([undefined, ["a.lua"]]);
});

it("Broker_Everything 1: a misspelt end marker is an error", async () => {
  const files = {
    "A.toc": toc("a.xml"),
    "a.xml": ui("<!--@do-not-package@-->", "<!--@end-do-not-pakage@-->", "<Frame/>"),
  };
  expect(brief((await failure(files, { check: false })).findings)).toEqual(["block-misspelt a.xml:3"]);
});

// The speed itself is measured in bench/.
it("Questie 6688: a large addon builds offline, with no more git processes than a small one", async () => {
  const processesFor = async (size) => {
    const names = Array.from({ length: size }, (_, index) => `${index}.lua`);
    const cwd = gitRepo({
      "A.toc": toc(...names),
      ...Object.fromEntries(names.map((name) => [name, "--@project-hash@"])),
    });
    const traces = scratch();
    expect((await addonsmith(["--offline"], { cwd, env: { GIT_TRACE2_EVENT: traces } })).status).toBe(0);
    return readdirSync(traces).length;
  };
  expect(await processesFor(500)).toBe(await processesFor(1));
});
