import { describe, expect, it } from "vitest";
import { useInventedGame } from "../game-data/invented-game.js";
import { build, toc, ui } from "../support/addon.js";
import { codeFindings, faults, later } from "./code-support.js";

describe("media", () => {
  const art = { "Art/Lid.blp": "", "Art/Face.ttf": "", "Art/Steam1.tga": "" };
  const withArt = (code, options) => faults({ "Core.lua": code, ...art }, options);
  const ROOT = "Interface\\AddOns\\Kettle\\";

  it.each([
    `local font = [[${ROOT}Art\\X.ttf]]`,
    `return { icon = "interface/addons/kettle/Art/Spout" }`,
    `local dir = [[${ROOT}Art\\]] ${later('x(dir .. "Face.otf")')}`,
    'local name = ... return "Interface/AddOns/" .. name .. "/Art/Spout.png"',
    `return [[Hot |T${ROOT}Art\\Spout.tga:16|t]]`,
  ])("reports %s", async (code) => {
    expect(await withArt(code)).toEqual(["media-missing Core.lua:1"]);
  });

  it.each([
    `return [[${ROOT}art\\FACE.ttf]], [[${ROOT}Art\\Lid]], [[${ROOT}Art\\Lid.tga]], [[${ROOT}Art\\Lid.png]], [[${ROOT}Art\\Steam]]`,
    later(`return [[${ROOT}Themes\\Dark]] .. x, format([[${ROOT}Art\\%s.tga]], x), [[${ROOT}Custom\\]]`),
    later(`if x == [[${ROOT}Old.ttf]] then x:gsub([[${ROOT}Older.ttf]], "") end`),
    `return [[Put your file at ${ROOT}Mine.ogg]], [[Interface\\AddOns\\Other\\X.tga]] -- [[${ROOT}Gone.tga]]`,
  ])("passes %s", async (code) => {
    expect(await withArt(code)).toEqual([]);
  });

  it("reads XML and the TOC", async () => {
    const check = (name) =>
      faults(
        { "A.xml": ui(`<Texture file="${ROOT}Art\\${name}"/>`), ...art },
        { toc: [`## IconTexture: ${ROOT}art\\${name}.blp`] },
      );
    expect(await check("Spout")).toEqual(["media-missing A.xml:2", "media-missing Kettle.toc:2"]);
    expect(await check("Lid")).toEqual([]);
  });

  it("cannot see into an external that was not fetched", async () => {
    expect(await withArt(`return [[${ROOT}Ext\\X.tga]]`, { provenance: { unfetched: ["Kettle/Ext"] } })).toEqual([]);
  });

  it("names the pattern that left the file out", async () => {
    const { findings } = await build({
      ".pkgmeta": "package-as: Kettle\nignore:\n  - Art\n",
      "Kettle.toc": toc("Core.lua"),
      "Core.lua": `return [[${ROOT}Art\\Lid]]`,
      "Art/Lid.tga": "",
    });
    expect(findings).toMatchObject([
      { code: "media-missing", severity: "warning", fix: 'Narrow the ignore pattern "Art".' },
    ]);
  });

  it("reports an embedded library that points at its standalone folder", async () => {
    const library = (folder) => ({
      "Libs/LibGlow/Glow.lua": `return "Interface/AddOns/${folder}/Ring"`,
      "Libs/LibGlow/Ring.tga": "",
    });
    expect(await faults(library("LibGlow"))).toEqual(["media-standalone Libs/LibGlow/Glow.lua:1"]);
    expect(await faults(library("Kettle/Libs/LibGlow"))).toEqual([]);
    expect(await faults(library("LibGlow"), { beside: { "LibGlow/Ring.tga": "" } })).toEqual([]);
  });
});

