import { beforeEach, describe, expect, it } from "vitest";
import { checkTree } from "../../src/check/check.js";
import { TreeFile } from "../../src/tree/tree.js";
import { useInventedGame } from "../game-data/invented-game.js";
import { ui } from "../support/addon.js";
import { later } from "./code-support.js";

const GAME_CODES = /^(api-|event-|next-|(method|argument|string|template)-missing|constant-refused|hook-invalid)/;
const WIDGETS = {
  Frame: { methods: ["Show", "SetPoint", "RegisterEvent", "CreateFontString"] },
  Button: { inherits: ["Frame"], methods: ["Click"] },
  FontString: { methods: ["SetJustifyV", "SetPoint"] },
};
const LIVE = {
  functions: ["CreateFrame", "hooksecurefunc", "Boil", "C_Tea.Pour", "C_Tea.Steep", "C_Tea.Stir"],
  constants: ["Enum.Leaf.Green"],
  frames: ["TeaFrame"],
  events: ["LID_OPENED"],
  forbiddenEvents: ["POT_SECRET"],
  widgets: WIDGETS,
  members: ["Brew"],
  templates: ["CupTemplate"],
  strings: ["TEA_LABEL"],
  required: { "C_Tea.Pour": ["cup", "amount"] },
  choices: { SetJustifyV: ["TOP", "MIDDLE"] },
  fallbacks: "-- Will be removed in the next expansion.\nfunction Mix(a, b) return C_Tea.Stir(b, a) end",
};
const OLDER = {
  functions: ["Steep", "Whisk"],
  events: ["LID_LOST"],
  widgets: { Frame: { methods: ["SetMinResize"] } },
  members: ["Simmer"],
  strings: ["OLD_LABEL"],
};
const CLASSIC = { functions: ["Steep"], events: ["POT_SECRET", "KETTLE_SANG"], widgets: WIDGETS };
const GAME = { retail: { ...LIVE, older: OLDER }, classic: CLASSIC };

async function findingsIn(code, { interfaces = "120105", toc = [], next } = {}) {
  const files = typeof code === "string" ? { "Core.lua": code } : code;
  const all = { "Kettle.toc": [`## Interface: ${interfaces}`, ...toc, ...Object.keys(files)].join("\n"), ...files };
  const tree = new Map(Object.entries(all).map(([path, text]) => [`Kettle/${path}`, TreeFile.of(text)]));
  return (await checkTree(tree, { next })).filter((finding) => GAME_CODES.test(finding.code));
}

const said = async (...args) =>
  (await findingsIn(...args)).map(({ code, message, fix }) => `${code}: ${message}. ${fix}`);
const FRAME = 'local f = CreateFrame("Frame") ';
const ACE = 'local A = LibStub("AceAddon-3.0"):NewAddon("Kettle", "AceEvent-3.0") ';
const BUS = "local Bus = {} function Bus:RegisterEvent(event) self[event] = true end ";
const wrapper = (body) => `${FRAME} local W = {} function W:RegisterEvent(event) ${body} end `;

beforeEach(() => useInventedGame(GAME));

