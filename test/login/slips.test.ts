import { describe, expect, it } from "vitest";
import { addon, briefly, checkFolder, found, LIBSTUB, NS, on, outcome } from "./support.js";

const wordsOf = async (files) =>
  (await checkFolder(addon(files))).findings.map(
    ({ severity, code, line, message, fix }) => `${severity} ${code} ${line}: ${message}. ${fix}`,
  );

describe("a certain error in the addon's own code is one finding, with its cause", () => {
  it.each([
    ["member-missing", "ns.tool = { Start = print }\nns.tools.Start()", /tools.*mean.* tool\b/],
    ["member-missing", "local defaults = { height = 1 }\nprint(10 + defaults.hieght)", /hieght.*mean.* height/],
    ["member-missing", 'local t = { label = "" }\nprint("a" .. t.lable)', /lable.*mean.* label/],
    ["member-missing", "local t = { size = 1 }\nprint(t.sise > 1)", /sise.*mean.* size/],
    ["member-missing", "ns.list = {}\ntinsert(ns.lsit, 1)", /lsit.*mean.* list/],
    ["call-style", "local Timer = {} function Timer:Reset() self.n = 0 end\nTimer.Reset()", /Reset/],
    ["call-style", "local Timer = {} function Timer:Set(n) self.n = n end\nTimer.Set(5)", /Set/],
    ["call-style", "local Sum = {} function Sum.Twice(n) return n * 2 end\nSum:Twice(5)", /Twice/],
    ["call-style", 'local f = CreateFrame("Frame")\nf.SetPoint("TOP")', /SetPoint/],
    ["login-error", "function ns.Fill() ns.cups = 1 end\nprint(ns.cups + 1)", /ns\.cups is still nil/],
    ["login-error", "\nKettleApi.x = 1 KettleApi = {}", /KettleApi is still nil/],
    ["login-error", "\nfor _ in ipairs(nil) do end", /bad argument #1 to 'ipairs'/],
    ["login-error", "local function size() end\nprint(size() + 1)", /size returns nil/],
    ["login-error", "local t = {}\nprint(t .. 1)", /concatenate local 't'/],
  ])("%s: %s", async (code, source, words) => {
    const [finding, ...others] = await wordsOf({ "Core.lua": NS + source });
    expect(finding).toMatch(new RegExp(`^error ${code} 3: .*${words.source}`));
    expect(others).toEqual([]);
  });

  it("is not reported again where a later file misses what the first would have made", async () => {
    const files = { "A.lua": `${NS}ns.tool = {} ns.tools.x = 1 ns.core = {}`, "B.lua": `${NS}ns.core.x = 1` };
    expect(await found(files)).toEqual(["error member-missing A.lua:2"]);
  });

  it("is not reported in a library, on a guess, under pcall or when raised on purpose", async () => {
    const slip = "local t = {} t[1].x = 1";
    expect(await found({ "Core.lua": slip })).toEqual(["error login-error Core.lua:1"]);
    expect(await found({ "Libs/Lid.lua": slip })).toEqual([]);
    for (const code of [`if IsInGuild() then ${slip} end`, `pcall(function() ${slip} end)`, 'error("needs Stove")'])
      expect(await found({ "Core.lua": code })).toEqual([]);
    expect(await found({ "## Interface": "11200", "Core.lua": slip })).toEqual(["warning login-error Core.lua:1"]);
  });

  it("is a warning in the library's words if a library refuses the call", async () => {
    const files = {
      "Libs/Lid.lua": 'function Fit(size) if size > 9 then error("Usage: Fit(size)", 2) end end',
      "Core.lua": "\nFit(10)",
    };
    expect(await wordsOf(files)).toEqual([expect.stringMatching(/^warning login-error 2: .*Usage: Fit/)]);
  });

  it("names the file that one client's TOC forgets, as a warning if that TOC is out of date", async () => {
    const withClassic = (number) => ({
      ...addon({ "Boot.lua": `${NS}ns.Log = print`, "Core.lua": `${NS}ns.Log()` }),
      "Kettle/Kettle_Vanilla.toc": `## Interface: ${number}\nCore.lua\n`,
    });
    const about = { message: expect.stringContaining("Boot.lua sets it"), flavours: ["classic"] };
    expect((await checkFolder(withClassic(11509))).findings).toMatchObject([{ ...about, severity: "error" }]);
    expect((await checkFolder(withClassic(11403))).findings).toMatchObject([{ ...about, severity: "warning" }]);
  });

  it("names the addon's version", async () => {
    const code =
      'local a, b = strsplit(".", C_AddOns.GetAddOnMetadata(..., "Version"))\nprint(tonumber(a) + tonumber(b))';
    expect(await wordsOf({ "## Version": "1.2b", "Core.lua": code })).toEqual([
      expect.stringMatching(/^error version-misread 2: .*"1\.2b"/),
    ]);
    expect(await found({ "## Version": "1.2", "Core.lua": code })).toEqual([]);
    expect(await found({ "## Version": "@project-version@", "Core.lua": code })).not.toContain(
      "error version-misread Core.lua:2",
    );
  });
});

describe("saved variables", () => {
  const at = (body) => ({ "## SavedVariables": "KettleDB", "Core.lua": NS + on("ADDON_LOADED", `\n${body}`) });

  it.each([
    ["KettleDB.count = 0", "the setting KettleDB is nil here on a first install"],
    ["KettleDB = KettleDB or { size = 1 } print(KettleDB.window.x)", "KettleDB.window is nil here on a first install"],
    ["KettleDB = KettleDB or CopyTable({ size = 1 }) KettleDB.n = KettleDB.n + 1", "KettleDB.n is nil"],
    ['KettleDB = KettleDB or {} KettleDB[UnitName("player")].x = 1', "KettleDB[character] is nil"],
    ["if not KettleDB then KettleDB = {} ns.cache = {} end ns.cache.x = 1", "(from the second login on)"],
    ["KettleDB = KettleDB or { format = print } KettleDB.format()", "(from the second login on)"],
  ])("%s", async (body, words) => {
    const [finding, ...others] = await wordsOf(at(body));
    expect(finding).toMatch(/^error \S+ 3: /);
    expect(finding).toContain(words);
    expect(others).toEqual([]);
  });

  it("are sound with defaults, or if unseen code is given their name", async () => {
    expect(await outcome(at("KettleDB = KettleDB or { n = 0 } KettleDB.n = KettleDB.n + 1"))).toEqual([]);
    expect(await outcome(at('Database:New("KettleDB") KettleDB.profiles.x = 1'))).toEqual([]);
  });

  it("are nil while the files load", async () => {
    const files = { "## SavedVariables": "KettleDB", "Core.lua": "print(KettleDB.size)" };
    expect(await found(files)).toEqual(["error used-before-event Core.lua:1"]);
    expect(await found({ "## LoadSavedVariablesFirst": "1", ...files })).toEqual(["error setting-missing Core.lua:1"]);
  });
});

describe("another language", () => {
  const triedFor = async (files) => (await checkFolder(addon(files))).login[0].alsoTried;
  const aceLocale = {
    "Libs/AceLocale-3.0.lua": `Locales = {}
      local proxy = setmetatable({}, { __newindex = function() end, __index = function() assert(false) end })
      function Locales:NewLocale(_, language) if language == (GAME_LOCALE or GetLocale()) then return proxy end end`,
  };
  const translation = (language, body) => ({
    [`${language}.lua`]: `local L = Locales:NewLocale("Kettle", "${language}")\n${body}`,
  });

  it.each([
    ["language-unhandled", "esES", "local names = { enUS = {}, deDE = {} } print(names[GetLocale()].title)"],
    ["member-missing", "frFR", 'if GetLocale() ~= "frFR" then return end ns.tool = {} ns.tools.x = 1'],
    [
      "login-error",
      "koKR",
      `local L = GetLocale() == "koKR" and {} or { Pot = "Pot" } ${on("PLAYER_LOGIN", 'print(L.Pot .. "!")')}`,
    ],
    ["login-error", "ruRU", 'if GetLocale():sub(1, 2) == "ru" then ipairs() end'],
  ])("gives %s on %s", async (code, language, source) => {
    expect(await wordsOf({ "Core.lua": NS + source })).toEqual([
      expect.stringMatching(new RegExp(`^error ${code} 2: .*in ${language}`)),
    ]);
  });

  it("runs a file that the TOC lists for it alone", async () => {
    const files = addon({ "German.lua": "ipairs()" });
    files["Kettle/Kettle.toc"] = files["Kettle/Kettle.toc"].replace("German.lua", "$& [AllowLoadTextLocale deDE]");
    expect(briefly(await checkFolder(files))).toEqual(["error login-error German.lua:1"]);
  });

  it("finds AceLocale misused", async () => {
    expect(await found({ ...aceLocale, ...translation("koKR", 'L.Pot = "x"') })).toEqual([
      "error translation-misused koKR.lua:1",
    ]);
    const reading = translation("koKR", "if not L then return end\nL.Urn = L.Pot");
    expect(await found({ ...aceLocale, ...reading })).toEqual(["error translation-misused koKR.lua:3"]);
  });

  it("gets no login where nothing but phrases differ, and one for files that start alike", async () => {
    expect(await triedFor({ "Core.lua": "print(1)" })).toEqual([]);
    expect(await triedFor({ ...aceLocale, ...translation("koKR", 'if not L then return end L.Pot = "x"') })).toEqual(
      [],
    );
    const phrases = (language) => ({
      [`${language}.lua`]: `${NS}if GetLocale() ~= "${language}" then return end local L = ns.L L.Pot = "x"`,
    });
    const files = { ...phrases("deDE"), ...phrases("frFR") };
    expect(await triedFor({ "L.lua": `${NS}ns.L = {}`, ...files })).toEqual(["deDE"]);
    expect(await found({ ...files, "L.lua": `${NS}ns.L = {}` })).toEqual(["error load-order deDE.lua:2"]);
  });

  it("ends a long login after the language's last file, and says what it left out", async () => {
    const slow = { "Slow.lua": "local i = 0 while i < 200000 do i = i + 1 end" };
    const german = { "deDE.lua": 'if GetLocale() == "deDE" then local t = {} t[1].x = 1 end' };
    expect(await found({ ...german, ...slow })).toEqual(["error login-error deDE.lua:1"]);
    expect((await checkFolder(addon({ ...slow, ...german }))).login).toMatchObject([
      { alsoTried: [], notTried: ["deDE"] },
    ]);
  });
});

describe("AceConfig's validator", () => {
  const registry = `local lib = LibStub:NewLibrary("AceConfigRegistry-3.0", 1)
    lib.tables = {}
    local function check(option, path)
      if type(option.name) ~= "string" then error("X:ValidateOptionsTable(): " .. path .. ".name: expected a string", 0) end
      if option.enabled ~= nil then error("X:ValidateOptionsTable(): " .. path .. ".enabled: unknown parameter", 0) end
      for key, inner in pairs(option.args or {}) do check(inner, path .. ".args." .. key) end
    end
    function lib:ValidateOptionsTable(options, name) options.name = options.name or name check(options, name) end
    function lib:Register(name, options, skips)
      self.tables[name] = function()
        local all = type(options) == "function" and options() or options
        if not skips then lib:ValidateOptionsTable(all, name) end
      end
    end`;
  const group = (fields) =>
    `{ type = "group", args = { main = { type = "group", name = "Main", args = { a = { type = "toggle", name = "A" },\nb = { type = "toggle", ${fields} } } } } }`;
  const registering = (options) => ({
    "Libs/LibStub.lua": LIBSTUB,
    "Libs/Registry.lua": registry,
    "Core.lua": `LibStub("AceConfigRegistry-3.0"):Register("Kettle", ${options})`,
  });

  it("judges each option, at the line that makes it", async () => {
    expect(await wordsOf(registering(group('name = "B", enabled = true')))).toEqual([
      expect.stringMatching(/^warning options-invalid 2: .*Kettle\.args\.main\.args\.b\.enabled: unknown parameter/),
    ]);
    expect(await found(registering(`function() return ${group("")} end`))).toEqual([
      "warning options-invalid Core.lua:2",
    ]);
  });

  it("passes sound options, unknown values, and options that opt out", async () => {
    for (const options of [group('name = "B"'), group("name = OKAY"), `${group("")}, true`])
      expect(await outcome(registering(options))).toEqual([]);
  });
});
