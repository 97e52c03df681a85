import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { flavourNamed } from "../../src/addon/flavours.js";
import { deriveGameData } from "../../src/game-data/derive.js";
import { gameDataOf } from "../../src/game-data/names.js";
import { marksIn, writeTable } from "../../src/game-data/table.js";
import { ui } from "../support/addon.js";
import { scratch } from "../support/scratch.js";
import { apiFiles, blizzard } from "./invented-game.js";

const API = {
  ...apiFiles({ functions: ["Boil", "C_Tea.Pour"] }),
  ...apiFiles({
    product: "wow_classic_era",
    version: "1.15.9",
    functions: ["Steep", "Whistle", "C_Tea.Stir"],
    events: ["LID_OFF"],
  }),
};

const CLASSIC = {
  ...blizzard("Old", {
    "Old.lua": "function Old_Show() end OldMixin = Make() TEA_COLOR = {} OldList = {} Shared = {}",
    "Old.xml": ui(
      '<Frame name="OldTemplate" virtual="true"/>',
      ...["OldFrame", "Cup1", "TeaFrameLid"].map((name) => `<Frame name="${name}"/>`),
    ),
  }),
  ...blizzard("Shop", { "Shop.lua": "function Shop_Show() end" }, "## LoadOnDemand: 1"),
};
const RETAIL = blizzard("Tea", {
  "Tea.lua": "local function Private() end function Tea_Show() Late = Shared end Off = false",
  "Tea.xml": ui(
    '<Frame name="TeaFrame"/>',
    '<Font name="TeaFont" virtual="true"/>',
    '<Frame name="Lid" intrinsic="true"/>',
  ),
});

async function derive(retail, api = API) {
  const warnings = [];
  const sources = [`classic=${scratch(CLASSIC)}`, ...(retail ? [`retail=${scratch(retail)}`] : [])];
  const { data } = await deriveGameData({
    api: scratch(api),
    ui: sources,
    onWarning: ({ message }) => warnings.push(message),
  });
  const game = gameDataOf(data);
  const names = game.namesFor(flavourNamed("retail"));
  return { game, names, warnings, globals: (list) => list.split(" ").map(names.global).join(" ") };
}

