import { describe, expect, it } from "vitest";
import { ui } from "../support/addon.js";
import { found, LIBSTUB, NS, on, outcome } from "./support.js";

const FRAME = 'local f = CreateFrame("Frame") ';

describe("a name that the game may make is no fault, though a later file makes it too", () => {
  it.each([
    ["KettleBarLow", 'CreateFrame("Slider", "KettleBar", UIParent, "OptionsSliderTemplate")'],
    ["KettleBarText", 'CreateFrame("Button", nil, CreateFrame("Frame", "KettleBar"), "UIPanelButtonTemplate")'],
    ["KettleTipTextLeft1", 'CreateFrame("GameTooltip", "KettleTip")'],
    ["KettleRowIcon", 'MakeRow("KettleRow", "ItemButtonTemplate")'],
    ["KettleFont", 'CreateFont("KettleFont")'],
    ["Kettle", 'CreateFont("Kettle")'],
    ["KettleText", 'Minimap:CreateFontString("KettleText")'],
    ["KettleFade", `${FRAME}f:CreateAnimationGroup("KettleFade")`],
    ["KettleBarFade", 'CreateFrame("Frame", "KettleBar"):CreateAnimationGroup("$parentFade")'],
    ["KettleBar", 'CreateFrame(Kind, "KettleBar")'],
    ["KettleCfg", 'RunScript("KettleCfg={}")'],
    ["KettleCfg", 'function Kettle_Set() KettleCfg = {} end RunScript("Kettle_Set()")'],
    ["Teapot", 'CreateFont("Teapot")'],
    ["ns.f.bg", `${FRAME}ns.f = f f:CreateTexture():SetParentKey("bg")`],
  ])("%s after %s", async (name, making) => {
    const files = (first) => ({ "a.lua": `${NS}${first} ${name}.x = 1`, "b.lua": `${NS}${name} = {}` });
    expect(await outcome(files(making))).toEqual([]);
    expect(await found(files(`${FRAME}ns.f = f`))).toEqual([expect.stringContaining("load-order a.lua:2")]);
  });

  it.each([
    ["a function, which no template makes", 'CreateFrame("Frame", "Kettle", nil, "ButtonFrameTemplate") Kettle_Boil()'],
    ["a part of a template that has none", 'CreateFrame("Frame", "Kettle", nil, "BackdropTemplate") KettleLid.x = 1'],
    ["the addon's name, given to any function", 'RegisterPrefix("Kettle") Kettle.x = 1'],
  ])("but %s is", async (_, user) => {
    const maker = "function Kettle_Boil() end KettleLid = {} Kettle = {}";
    expect(await found({ "a.lua": user, "b.lua": maker })).toEqual(["error load-order a.lua:1"]);
  });
});

describe("a function that the game was given may have run", () => {
  const MAKE = "function() ns.cfg = {} end";
  const files = (code) => ({ "a.lua": `${NS}${FRAME}${code} ns.cfg.x = 1`, "b.lua": `${NS}ns.cfg = {}` });

  it.each([
    `CreateAndInitFromMixin({ Init = ${MAKE} })`,
    `CreateFramePool("Frame", nil, nil, ${MAKE}):Acquire()`,
    `EventRegistry:RegisterCallback("Go", ${MAKE}) EventRegistry:TriggerEvent("Go")`,
    `f:SetScript("OnClick", ${MAKE}) f:GetScript("OnClick")(f)`,
    `f:SetScript("OnClick", ${MAKE}) f:Click()`,
    `f:SetScript("OnClick", ${MAKE}) Press(f)`,
    `f:SetScript("OnAttributeChanged", ${MAKE}) f:SetAttribute("a", 1)`,
    `f.Make = ${MAKE} f:HookScript("OnSizeChanged", function(self) self:Make() end) f:SetSize(1, 1)`,
    `CreateFrame("Frame", nil, f):SetScript("OnShow", ${MAKE}) f:Show()`,
    `hooksecurefunc("ToggleBag", ${MAKE}) ToggleBag()`,
    `hooksecurefunc(f, "Show", ${MAKE}) f:Show()`,
    `local make = ${MAKE} ns.Start = function() make() end Run(function() ns.Start() end)`,
    `Run(function() for key in pairs({ cfg = 1 }) do ns[key] = {} end end)`,
    `Run(function() ns["cfg" .. Suffix] = {} end)`,
    `local make = Hot and ${MAKE} or print make()`,
    `if Hot then ns.Make = ${MAKE} end ns.Make()`,
    `local all = { a = ${MAKE} } all[Key]()`,
    `string.gsub(Text, ".", ${MAKE})`,
    `local make = ${MAKE} if Hot then for i = 1, 9999 do end make() end`,
  ])("%s", async (code) => {
    expect(await outcome(files(code))).toEqual([]);
  });

  it.each([
    `f:SetScript("OnClick", ${MAKE}) f:SetSize(1, 1)`,
    `f:SetScript("OnAttributeChanged", ${MAKE})`,
    `SLASH_KETTLE1 = "/k" SlashCmdList.KETTLE = ${MAKE}`,
    `ns.Make = ${MAKE} Run(function() ns.other = {} end)`,
  ])("but not after %s", async (code) => {
    expect(await found(files(code))).toEqual(["warning load-order a.lua:2"]);
  });

  it.each([
    "local cfg Run(function() cfg = {} end) cfg.x = 1",
    "local cfg = false Run(function() cfg = {} end) local function use() cfg.x = 1 end use()",
    `${FRAME}local c = CreateFrame("Frame", nil, f) f:GetChildren().tag = {} c.tag.x = 1`,
    `${FRAME}local c = CreateFrame("Frame", nil, f) function c:Tag() self.tag = {} end f:GetChildren():Tag() c.tag.x = 1`,
    "local list = {} Each(function(item) tinsert(list, item) end) list[1].x = 1",
    `${on("SPELLS_CHANGED", "ns.spells = {}")} ${on("PLAYER_LOGIN", "ns.spells.x = 1")}`,
    "Run(function() ns.isReady = true end) if not ns.isReady then ns.fallback.x = 1 end",
    "local list = {} Each(function(x) tinsert(list, x) end) local function find() for _, x in ipairs(list) do return x end end find().x = 1",
  ])("so this is no finding: %s", async (code) => {
    expect((await found({ "a.lua": NS + code })).filter((finding) => !finding.includes("member-missing"))).toEqual([]);
  });

  it("but it supplies no library, and copies no key from the table that lacked it", async () => {
    const copying = 'Run(function(key) LibStub.libs[key] = ns LibStub("LibTea-1.0") end)\n';
    expect(await found({ "Libs/LibStub.lua": LIBSTUB, "a.lua": `${NS}${copying}LibStub("LibTea-1.0")` })).toEqual([
      "warning library-missing a.lua:3",
    ]);
    expect(await found(files("Run(ns, function(key) ns[key] = 1 end)"))).toEqual(["warning load-order a.lua:2"]);
  });

  it("takes a visible frame's OnShow as run", async () => {
    const xml = (hidden) => ui(`<Frame hidden="${hidden}"><Scripts><OnShow>Kettle.cfg = {}</OnShow></Scripts></Frame>`);
    const all = (hidden) => ({
      "k.lua": "Kettle = {}",
      "UI.xml": xml(hidden),
      "a.lua": "Kettle.cfg.x = 1",
      "b.lua": "Kettle.cfg = {}",
    });
    expect(await outcome(all(false))).toEqual([]);
    expect(await found(all(true))).toEqual(["warning load-order a.lua:1"]);
  });
});

