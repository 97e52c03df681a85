import { describe, expect, it } from "vitest";
import { useInventedGame } from "../game-data/invented-game.js";
import { ui } from "../support/addon.js";
import { addon, briefly, checkFolder, found, LIBSTUB, NS, on } from "./support.js";

const reversed = (files) => Object.fromEntries(Object.entries(files).reverse());

const SIGNAL = 'local lib = LibStub:NewLibrary("LibSignal-1.0", 1) if not lib then return end function lib:Send() end';
const USES_SIGNAL =
  'local lib = LibStub:NewLibrary("LibLid-1.0", 1)\nassert(LibStub("LibSignal-1.0", true), "needs it")';
const LOCALE = `${NS}ns.L = { Hello = "Hello" }`;
const CORE = `${NS}print(ns.L.Hello)`;

describe("a file that is listed too early", () => {
  const registry = `Kettles = { all = {} }
    function Kettles:New(name) local made = {} self.all[name] = made return made end
    function Kettles:Get(name) if not self.all[name] then error("no such kettle", 2) end return self.all[name] end`;

  it.each([
    ["a field of the addon's table", "error", 2, CORE, LOCALE],
    ["the addon's global", "error", 1, "Kettle:NewModule()", "Kettle = { NewModule = print }"],
    ["a global function", "error", 1, "Kettle_Boil()", "function Kettle_Boil() end"],
    [
      "a nil that is kept until login",
      "error",
      2,
      `${NS}local L = ns.L\n${on("PLAYER_LOGIN", "print(L.Hello)")}`,
      LOCALE,
    ],
    ["a nil that is copied", "error", 2, `${NS}local t = { words = ns.L }\nprint(t.words.Hello)`, LOCALE],
    [
      "a base class",
      "error",
      2,
      `${NS}local t = setmetatable({}, { __index = ns.Base })\nt:Boil()`,
      `${NS}ns.Base = { Boil = print }`,
    ],
    ["a mixin", "error", 2, `${NS}CreateFromMixins(ns.L)`, LOCALE],
    ["a function to hook", "error", 2, `${NS}hooksecurefunc(ns, "Boil", print)`, `${NS}function ns.Boil() end`],
    ["a named frame", "error", 1, "Kettle:Show()", 'CreateFrame("Frame", "Kettle")'],
    ["a global that the game might have", "warning", 1, "Teapot:Pour()", "Teapot = { Pour = print }"],
    ["a table that unknown code has had", "warning", 2, `${NS}Brew(ns) print(ns.L.Hello)`, LOCALE],
    ["a name that earlier code also sets", "warning", 2, `${CORE} function ns.Reset() ns.L = {} end`, LOCALE],
  ])("%s", async (_, severity, line, user, maker) => {
    const files = { "Core.lua": user, "Maker.lua": maker };
    expect(await found(files)).toEqual([`${severity} load-order Core.lua:${line}`]);
    expect(await found(reversed(files))).toEqual([]);
  });

  it("is told the cause and the fix, once for all its uses and clients", async () => {
    const files = { "## Interface": "120105, 11509", "Core.lua": CORE, "More.lua": CORE, "Locale.lua": LOCALE };
    const { findings, login } = await checkFolder(addon(files));
    expect(findings).toMatchObject([
      {
        file: "Kettle/Core.lua",
        message: "ns.L is used here, but Locale.lua makes it later",
        fix: "List Locale.lua before Core.lua.",
        flavours: ["retail", "classic"],
      },
    ]);
    expect(login[0]).toMatchObject({ files: 3, filesFinished: 1, stops: [] });
  });

  it("is blamed for the error that a library raises", async () => {
    const [user, maker] = [{ "Core.lua": '\nKettles:Get("big")' }, { "Maker.lua": 'Kettles:New("big")' }];
    expect(await found({ "Libs/R.lua": registry, ...user, ...maker })).toEqual(["error load-order Core.lua:2"]);
    expect(await found({ "Libs/R.lua": registry, ...maker, ...user })).toEqual([]);
  });

  it.each([
    ["a mixin in XML", ui('<Frame mixin="KettleMixin"/>'), "KettleMixin = {}", "warning", 2],
    [
      "a handler in XML",
      ui("<Frame><Scripts>", '<OnLoad function="Kettle_Load"/></Scripts></Frame>'),
      "function Kettle_Load() end",
      "warning",
      3,
    ],
    [
      "an OnLoad script",
      ui("<Frame><Scripts><OnLoad>", "Kettle_Load(self)</OnLoad></Scripts></Frame>"),
      "function Kettle_Load() end",
      "warning",
      3,
    ],
    ["an inline script", ui("<Script>", "Kettle_Load()</Script>"), "function Kettle_Load() end", "warning", 3],
  ])("%s", async (_, xml, lua, severity, line) => {
    expect(await found({ "UI.xml": xml, "Maker.lua": lua })).toEqual([`${severity} load-order UI.xml:${line}`]);
    expect(await found({ "Maker.lua": lua, "UI.xml": xml })).toEqual([]);
  });

  it("may inherit a later template in XML, but not in Lua", async () => {
    const template = { "Lid.xml": ui('<Frame name="KettleLid" virtual="true"/>') };
    const lua = { "Core.lua": 'CreateFrame("Frame", nil, nil, "kettlelid")' };
    expect(await found({ ...lua, ...template })).toEqual(["warning load-order Core.lua:1"]);
    expect(await found({ ...template, ...lua })).toEqual([]);
    expect(await found({ "UI.xml": ui('<Frame inherits="KettleLid"/>'), ...template })).toEqual([]);
  });

  it.each([
    ["tests first", `${NS}if ns.L then print(ns.L.Hello) end`],
    ["catches the error", `${NS}pcall(function() print(ns.L.Hello) end)`],
    ["catches the error of a global", "pcall(function() Teapot:Pour() end)"],
    ["waits for login", `${NS}${on("PLAYER_LOGIN", "print(ns.L.Hello)")}`],
    ["is on a path that may not be taken", `${NS}if UnitLevel("player") > 10 then print(ns.L.Hello, Teapot.x) end`],
    ["raises its error on such a path", `${NS}securecall(function() if Unknown() then assert(ns.L) end end)`],
    [
      "is for another client",
      `${NS}if WOW_PROJECT_ID ~= WOW_PROJECT_MAINLINE or select(4, GetBuildInfo()) < 1e5 then print(ns.L.Hello) end`,
    ],
    ["uses a function of the game that a later file wraps", "Brew()"],
    ["uses a string of the game that a later file rewords", "print(TEA_READY:upper())"],
  ])("is not reported if it %s", async (_, user) => {
    const maker = `${LOCALE} Teapot = { Pour = print } local old = Brew function Brew() old() end TEA_READY = "Tea!"`;
    expect(await found({ "Core.lua": user, "Maker.lua": maker })).toEqual([]);
  });

  it("is only a warning after code that was not seen or did not finish, or on Lua 5.0", async () => {
    const files = { "Core.lua": "Kettle:Boil()", "Maker.lua": "Kettle = { Boil = print }" };
    for (const before of [
      { "Gone.lua": null },
      { "## Dependencies": "Stove" },
      { "Odd.lua": "error('x')" },
      { "enUS.lua": '--@localization(locale="enUS")@' },
      { "## Interface": "11200" },
    ])
      expect(await found({ ...before, ...files })).toEqual(["warning load-order Core.lua:1"]);
  });

  it("is told to depend on another addon that loads later", async () => {
    const stove = addon({ "Stove.lua": "Stove = { Light = print }" }, "Stove");
    const { findings } = await checkFolder(addon({ "Core.lua": "Stove:Light()" }), stove);
    expect(findings).toMatchObject([{ code: "load-order", severity: "warning", fix: "Add Stove to ## Dependencies." }]);
    expect(
      briefly(await checkFolder(addon({ "## OptionalDeps": "stove", "Core.lua": "Stove:Light()" }), stove)),
    ).toEqual([]);
    expect(
      briefly(await checkFolder(addon({ "Core.lua": 'C_AddOns.LoadAddOn("Stove") Stove:Light()' }), stove)),
    ).toEqual([]);
    expect(
      briefly(
        await checkFolder(addon({ "Core.lua": "if Hot then C_AddOns.LoadAddOn(Name) end Stove:Light()" }), stove),
      ),
    ).toEqual([]);
  });

  it("is told when a value comes only with an event", async () => {
    const first = {
      "## SavedVariables": "KettleDB",
      "A.lua": `${NS}KettleDB = KettleDB or {} ${on("ADDON_LOADED", "ns.db = KettleDB")}`,
    };
    expect(await found({ ...first, "B.lua": `${NS}print(ns.db.x)` })).toEqual(["error used-before-event B.lua:2"]);
    expect(await found({ ...first, "B.lua": `${NS}${on("PLAYER_LOGIN", "print(ns.db.x)")}` })).toEqual([]);
  });
});

