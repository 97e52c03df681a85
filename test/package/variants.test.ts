import { describe, expect, it } from "vitest";
import { checkAddon } from "../../src/index.js";
import { LuaVm } from "../../src/lua/vm.js";
import { build, failure, include, library, sampleAddon, script, toc, ui } from "../support/addon.js";
import { fileUrl, gitRepo } from "../support/repos.js";

const nolib = { variants: ["full", "nolib"] };
const embedded = {
  "A.toc": toc("embeds.xml", "a.lua"),
  "embeds.xml": ui(script("Libs\\LibStub\\LibStub.lua"), include("libs/x-1.0/LIB.xml")),
  "Libs/LibStub/LibStub.lua": "function LibStub:NewLibrary() end",
  "Libs/X-1.0/lib.xml": ui(script("X.lua")),
  "Libs/X-1.0/X.lua": library("X-1.0"),
  "a.lua": "",
};

describe("nolib", () => {
  it("finds the libraries, and drops embeds.xml once it is empty", async () => {
    const result = await build(embedded, nolib);
    expect(result.librariesDetected).toBe(true);
    expect(result.nolib).toEqual({ "A/A.toc": toc("## OptionalDeps: LibStub, X-1.0", "a.lua"), "A/a.lua": "" });
    expect(Object.keys(result.full)).toHaveLength(6);
  });

  it("keeps what keep-libs names", async () => {
    const result = await build({ ...embedded, ".pkgmeta": "addonsmith:\n  keep-libs: [libstub]" }, nolib);
    expect(result.nolib["A/embeds.xml"]).toBe(ui(script("Libs\\LibStub\\LibStub.lua")));
    expect(result.libraries.map(({ name, kept }) => [name, kept])).toEqual([
      ["LibStub", true],
      ["X-1.0", false],
    ]);
  });

  it("keeps a detected library that is loaded outside the author's markers", async () => {
    const marked = ui(
      script("Libs\\LibStub\\LibStub.lua"),
      "<!--@no-lib-strip@-->",
      include("Libs\\X-1.0\\lib.xml"),
      "<!--@end-no-lib-strip@-->",
    );
    const result = await build({ ...embedded, "embeds.xml": marked }, nolib);
    expect(Object.keys(result.nolib).filter((path) => path.includes("Libs"))).toEqual(["A/Libs/LibStub/LibStub.lua"]);
  });

  it("strips externals from moved folders, extending OptionalDeps", async () => {
    const external = gitRepo({ "Y.lua": library("Y") });
    const { nolib: files } = await build({
      ".pkgmeta": `enable-nolib-creation: yes\nexternals:\n  B/My Libs/Y: ${fileUrl(external)}\nmove-folders:\n  A/B: B\n`,
      "A.toc": toc(),
      "B/B.toc": toc("## OptionalDeps: Z,", "My Libs\\Y\\Y.lua"),
    });
    expect(files).toEqual({ "A/A.toc": toc(), "B/B.toc": toc("## OptionalDeps: Z, Y") });
  });

  it("refuses malformed XML that it must edit", async () => {
    const files = {
      ...embedded,
      ".pkgmeta": "addonsmith:\n  libs: [Libs]",
      "embeds.xml": ui(script("Libs\\X-1.0\\X.lua"), "<Oops>"),
    };
    expect(await failure(files, { ...nolib, check: false })).toMatchObject({
      file: expect.stringMatching(/embeds\.xml$/),
      line: 4,
    });
  });
});