it.each([
  [later("C_Tea.Puor(1, 2)"), /^api-missing.*no C_Tea.Puor.*mean C_Tea.Pour\?/],
  [later("C_Tea.Invented()"), /^api-missing.*no C_Tea.Invented/],
  [later("return x == Enum.Leaf.Gren"), /^api-missing.*mean Enum.Leaf.Green\?/],
  [later("Steep()"), /^api-missing.*Use C_Tea.Steep. Its arguments and what it returns may differ/],
  [`function Kettle_A() if Whisk then Whisk() end end\n${later("Whisk()")}`, /^api-missing.*no Whisk/],
  [later('x:SecureHook("Whisk")'), /^api-missing.*no Whisk/],

  [FRAME + later('f:RegisterEvent("LID_OPEND")'), /^event-missing.*mean LID_OPENED\?/],
  [later('x:RegisterUnitEvent("LID_LOST", "player")'), /^event-missing.*LID_LOST/],
  [`${ACE + BUS} function A:Go() self:RegisterEvent("NEVER_WAS") end`, /^event-missing.*NEVER_WAS/],
  [wrapper("f:RegisterEvent(event)") + later('W:RegisterEvent("LID_LOST")'), /^event-missing.*LID_LOST/],
  [BUS + later('x:RegisterEvent("LID_OPEND")'), /^event-missing.*mean LID_OPENED\?/],
  [FRAME + later('f:RegisterEvent("POT_SECRET")'), /^event-forbidden.*POT_SECRET/],
  [`${ACE} function A:Go() self:RegisterEvent("POT_SECRET") end`, /^event-forbidden/],

  [later('x:SetPiont("TOP")'), /^method-missing: no widget has a method SetPiont.*mean SetPoint\?/],
  [FRAME + later("f:Shwo()"), /^method-missing: a Frame has no method Shwo.*mean Show\?/],
  [FRAME + later("f:Clikc()"), /^method-missing.*mean Click\?/],
  [FRAME + later("f:Click()"), /^method-missing: a Frame has no method Click/],
  [FRAME + later("f:CreateFontString():Show()"), /^method-missing: a FontString has no method Show/],
  [later("x:SetMinResize(1, 1)"), /^method-missing.*SetMinResize/],
  [later("TeaFrame:Simmer()"), /^method-missing: TeaFrame has no method Simmer/],

  [later("C_Tea.Pour(x)"), /^argument-missing.*needs 2 arguments.*gets 1.*C_Tea.Pour\(cup, amount\)/],
  [`local pour = C_Tea.Pour ${later("pour()")}`, /^argument-missing.*gets none/],
  [later('x:SetJustifyV("CENTER")'), /^constant-refused.*"CENTER".*one of TOP, MIDDLE/],
  [
    `local W = {} function W:SetJustifyV(how) self.text:SetJustifyV(how) end ${later('x:SetJustifyV("MIDLE")')}`,
    /^constant-refused.*mean MIDDLE\?/,
  ],

  [later('hooksecurefunc("TeaFrame", print)'), /^hook-invalid: TeaFrame is a frame or a table/],
  [later('hooksecurefunc("Biol", print)'), /^hook-invalid.*mean Boil\?/],
  [later('x:SecureHook(TeaFrame, "Simmer")'), /^hook-invalid.*TeaFrame.Simmer/],
  [later('hooksecurefunc(C_Tea, "Puor", print)'), /^hook-invalid.*mean C_Tea.Pour\?/],

  [later("return OLD_LABEL:format(x)"), /^string-missing.*OLD_LABEL/],
  [later("return { name = OLD_LABEL }"), /^string-missing/],
  [later("x:SetText(OLD_LABEL)"), /^string-missing/],
])("reports %s", async (code, expected) => {
  expect(await said(code)).toEqual([expect.stringMatching(expected)]);
});