describe("a library", () => {
  const stub = { "Libs/LibStub.lua": LIBSTUB };
  const user = { "Libs/Lid.lua": USES_SIGNAL };

  it("that nothing supplies is one warning", async () => {
    const { findings } = await checkFolder(addon({ ...stub, ...user, "Core.lua": 'LibStub("LibSignal-1.0")' }));
    expect(findings).toMatchObject([
      { code: "library-missing", severity: "warning", file: "Kettle/Libs/Lid.lua", line: 2 },
    ]);
    expect(findings[0].message).toContain("LibSignal-1.0");
    expect(await found({ ...stub, "Libs/Signal.lua": SIGNAL, ...user })).toEqual([]);
    expect(
      await found({ ...stub, "Core.lua": 'local lib = LibStub("LibSignal-1.0", true) if lib then lib:Send() end' }),
    ).toEqual([]);
  });

  it.each([
    ["at login", on("PLAYER_LOGIN", '\nLibStub("LibSignal-1.0"):Send()')],
    ["under xpcall", '\nxpcall(LibStub, function(e) geterrorhandler()("Kettle: " .. e) end, "LibSignal-1.0")'],
    ["in a coroutine", 'coroutine.wrap(function()\nLibStub("LibSignal-1.0") end)()'],
    ["in a string of code", `\nloadstring('LibStub("LibSignal-1.0")')()`],
    ["in an environment of its own", 'setfenv(1, setmetatable({}, { __index = _G }))\nLibStub("LibSignal-1.0")'],
  ])("is missed %s", async (_, code) => {
    expect(await found({ ...stub, "Core.lua": code })).toEqual(["warning library-missing Core.lua:2"]);
    expect(await found({ ...stub, "Libs/Signal.lua": SIGNAL, "Core.lua": code })).toEqual([]);
  });

  it("may come from code that cannot be seen", async () => {
    expect(await found({ "## Dependencies": "Stove", ...user })).toEqual([]);
    expect(await found({ ...stub, "Libs/Gone.lua": null, ...user })).toEqual([]);
    expect(await found({ ...stub, "Libs/Gone.lua": null, ...user, "Libs/Signal.lua": SIGNAL })).toEqual([]);
  });

  it("may come from another addon of the folder, whichever client that one claims", async () => {
    const libraries = { ...stub, "Libs/Signal.lua": SIGNAL };
    for (const claim of ["120105", "20400"])
      expect(
        briefly(await checkFolder(addon({ ...stub, ...user }), addon({ "## Interface": claim, ...libraries }, "Cup"))),
      ).toEqual([]);
  });

  it("that loads too late is one warning, LibStub included", async () => {
    const init = { "Init.lua": '_G.LibStub("X", true)' };
    expect(await found({ ...init, ...stub })).toEqual(["warning library-order Init.lua:1"]);
    expect(await found({ ...stub, ...init })).toEqual([]);
    const late = { "Core.lua": 'LibStub("LibSignal-1.0")', "Libs/Signal.lua": SIGNAL };
    expect(await found({ ...stub, ...late })).toEqual(["warning library-order Core.lua:1"]);
  });
});

