import { beforeEach, describe, expect, it } from "vitest";
import { useInventedGame } from "../game-data/invented-game.js";
import { toc, ui } from "../support/addon.js";
import { codeFindings, faults, later } from "./code-support.js";

const NS = "local _, ns = ... ";
const UNSEEN = { toc: ["Libs/Extras/Extras.lua"] };
const DEPENDENT = { toc: ["## Dependencies: Teapot"] };
const ACE = 'local K = LibStub("AceAddon-3.0"):NewAddon("Kettle", "AceEvent-3.0") ';
const GAME = {
  retail: {
    functions: ["GetTime", "Boil", "C_Tea.Pour"],
    members: ["Simmer"],
    widgets: { Frame: { methods: ["SetPoint"] } },
  },
};

/** Each case is the code of Core.lua, or files, or either with options. */
function cases(code, reported, passed) {
  const run = (each) => {
    const [files, options] = Array.isArray(each) ? each : [each];
    return faults(files, { ...options, codes: new RegExp(`^${code}$`) });
  };
  for (const each of reported)
    it(`reports ${JSON.stringify(each)}`, async () => expect(await run(each)).toHaveLength(1));
  for (const each of passed) it(`passes ${JSON.stringify(each)}`, async () => expect(await run(each)).toEqual([]));
}

const said = async (files, codes) =>
  (await codeFindings(files, { codes })).map(({ line, message, fix }) => `${line}: ${message}. ${fix}`);