it.each([
  later("if C_Tea.Puor then C_Tea.Puor() end"),
  `function C_Tea.Mine() end ${later("C_Tea.Mine()")}`,
  later("return Enum.Leaf.Gren or 1, x == Enum.Leaf.SomethingNew"),
  "local function unused() Whisk() C_Tea.Pour() end",

  FRAME + later('if C_EventUtils.IsEventValid("LID_LOST") then f:RegisterEvent("LID_LOST") end'),
  FRAME + later('pcall(f.RegisterEvent, f, "LID_LOST")'),
  BUS + later('Bus:RegisterEvent("LID_LOST") x:RegisterEvent("MY_OWN") Bus:RegisterEvent("POT_SECRET")'),
  BUS + later('Bus:RegisterEvent("LID_OPENER") Bus:Fire("LID_OPENER")'),
  wrapper("if C_EventUtils.IsEventValid(event) then f:RegisterEvent(event) end") + later('W:RegisterEvent("LID_LOST")'),
  FRAME + later('if select(4, GetBuildInfo()) < 120000 then f:RegisterEvent("POT_SECRET") end'),
  `${FRAME} if not f.isRetail then f:RegisterEvent("POT_SECRET") end ${later('f:RegisterEvent("POT_SECRET")')}`,

  later("x:Brew() x:Simmer() x:AnythingElse() x:Click()"),
  later("if x.SetMinResize then x:SetMinResize() end"),
  `function Kettle_Has(f) return f.SetMinResize and 1 end ${later("x:SetMinResize()")}`,
  `function Kettle_Add(f) f.SetPiont = print end ${later("x:SetPiont()")}`,
  later('x["_" .. self] = print x:_Show()'),
  `local f = CreateFrame("Frame", nil, nil, "CupTemplate") ${later("f:Click()")}`,
  `${FRAME} Mixin(f, TeaFrame) ${later("f:Click()")}`,
  `${FRAME} for key, value in pairs(TeaFrame) do f[key] = value end ${later("f:Click()")}`,
  `${FRAME} Kettle_Class = { __index = f } function f:Go() self:Click() end`,

  later("C_Tea.Pour(1, nil) C_Tea.Pour(x()) C_Tea.Pour(unpack(x))"),
  `C_Tea.Pour = print ${later("C_Tea.Pour()")}`,
  later('x:SetJustifyV("middle") x:SetJustifyV(self)'),
  `local W = {} function W:SetJustifyV(how) self.how = how end ${later('x:SetJustifyV("CENTER")')}`,
  later('hooksecurefunc("Boil", print) hooksecurefunc(TeaFrame, "Brew", print) hooksecurefunc("OtherAddon_Go", print)'),
  later('hooksecurefunc(OtherAddon, "Simmer", print) hooksecurefunc(x, "Simmer", print)'),
  later('return TEA_LABEL:format(x), { name = OLD_LABEL or "Old" }, OLD_LABEL and OLD_LABEL:format(x)'),
  later("Mix(1, 2)"),
])("passes %s", async (code) => {
  expect(await said(code)).toEqual([]);
});

it("does not judge an unknown object while some of the code is not seen", async () => {
  const code = later('x:SetPiont() x:RegisterEvent("LID_LOST") C_Tea.Invented()');
  expect(await said(code, { toc: ["## Dependencies: Teapot"] })).toEqual([]);
});

it("reports only plain slips when the TOC is newer than the data, since other names may be new", async () => {
  const newer = { interfaces: "120200" };
  expect(await said(FRAME + later('C_Tea.Invented() f:RegisterEvent("NEVER_WAS") f:SetPoints()'), newer)).toEqual([]);
  expect(await said(FRAME + later('C_Tea.Puor() f:RegisterEvent("LID_OPEND") f:Shwo()'), newer)).toHaveLength(3);
});

it("leaves an event to code for several clients only if one of them may have it", async () => {
  const code = (event) => FRAME + later(`if x.isClassic then x() end f:RegisterEvent("${event}")`);
  expect(await said(code("KETTLE_SANG"), { interfaces: "120105, 11509" })).toEqual([]);
  expect(await said(code("NEVER_WAS"), { interfaces: "120105, 11509" })).toHaveLength(1);
  expect(await said(code("NEVER_WAS"), { interfaces: "120105, 38002" })).toEqual([]);
});

