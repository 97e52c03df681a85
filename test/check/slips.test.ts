import { describe, expect, it } from "vitest";
import { checkTree } from "../../src/check/check.js";
import { Findings } from "../../src/check/finding.js";
import { TreeFile } from "../../src/tree/tree.js";
import { useInventedGame } from "../game-data/invented-game.js";
import { ui } from "../support/addon.js";

/** The findings of one rule in Kettle, whose TOC lists `listed` after the lines of `toc`. */
async function found(code, listed, { toc = [], unlisted = {} } = {}) {
  const lines = ["## Interface: 120105", ...toc, ...Object.keys(listed)];
  const files = Object.entries({ "Kettle.toc": Buffer.from(lines.join("\n"), "latin1"), ...listed, ...unlisted });
  const findings = new Findings();
  findings.turnOnAllRules();
  const tree = new Map(files.map(([path, text]) => [`Kettle/${path}`, TreeFile.of(text)]));
  return (await checkTree(tree, {}, findings)).filter((finding) => code.test(finding.code));
}

const words = (findings) => findings.map(({ line, message, fix }) => `${line}: ${message}. ${fix}`);
const saying = (text) => (text === undefined ? [] : [expect.stringContaining(text)]);
const latin1 = (text) => Buffer.from(text, "latin1");

it.each([
  ["## SavedVariable: KettleDB", '"## SavedVariables:"'],
  ["## SavedVariablesPerChar: KettleDB", '"## SavedVariablesPerCharacter:"'],
  ["## Saved Variables Per Character: KettleDB", '"## SavedVariablesPerCharacter:"'],
  ["## SavedVariables KettleDB, KettleLog", "without its colon"],
  ["## OptionalDesp: Ace3", '"## OptionalDeps:"'],
  ["## LoadOnDemmand: 1", '"## LoadOnDemand:"'],
  ["## SavedVariables: Kettle.db", "Kettle.db is not the name"],
  ["## SavedVariables: A, B C", "Write B, C."],
  ["## savedvariables: A, B # and no more"],
  ["## SavedVariables are listed below"],
  ["## X-SavedVariable: KettleDB"],
  ["## RequiredDep: Ace3"],
  ["## OptionalDependencies: Ace3"],
  ["## Globe-Main: KettleDB"],
  ["## constructor: A"],
  ["## SavedVariable:"],
])("in a TOC, %s", async (line, text) => {
  expect(words(await found(/^(directive|saved-name)/, {}, { toc: [line] }))).toEqual(saying(text));
});

it.each([
  [String.raw`x = "Interface\AddOns\Kettle\icon"`, String.raw`Write "Interface\\AddOns\\Kettle\\icon"`],
  [String.raw`x = 'Interface\\AddOns\\Kettle\textures\\icon'`, "1: Lua drops"],
  [String.raw`x = "Interface\\Icons\note"`, "1: Lua drops"],
  [String.raw`x = "Tea |TInterface\Icons\Cup:16|t"`, String.raw`"Interface\Icons\Cup"`],
  [String.raw`x = folder .. "\icon.tga"`, "1: Lua drops"],
  [String.raw`x = "Fonts\FRIZQT__.TTF" y = "Sound\1.ogg"`, "(like 1 more)"],
  [`\uFEFF-- é\r\nx = "Interface\\Icons\\Cup"`, "2: Lua drops"],
  [String.raw`x = "Interface\\Icons\\Cup"`],
  [String.raw`x = [[Interface\Icons\Cup]] y = [["Interface\Icons\Cup"]]`],
  [String.raw`-- x = "Interface\Icons\Cup"`],
  [String.raw`x = "Interface\nOptions" y = "Sound\nvolume" z = "Missing\nicon.tga"`],
  [String.raw`x = "Interface\\AddOns\\Kettle\nThen restart"`],
  [String.raw`x = "\124TInterface\\Icons\\Cup\124t" y = "Fonts\\\195\169.ttf"`],
])("backslashes in %s", async (lua, text) => {
  expect(words(await found(/^path-/, { "Core.lua": lua }))).toEqual(saying(text));
  expect(await found(/^path-/, { "Libs/Tea/Tea.lua": lua })).toEqual([]);
});