it("a mixin from the addon's own table is mixed in, and must be made first", async () => {
  const xml = ui(
    "<Frame><Mixins>",
    '<Mixin key="M" source="local"/></Mixins><Scripts><OnLoad method="Load"/></Scripts></Frame>',
  );
  const maker = { "m.lua": `${NS}ns.M = { Load = function() ns.cfg = {} end }` };
  expect(await outcome({ ...maker, "UI.xml": xml, "a.lua": `${NS}ns.cfg.x = 1`, "b.lua": `${NS}ns.cfg = {}` })).toEqual(
    [],
  );
  expect(await found({ "UI.xml": xml, ...maker })).toEqual(["warning load-order UI.xml:3"]);
});

it("the game's format takes nil for a whole number", async () => {
  expect(
    await outcome({ "a.lua": `${NS}ns.label = format("%d items", ns.count)`, "b.lua": `${NS}ns.count = 1` }),
  ).toEqual([]);
});

describe("code that cannot be seen", () => {
  const slip = { "Core.lua": `${NS}ns.data = { size = 1 } print(ns.data.sise + 1)` };
  const severityAfter = async (before, files = slip) =>
    (await found({ ...before, ...files })).map((each) => each.split(" ")[0]);

  it("leaves a fault certain if it never had the table", async () => {
    expect(await severityAfter({ "Libs/AceDB-3.0/AceDB-3.0.xml": null })).toEqual(["error"]);
    expect(await severityAfter({ "## Dependencies": "Stove" })).toEqual(["error"]);
  });

  it("makes it a warning if it may have had the table", async () => {
    expect(await severityAfter({ "Data.lua": null })).toEqual(["warning"]);
    const shared = { "Core.lua": "Kettle = Kettle or { size = 1 } print(Kettle.sise + 1)" };
    expect(await severityAfter({ "## Dependencies": "Stove" }, shared)).toEqual(["warning"]);
    expect(await severityAfter({}, shared)).toEqual(["error"]);
    const given = { "Core.lua": "local t = { size = 1 } Fill({ inner = t }) print(t.sise + 1)" };
    expect(await severityAfter({}, given)).toEqual(["warning"]);
  });

  it("includes a local that the phrases would set", async () => {
    const code = 'local L\n--@localization(locale="enUS", format="lua_table")@\npairs(L)';
    expect((await found({ "Core.lua": code })).filter((each) => each.startsWith("error"))).toEqual([]);
  });

  it("includes phrases that a build has yet to fetch", async () => {
    const files = {
      "enUS.lua": `${NS}ns.L = {}\n--@localization(locale="enUS")@`,
      "Core.lua": `${NS}print(ns.L.Pot .. "!")`,
    };
    expect((await found(files)).filter((each) => each.startsWith("error"))).toEqual([]);
  });
});

it("does not fail a traversal that adds keys after removing others, which real Lua may or may not survive", async () => {
  const code = "local t = { a = 1, b = 2 } for key in pairs(t) do t.a, t.b = nil, nil t.c = 3 end";
  expect(await outcome({ "a.lua": code })).toEqual([]);
});
