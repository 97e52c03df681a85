import { describe, expect, it } from "vitest";
import { ui } from "../support/addon.js";
import { addon, checkFolder, NS, on } from "./support.js";

/** What the code passes to `say`, read from the error that the last handler of the login raises. */
async function said(files, ...others) {
  const recorder = `local all = {} function Say(...) for i = 1, select("#", ...) do tinsert(all, tostring((select(i, ...)))) end end
    ${on("PLAYER_ENTERING_WORLD", 'error(table.concat(all, " "), 0)')}`;
  const interfaces = files["## Interface"] ? { "## Interface": files["## Interface"] } : {};
  const { login } = await checkFolder(
    addon({ ...interfaces, "R.lua": recorder }, "!Recorder"),
    addon(files),
    ...others,
  );
  return login[0].stops.map(({ message }) => message).join(" | ");
}

describe("the stand-in client", () => {
  it("loads dependencies first, goes on after an error, and then logs in", async () => {
    const events = ["ADDON_LOADED", "PLAYER_LOGIN"]
      .map((event) => on(event, "Say(event, (...), IsLoggedIn())"))
      .join("\n");
    const files = { "## RequiredDeps": "Stove", "A.lua": `${events} error("oops")`, "B.lua": "Say((...))" };
    expect(await said(files, addon({ "S.lua": "Say((...))" }, "Stove"))).toBe(
      "oops | Stove Kettle ADDON_LOADED Kettle false PLAYER_LOGIN nil true",
    );
  });

  it("loads only the bootstrap of an addon that waits for a demand, and only the English files", async () => {
    const files = addon(
      {
        "## LoadOnDemand": "1",
        "Early.lua": `${NS}ns.x = 1 Say("early")`,
        "Late.lua": `${NS}Say("late", ns.x)`,
        "German.lua": 'Say("de")',
      },
      "Cup",
    );
    files["Cup/Cup.toc"] = files["Cup/Cup.toc"]
      .replace("Early.lua", "$& [Bootstrap]")
      .replace("German.lua", "$& [AllowLoadTextLocale deDE]");
    expect(
      await said({ "A.lua": 'Say("kettle", C_AddOns.LoadAddOn("cup"), C_AddOns.IsAddOnLoaded("Cup"))' }, files),
    ).toBe("early late 1 kettle true true true");
  });

  it("runs an addon that waits for a demand after the login, on one of the clients that load the same files", async () => {
    const { login } = await checkFolder(
      addon({ "## Interface": "120105, 11509", "## LoadOnDemand": "1", "A.lua": "assert(IsLoggedIn())" }),
    );
    expect(login.map(({ filesFinished }) => filesFinished)).toEqual([1, 0]);
  });

  it("calls back when an addon has loaded, or at once if it has", async () => {
    const wait = (name) => `EventUtil.ContinueOnAddOnLoaded("${name}", function() Say("${name}") end)`;
    const code = `${wait("Stove")} ${wait("Kettle")} ${wait("!Recorder")} ${wait("Other")} Say("file")`;
    expect(await said({ "A.lua": code }, addon({}, "Stove"))).toBe("!Recorder file Kettle Stove");
  });

  it("builds frames from templates, children first", async () => {
    const xml = ui(
      '<Frame name="Base" virtual="true" mixin="KettleMixin"><KeyValues><KeyValue key="cups" value="2" type="number"/></KeyValues>',
      '<Layers><Layer><Texture name="$parentIcon" parentKey="icon"/></Layer></Layers>',
      '<Scripts><OnLoad method="OnLoad"/><OnEvent>Say(event)</OnEvent></Scripts></Frame>',
      '<Frame name="Pot" inherits="Base"><Frames><Frame><Frames><Button name="$parentLid" parentArray="parts">',
      "<Scripts><OnLoad>Say(self:GetName(), #self:GetParent().parts)</OnLoad></Scripts></Button></Frames></Frame></Frames>",
      '<Scripts><OnLoad inherit="prepend">Say("own") self:RegisterEvent("PLAYER_LOGIN")</OnLoad></Scripts></Frame>',
    );
    const mixin =
      "KettleMixin = {} function KettleMixin:OnLoad() Say(self.cups + 1, self.icon == PotIcon, self.other) end";
    expect(await said({ "M.lua": mixin, "UI.xml": xml })).toBe("PotLid 1 3 true nil own PLAYER_LOGIN");
  });

  it("sets all of a frame's values before it makes a child, and runs an intrinsic's scripts beside its own", async () => {
    const xml = ui(
      '<Frame name="Pot" intrinsic="true"><Scripts><OnLoad>Say("before")</OnLoad></Scripts></Frame>',
      '<Frame name="Urn" intrinsic="true"><Scripts><OnLoad intrinsicOrder="postcall">Say("after")</OnLoad></Scripts></Frame>',
      '<Frame name="Base" virtual="true"><Frames><Frame><Scripts><OnLoad>Say(self:GetParent().cups + 1)</OnLoad></Scripts></Frame></Frames></Frame>',
      '<Pot inherits="Base"><Scripts><OnLoad>Say("own")</OnLoad></Scripts><KeyValues><KeyValue key="cups" value="2" type="number"/></KeyValues></Pot>',
      '<Urn><Scripts><OnLoad>Say("own")</OnLoad></Scripts></Urn>',
    );
    expect(await said({ "UI.xml": xml })).toBe("3 before own own after");
  });

  it("loads required addons before optional ones, and one with LoadWith right after its leader", async () => {
    const saying = (name, more = {}) => addon({ ...more, "A.lua": "Say((...), IsLoggedIn())" }, name);
    const files = {
      "## OptionalDeps": "Lid",
      "## Dependencies": "Stove",
      "A.lua": on("ADDON_LOADED", "Say('loaded', ...)"),
    };
    const follower = saying("Tray", { "## LoadOnDemand": "1", "## LoadWith": "kettle" });
    expect(await said(files, saying("Lid"), saying("Stove"), follower)).toBe(
      "Stove false Lid false loaded Kettle Tray false loaded Tray",
    );
  });

  it("does not build a long table of constants, nor run a long loop to its end", async () => {
    const rows = (count) => `{ ${"{ 1, x = 'a' }, ".repeat(count)} }`;
    const counted = async (code) => (await checkFolder(addon({ "A.lua": code }))).login[0].instructions;
    expect(await counted(`local t = ${rows(5000)} print(t[1].x .. t[9999].x)`)).toBeLessThan(50);
    expect(await counted("local t = {} for i = 1, 1e6 do t[i] = i end print(t[1e6] + 1)")).toBeLessThan(5000);
    expect(
      await counted("local function f() local i = 0 while i < 1e6 do i = i + 1 end return i end print(f() + f())"),
    ).toBeLessThan(9000);
    const { findings, login } = await checkFolder(
      addon({
        "A.lua": `local long, short = ${rows(5000)}, ${rows(20)} local n = 0 for i = 1, 2000 do n = n + 1 end assert(n == 2000 and #long == 5000)\nprint(short[21].x)`,
      }),
    );
    expect([findings.map(({ line }) => line), login[0].stops]).toEqual([[2], []]);
  });

  it("runs the long loops of a registry of libraries in full", async () => {
    const files = { "AceLibrary.lua": "function Count() local n = 0 for i = 1, 2000 do n = n + 1 end return n end" };
    expect(await said({ ...files, "A.lua": "Say(Count(), Count())" })).toBe("2000 2000");
  });

  it("formats as the game does", async () => {
    const code = 'Say(format("%d %x", nil), format("%.1F", 1.5), (pcall(format, "%s", nil)))';
    expect(await said({ "A.lua": code })).toBe("0 0 1.5 false");
  });

  it("stops calling a frame that unregisters, and runs hooks", async () => {
    const code = `${on("PLAYER_LOGIN", 'Say("gone")')} f:UnregisterAllEvents()
      ${on("PLAYER_LOGIN", 'Say("own")')} f:HookScript("OnEvent", function() Say("hook") end)
      local t = { f = function() return "result" end } hooksecurefunc(t, "f", function(x) Say(x) end) Say(t.f("hooked"))`;
    expect(await said({ "A.lua": code })).toBe("hooked result own hook");
  });

  it("has the game's additions to Lua", async () => {
    const code = `Say(strsplit(",;", "a,b;c", 2)) Say(strjoin("-", 1, "b"), (" x "):trim(), next(wipe({ 1, k = 2 })), bit.band(7, 6, 3),
      format("%2$s%1$s", "a", "b"), C_AddOns.GetAddOnMetadata(..., "X-Tea"), Mixin({}, { a = 1 }).a)`;
    expect(await said({ "## X-Tea": "green", "A.lua": code })).toBe("a b;c 1-b x nil 2 ba green 1");
  });

  it("gives an old client's scripts their globals, and Lua 5.0 its loops", async () => {
    const code = `for k, v in { x = 1 } do Say(k, v) end Say(WOW_PROJECT_ID)
      local f = CreateFrame("Frame") f:RegisterEvent("ADDON_LOADED") f:SetScript("OnEvent", function() Say(this == f, event, arg1) end)`;
    expect(await said({ "## Interface": "11200", "A.lua": code })).toBe("x 1 nil true ADDON_LOADED Kettle");
  });

  it("runs out of budget as coverage, never as a fault, and goes on with the next file", async () => {
    const xml = ui(
      '<Frame name="A" virtual="true"><Frames><Frame inherits="A"/></Frames></Frame>',
      '<Frame inherits="A"/>',
    );
    const files = {
      "Loop.lua": "while true do end",
      "Big.lua": 'local s = ("x"):rep(2 ^ 30)',
      "Deep.xml": xml,
      "Fine.lua": "",
    };
    const { findings, login } = await checkFolder(addon(files));
    expect(findings).toEqual([]);
    expect(login).toMatchObject([{ files: 4, filesFinished: 1 }]);
    expect(login[0].stops.map(({ file, reason }) => `${file} ${reason}`)).toEqual([
      "Kettle/Loop.lua instructions",
      "Kettle/Big.lua memory",
      "Kettle/Deep.xml stack",
    ]);
  });

  it("follows only so much Lua in an addon", async () => {
    const files = Array.from({ length: 18 }, (_, index) => [`F${index}.lua`, `--${" ".repeat(2 ** 20 - 2)}`]);
    const { login } = await checkFolder(addon(Object.fromEntries(files)));
    expect(login).toMatchObject([{ files: 18, filesFinished: 16 }]);
  });

  it("says what it could not see", async () => {
    const big = `${NS}ns.data = { ${"1,".repeat(2 ** 19)} }`;
    const { login } = await checkFolder(
      addon({
        "## Dependencies": "Stove, Blizzard_Tea",
        "Gone.lua": null,
        "Big.lua": big,
        "A.lua": `${NS}print(ns.data[1])`,
      }),
    );
    expect(login).toMatchObject([{ files: 2, filesFinished: 1, stops: [] }]);
    expect(login[0].unseen.map(({ reason, name }) => `${reason} ${name}`)).toEqual([
      "dependency Stove",
      "absent Kettle/Gone.lua",
      "not-followed Kettle/Big.lua",
    ]);
  });
});