describe("text that is not UTF-8", () => {
  it.each([
    ['-- Gr\xFCn\nx = "Gr\xFCn"\ny = [[\xF7\xE0\xE9]]', "2: the text on this line (like 1 more)"],
    ['x = "Gr\xFCn" -- addonsmith-ignore: text-not-utf8\ny = "\xB2\xE8"', "2: the text on this line is"],
    ['-- Gr\xFCn\nx = "Gr\xC3\xBCn" .. "\\252"'],
    ['separator = "\xA7"'],
    ['packed = "x\x9C\x01\xFFa"'],
  ])("in %j", async (lua, text) => {
    expect(words(await found(/^text-/, { "Core.lua": latin1(lua) }))).toEqual(saying(text));
  });

  it("counts in a TOC where it is shown", async () => {
    const toc = ["## X-Thanks: J\xFCrgen", "## Notes-deDE: Gr\xFCn"];
    expect(words(await found(/^text-/, {}, { toc }))).toEqual(saying("3: "));
  });
});

describe("XML that nothing loads", () => {
  const places = async (unlisted, listed = { "Core.lua": "" }) =>
    (await found(/unused/, listed, { unlisted })).map(({ code, file }) => `${code} ${file}`);

  it("stands for all that it would load", async () => {
    const unlisted = { "a.xml": ui('<Include file="b.xml"/>'), "b.xml": ui('<Script file="b.lua"/>'), "b.lua": "" };
    expect(await places(unlisted)).toEqual(["xml-unused Kettle/a.xml"]);
  });

  it("is part of a folder of unused Lua", async () => {
    expect(await places({ "old/a.xml": ui("<Frame/>"), "old/a.lua": "", "old/b.lua": "" })).toEqual([
      "lua-unused Kettle/old",
    ]);
  });

  it("is not key bindings, a tool's file or a library's", async () => {
    const unlisted = {
      "Bindings.xml": ui("<Binding/>"),
      "pom.xml": "<project><a/></project>",
      "Libs/M/lib.xml": ui("<Frame/>"),
    };
    expect(await places(unlisted, { "Libs/M/M.lua": 'LibStub:NewLibrary("M", 1)' })).toEqual([]);
  });
});

it.each([
  ['<Anchor point="left" relativePoint="TOPRIGTH"/>', "Did you mean TOPRIGHT?"],
  ['<Anchor point="MIDDLE"/>', "Use one of"],
  ['<Frame frameStrata="ARTWORK"><Layer level="ARTOWRK"/><FontString justifyH="MIDDLE"/></Frame>'],
  ['<Layer level="OVERLY"/>', "OVERLAY"],
  ['<Anchor point="center" relativePoint=""/><Sound level="3"/>'],
])("the value in %s", async (xml, text) => {
  expect(words(await found(/^xml-value/, { "a.xml": ui(xml) }))).toEqual(saying(text));
});

describe("relativeKey", () => {
  const anchor = (key) => `<Frame><Anchors><Anchor relativeKey="${key}"/></Anchors></Frame>`;
  const frame = (attributes, ...children) => `<Frame ${attributes}><Frames>${children.join("")}</Frames></Frame>`;
  const text = '<Frame parentKey="Text"/>';
  const template = frame('name="T" virtual="true"', text);

  it.each([
    [frame("", text, frame("", anchor("$parent.$parent.text"))), "Did you mean Text?"],
    [frame("", frame('parentKey="Body"', text), anchor("$parent.Body.Txt")), "Did you mean Text?"],
    [frame("", text, frame("", anchor("$parent.Text")))],
    [frame("", text, anchor("$parent.Lid")), "names Lid"],
    [template + frame('inherits="T, BackdropTemplate"', anchor("$parent.Txt")), "Did you mean Text?"],
    [template + frame('inherits="T"', anchor("$parent.Text"))],
    [frame('name="T" virtual="true"', anchor("$parent.Text")) + frame('inherits="T"', text)],
    [frame('name="T" virtual="true"', anchor("$parent.$parent.Lid"))],
    [
      frame('name="T" virtual="true"', text, anchor("$parent.Text2")) +
        frame('inherits="T"', '<Frame parentKey="Text2"/>'),
    ],
    [frame('inherits="BackdropTemplate"', anchor("$parent.TopEdge"))],
    [frame('inherits="ButtonFrameTemplate"', anchor("$parent.Inset"))],
    [`<Frame name="T" virtual="true" parentKey="Text"/>${frame("", '<Frame inherits="T"/>', anchor("$parent.Text"))}`],
    [
      frame(
        "",
        "<Frame><Scripts><OnLoad>self:GetParent().Lid = self</OnLoad></Scripts></Frame>",
        anchor("$parent.Lid"),
      ),
    ],
  ])("%s", async (xml, said) => {
    expect(words(await found(/^relative/, { "a.xml": ui(xml) }))).toEqual(saying(said));
  });

  it("is judged under the game's templates by its data", async () => {
    useInventedGame({ retail: { templates: ["ButtonFrameTemplate"], members: ["Inset"] } });
    const xml = frame('inherits="ButtonFrameTemplate"', anchor("$parent.Inset"), anchor("$parent.Insett"));
    expect(words(await found(/^relative/, { "a.xml": ui(xml) }))).toEqual(saying("names Insett"));
  });
});