describe("name-undefined", () => {
  cases(
    "name-undefined",
    [
      `local cupCount = 0 ${later("return cupCuont")}`,
      later("return steam + 1"),
      later("steam.rise()"),
      `${later("helper()")} local function helper() end`,
      `${NS} ${later("Helper()")} local function Helper() end`,
      `do local function Helper() end end ${later("Helper()")}`,
      later("if x then local heat = 1 end return heat"),
      { "A.lua": "local function Helper() end Helper()", "B.lua": later("Helper()") },
      { "A.lua": `${NS} local L = ns.L`, "B.lua": later("return L.BOIL") },
      { "A.lua": "local Lid = {} function Lid:Open() end", "B.lua": later("Lid:Open()") },
      `KettleState = {} ${later("KettleStaet.hot = true")}`,
      "Kettle = {} function Kettle.Stop() self.hot = false end",
      [`local cupCount = 0 ${later("return cupCuont.n")}`, DEPENDENT],
      [later("return steam > 1"), DEPENDENT],
      [`${NS} function ns.pour() end ${later("pour()")}`, UNSEEN],
      `${NS} ns.steam = 1 setfenv(loadstring("return 1"), ns) ${later("return steam + 1")}`,
    ],
    [
      later("return strsplit(x), tContains(x), issecretvalue(x), this, arg1"),
      later("Teapot.Pour() GetTiem()"),
      later("if steam then steam.rise() end"),
      later('if type(steam) == "table" then steam.rise() end'),
      later('if IsAddOnLoaded("Teapot") then teapot.pour() end'),
      later("oUF:Spawn() hash_SlashCmdList.x = nil"),
      "local steam = steam",
      `local cupCount ${later("return cupCuont or 0")}`,
      `CreateFrame("Slider", "KettleBar") KettleBarLaw = {} ${later("KettleBarLow:Show()")}`,
      [{ "A.lua": later("local tea = tea.cup"), "B.lua": later("tea.pour()"), "C.lua": later("tea.stir()") }, UNSEEN],
      { "A.lua": "local Old = Open local function Open() Old() end Open()", "B.lua": later("Open()") },
      later("x:SetFont(1, 2, flags) x.options = { order = position }"),
      later('RunScript("steam = {}") steam.rise()'),
      { "merged-0123abcd.lua": "local run = loadstring Kettle_Run([[steam = {}]])", "B.lua": later("steam.rise()") },
      `--@localization(locale="enUS")@\n${later("return phrases.BOIL")}`,
      "local function unused() return steam + 1 end",
      later("if x.debugMode then dump(x) end"),
      { "A.lua": later("steam.rise()"), "B.lua": "function Kettle_Make() steam = {} end" },
      { "A.lua": later("steam:Show()"), "B.xml": ui('<Frame name="steam"/>') },
      { "Libs/LibTea/Tea.lua": later("return steam + 1") },
      { "A.xml": ui("<Button><Scripts><OnClick>print(button .. down)</OnClick></Scripts></Button>") },
      [later("steam.rise()"), { toc: ["## SavedVariables: steam"] }],
      [later("steam.rise()"), UNSEEN],
      [later("print(steam)"), DEPENDENT],
      later('_G["row" .. x] = x row1:Show()'),
      `local OldOpen = Open local function Open() OldOpen() end ${later("Open()")}`,
      `local Open = function() Open() end ${later("Open()")}`,
      { "A.lua": "local function GetSpellInfo() end", "B.lua": later("GetSpellInfo(1)") },
      { "A.lua": "local Helper = Helper", "B.lua": later("Helper()") },
      { "A.lua": "local Minimap = {} function Minimap:Show() end", "B.lua": later("Minimap:Show()") },
      `KettleRow1 = {} ${later("KettleRow2:Show()")}`,
      `KettleBar = {} ${later('x.Make("KettleBaz") KettleBaz:Show()')}`,
      `setfenv(1, {}) ${later("return steam + 1")}`,
      "setfenv(function() return steam + 1 end, {})",
      `${NS} ns.steam = 1 for k, v in pairs(ns) do _G[k] = v end ${later("return steam + 1")}`,
      `${NS} ns.a, ns.b, ns.c = 1, 2, 3 function ns.Run(f) setfenv(f, ns) end ns.Run(function() return a + b + c + d end)`,
      { "A.lua": later("return steam + 1"), "B.lua": "steam = = 1" },
    ],
  );

  describe("with game data", () => {
    beforeEach(() => useInventedGame(GAME));
    cases(
      "name-undefined",
      [
        later("GetTiem()"),
        [later("C_Tae.Pour()"), DEPENDENT],
        later("MakeCoffee()"),
        [{ "A.lua": `${NS} local Gold = ns.colours.Gold`, "B.lua": later("Gold()") }, UNSEEN],
        `${NS} ns.Lid = { Open = print } ${later("Lid.Open()")}`,
      ],
      [
        later("Boil() Teapot.Pour()"),
        [later("MakeCoffee()"), UNSEEN],
        later("if Teapot then MakeCoffee() end"),
        { "Support/Teapot.lua": later("TeapotPour()") },
        [later("TeapotPour()"), { toc: ["## OptionalDeps: Teapot"] }],
        `${later("Boil()")} local function Boil() end`,
      ],
    );
  });

  it("says where the local is, and gives each stray self a finding", async () => {
    const code = `${later("helper()")}\nlocal function helper() end\nfunction Kettle_A() self.a = 1 self.b = 1 end\nfunction Kettle_B() self.c = 1 end`;
    expect(await said({ "Core.lua": code }, /name-undefined/)).toEqual([
      expect.stringMatching(/^1: nothing defines helper.*The local helper of line 3 is not in scope/),
      expect.stringMatching(/^4: this function has no self/),
      expect.stringMatching(/^5: this function has no self/),
    ]);
  });
});

