import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { flavourNamed } from "../../src/addon/flavours.js";
import { deriveGameData } from "../../src/game-data/derive.js";
import { readGameData } from "../../src/game-data/file.js";
import { gameDataOf } from "../../src/game-data/names.js";
import { ui } from "../support/addon.js";
import { commit, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { apiFiles, blizzard, inventedGame } from "./invented-game.js";

const RETAIL = flavourNamed("retail");
const SWITCH = 'if not GetCVarBool("loadDeprecationFallbacks") then return end\n';
const TEA = blizzard("Tea", { "Tea.lua": "" });

async function derive({ api = {}, files = TEA, ...options }) {
  const warnings = [];
  const { data } = await deriveGameData({
    api: scratch(apiFiles(api)),
    ui: [`retail=${scratch(files)}`],
    onWarning: ({ message }) => warnings.push(message),
    ...options,
  });
  return { names: gameDataOf(data).namesFor(RETAIL), game: gameDataOf(data), warnings };
}

const lists = (version, strings) =>
  `retail=${scratch({
    "README.md": `GetBuildInfo() => "${version}", "1000"`,
    "Resources/GlobalAPI.lua": "",
    "Resources/GlobalStrings/enUS.lua": `\uFEFF${strings.map((name) => `${name} = "x";\r\n`).join("")}`,
  })}`;

describe("what the game knows", () => {
  const files = blizzard("Tea", {
    "Tea.lua": `TeaMixin = { cups = 1 } function TeaMixin:Brew() leak = stray; self.Pot:Hide(); short(Unlisted) end
      for i = 1, 3 do CreateFrame("Frame", "CupButton" .. i) end C_Open = Make()`,
    "Tea.xml": ui('<Frame name="TeaFrame"><Frames><Frame parentKey="Spout"/></Frames></Frame>'),
  });
  const api = { functions: ["Boil", "C_Tea.Pour", "C_Open.Lid"] };

  it("covers names that no source defines, but not Blizzard's stray variables", async () => {
    const { names } = await derive({ api, files, older: [lists("11.0.5", ["OLD_LABEL"])] });
    const known = "Boil TeaMixin Unlisted short CupButton12 TeaFrameLid GREEN_TEA_COLOR OLD_LABEL Enum.LidMeta";
    const unknown = "leak stray Biol SaucerButton1 TeaFrameMixin constructor __proto__ C_Tea.Poor";
    expect(`${known} ${unknown}`.split(" ").filter((name) => names.knows(name))).toEqual(known.split(" "));
    expect(["Brew", "cups", "Pot", "Spout", "Show", "Bew"].filter((word) => !names.isMember(word))).toEqual(["Bew"]);
  });

  it("is sure only where the data would show the name", async () => {
    const sure = (names) =>
      ["Biol", "C_Tea.Poor", "NEW_LABEL", "C_Open.Any", "C_No.Any"].filter((name) => names.surelyUnknown(name));
    const { names, game } = await derive({ api, files });
    expect(sure(names)).toEqual(["Biol", "C_Tea.Poor"]);
    const outdated = game.namesFor(RETAIL, 130000);
    const mayBeNew = ["Boils", "Boil2", "Grind", "C_Tea.Pours"];
    expect(["Biol", "boil", ...mayBeNew].filter((name) => outdated.surelyUnknown(name))).toEqual(["Biol", "boil"]);
    expect(sure((await derive({ api, files: { ...files, ...blizzard("Pot", {}, "Gone.lua") } })).names)).toEqual([]);
    expect(sure((await derive({ api, files, strings: [lists("12.1.5", ["A_LABEL"])] })).names)).toContain("NEW_LABEL");
  });

  it("gives the nearest name that exists", async () => {
    const { names } = await derive({ api, files });
    const slips = ["Biol", "C_tea", "C_Tea.Puor", "Unlistde", "Sugar", "a(b"];
    expect(slips.map((slip) => names.nearestGlobal(slip))).toEqual([
      "Boil",
      "C_Tea",
      "C_Tea.Pour",
      "Unlisted",
      undefined,
      undefined,
    ]);
    expect(names.nearestEvent("PLAYER_LOGN")).toBe("PLAYER_LOGIN");
    expect(["Button", "Frame", undefined].map((type) => names.nearestMethod("Clikc", type))).toEqual([
      "Click",
      undefined,
      "Click",
    ]);
  });

  it("finds a name from any one slip, and a long one from any two", () => {
    const game = { retail: { functions: ["Whisk", "MeasureTeaByWeight"] } };
    const names = gameDataOf(readGameData(inventedGame(game))).namesFor(RETAIL);
    const slipped = (word, [at, kind]) => {
      const [before, [one = "", two = "", ...rest]] = [word.slice(0, at % word.length), word.slice(at % word.length)];
      return before + [`${two}${one}`, `q${two}`, `q${one}${two}`, `${two}`][kind] + rest.join("");
    };
    const slip = fc.tuple(fc.nat(), fc.nat(3));
    fc.assert(
      fc.property(slip, fc.nat(6), fc.nat(3), (first, at, kind) => {
        expect(names.nearestGlobal(slipped("Whisk", first)) ?? slipped("Whisk", first)).toBe("Whisk");
        const twice = slipped(slipped("MeasureTeaByWeight", [at + 10, kind]), [first[0] % 8, first[1]]);
        expect(names.nearestGlobal(twice)).toBe("MeasureTeaByWeight");
      }),
      { seed: 1 },
    );
  });
});

describe("global strings", () => {
  const older = [lists("11.0.5", ["OLD_LABEL", "KEPT_LABEL", "MOVED_LABEL"])];
  const files = blizzard("Tea", { "Tea.lua": 'MOVED_LABEL = "x"' });
  const verdicts = ({ names }) => ["OLD_LABEL", "KEPT_LABEL", "MOVED_LABEL"].map(names.globalString).join(" ");

  it("are gone only if those of this very patch lack them", async () => {
    const strings = (version) => [lists(version, ["KEPT_LABEL"])];
    expect(verdicts(await derive({ files, older, strings: strings("12.1.5") }))).toBe("absent present unknown");
    const stale = await derive({ files, older, strings: strings("12.1.0") });
    expect(verdicts(stale)).toBe("unknown unknown unknown");
    expect(stale.warnings).toEqual([expect.stringContaining("strings are those of 12.1.0")]);
  });

  it("stand in for a global that the UI used to set", async () => {
    const before = [`retail=${scratch(blizzard("Tea", { "Tea.lua": 'TeaLabel = "x" CupLabel = "x"' }))}`];
    const { names } = await derive({ older: before, strings: [lists("12.1.5", ["TeaLabel"])] });
    expect(["TeaLabel", "CupLabel"].map(names.global)).toEqual(["unknown", "absent"]);
  });

  it("come from the history's tag for the patch", async () => {
    const history = gitRepo({ "Resources/GlobalStrings/enUS.lua": 'KEPT_LABEL = "x";' });
    git(history, "tag", "12.1.5");
    expect(verdicts(await derive({ files, older, history }))).toBe("absent present unknown");
  });
});

it("misses a number in capitals that the UI no longer sets, but not a text, which may now be a global string", async () => {
  const older = [`retail=${scratch(blizzard("Tea", { "Tea.lua": 'MAX_CUPS = 4 CUP_TITLE = "Cup"' }))}`];
  expect(["MAX_CUPS", "CUP_TITLE"].map((await derive({ older })).names.global)).toEqual(["absent", "unknown"]);
});

describe("the API's documentation", () => {
  it("gives the arguments that even Blizzard's code never leaves out", async () => {
    const input = (name, more = "type: number") => `  - name: ${name}\n    ${more}\n`;
    const apis = [
      `Boil:\n  inputs:\n${input("litres")}${input("heat")}${input("lid", "type: boolean")}${input("cups", "nilable: true")}`,
      `Pour:\n  inputs:\n${input("cup")}${input("speed", "default: 1")}`,
      `Stir:\n  inputs:\n${input("cup")}${input("turns")}`,
      `Whisk:\n  inputs:\n${input("cup")}`,
      `Add:\n  inputs:\n${input("cup")}${input("lump")}  instride: 1\n`,
    ].join("");
    const files = blizzard("Tea", { "Tea.lua": "Stir(1) Boil(Stir(1)) function Whisk() end" });
    const { names } = await derive({ api: { apis }, files });
    const required = ["Boil", "Pour", "Stir", "Whisk", "Add"].map((name) => names.requiredArguments(name).join());
    expect(required).toEqual(["litres,heat", "cup", "cup", "", "cup"]);
  });

  it("gives forbidden events, and the constants that every widget with a method insists on", async () => {
    const takes = (name) =>
      `    ${name}:\n      inputs:\n      - type: number\n      - type:\n          stringenum: Lid\n`;
    const api = {
      uiobjects: `Frame:\n  methods:\n${takes("SetLid")}${takes("Tilt")}Button:\n  methods:\n    Tilt:\n`,
      stringenums: "Lid:\n  ON:\n  OFF:\n",
    };
    const files = { ...apiFiles(api), "data/products/wow/events.yaml": "LID_ON:\nSECRET:\n  restricted: true\n" };
    const names = gameDataOf((await deriveGameData({ api: scratch(files) })).data).namesFor(RETAIL);
    expect([names.choicesOf("SetLid"), names.choicesOf("Tilt")]).toEqual([[[{ index: 1, values: ["ON", "OFF"] }]], []]);
    expect([names.isForbiddenEvent("SECRET"), names.isForbiddenEvent("LID_ON"), names.event("SECRET")]).toEqual([
      true,
      false,
      "present",
    ]);
  });
});

it("misses no method of a client whose widgets the source lacks", async () => {
  const { "data/products/wow/uiobjects.yaml": _, ...bare } = apiFiles();
  const older = [scratch(apiFiles({ version: "11.0.0" }))];
  const { data } = await deriveGameData({ api: scratch(bare), ui: [`retail=${scratch(TEA)}`], older });
  expect(gameDataOf(data).namesFor(RETAIL).member("Show")).toBe("unknown");
});

it("says that a file is damaged when one of its tables is", () => {
  const data = JSON.parse(gunzipSync(readFileSync(inventedGame({ retail: {} }))));
  const file = join(scratch({ data: JSON.stringify({ ...data, tables: { ...data.tables, events: "AAAA" } }) }), "data");
  expect(() => gameDataOf(readGameData(file)).namesFor(RETAIL).event("LID_ON")).toThrow(/damaged/);
});

describe("a replacement", () => {
  const api = { functions: ["Boil", "Convert", "C_Tea.Steep", "C_Tea.GetCupInfo", "C_Cup.GetCupInfo", "C_Tea.Pour"] };
  const deprecated = (code, ...lines) => ({ ...TEA, ...blizzard("Deprecated", { "Deprecated.lua": code }, ...lines) });
  const said = (names, name) => Object.values(names.replacement(name) ?? {}).join(" ");

  it.each([
    ["Old = C_Tea.Steep;", "C_Tea.Steep nothing"],
    ["do Old = function(a, b) return C_Tea.Steep(a, b); end end", "C_Tea.Steep nothing"],
    ["function Old(...) C_Tea.Steep(...) end", "C_Tea.Steep nothing"],
    ["function Old(a, b) return C_Tea.Steep(b, a) end", "C_Tea.Steep arguments"],
    ["function Old(a) return C_Tea.Steep(Convert(a)) end", "C_Tea.Steep arguments"],
    ["function Old(a) local t = C_Tea.Steep(a) if t then return t.x, t.y end end", "C_Tea.Steep results"],
    ["function Old(a) return unpack(C_Tea.Steep(a)) end", "C_Tea.Steep results"],
    ["function Old(a) return C_Tea.Steep({ id = a }).x end", "C_Tea.Steep both"],
    ["Middle = function(a, b) return C_Tea.Steep(b, a) end Old = Middle", "C_Tea.Steep arguments"],
    ["Old = Enum.Lid.On", "Enum.Lid.On nothing"],
    ["Old = C_Tea.Withheld", ""],
    ["Old = Other Other = Old", ""],
    ["function Old() return false end", ""],
  ])("comes from the fallback `%s`", async (code, expected) => {
    const { names } = await derive({ api, files: deprecated(SWITCH + code) });
    expect([said(names, "Old"), names.deprecation("Old")]).toEqual([expected, { removedIn: undefined }]);
  });

  it("is not wanted for what the API or the rest of the UI still has", async () => {
    const code = `${SWITCH}Boil = C_Tea.Steep Kept = C_Tea.Steep local t = { Field = Boil } t.Own = Boil function Old() Inner = 1 end`;
    const { names } = await derive({
      api,
      files: { ...deprecated(code), ...blizzard("Z", { "Z.lua": "Kept = Boil" }) },
    });
    expect(["Boil", "Kept", "Field", "t.Own", "Inner", "Old"].filter((name) => names.deprecation(name))).toEqual([
      "Old",
    ]);
  });

  it.each([
    ["-- Deprecated in 12.0.5, and will be removed in the next expansion.", "", "13.0.0"],
    ["-- These will be removed in patch 12.2.0.", "", "12.2.0"],
    ["-- These will go.", "## Notes: They will be removed at the next expansion.", "13.0.0"],
    ["-- Deprecated in 10.2.0, and will be removed in the next expansion.", "", undefined],
  ])("has the patch from `%s` or `%s`", async (comment, note, removedIn) => {
    const { names } = await derive({ api, files: deprecated(`${comment}\r\n${SWITCH}Old = Boil`, note) });
    expect(names.deprecation("Old")).toEqual({ removedIn });
  });

  it("comes from an older build's fallback, else from a guide, else from a namespace with the name", async () => {
    const fallbacks = gitRepo({});
    for (const [tag, code] of [
      ["9.2.7", "Ancient = Boil"],
      ["11.0.0", "Steep = C_Tea.Pour"],
      ["11.0.2", "Passing = Boil"],
      ["11.0.5", ""],
    ]) {
      commit(fallbacks, { ...deprecated(SWITCH + code), "version.txt": tag });
      git(fallbacks, "tag", tag);
    }
    const gone = ["Steep", "Pour", "GetCupInfo", "Advised", "Ancient", "Lost"];
    const older = [scratch(apiFiles({ version: "11.0.0", functions: gone }))];
    const files = deprecated("--[[\nHow to use the updated Tea APIs\nAdvised(cup) = C_Tea.Steep(cup)\n]]");
    const { names } = await derive({ api, files, older, fallbacks });
    expect(gone.map((name) => said(names, name))).toEqual([
      "C_Tea.Pour nothing",
      "C_Tea.Pour unknown",
      "C_Cup.GetCupInfo unknown",
      "C_Tea.Steep unknown",
      "",
      "",
    ]);
    expect([names.global("Steep"), names.deprecation("Steep")]).toEqual(["absent", undefined]);
  });

  it("comes from the old code of one of the UI's functions, or from a table of the UI with its name", async () => {
    const before = `function ShowIt(frame) frame:Show() end function OpenLid() Boil("lid") end function Tea_Warm() Boil(1) end
      function Cool() Boil(2) end function Lonely() Boil(3) end function Old() Boil(3) end Cups = 4`;
    const after = `function LiftLid() Boil("lid") end function Warm() Boil(9) end TeaUtil = {} function TeaUtil.Cool() end
      function Old() Boil(3) end`;
    const [older, files] = [before, after].map((code) => blizzard("Tea", { "Tea.lua": code }));
    const { names } = await derive({ api, files, older: [`retail=${scratch(older)}`] });
    const successors = ["ShowIt", "OpenLid", "Tea_Warm", "Cool", "Cups", "Lonely"].map(
      (name) => names.replacement(name)?.name,
    );
    expect(successors).toEqual([":Show", "LiftLid", "Warm", "TeaUtil.Cool", "Constants.Tea.Cups", undefined]);
  });

  it("is no namesake that stood beside the name for long", async () => {
    const both = (version) => scratch(apiFiles({ version, functions: ["Pour", "C_Tea.Pour"] }));
    const { names } = await derive({ api, older: ["9.2.7", "10.2.7", "11.0.5"].map(both) });
    expect(names.replacement("Pour")).toBeUndefined();
  });
});