describe("a use in a library", () => {
  const LIBRARY = "Libs/LibCup-1.0/Cup.lua";

  it("comes after the author's own", async () => {
    const [finding, ...others] = await findingsIn({
      [LIBRARY]: later("Steep()"),
      "Core.lua": later("\nSteep()\nSteep()"),
    });
    expect([finding.file, finding.line, others]).toEqual(["Kettle/Core.lua", 2, []]);
    expect(finding.related).toEqual([
      { file: "Kettle/Core.lua", line: 3 },
      { file: `Kettle/${LIBRARY}`, line: 1 },
    ]);
    expect(finding.fix).toMatch(/^Use C_Tea.Steep/);
  });

  it("calls for a newer library", async () => {
    expect(await said({ [LIBRARY]: later("Steep()") })).toEqual([
      expect.stringMatching(/library LibCup-1.0: embed a newer version that uses C_Tea.Steep/),
    ]);
  });

  it("is a slip only outside the library's functions", async () => {
    const slip = 'CreateFrame("Frame"):RegisterEvent("POT_SECRET")';
    expect(await said({ [LIBRARY]: later(`${slip} C_Tea.Pour() x:SetMinResize() x:SetJustifyV("X")`) })).toEqual([]);
    expect(await said({ [LIBRARY]: slip })).toHaveLength(1);
  });
});

describe("--next", () => {
  const next = { next: true };

  it.each([later("Mix(1, 2)"), later("x(Mix)"), later("x.mix = Mix")])("reports the fallback in %s", async (code) => {
    expect(await said(code, next)).toEqual([
      "api-deprecated: Mix works only through a deprecated fallback, which Blizzard means to remove by 13.0.0. Use C_Tea.Stir. Its arguments differ.",
    ]);
  });

  it.each([
    `local mix = C_Tea.Stir or Mix ${later("mix()")}`,
    later("if C_Tea.Stir then C_Tea.Stir() else Mix() end"),
    `local Mix = Mix`,
    `function Mix() end ${later("Mix()")}`,
  ])("passes %s", async (code) => {
    expect(await said(code, next)).toEqual([]);
  });

  describe("with a test realm", () => {
    const TEST_REALM = {
      functions: ["CreateFrame", "hooksecurefunc", "C_Tea.Boil", "C_Tea.Stir"],
      frames: ["TeaFrame"],
      forbiddenEvents: ["PLAYER_LOGIN"],
      widgets: { Frame: { methods: ["RegisterEvent"] }, FontString: WIDGETS.FontString },
      strings: ["NEW_LABEL"],
      choices: { SetJustifyV: ["TOP"] },
      fallbacks: "C_Tea.Steep = C_Tea.Stir",
    };
    beforeEach(() => useInventedGame({ retail: { ...GAME.retail, next: TEST_REALM } }));

    it.each([
      [later("Boil()"), "has no Boil. Use C_Tea.Boil"],
      [later("Mix()"), "has no Mix. Use C_Tea.Stir"],
      [later('x:RegisterEvent("LID_OPENED")'), "has no event LID_OPENED"],
      [later('x:RegisterEvent("PLAYER_LOGIN")'), "forbids addons to register PLAYER_LOGIN"],
      [later("x:Click()"), "has no method Click"],
      [later("x:SetText(TEA_LABEL)"), "has no global string TEA_LABEL"],
      [later('hooksecurefunc(TeaFrame, "Brew", print)'), "has no function TeaFrame.Brew to hook"],
      [later('x:SetJustifyV("MIDDLE")'), 'refuses "MIDDLE" in SetJustifyV'],
      [later('CreateFrame("Frame", nil, nil, "CupTemplate")'), "has no template CupTemplate"],
      [{ "A.xml": ui('<Frame inherits="CupTemplate"/>') }, "has no template CupTemplate"],
    ])("reports %j only with the flag", async (code, loss) => {
      expect(await said(code, next)).toEqual([
        expect.stringContaining(`next-missing: the test realm's 12.2.5 ${loss}`),
      ]);
      expect(await said(code)).toEqual([]);
    });

    it("reports what the test realm deprecates, and nothing twice", async () => {
      const codes = (await findingsIn(later("C_Tea.Steep()\nWhisk()\nx(Steep) if Boil then Boil() end"), next)).map(
        ({ code }) => code,
      );
      expect(codes).toEqual(["api-deprecated", "api-missing"]);
    });
  });
});