describe("member-missing", () => {
  const lid = "local K = {} function K:Open() self:UpdateLid() end ";
  cases(
    "member-missing",
    [
      lid,
      "local K = {} function K:Open() self:Simmer() end K:Open()",
      `${ACE} function K:Make() self.buttons = {} end function K:Open() self.butons[1]:Show() end`,
      { "A.lua": `${NS} ns.tool = {}`, "B.lua": NS + later("ns.tools.Start()") },
      { "A.lua": "Kettle = { Lid = {} }", "B.lua": later("Kettle.Lid:Open()") },
      `local K, Other = {}, {} function Other:Open() end ${later("K:Open()")}`,
      [`${ACE} function K:Open() self:UpdateLid() end`, UNSEEN],
      [
        { "A.lua": ACE, "B.lua": `local K = LibStub("AceAddon-3.0"):GetAddon("Kettle") ${later("K:UpdateLid()")}` },
        UNSEEN,
      ],
      [NS + later("ns.Pour()"), { toc: ["Libs/LibTea-1.0/Tea.lua"] }],
      [`${NS} function ns.PourTea() end ${later("ns.PourTae()")}`, UNSEEN],
      'local f = CreateFrame("Frame") function f:UpdateLid() end function f:Open() self:UpdateLdi() end',
    ],
    [
      { "A.lua": lid, "B.lua": "function Kettle_Give(t) t.UpdateLid = print end" },
      `${lid} setmetatable(K, { __index = Teapot })`,
      `${lid} Mixin(K, TeapotMixin)`,
      `${lid} K.__index = K`,
      `${lid} Kettle_Frame:SetScript("OnShow", K.Open)`,
      `${lid} for k, v in pairs(Teapot) do K[k] = v end`,
      `${lid} ${later('x["Update" .. x.part] = print')}`,
      `${lid} ${later('x:Define("UpdateLid")')}`,
      `${lid} return K`,
      `${ACE} function K:Make() self.tab1 = {} end function K:Open() self.tab2:Show() end`,
      {
        "A.lua": `local Map = Teapot:Import("Map") Map.utils = {} ${later("Map.utils:Scale()")}`,
        "B.lua": 'local Map = Teapot:Import("Map") Map.utils = {} function Map.utils:Scale() end',
      },
      "local K = {} function K:Open() if self.UpdateLid then self:UpdateLid() end end",
      "local K = {} function K:OnClick() self:GetParent() self:Hide() return self.text .. 1 end",
      "local dialog = { OnShow = function(self) self:UpdateLid() end }",
      { "A.lua": "Lid = {} function Lid:Open() self:UpdateLid() end", "A.xml": ui('<Frame mixin="Lid"/>') },
      [`${ACE} function K:Open() self:RegisterEvent("X") self:Print(1) end`, UNSEEN],
      [`${ACE.replace("AceEvent-3.0", "LibSink-2.0")} function K:Open() self:Pour() end`, UNSEEN],
      `local Other = LibStub("AceAddon-3.0"):GetAddon("Teapot") ${later("Other:UpdateLid()")}`,
      [NS + later("ns.Pour()"), UNSEEN],
      [`KettleDB = {} ${later("return KettleDB.heat + 1")}`, { toc: ["## SavedVariables: KettleDB"] }],
      `${NS} ns.L = {} --@localization(locale="enUS")@\n${later('return ns.L.Pot .. "!"')}`,
      later("local a = x.saved.anchor if not a then x.saved.anchor = {} end x.saved.anchor:Trim()"),
    ],
  );

  describe("with game data", () => {
    beforeEach(() => useInventedGame(GAME));
    const calling = (name) => `local f = CreateFrame("Frame") function f:Open() self:${name}() end`;
    cases(
      "member-missing",
      [calling("UpdateLid")],
      [calling("Simmer"), calling("SetPiont"), [calling("UpdateLid() self:UpdateLid"), UNSEEN]],
    );
  });

  it("names the table and the nearest member", async () => {
    expect(await said({ "A.lua": `${NS} ns.tool = {}`, "B.lua": NS + later("ns.tools.Start()") }, /member/)).toEqual([
      "1: nothing gives ns a member named tools, so it is nil here. Did you mean tool?",
    ]);
  });
});