describe("a client's names", () => {
  it("come from its API and its UI", async () => {
    const { game, names, globals, warnings } = await derive(RETAIL);
    expect(warnings).toEqual([]);
    for (const name of "Boil C_Tea.Pour Enum.Lid.On Enum.Lid.Null Constants.Tea.Cups Tea_Show TeaFrame TeaFont".split(
      " ",
    ))
      expect([name, names.global(name)]).toEqual([name, "present"]);
    expect(globals("Steep C_Tea.Stir Old_Show OldMixin OldList OldFrame")).toMatch(/^(absent ?){6}$/);
    expect(["Boil", "C_Tea", "Enum.Lid.On"].map(names.globalType)).toEqual(["function", "table", undefined]);
    expect(["teafont", "OLDTEMPLATE", "Other"].map(names.template)).toEqual(["present", "absent", "unknown"]);
    expect(["PLAYER_LOGIN", "LID_OFF", "MINE"].map(names.event)).toEqual(["present", "absent", "unknown"]);
    expect([names.method("BUTTON", "Show"), names.method("Frame", "Click")]).toEqual(["present", "unknown"]);
    expect(game.namesFor(flavourNamed("titan"))).toBeUndefined();
    expect(game.namesFor(flavourNamed("retail"), 120200).global("Steep")).toBe("unknown");
  });

  it("are unknown where no source would show them", async () => {
    const { globals } = await derive(RETAIL);
    expect(globals("Private Late Off TEA_COLOR Cup1 TeaFrameLid Shared Shop_Show")).toMatch(/^(unknown ?){8}$/);
  });

  it("include the UI's fallbacks, but nothing from another game, the login screen or the manual", async () => {
    const old = { "A.lua": "function Old_Show() end" };
    const { globals } = await derive({
      ...blizzard("Deprecated", { "A.lua": "if not GetCVarBool('x') then return end Steep = Boil C_Tea.Stir = Boil" }),
      ...blizzard("Glue", old, "## AllowLoad: Glue"),
      ...blizzard("Other", old, "## AllowLoadGameType: classic"),
      ...blizzard("Later", { "A.lua": "function Whistle() end" }, "## LoadOnDemand: 1"),
      ...blizzard("APIDocumentationGenerated", { "A.lua": "return 'OldFrame'" }),
    });
    expect(globals("Steep C_Tea.Stir Old_Show Whistle OldFrame")).toBe("present present absent unknown absent");
  });

  it.each([
    ["a listed file", blizzard("Pot", {}, "Pot.lua"), "absent unknown"],
    ["a readable file", blizzard("Pot", { "Pot.lua": Buffer.from("\uFEFFx = 1", "utf16le") }), "absent unknown"],
    ["a file of fallbacks", blizzard("Deprecated", {}, "Pot.lua"), "unknown unknown"],
    ["a required addon", blizzard("Pot", {}, "## Dependencies: Blizzard_Pan"), "unknown unknown"],
    ["the API's version", { "version.txt": "12.0.7.1" }, "unknown unknown"],
  ])("are in doubt when the UI lacks %s", async (_, files, verdicts) => {
    const { names, globals, warnings } = await derive({ ...RETAIL, ...files });
    expect([globals("Steep Old_Show"), names.template("OldTemplate"), names.event("LID_OFF")]).toEqual([
      verdicts,
      "unknown",
      "absent",
    ]);
    expect(warnings).toEqual([expect.stringMatching(/^retail: the UI/)]);
  });

  it("are whole when one of Blizzard's TOCs lists its dependencies with spaces", async () => {
    const pot = blizzard("Pot", {}, "## RequiredDep: Blizzard_Tea Blizzard_Pot");
    expect((await derive({ ...RETAIL, ...pot })).warnings).toEqual([]);
  });

  it("are in doubt without a UI", async () => {
    expect((await derive(undefined)).globals("Boil Steep")).toBe("present unknown");
  });

  it("are in doubt only for a missing file's own names, when another client's UI has that file", async () => {
    const { names, globals, warnings } = await derive({ ...RETAIL, ...blizzard("Old", {}, "Old.lua") });
    expect([globals("Old_Show OldFrame"), names.template("OldTemplate"), warnings]).toEqual([
      "unknown absent",
      "absent",
      [],
    ]);
  });

  it("come as well from an export with a schema, and from annotated files", async () => {
    const moved = (rename) => Object.fromEntries(Object.entries(RETAIL).map(([path, text]) => [rename(path), text]));
    const schema = {
      "BlizzardInterfaceCode/Interface/AddOns/Blizzard_Tea/UI.xsd": '<xs:element name="Rare" type="T"/>',
    };
    const { names } = await derive({ ...moved((path) => `BlizzardInterfaceCode/${path}`), ...schema });
    expect(["rare", "Lid", "Checkbox"].map(names.xmlElement)).toEqual(["present", "present", "absent"]);
    const annotated = moved((path) => path.replace("Interface", "Annotations").replace(".lua", ".lua.annotated.lua"));
    expect((await derive(annotated)).globals("Tea_Show Steep")).toBe("present absent");
  });

  it("include what only an older build's lists have", async () => {
    const lists = scratch({
      "Resources/GlobalAPI.lua": 'local GlobalAPI = {\r\n\t"C_Old.Get",\r\n\t"tinsert",\r\n}',
      "Resources/FrameXML.lua": 'local FrameXML = {\n\t"Gone",\n}\nlocal LoadOnDemand = {\n\t"Lazy",\n}',
      "Resources/LuaEnum.lua": "Enum = {\n\tLid = {\n\t\tAjar = 3,\n\t},\n\tLidMeta = {\n\t\tMaxValue = 3,\n\t},\n}",
      "Resources/WidgetAPI.lua":
        'local W = {\n\tFrame = {\n\t\tmethods = {\n\t\t\t"Tilt",\n\t\t},\n\t},\n\tButton = {\n\t\tinherits = {"Frame"},\n\t},\n}',
    });
    const { data } = await deriveGameData({
      api: scratch(API),
      ui: [`retail=${scratch(RETAIL)}`],
      older: [`retail=${lists}`],
    });
    const names = gameDataOf(data).namesFor(flavourNamed("retail"), 120200);
    expect([...["C_Old", "Gone", "Enum.Lid.Ajar"].map(names.global), names.method("Button", "Tilt")]).toEqual(
      Array(4).fill("absent"),
    );
    expect(["tinsert", "Lazy", "Enum.LidMeta"].map(names.global)).toEqual(Array(3).fill("unknown"));
  });

  it.each([
    ["apis", "A: [", /not valid YAML/],
    ["events", "", /lists no names/],
    ["build", "version: 12\n", /lacks the version/],
  ])("are not made from a damaged %s.yaml", async (name, text, message) => {
    await expect(derive(RETAIL, { ...API, [`data/products/wow/${name}.yaml`]: text })).rejects.toThrow(message);
  });
});

it("finds in a table every name that was written, and no other", () => {
  const name = fc.stringMatching(/^[A-Ca-c_.]{1,4}$/);
  fc.assert(
    fc.property(fc.array(fc.tuple(name, fc.constantFrom("ff", "r?"))), fc.array(name), (pairs, others) => {
      const rows = new Map(pairs);
      const table = writeTable(rows);
      for (const each of [...rows.keys(), ...others]) expect(marksIn(table, each)).toBe(rows.get(each));
    }),
  );
});
