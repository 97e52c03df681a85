import { describe, expect, it } from "vitest";
import { checkTree } from "../../src/check/check.js";
import { checkAddon } from "../../src/index.js";
import { TreeFile } from "../../src/tree/tree.js";
import { brief, build, failure, findingsIn, library, script, toc, ui } from "../support/addon.js";
import { fileUrl, gitRepo } from "../support/repos.js";

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, ""]));
/** In memory, since not every disk can hold these names. */
const findingsFor = (...paths) =>
  checkTree(new Map([["A/A.toc", TreeFile.of(toc())], ...paths.map((path) => [`A/${path}`, TreeFile.of("")])]));

describe("one cause is one finding", () => {
  const twoGames = (...lines) => ({
    "A.toc": toc(...lines),
    "A_Mists.toc": ["## Interface: 50504", ...lines].join("\n"),
    "a.lua": "",
  });

  it("for a repeated line that several TOCs reach", async () => {
    expect(await findingsIn({ ...twoGames("a.xml"), "a.xml": ui(script("a.lua"), script("a.lua")) })).toMatchObject([
      { message: "a.lua is loaded twice: by a.xml:2, and by a.xml:3", flavours: ["retail", "mists"] },
    ]);
  });

  it("for a line that repeats what each TOC loads", async () => {
    expect(await findingsIn({ ...twoGames("a.lua", "a.xml"), "a.xml": ui(script("a.lua")) })).toMatchObject([
      { code: "duplicate-load", flavours: ["retail", "mists"] },
    ]);
  });

  it("for an Interface line of placeholders", async () => {
    const root = gitRepo({ "A.toc": "## Interface: @toc-retail@, @toc-mists@, @toc-cata@" });
    expect((await checkAddon(root)).findings).toMatchObject([
      { message: expect.stringContaining("like 2 more"), fix: expect.stringContaining("fills it in") },
    ]);
  });

  it("for an absent folder, less the lines that are silenced", async () => {
    const source = toc(
      "# addonsmith-ignore: file-missing",
      "ui\\a.lua",
      "ui\\b.lua",
      "UI\\deep\\c.lua",
      "d.lua",
      "e.lua",
    );
    const findings = await findingsIn({ "A.toc": source });
    expect(brief(findings)).toEqual(["file-missing A.toc:5", "file-missing A.toc:7", "file-missing A.toc:8"]);
    expect(findings[0]).toMatchObject({
      related: [{ file: "A.toc", line: 6 }],
      fix: expect.stringContaining("no folder ui"),
    });
  });

  it("for a line with a locale variable", async () => {
    expect(await findingsIn({ "A.toc": toc("L\\[TextLocale].lua") })).toMatchObject([
      { message: "L\\[TextLocale].lua does not exist" },
    ]);
  });
});

it("a file that an external lacks is blamed on the external, and is not to be pruned", async () => {
  const external = gitRepo({ "lib.xml": ui(script("gone.lua")), "LibX.lua": "" });
  const failed = (line) =>
    failure(gitRepo({ "A.toc": toc(line), ".pkgmeta": `externals:\n  Libs/LibX: ${fileUrl(external)}` }));
  for (const line of ["Libs\\LibX\\embed.xml", "Libs\\LibX\\lib.xml"]) {
    const [{ fix }] = (await failed(line)).findings;
    expect(fix).toMatch(/^The external Libs\/LibX has no such file: /);
    expect(fix).not.toContain("--prune");
  }
  expect((await failed("Libs\\LibX\\LibY.lua")).findings[0].fix).toContain("Did you mean Libs/LibX/LibX.lua?");
  expect((await failed("gone.lua")).findings[0].fix).toContain("--prune");
});