describe("call-style", () => {
  const T =
    "local T = {} function T:Reset() self.n = 0 end function T:Add(n) self.n = self.n + n end function T.Twice(n) return n * 2 end ";
  cases(
    "call-style",
    [
      T + later("T.Reset()"),
      T + later("T.Add(1)"),
      T + later("local n = tonumber(x) or 1 T.Add(n)"),
      T + later("T:Twice(1)"),
      `${T} function T:Stop() self.Reset() end`,
      {
        "A.lua": `${NS} function ns:Say(text) print(text) end`,
        "B.lua": `${NS} function Kettle_Go(text) ns.Say(text) end`,
      },
      { "A.lua": `${NS} function ns.Say(text) print(text) end`, "B.lua": NS + later('ns:Say("hi")') },
    ],
    [
      T + later("T:Reset() T.Reset(x) T.Add(self, 1) T.Twice(1) T.Reset(x())"),
      T + later("x.Reset() x:Twice(1)"),
      `local T = {} function T:Say() print(1) end function T.Beep() end ${later("T.Say() T:Beep()")}`,
      `local T = {} function T:Reset() self = self or T self.n = 0 end ${later("T.Reset()")}`,
      `local T = {} function T.Add(n, m) if n == T then n = m end return n + 1 end ${later("T:Add(1)")}`,
      `local T = {} function T.Set(frame, n) frame.n = n end function T.Say(_, s) print(s) end ${later("T:Set(1, 2) T:Say(1, 2)")}`,
      `${T} if Teapot then T.Reset = function() end end ${later("T.Reset()")}`,
      `${T} local function unused() T.Reset() end`,
      `local T = {} function T.Twice(n) if n == T then return 0 end return n * 2 end ${later("T:Twice()")}`,
      later("x.Reset() x.Reset = function(self) self.n = 0 end"),
      `${T} function T:Stop() self.Reset() end ${later("x.Reset = function() end")}`,
    ],
  );
});

describe("local-nil", () => {
  cases(
    "local-nil",
    [
      `local low, high = 1 ${later("return high - low")}`,
      `local total ${later("total = total + x")}`,
      `local best ${later("if x > best then best = x end")}`,
      `local list ${later("tinsert(list, x)")}`,
      later("local text for i = 1, x do text = text .. i end"),
    ],
    [
      `local high function Kettle_Init() high = 1 end ${later("return high + 1")}`,
      `local high ${later("if high then return high + 1 end")}`,
      `local high ${later("if x then print(high + 1) else high = 1 end")}`,
      `local high ${later("for i = 1, x do print(high + i) end high = 1")}`,
      `local pour ${later("pour()")} function pour() end`,
      `local L --@localization(locale="enUS")@\n${later("return L.BOIL")}`,
      `local window local isOpen = false ${later("if isOpen then window:Hide() isOpen = false end")}`,
      `local high ${later("if high == nil then return 0 end return high + 1")}`,
      `local high ${later("if not high then print(0) return 0 end return high + 1")}`,
      "local high local function unused() return high + 1 end",
    ],
  );
});

describe("format-mismatch", () => {
  const locale = (language, text, more = "") =>
    `local L = LibStub("AceLocale-3.0"):NewLocale("Kettle", "${language}"${more}) if not L then return end L.CUPS = "${text}"`;
  const ace = (english, german, call) => ({
    "enUS.lua": locale("enUS", english, ", true"),
    "deDE.lua": locale("deDE", german),
    "Core.lua": `local L = LibStub("AceLocale-3.0"):GetLocale("Kettle") ${later(call)}`,
  });
  cases(
    "format-mismatch",
    [
      ace("%d cups", "%d %s", "return format(L.CUPS, x)"),
      ace("%d cups", "%d %s", "return L.CUPS:format(x())"),
      ace("%d cups", "%d%", "x:SetFormattedText(L.CUPS, x)"),
      ace("%d for %s", "%s: %d", "return string.format(L.CUPS, x, x)"),
      later('return format("%s: %d%%", x)'),
      {
        "enUS.lua": 'Teapot:Phrases().CUPS = "%d cups"',
        "deDE.lua": 'Teapot:Phrases().CUPS = "%d %s"',
        "frFR.lua": 'Teapot:Phrases().CUPS = "%d tasses"',
        "Core.lua": later("return format(x.CUPS, 1)"),
      },
    ],
    [
      ace("%d cups", "Tassen", "return format(L.CUPS, x)"),
      ace("%d cups", "%s Tassen", "return format(L.CUPS, x)"),
      ace("%s cups", "%d Tassen", "return format(L.CUPS, x)"),
      ace("%d for %s", "%2$s: %1$d", "return format(L.CUPS, x, x)"),
      ace("%d cups", "100% %s", "return L.CUPS"),
      later('return format("%s %s", x())'),
      `local a, b = { text = "%s" }, { text = "%s %s" } ${later("return format(a.text, x)")}`,
      `local a = { text = "%s" } ${later('if x then a.text = "%s %s" return end return format(a.text, x)')}`,
    ],
  );

  it("points at the translation, and names its language and the call", async () => {
    const [finding] = await codeFindings(ace("%d cups", "%d %s", "return format(L.CUPS, x)"), { codes: /format/ });
    expect(finding).toMatchObject({
      file: "Kettle/deDE.lua",
      message: 'the deDE text "%d %s" takes 2 values, but format is given 1 at Core.lua:1',
    });
  });
});