describe("locale keys", () => {
  const locale = (args, body) =>
    `local L = LibStub("AceLocale-3.0"):NewLocale(${args})\nif not L then return end\n${body}`;
  const reader = (key) =>
    `local L = LibStub("AceLocale-3.0"):GetLocale("Kettle")\n${later(`return L.BOIL, L["${key}"]`)}`;
  const check = (body, args = '"Kettle", "enUS", true', core = reader("BOIL_HINT")) =>
    faults({
      "enUS.lua": locale(args, `L.BOIL = true\n${body}`),
      "deDE.lua": locale('"Kettle", "deDE"', 'L.BOIL_HINT = "x"'),
      "Core.lua": core,
    });
  const MISSING = ["locale-key-missing Core.lua:2"];

  it("reports a key that only a translation has", async () => {
    expect(await check("")).toEqual(MISSING);
    expect(await check("", '(...), "enUS", true')).toEqual(MISSING);
    expect(await check('L["BOIL_HINT"] = true')).toEqual([]);
  });

  it("follows phrases that are shared through the addon's table", async () => {
    const files = (stored) => ({
      "enUS.lua": locale('..., "enUS", true', "L.BOIL = true"),
      "Init.lua": `local name, ns = ... ns.L = ${stored}`,
      "Core.lua": `local _, ns = ... local L = ns.L\n${later("return L.BOIL, L.POUR")}`,
    });
    expect(await faults(files('LibStub("AceLocale-3.0"):GetLocale(name)'))).toEqual(MISSING);
    expect(await faults(files("{}"))).toEqual([]);
  });

  it.each([
    ["is silent", "", '"Kettle", "enUS", true, true'],
    ["is another addon's", "", '"Teapot", "enUS", true'],
    ["awaits phrases", '--@localization(locale="enUS")@'],
    ["is filled in a loop", "for k in pairs(KEYS) do L[k] = true end"],
    ["is filled by a function", "fill(L)"],
    ["is added to by its reader", "", undefined, `${reader("BOIL_HINT")} L.BOIL_HINT = "x"`],
  ])("passes when the default locale %s", async (_, body, args, core) => {
    expect(await check(body, args, core)).toEqual([]);
  });

  it("shows a key as its text", async () => {
    const [finding] = await codeFindings({
      "A.lua": locale('"Kettle", "enUS", true', "L.BOIL = 1"),
      "B.lua": reader("Thé"),
    });
    expect(finding.message).toContain('"Thé"');
  });
});

describe("AceDB", () => {
  const open = (name) => `local name = ... ${later(`self.db = LibStub("AceDB-3.0"):New(${name}, {})`)}`;

  it.each(['"KettleDB"', 'name .. "DB"'])("wants %s saved", async (name) => {
    expect(await faults(open(name), { toc: ["## SavedVariables: TeapotDB"] })).toEqual([
      "settings-not-saved Core.lua:1",
    ]);
    expect(await faults(open(name), { toc: ["## SavedVariables: TeapotDB, KettleDB"] })).toEqual([]);
    expect(await faults(open(name), { toc: ["## SavedVariablesPerCharacter: KettleDB"] })).toEqual([]);
  });

  it("passes a table, another library's New, and a name that a sibling saves", async () => {
    expect(await faults(`${open("x")} ${later('LibStub("Other"):New("KettleDB")')}`)).toEqual([]);
    const beside = { "Kettle_Data/Kettle_Data.toc": toc("## SavedVariables: KettleDB") };
    expect(await faults(open('"KettleDB"'), { beside })).toEqual([]);
  });

  it("points at a difference in letter case", async () => {
    const [finding] = await codeFindings({ "Core.lua": open('"KettleDB"') }, { toc: ["## SavedVariables: KettleDb"] });
    expect(finding.fix).toContain("saves KettleDb");
  });
});