describe("with game data", () => {
  const widgets = (...methods) => ({ Frame: { methods: ["Show", "RegisterEvent", "SetScript", ...methods] } });
  const game = {
    retail: {
      functions: ["C_Tea.Pour", "CreateFrame", "C_EventUtils.IsEventValid"],
      events: ["TEA_READY"],
      widgets: widgets(),
      older: { functions: ["Pour", "C_Tea.Stir"] },
    },
    classic: { functions: ["Pour"], events: ["KETTLE_ON"], templates: ["OldLid"], widgets: widgets("Whistle") },
  };

  it.each([
    ["api-missing", '_G["Po" .. "ur"]()', "local pour = C_Tea and C_Tea.Pour or Pour pour()"],
    ["api-missing", 'C_Tea["St" .. "ir"]()', "if C_Tea.Stir then C_Tea.Stir() end"],
    [
      "event-missing",
      'CreateFrame("Frame"):RegisterEvent("KETTLE_ON")',
      'local own = { RegisterEvent = print } own:RegisterEvent("KETTLE_ON")',
    ],
    [
      "event-missing",
      on("KETTLE_ON", ""),
      `if C_EventUtils.IsEventValid("KETTLE_ON") then ${on("KETTLE_ON", "")} end pcall(function() ${on("KETTLE_ON", "")} end)`,
    ],
    [
      "method-missing",
      'CreateFrame("Frame"):Whistle()',
      'local f = CreateFrame("Frame") if f.Whistle then f:Whistle() end',
    ],
    [
      "template-missing",
      'CreateFrame("Frame", nil, nil, "Old" .. ("Lid"):rep(1))',
      'pcall(CreateFrame, "Frame", nil, nil, "Old" .. ("Lid"):rep(1))',
    ],
  ])("%s is a warning that names the build: %s", async (code, broken, sound) => {
    expect(await found({ "Core.lua": broken })).toEqual([]);
    useInventedGame(game);
    const { findings } = await checkFolder(addon({ "## Interface": "120100", "Core.lua": broken }));
    expect(findings).toMatchObject([{ code, severity: "warning", flavours: ["retail"], builds: ["12.1.5.1000"] }]);
    expect(await found({ "Core.lua": sound })).toEqual([]);
  });

  it("stops the release for a missing API if the data is of the TOC's patch, and nothing else may supply it", async () => {
    useInventedGame(game);
    const core = { "Core.lua": "local function later() Pour() end\nPour() return later" };
    expect((await checkFolder(addon(core))).findings).toMatchObject([
      { code: "api-missing", severity: "error", line: 2, builds: ["12.1.5.1000"] },
    ]);
    expect(await found({ "Libs/LibTea-1.0/Tea.lua": null, ...core })).toEqual(["error api-missing Core.lua:2"]);
    for (const doubt of [{ "## Interface": "120100" }, { "## Dependencies": "Stove" }, { "## LoadOnDemand": "1" }])
      expect((await found({ ...doubt, ...core })).filter((finding) => finding.startsWith("error"))).toEqual([]);
    expect(await found({ "Libs/Old.lua": "Pour()" })).toEqual(["warning api-missing Libs/Old.lua:1"]);
  });

  it("stops the release for a misspelt global, but not for one that may be another addon's", async () => {
    useInventedGame(game);
    const errorsOf = async (code) => (await found({ "Core.lua": code })).filter((each) => each.startsWith("error"));
    expect(await errorsOf("function Kettle_Start() end\nKettle_Strat()")).toEqual(["error name-undefined Core.lua:2"]);
    expect(await errorsOf("kettle() Pouur() local b = 1 a(b)")).toEqual([]);
    expect(await errorsOf("setup() local function setup() end")).toEqual(["error name-undefined Core.lua:1"]);
    expect(await errorsOf("local Samovar = Samovar Samovar:Boil()")).toEqual([]);
  });

  it("does not stop an addon for a patch that it does not claim", async () => {
    const files = { "## Interface": "100107", "Core.lua": "if select(4, GetBuildInfo()) >= 110000 then ipairs() end" };
    expect(await found(files)).toEqual([]);
    useInventedGame({ retail: { functions: ["GetBuildInfo"] } });
    expect(await found(files)).toEqual(["warning login-error Core.lua:1"]);
  });

  it("finds the fault that a missing API hides", async () => {
    useInventedGame(game);
    const files = { "## Interface": "120100", "Core.lua": "Pour()\nipairs()" };
    expect(await found(files)).toEqual(["error login-error Core.lua:2", "warning api-missing Core.lua:1"]);
  });

  it("keeps a fault an error only if it is one without the data too", async () => {
    useInventedGame(game);
    expect(await found({ "Core.lua": CORE, "Locale.lua": LOCALE })).toEqual(["error load-order Core.lua:2"]);
    const files = { "Core.lua": `${NS}if not Pour then print(ns.L.Hello) end`, "Locale.lua": LOCALE };
    expect((await checkFolder(addon(files))).findings).toMatchObject([
      { severity: "warning", builds: ["12.1.5.1000"] },
    ]);
  });

  it("gives one finding for an API that a plain rule reports too", async () => {
    useInventedGame(game);
    expect(await found({ "Core.lua": "local pour = Pour\npour()" })).toHaveLength(1);
  });
});