describe("locale-unknown", () => {
  const registering = (language) => `local L = LibStub("AceLocale-3.0"):NewLocale("Kettle", "${language}")`;
  cases(
    "locale-unknown",
    [registering("deDe"), registering("de_DE"), 'local language = GetLocale() if language ~= "frfr" then return end'],
    [registering("deDE"), registering("enGB"), registering("plPL"), later('return x.kind == "deDe"')],
  );
});

describe("option-type-unknown", () => {
  const options = (...fields) => later(`x:RegisterOptionsTable("Kettle", { ${fields.map((each) => `{ ${each} }`)} })`);
  const misspelt = 'type = "togle", name = "A", order = 1';
  cases(
    "option-type-unknown",
    [options(misspelt)],
    [
      options(misspelt, misspelt),
      options('type = "togle"'),
      options('type = "slider", name = "A", order = 1'),
      `return { ${misspelt} }`,
    ],
  );
});

describe("settings", () => {
  const saving = (code, ...more) => [code, { toc: ["## SavedVariables: KettleDB", ...more] }];
  const kept = `local db = KettleDB ${later("db.heat = x")}`;
  cases(
    "settings-too-early",
    [
      saving(kept),
      saving(`local db = KettleDB or {} ${later("db.heat = x")}`),
      saving(`${NS} ns.db = KettleDB ${later("ns.db.heat = x")}`),
      saving('local db = LibStub("AceDB-3.0"):New("KettleDB")'),
    ],
    [
      saving(kept, "## LoadSavedVariablesFirst: 1"),
      saving(`${kept} function Kettle_Load() db = KettleDB end`),
      saving(`${kept} function Kettle_Save() KettleDB = db end`),
      saving(later("local db = KettleDB db.heat = x")),
      saving(`${NS} ns.db = KettleDB ${later("ns.db = KettleDB ns.db.heat = x")}`),
      saving("local db = KettleDB"),
    ],
  );
  cases(
    "settings-not-saved",
    [saving(later("KettleDb = KettleDb or {}")), saving("local KettleDB = {}")],
    [
      saving(later("KettleDB = {} KettleDb = {}")),
      saving(`local KettleDB ${later("_G.KettleDB = _G.KettleDB or {} KettleDB = _G.KettleDB")}`),
      saving(`local KettleDB ${later('KettleDB = x:Open("KettleDB")')}`),
      saving("function KettleDo() end"),
    ],
  );
});

describe("globals", () => {
  cases(
    "global-by-accident",
    [later("total = x"), later("total = x return total"), later("_, x = x()")],
    [
      `${later("total = x")} function Kettle_Total() return total end`,
      `total = 0 ${later("total = x")}`,
      later("_G.total = x KettleTotal = x kettle_total = x"),
      [later("total = x"), { toc: ["## SavedVariables: total"] }],
    ],
  );
  describe("with game data", () => {
    beforeEach(() => useInventedGame(GAME));
    cases(
      "global-replaced",
      ["function GetTime() end"],
      [
        "local old = GetTime function GetTime() return old() end",
        "if not GetTime then function GetTime() end end",
        "_G.GetTime = print",
      ],
    );
  });
});

describe("the addon's own template, wherever it is named", () => {
  const pool = later('CreateFramePool("Frame", x, "KettleRowTemplate")');
  cases(
    "template-missing",
    [
      pool,
      later('x:SetElementInitializer("KettleRowTemplate", print)'),
      'Kettle_List = { rowTemplate = "KettleRowTemplate" }',
    ],
    [
      { "Core.lua": pool, "A.xml": ui('<Frame name="KettleRowTemplate" virtual="true"/>') },
      later('CreateFramePool("Frame", x, "RowTemplate") x:Print("KettleRowTemplate")'),
    ],
  );
});

