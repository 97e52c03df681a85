import { beforeEach, describe, expect, it } from "vitest";
import { useInventedGame } from "../game-data/invented-game.js";
import { ui } from "../support/addon.js";
import { codeFindings, faults, later } from "./code-support.js";

const GAME = {
  retail: {
    functions: ["Boil", "C_Tea.Pour", "Fly"],
    onDemand: ["Auction_Show"],
    constants: ["Enum.Leaf.Green"],
    older: { functions: ["Steep", "C_Tea.Stir", "C_Milk.Add"], constants: ["Enum.Leaf.Blue"], events: ["LID_OFF"] },
  },
  classic: { functions: ["Boil", "Steep", "Whistle", "Auction_Show"] },
};
const AT_1 = ["api-missing Core.lua:1"];

it("says nothing of the game's names without game data", async () => {
  expect(await faults(later("Steep()"))).toEqual([]);
});

describe("with game data", () => {
  beforeEach(() => useInventedGame(GAME));

  it("reports a name once, at its first use, for the clients and builds that lack it", async () => {
    const findings = await codeFindings(
      { "Core.lua": later("Boil()\nSteep()\nSteep()") },
      { interfaces: "120105, 11509" },
    );
    expect(findings).toMatchObject([
      {
        line: 2,
        severity: "warning",
        message: "this client has no Steep",
        flavours: ["retail"],
        builds: ["12.1.5.1000"],
      },
    ]);
  });

  it.each([
    later("Steep()"),
    later("_G.Steep()"),
    later('_G["Steep"]()'),
    later("C_Tea.Stir()"),
    later("C_Milk.Add()"),
    later("return { [Enum.Leaf.Blue] = 1 }"),
    later("return Enum.Leaf.Blue + 1"),
    later('hooksecurefunc("Steep", print)'),
    later("Whistle()"),
    later("x.has = Steep ~= nil; Steep()"),
    later("if x.enabled and x.count > 2 then Steep() end"),
    later("if Boil then Boil() end Steep()"),
    later("for _, v in pairs(x) do if v then break end Steep() end"),
    `local Steep = Steep ${later("Steep()")}`,
    `local tea = C_Tea ${later("tea.Stir()")}`,
    `local _, ns = ... if not ns.isRetail then return end ${later("Steep()")}`,
    later("if WOW_PROJECT_ID == WOW_PROJECT_MAINLINE then Steep() end"),
    `KettleDB = {} ${later("if KettleDB then Steep() end")}`,
    `local lib = LibStub and LibStub("X", true) if not lib or lib.version > 2 then return end ${later("Steep()")}`,
    `local function brew() Steep() end ${later("if x.isClassic then brew() end brew()")}`,
    "local M = {} function M:A() M:B() end function M:B() M:A() Steep() end function Kettle_Go() M:A() end",
  ])("reports %s", async (code) => {
    expect(await faults(code)).toEqual(AT_1);
  });

  it.each([
    later("Boil() C_Tea.Pour() Auction_Show() SomeOtherAddon()"),
    later("x.Steep() x:Steep() -- Steep()"),
    later("local Steep = x Steep()"),
    "local Steep = Steep",
    later("if Steep then Steep() end"),
    later('if type(Steep) == "function" then Steep() end'),
    later("if C_Tea.Pour then C_Tea.Pour() else Steep() end"),
    later("if Fly then return end Steep()"),
    later("pcall(Steep) pcall(function() Steep() end)"),
    later("if WOW_PROJECT_ID ~= WOW_PROJECT_MAINLINE then Steep() end"),
    later("if x.isRetail then Boil() else Steep() end"),
    later("if x.isRetail or x.fast then Boil() else Steep() end"),
    later("if x:IsClassic() then Steep() end"),
    `local steep = C_Tea.Pour or Steep ${later("steep()")}`,
    `local old = select(4, GetBuildInfo()) < 20000 ${later("if old then Steep() end")}`,
    `local _, _, _, n = GetBuildInfo() ${later("if n < 20000 then Steep() end")}`,
    `local _, ns = ... if ns.isRetail then return end ${later("Steep()")}`,
    `local function brew() Steep() end ${later("if x.isClassic then brew() end")}`,
    `local M = {} function M:Old() Steep() end ${later("if x.isClassic then M:Old() end")}`,
    "local M = {} function M:Brew() Steep() end if C_Tea then function M:Brew() end end",
    "local M = {} function M:LID_OFF() Steep() end",
    `local Steep = Steep function Kettle_Init(f) Steep = f end ${later("Steep()")}`,
    `local env = {} env.Steep = print setfenv(function() Steep() end, env)`,
    `setfenv(1, {}) ${later("Steep()")}`,
  ])("passes %s", async (code) => {
    expect(await faults(code)).toEqual([]);
  });

  it("takes a stand-in, or a test of the client, from any file", async () => {
    expect(await faults({ "A.lua": later("Steep()"), "B.lua": "_G.Steep = print" })).toEqual([]);
    const use = later("if x.aged then Steep() end");
    expect(await faults({ "A.lua": use, "B.lua": "local _, ns = ... ns.aged = not C_Tea" })).toEqual([]);
    expect(await faults({ "A.lua": use, "B.lua": "local _, ns = ... ns.aged = true" })).toEqual([
      "api-missing A.lua:1",
    ]);
  });

  it("leaves another client's features to code that is written for several", async () => {
    const options = { interfaces: "120105, 11509" };
    expect(await faults(later("Fly()"), options)).toEqual(AT_1);
    expect(await faults(later("if x.isClassic then Boil() end Fly()"), options)).toEqual([]);
    expect(await faults({ "Libs/X/X.lua": later("Whistle()") })).toEqual([]);
    expect(await faults({ "Libs/X/X.lua": later("Steep()") })).toEqual(["api-missing Libs/X/X.lua:1"]);
  });

  it("doubts names that may be new when the TOC is newer than the data", async () => {
    expect(await faults(later("Whistle()\nSteep()"), { interfaces: "120200" })).toEqual(["api-missing Core.lua:2"]);
  });

  it("reads the scripts in XML, at their own lines", async () => {
    const scripts = "<OnShow>Boil() -- hot\r\n</OnShow><OnHide>Boil()</OnHide>\n<OnClick>\nSteep()</OnClick>";
    expect(await faults({ "A.xml": ui(`<Button><Scripts>${scripts}</Scripts></Button>`) })).toEqual([
      "api-missing A.xml:5",
    ]);
  });

  it("can be silenced on the line", async () => {
    expect(await faults(later("Steep() -- addonsmith-ignore: api-missing"))).toEqual([]);
  });
});