describe("templates, mixins and handlers", () => {
  const frame = (template, mixin, handler) =>
    ui(
      `<Frame virtual="true" name="F" inherits="${template}"`,
      `mixin="${mixin}"><Scripts>`,
      `<OnShow function="${handler}"/></Scripts></Frame>`,
    );
  const own = frame("KettleLidTemplate", "KettleSpoutMixin", "Kettle_OnShow");
  const unnamed = frame("LidTemplate", "SpoutMixin", "Lid_OnShow");
  const ALL = ["mixin-missing A.xml:2", "template-missing A.xml:2", "handler-missing A.xml:4"];

  it("needs no game data for names that start with the addon's", async () => {
    expect(await faults({ "A.xml": own })).toEqual(ALL);
    expect(await faults({ "A.xml": unnamed })).toEqual([]);
    expect(await faults({ "A.xml": frame("KettledrumTemplate", "", "") })).toEqual([]);
  });

  it.each([
    "KettleSpoutMixin = {} function Kettle_OnShow() end",
    'local name = ... _G[name .. "SpoutMixin"] = {} _G.Kettle_OnShow = print',
    later('_G[x .. "Mixin"] = {} rawset(_G, "Kettle_OnShow", print)'),
  ])("finds them in %s, and a template in a later file and another case", async (code) => {
    const template = ui('<Frame name="KETTLELidTemplate" virtual="true"/>');
    expect(await faults({ "Core.lua": code, "A.xml": own, "B.xml": template })).toEqual([]);
  });

  it("is not content with a local of that name", async () => {
    expect(
      await faults({ "Core.lua": "local KettleSpoutMixin = {} local function Kettle_OnShow() end", "A.xml": own }),
    ).toEqual(ALL);
  });

  it("judges a handler that a script calls, and CreateFrame's templates", async () => {
    const files = {
      "A.xml": ui('<Button virtual="true"><Scripts><OnClick>Kettle_OnClick(self)</OnClick></Scripts></Button>'),
      "Core.lua": later('CreateFrame("Frame", nil, x, "BackdropTemplate, KettleLidTemplate")'),
    };
    expect(await faults(files)).toEqual(["handler-missing A.xml:2", "template-missing Core.lua:1"]);
    const defined = ui(
      '<Frame name="KettleLidTemplate" virtual="true"/><Script>function Kettle_OnClick() end</Script>',
    );
    expect(await faults({ ...files, "B.xml": defined })).toEqual([]);
  });

  it("allows for fonts whose names are worked out", async () => {
    const text = { "A.xml": ui('<FontString virtual="true" inherits="KettleFont"/>') };
    expect(await faults(text)).toEqual(["template-missing A.xml:2"]);
    expect(await faults({ "Core.lua": later("CreateFont(x)"), ...text })).toEqual([]);
  });

  it("rules out Blizzard's with game data, unless code is unseen or the data is partial or old", async () => {
    useInventedGame({ retail: {}, classic: { wholeUi: false } });
    expect(await faults({ "A.xml": unnamed })).toEqual(ALL);
    expect(await faults({ "A.xml": unnamed }, { toc: ["## Dependencies: Teapot"] })).toEqual([]);
    expect(await faults({ "A.xml": unnamed }, { toc: ["Libs/Unfetched.lua"] })).toEqual([]);
    expect(await faults({ "A.xml": unnamed }, { provenance: { librariesApart: true } })).toEqual([]);
    expect(await faults({ "A.xml": unnamed }, { interfaces: "11509" })).toEqual([]);
    expect(await faults({ "A.xml": unnamed }, { interfaces: "120200" })).toEqual([]);
  });

  it("passes Blizzard's, and reports those that it has removed", async () => {
    const names = { templates: ["KettleLidTemplate"], tables: ["KettleSpoutMixin"], functions: ["Kettle_OnShow"] };
    useInventedGame({ retail: { older: names }, classic: names });
    expect(await faults({ "A.xml": own }, { interfaces: "11509" })).toEqual([]);
    expect(await faults({ "A.xml": own })).toEqual(ALL);
  });
});

describe("XML names", () => {
  const xml = ["Frame", "CheckButton", "Scripts", "OnClick", "@name", "@hidden", "@intrinsic", "@virtual"];
  const check = (...lines) => faults({ "A.xml": ui(...lines) });

  it("reports an element, an attribute and a script, but nothing inside an unknown element", async () => {
    useInventedGame({ retail: { xml } });
    const lines = ["<Checkbox><Odd/></Checkbox>", '<Frame hiden="true">', "<Scripts><OnKlick/></Scripts></Frame>"];
    expect(await check(...lines)).toEqual([2, 3, 4].map((line) => `xml-unknown A.xml:${line}`));
  });

  it("passes any letter case, namespaces and the addon's own intrinsics", async () => {
    useInventedGame({ retail: { xml } });
    expect(
      await check('<checkbutton HIDDEN="true" xmlns:a="b"/>', '<Frame name="Lid" intrinsic="true"/>', "<Lid/>"),
    ).toEqual([]);
  });

  it("needs Blizzard's schema", async () => {
    useInventedGame({ retail: {} });
    expect(await check("<Checkbox/>")).toEqual([]);
  });
});