describe("what only may happen is not reported", () => {
  const maker = { "Maker.lua": LOCALE };
  const early = `${NS}local L = ns.L\n`;

  it.each([
    ["an error that is shown on a guess", `${NS}if Hot then securecall(assert, ns.L) end`],
    ["a handler that may not be registered", `${early}if Hot then ${on("PLAYER_LOGIN", "print(L.Hello)")} end`],
    [
      "a path that depends on whether an event exists",
      `${NS}local f = CreateFrame("Frame") if pcall(f.RegisterEvent, f, "TEA") then print(ns.L.Hello) end`,
    ],
  ])("%s", async (_, code) => {
    expect(await found({ "Core.lua": code, ...maker })).toEqual([]);
  });

  it("a library that was loaded in time, but failed for a reason of its own", async () => {
    const files = {
      "Libs/LibStub.lua": LIBSTUB,
      "Libs/Signal.lua": `error("x") ${SIGNAL}`,
      "Libs/Lid.lua": USES_SIGNAL,
    };
    expect(await found(files)).toEqual([]);
  });

  it("a library from unseen code, which does not stop the file either", async () => {
    const { login } = await checkFolder(
      addon({ "Libs/LibStub.lua": LIBSTUB, "Libs/Gone.lua": null, "Libs/Lid.lua": USES_SIGNAL }),
    );
    expect(login).toMatchObject([{ files: 2, filesFinished: 2 }]);
  });

  it("a use before login by an addon whose LoadOnDemand is not written as 1", async () => {
    const options = addon(
      { "## LoadOnDemand": "true", "## Dependencies": "Kettle", "O.lua": "print(Kettle.db.x)" },
      "Options",
    );
    expect(
      briefly(await checkFolder(addon({ "Core.lua": `Kettle = {} ${on("PLAYER_LOGIN", "Kettle.db = {}")}` }), options)),
    ).toEqual([]);
  });

  it("an error, for a mixin of another file's table that the client goes on without", async () => {
    const files = { "A.lua": "Kettle = {}", "UI.xml": ui('<Frame mixin="Kettle.Lid"/>'), "B.lua": "Kettle.Lid = {}" };
    expect(await found(files)).toEqual(["warning load-order UI.xml:2"]);
  });
});