describe("lua-unused", () => {
  it("passes over what a debug block loads", async () => {
    const files = {
      "A.toc": toc("#@debug@", "a.lua", "dev.xml", "#@end-debug@", "main.xml"),
      "dev.xml": ui(script("b.lua")),
      "main.xml": ui("<!--@debug@-->", script("c.lua"), "<!--@end-debug@-->"),
      ...empty("a.lua", "b.lua", "c.lua", "d.lua"),
    };
    expect(brief((await build(files)).findings)).toEqual(["lua-unused d.lua:1"]);
  });

  it.each(["---@meta", "\uFEFF--- @meta _\r\n", "-- Types\n---@meta"])("passes over a file with %j", async (text) => {
    expect(await findingsIn({ "A.toc": toc(), "types.lua": text })).toEqual([]);
  });

  it("passes over spare files in a libs zip, but not in a library's own checkout", async () => {
    const own = { "M.toc": toc("## Dependencies: LibStub", "M.lua"), "M.lua": library("M"), "tests/t.lua": "" };
    const { zips } = await build(
      {
        ".pkgmeta": "addonsmith:\n  libs:\n    - Libs/M\n    - Libs/N",
        "A.toc": toc("Libs\\M\\M.lua", "Libs\\N\\N.lua"),
        ...Object.fromEntries(Object.entries(own).map(([path, text]) => [`Libs/M/${path}`, text])),
        ...empty("Libs/N/N.lua", "Libs/N/spare.lua"),
      },
      { variants: ["libs"] },
    );
    expect(await checkAddon(zips[0].path)).toMatchObject({ addons: ["M", "N"], findings: [] });
    expect(brief((await build(own)).findings)).toEqual(["lua-unused tests/t.lua:1"]);
  });

  it("is a finding of its own for a large folder, with the line for ignore", async () => {
    const many = Array.from({ length: 12 }, (_, index) => `Dev Tools/${index % 3}/${index}.lua`);
    const files = { "A.toc": toc(), ...empty("a.lua", "b.lua", "c.lua", "d.lua", ...many) };
    const [folder, rest] = (await checkAddon(gitRepo(files))).findings;
    expect(folder).toMatchObject({
      file: "Dev Tools",
      isFolder: true,
      message: expect.stringContaining("12 Lua files"),
    });
    expect(rest.message).toContain("or 3 more");
    const ignoring = gitRepo({ ...files, ".pkgmeta": `ignore:\n  ${folder.fix.split(": ").at(-1)}` });
    expect((await checkAddon(ignoring)).findings).toEqual([rest]);
  });

  it("is not summed up across the addons of a folder", async () => {
    const files = ["A", "B"].flatMap((name) => [`${name}/${name}.toc`, `${name}/a.lua`, `${name}/b.lua`]);
    const tree = new Map(files.map((path) => [path, TreeFile.of(path.endsWith(".toc") ? toc() : "")]));
    expect(await checkTree(tree)).toHaveLength(4);
    expect(await checkTree(tree, { sources: () => tree })).toHaveLength(1);
  });

  it("is summed up past three", async () => {
    const three = { "A.toc": toc(), ...empty("a.lua", "b.lua", "old/c.lua", "old/d.lua") };
    expect(await findingsIn({ ...three, "e.lua": "-- addonsmith-ignore: lua-unused" })).toHaveLength(3);
    const [finding, ...others] = await findingsIn({ ...three, "e.lua": "" });
    expect(others).toEqual([]);
    expect(finding.message).toBe("nothing loads this file or 4 more that are shipped, such as old/, b.lua, e.lua");
    expect([finding, ...finding.related].map(({ file }) => file).sort()).toEqual([
      "a.lua",
      "b.lua",
      "e.lua",
      "old/c.lua",
      "old/d.lua",
    ]);
  });
});

describe("names", () => {
  it("of files may not differ only in case", async () => {
    expect(brief(await findingsFor("A.tga", "a.tga"))).toEqual(["case-collision A/a.tga:1"]);
  });

  it("of folders may not differ only in case", async () => {
    expect(await findingsFor("Libs/x/a.txt", "libs/x/b.txt")).toMatchObject([
      { code: "folder-case", severity: "warning", file: "A/libs", isFolder: true },
    ]);
  });

  it.each([
    ["aux.txt", "aux.txt"],
    ["x/COM1.tar.gz", "x/COM1.tar.gz"],
    ["con/x.txt", "con"],
    ["a?b.txt", "a?b.txt"],
    ["a\tb.txt", "a\tb.txt"],
    ["end./x.txt", "end."],
    ["end /x.txt", "end "],
  ])("such as %j do not unpack on Windows", async (path, file) => {
    expect(await findingsFor(path)).toMatchObject([{ code: "windows-name", file: `A/${file}` }]);
  });

  it("that only look like those do", async () => {
    expect(await findingsFor("aux-addon.txt", "console/com10.txt", "é [1] 😀.txt")).toEqual([]);
  });
});