describe("a script's method", () => {
  const frame = (attributes, method) => `<Frame ${attributes}><Scripts><OnShow method="${method}"/></Scripts></Frame>`;
  const M = "M = {} function M:OnShow() end N = {} function N:OnHide() end ";

  it.each([
    [M, frame('mixin="M" inherits="ButtonFrameTemplate"', "Onshow"), "Did you mean OnShow?"],
    [M, frame('mixin="M"', "OnHide"), "M has no method OnHide"],
    [M, frame("", "OnShow"), "has no mixin"],
    [M, frame('name="T" virtual="true" mixin="M"', "OnEnter"), "M has no method OnEnter"],
    [M, `<Frame name="T" virtual="true" mixin="N"/>${frame('mixin="M" inherits="T"', "OnHide")}`],
    [M, frame('name="T" virtual="true" mixin="M"', "OnHide")],
    [M, frame('name="T" virtual="true"', "OnEnter")],
    [M, frame('mixin="M"', "Show")],
    ["M = {} function M:OnStartMoving() end", frame('mixin="M"', "StartMoving")],
    [M, frame('mixin="M" inherits="ButtonFrameTemplate"', "OnEnter")],
    [M, frame('mixin="M, GameMixin"', "OnEnter")],
    [`${M} Mixin(M, N)`, frame('mixin="M"', "OnHide")],
    [`${M} for key, value in pairs(N) do M[key] = value end`, frame('mixin="M"', "OnHide")],
    [`${M} O = CreateFromMixins(N)`, frame('mixin="O"', "OnHide")],
    ["local m = {} function m:OnShow() end M = m", frame('mixin="M"', "OnShow")],
  ])("%s %s", async (lua, xml, text) => {
    expect(words(await found(/^script-/, { "a.lua": lua, "a.xml": ui(xml) }))).toEqual(saying(text));
  });

  it("may be the game's, however near to the addon's own", async () => {
    useInventedGame({ retail: { members: ["OnShown"] } });
    const xml = ui(...["OnShown", "OnBoil"].map((method) => frame('mixin="M" inherits="ButtonFrameTemplate"', method)));
    expect(words(await found(/^script-/, { "a.lua": M, "a.xml": xml }))).toEqual(saying("no method OnBoil"));
  });
});

describe("a child's key", () => {
  const frame = (attributes, script = "") =>
    `<Frame ${attributes}><Frames><Frame parentKey="lid"><Frames><Frame parentKey="Handle"/></Frames></Frame></Frames><Scripts>${script}</Scripts></Frame>`;
  const method = (body) => `M = {} function M:Open() ${body} end`;
  const MIXED = frame('mixin="M"');

  it.each([
    [method("self.lid.Handel:Hide()"), MIXED, "no member Handel: its XML calls it Handle"],
    ["function Open() KettleFrame.Lid:Hide() end", frame('name="KettleFrame"'), "no member Lid"],
    ['function Open() CreateFrame("Frame", nil, nil, "T").Lid:Hide() end', frame('name="T" virtual="true"'), "Lid"],
    ["", frame("", "<OnClick>self.Lid:Hide()</OnClick>"), "no member Lid"],
    ["function Open(self) self.Lid:Hide() end", frame("", '<OnClick function="Open"/>'), "no member Lid"],
    ["function Open(self) self.Lid:Hide() end", frame("", "<OnClick>Open(self)</OnClick>"), "no member Lid"],
    [method("self.Lid:Hide()"), frame('mixin="M" inherits="ButtonFrameTemplate"'), "no member Lid"],
    [method("self.Lid:Hide() self.lid:Show()"), frame('mixin="M" inherits="ButtonFrameTemplate"')],
    [method("if self.Lid then self.Lid:Hide() end"), MIXED],
    [method("self.Lid = self.lid self.Lid:Hide()"), MIXED],
    ["function Open(other) other.Lid:Hide() end", MIXED],
    [method("self.lid2:Hide()"), MIXED],
    [method('Attach(self, "Lid") self.Lid:Hide()'), MIXED],
    [method("self.Lid:Hide() self.lid:Show()"), frame('mixin="M, GameMixin"')],
    [method("self.Lid:Hide()"), `${MIXED}<Frame mixin="M"><Frames><Frame parentKey="Lid"/></Frames></Frame>`],
    ["local function open() KettleFrame.Lid:Hide() end", frame('name="KettleFrame"')],
  ])("%s %s", async (lua, xml, text) => {
    expect(words(await found(/^parent-key/, { "a.lua": lua, "a.xml": ui(xml) }))).toEqual(saying(text));
  });

  it("may come from the game's template, by its data", async () => {
    useInventedGame({ retail: { members: ["Lid"] } });
    const files = {
      "a.lua": method("self.Lid:Hide()"),
      "a.xml": ui(frame('mixin="M" inherits="ButtonFrameTemplate"')),
    };
    expect(await found(/^parent-key/, files)).toEqual([]);
  });
});