describe("the model", () => {
  const create = 'CreateFrame("Frame", nil, nil, "KettleTwoTemplate")';
  const behind = (test) => later(`if ${test} then ${create} end`);
  describe("takes only a question about a name or the client for a guard", () =>
    cases(
      "template-missing",
      [behind('UnitExists("target")'), behind("self.Icon"), behind("x.exists")],
      [
        behind("Teapot"),
        behind("self.SetBackdrop"),
        behind("PlayerFrame.Content"),
        behind("x.isClassic"),
        behind("not self.Overlay"),
      ],
    ));

  const texture = `local icon = "old" ${later('x:SetTexture("Interface/AddOns/Kettle/" .. icon .. ".tga")')}`;
  describe("knows a local's later values", () =>
    cases(
      "media-missing",
      [{ "Core.lua": texture, "new.tga": "" }],
      [{ "Core.lua": `${texture} icon = "new"`, "new.tga": "" }],
    ));

  describe("takes a variable's path for a piece only if it is added to", () => {
    const choosing = (use) => later(`local path if x then path = "Interface/AddOns/Kettle/Dark" end ${use}`);
    cases("media-missing", [choosing("return path")], [choosing("return path .. x")]);
  });

  it("does not take an addon for a library by its own name", async () => {
    const beside = { "Vendor/Vendor.toc": toc("V.lua"), "Vendor/V.lua": later('LibStub("AceDB-3.0"):New("VendorDB")') };
    expect(await faults({}, { beside })).toEqual(["settings-not-saved Vendor/V.lua:1"]);
  });

  describe("lets an addon see its dependencies and its own parts, and no others", () => {
    const withOther = (files, name, code, ...lines) => [
      files,
      { toc: lines, beside: { [`${name}/${name}.toc`]: toc("O.lua"), [`${name}/O.lua`]: code } },
    ];
    const phrases = {
      "enUS.lua": 'local L = LibStub("AceLocale-3.0"):NewLocale("Kettle", "enUS", true) L.BOIL = true',
      "Core.lua": `${NS} ns.L = LibStub("AceLocale-3.0"):GetLocale("Kettle") ${later("return ns.L.POUR")}`,
    };
    cases("locale-key-missing", [withOther(phrases, "Teapot", `${NS} function Teapot_Add(k, v) ns.L[k] = v end`)], []);
    const use = later("steam.rise()");
    cases(
      "name-undefined",
      [withOther(use, "Teapot", "steam = {}")],
      [withOther(use, "Teapot", "steam = {}", "## OptionalDeps: Teapot"), withOther(use, "Kettle_Steam", "steam = {}")],
    );
  });

  it("gives one finding for all clients and places, the author's own first", async () => {
    const files = { "Libs/LibTea/Tea.lua": later(create), "A.lua": `\n${later(`${create}\n${create}`)}` };
    expect(await codeFindings(files, { interfaces: "120105, 11509" })).toMatchObject([
      {
        file: "Kettle/A.lua",
        line: 2,
        flavours: ["retail", "classic"],
        related: [
          { file: "Kettle/A.lua", line: 3 },
          { file: "Kettle/Libs/LibTea/Tea.lua", line: 1 },
        ],
      },
    ]);
  });

  it("survives chains and circles of any length", async () => {
    const chain = Array.from({ length: 3000 }, (_, at) => `ns.t${at + 1} = ns.t${at}`).join("\n");
    const calls = Array.from({ length: 3000 }, (_, at) => `function ns.f${at}() ns.f${at + 1}() end`).join("\n");
    const end = `function ns.f3000() ns.t3000:Pour() x = x.parent ns${".constructor".repeat(3000)}.__proto__() ${create} end`;
    const code = `${NS} local x = ns ns.t0 = ns.t3000 ${chain} ${calls} ${end}`;
    expect(await faults(code, { codes: /^lua-/ })).toEqual([]);
  });
});