describe("libs", () => {
  it("brings a library's own TOC up to date", async () => {
    const files = {
      ...embedded,
      "Libs/X-1.0/X-1.0.toc": "## Interface: 20400\n## Title: Mine\nLibStub\\LibStub.lua\nlib.xml\n",
    };
    const { libs } = await build(files, { variants: ["libs"] });
    expect(libs["X-1.0/X-1.0.toc"]).toBe("## Interface: 120105\n## Title: Mine\n## OptionalDeps: LibStub\nlib.xml\n");
  });

  const needing = (name, ...others) => `${others.map((other) => `LibStub("${other}")\n`).join("")}${library(name)}`;
  const depsIn = (libs) =>
    Object.fromEntries(
      Object.entries(libs)
        .filter(([path]) => /^[^/]+\/[^/]+\.toc$/.test(path))
        .map(([path, text]) => [path.split("/")[0], /OptionalDeps: (.*)/.exec(text)?.[1] ?? ""]),
    );

  it("takes along the committed libraries that an external needs, and no others", async () => {
    const external = gitRepo({ "Icon.lua": `LibStub("Broker-1.1", true)\n${library("Icon")}` });
    const paths = ["LibStub.lua", "Libs/Calls.lua", "Libs/Pack/Broker/b.lua", "Libs/Spare/s.lua", "Libs/Icon/Icon.lua"];
    const result = await build(
      {
        ".pkgmeta": `externals:\n  Libs/Icon: ${fileUrl(external)}`,
        "A.toc": toc(...paths),
        "LibStub.lua": embedded["Libs/LibStub/LibStub.lua"],
        "Libs/Calls.lua": library("Calls"),
        "Libs/Pack/Broker/b.lua": needing("Broker-1.1", "Calls"),
        "Libs/Spare/s.lua": library("Spare"),
      },
      { variants: ["nolib", "libs"] },
    );
    expect(depsIn(result.libs)).toEqual({
      Icon: "LibStub, Broker",
      Broker: "LibStub, Calls",
      Calls: "LibStub",
      LibStub: "",
    });
    expect(Object.keys(result.nolib)).toContain("A/Libs/Pack/Broker/b.lua");
  });

  it("gives a nested library an addon of its own if another loads between it and its host", async () => {
    const { libs } = await build(
      {
        ".pkgmeta": "addonsmith:\n  libs: [Libs]",
        "A.toc": toc("Libs/Host/Inner/i.lua", "Libs/Middle/m.lua", "Libs/Host/h.lua"),
        "Libs/Host/Inner/i.lua": library("Inner"),
        "Libs/Middle/m.lua": needing("Middle", "Inner"),
        "Libs/Host/h.lua": needing("Host", "Middle"),
      },
      { variants: ["libs"], check: false },
    );
    expect(depsIn(libs)).toEqual({ Host: "Middle", Middle: "Inner", Inner: "" });
  });

  it("finds a supplier in another addon of the package, and makes no cycle", async () => {
    const { libs } = await build(
      {
        ".pkgmeta": "package-as: Z\nmove-folders:\n  Z/A: A\naddonsmith:\n  libs: [Libs, A/Libs]",
        "Z.toc": toc("Libs/P/p.lua", "Libs/Q/q.lua", "Libs/P/late.lua"),
        "Libs/P/late.lua": "",
        "Libs/P/p.lua": `function later() ${needing("P", "Q", "R")} end`,
        "Libs/Q/q.lua": needing("Q", "P"),
        "A/A.toc": toc("## Dependencies: Z", "Libs/R/r.lua"),
        "A/Libs/R/r.lua": needing("R", "Q"),
      },
      { variants: ["libs"], check: false },
    );
    expect(depsIn(libs)).toEqual({ P: "", Q: "P", R: "Q" });
  });

  it.each([{}, { ".pkgmeta": "externals:\n  Libs/X: https://example.invalid/x" }])(
    "is skipped with a warning when it would be empty: %j",
    async (settings) => {
      const options = { variants: ["full", "nolib", "libs"], skipExternals: true };
      const { zips, warnings } = await build({ "A.toc": toc(), ...settings }, options);
      expect(zips.map(({ variant }) => variant)).toEqual(["full", "nolib"]);
      expect(warnings).toMatchObject([{ message: expect.stringContaining("no libs zip") }]);
    },
  );

  it("refuses to be empty when it is the only variant", async () => {
    expect((await failure({ "A.toc": toc() }, { variants: ["libs"] })).message).toContain("empty");
  });
});

describe("the sample addon", () => {
  const CLIENT = `
    output, money, SlashCmdList, onEvent = {}, 0, {}, nil
    function print(...) output[#output + 1] = table.concat({ ... }, " ") end
    function GetLocale() return "deDE" end
    function GetMoney() return money end
    function CreateFrame() return { RegisterEvent = function() end, SetScript = function(_, _, f) onEvent = f end } end
    tables = setmetatable({}, { __index = function(self, name) self[name] = {} return self[name] end })`;

  /** Loads addons as the client would, apart from the product's own load graph. */
  async function play(files) {
    const vm = await LuaVm.create();
    const loaded = new Set();
    const loadFile = (addon, path) => {
      const folder = path.slice(0, path.lastIndexOf("/"));
      if (path.endsWith(".lua"))
        vm.run("local source, name = ... assert(loadstring(source))(name, tables[name])", {
          args: [Buffer.from(files[path], "latin1"), addon],
        });
      else
        for (const [, name] of files[path].matchAll(/file="(.*?)"/g))
          loadFile(addon, `${folder}/${name.replaceAll("\\", "/")}`);
    };
    const loadAddon = (addon) => {
      const text = files[`${addon}/${addon}.toc`];
      if (loaded.has(addon) || !text) return;
      loaded.add(addon);
      for (const [, names] of text.matchAll(/^## (?:OptionalDeps|Dependencies): (.*)/gm))
        names.split(", ").forEach(loadAddon);
      for (const [line] of text.matchAll(/^[^#\s]\S*/gm)) loadFile(addon, `${addon}/${line.replaceAll("\\", "/")}`);
    };
    vm.run(CLIENT);
    loadAddon("Coinpurse_Options");
    return String(
      vm.run('onEvent() money = 12345 onEvent() SlashCmdList.COINPURSE("") return table.concat(output, "; ")')[0],
    );
  }

  it("behaves the same as full, and as nolib beside libs", async () => {
    const result = await build(sampleAddon(), { projectVersion: "1", variants: ["full", "nolib", "libs"] });
    expect(await play(result.full)).toBe("Eingenommen 1g 23s 45c; Ausgegeben 0g 0s 0c");
    expect(await play({ ...result.nolib, ...result.libs })).toBe(await play(result.full));
    await expect(play(result.nolib)).rejects.toThrow("LibSignal-1.0 is not loaded");
    for (const { path } of result.zips) expect((await checkAddon(path)).findings).toEqual([]);
  });
});

describe("prune", () => {
  it("removes and reports references to absent files, and only those", async () => {
    const { full, pruned } = await build(
      {
        "A.toc": toc("gone.lua", "a.xml", "..\\Other\\x.lua", "[Family].lua [AllowLoadGameType mainline]"),
        "Mainline.lua": "",
        "a.xml": ui(`\t${include("gone.xml")}`, '<Script file="gone.lua">x = 1</Script>'),
      },
      { prune: true },
    );
    expect(full["A/A.toc"]).toBe(toc("a.xml", "..\\Other\\x.lua", "[Family].lua [AllowLoadGameType mainline]"));
    expect(full["A/a.xml"]).toBe(ui("<Script>x = 1</Script>"));
    expect(pruned.map(({ file, line }) => `${file}:${line}`)).toEqual(["A.toc:3", "a.xml:2", "a.xml:3"]);
  });
});