it.each([
  ["Func: OnClick", "local function OnClick() end", "a local of Core.lua"],
  ["FuncOnEnter: Kettle_Enter", "function Kettle_enter() end", "Did you mean Kettle_enter?"],
  ["Func: Kettle.Click", "Kettle = {} function Kettle.Click() end", "no global"],
  ["Func: Kettle_Click", "local function Kettle_Click() end _G.Kettle_Click = Kettle_Click"],
  ["Func: Kettle_Click", 'local name = ... _G[name .. "_Click"] = print'],
  ["Func: Kettle_Click", 'Export("Kettle_Click", print)'],
  ["Func: Kettle_Click", "local api = { Kettle_Click = print } for name, value in pairs(api) do _G[name] = value end"],
  ["Func: ToggleAllBags", ""],
])("## AddonCompartment%s with %s", async (line, lua, text) => {
  const toc = [`## AddonCompartment${line}`];
  expect(words(await found(/^compartment/, { "Core.lua": lua }, { toc }))).toEqual(saying(text));
});

it.each([
  ['SLASH_TEA = "/tea"', "SLASH_TEA has no number"],
  ['SLASH_TEA2 = "/tea" SlashCmdList.TEA2 = print', "Name it SLASH_TEA21"],
  ['SLASH_TEA1 = "/tea" SLASH_TEA2 = "/t"', "nothing sets SlashCmdList.TEA"],
  ['SLASH_TEA1 = "/tea" SlashCmdList["Tea"] = print', "spelt Tea"],
  ['SLASH_KETTLE1 = "/k" function SlashCmdList.KETLE() end', "spelt KETLE"],
  ['SLASH_TEA2 = "/tea" SlashCmdList.TEA = print', "there is no SLASH_TEA1"],
  ['SLASH_TEA1 = "tea" SlashCmdList.TEA = print', "start with a slash"],
  ['local SLASH_TEA1 = "/tea" SlashCmdList.TEA = print', "is a local"],
  ["SlashCmdList.KETTLE = print", "nothing sets SLASH_KETTLE1"],
  ['SLASH_TEA1, SLASH_TEA2 = "/tea", "/t" local list = _G.SlashCmdList list.TEA = print'],
  ['SLASH_TEA21 = "/tea" SlashCmdList.TEA2 = print'],
  ['SLASH_Kettle1 = "/k" SlashCmdList[...] = print'],
  ['SLASH_TEA1 = "/tea" function Add(key) SlashCmdList[key:upper()] = print end'],
  ['function Add(key) _G["SLASH_" .. key .. 1] = "/k" end SlashCmdList.KETTLE = print'],
  ['SLASH_RELOAD3 = "/rl" SlashCmdList.WHO = print'],
  ['SLASH_HINT = "/tea" print(SLASH_HINT)'],
  ['SLASH_TEA1 = "/tea" AddCommand("TEA", print)'],
  ['SLASH_TEA1 = "/tea" function Fill(list) list.TEA = print end'],
  ['local function old() SLASH_TEA1 = "/tea" end'],
  ["SlashCmdList.KETTLE = print function Open() SlashCmdList.KETTLE() end"],
])("the slash command in %s", async (lua, text) => {
  expect(words(await found(/^slash/, { "Core.lua": lua }))).toEqual(saying(text));
});

it("leaves the game's names, and a dependency's, to them", async () => {
  const lua = { "Core.lua": 'SLASH_RELOAD1 = "/rl" function ToggleAllBag() end' };
  expect(await found(/^slash/, lua, { toc: ["## Dependencies: Teapot"] })).toEqual([]);
  useInventedGame({ retail: { strings: ["SLASH_RELOAD1"], functions: ["ToggleAllBags"] } });
  expect(await found(/^(slash|compartment)/, lua, { toc: ["## AddonCompartmentFunc: ToggleAllBags"] })).toEqual([]);
});
