import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readLuaTables } from "../../src/prices/input/lua.js";
import { readPrices } from "../../src/prices/read.js";
import { scratch } from "../support/scratch.js";
import { faultIn, libraryOf, read, source, warningsOn } from "./support.js";

const EXPECTED = { 25: 7, 143: 0, 647: 120304 };
const TABLE = "{ [25] = 7, [143] = 0, [647] = 120304 }";

describe("forms of the same prices", () => {
  it.each(
    Object.entries({
      returned: `return ${TABLE}`,
      bare: `-- Prices\n${TABLE}`,
      global: `Prices = ${TABLE}`,
      local: `local prices = ${TABLE}`,
      "in the addon's table": `local name, ns = ...\nns.prices = ${TABLE}\nns.title = name .. "!"`,
      "in a module": `local M = {}\nM.prices = ${TABLE}\nM.self = M\nreturn M`,
      "under two names": `local data = ${TABLE}\nA, B = data, data`,
      "set one by one": "Prices = Prices or {}\nPrices[25] = 7\nPrices[143] = 0\nPrices[647] = 12e4 + 304",
      "set in a table from another file":
        "DB.sell[25] = 7\nDB.sell[143] = 0\nDB.sell[647] = 12 * COPPER_PER_GOLD + 304",
      corrected: "local t = { [25] = 6, [143] = 0, [9] = 1 }\nt[25], t[647], t[9] = 7, 120304, nil",
      "handed to a function": `local t = {}\nLibStub("Prices"):Register(${TABLE})`,
      "in a function that nothing calls": `function Init()\n  Prices = ${TABLE}\nend`,
      "after a return": `if GetLocale() ~= "deDE" then return end\nPrices = ${TABLE}`,
      "among the game's calls": `local f = CreateFrame("Frame")\nf:SetScript("OnShow", function() end)\nf.data = ${TABLE}`,
      "item strings": 'P = { ["item:25"] = 7, ["item:143"] = "0", ["item:647"] = 120304, version = 3 }',
      records: "P = { [25] = { sell = 7, buy = 35 }, [143] = { sell = 0 }, [647] = { sell = 120304, [3] = 1 } }",
      "a list of records": "P = { { id = 25, price = 7 }, { id = 143, price = 0 }, { id = 647, price = 120304 } }",
      "numbered records":
        "P = { [1] = { id = 25, price = 7 }, [2] = { id = 143, price = 0 }, [3] = { id = 647, price = 120304 } }",
      pairs: "local P = {}\nfor _, v in ipairs({ { 25, 7 }, { 143, 0 }, { 647, 120304 } }) do tinsert(P, v) end",
      SavedVariables: `\r\nDB = {\r\n\t["profile"] = {\r\n\t\t["name"] = "a\\"\\n\\0é",\r\n\t},\r\n\t["prices"] = ${TABLE},\r\n}`,
      "UTF-16": iconv.encode(`-- Épée\nreturn ${TABLE}`, "utf16le", { addBOM: true }),
      "a BOM": `\uFEFFreturn ${TABLE}`,
      gzip: gzipSync(`return ${TABLE}`),
    }),
  )("%s", async (_, lua) => {
    const { prices, warnings } = await readPrices([source(lua, { name: "stdin" })]);
    expect([Object.fromEntries(prices), warnings]).toEqual([EXPECTED, []]);
  });

  it("tells ids from 1 up from a list", async () => {
    expect(await read("return { [1] = 7, [2] = 9 }")).toEqual({ 1: 7, 2: 9 });
    expect((await faultIn("return { 25, 35, 36 }")).message).toMatch(/no list of items/);
  });

  it("gives items that share a record each its price", async () => {
    expect(await read("local junk = { sell = 1 }\nP = { [25] = junk, [35] = junk }")).toEqual({ 25: 1, 35: 1 });
  });

  it("reads a table that takes many pieces to hand over", async () => {
    const prices = await read("P = {}\nfor id = 2, 30001 do P[id] = id * 3 end");
    expect([Object.keys(prices).length, prices[2], prices[30001]]).toEqual([30_000, 6, 90_003]);
  });

  it("asks a library, rather than read its tables", async () => {
    const prices = Object.entries(EXPECTED).map(([id, price]) => [Number(id), price]);
    const library = source(await libraryOf(prices, { encoding: "masks" }), { name: "stdin" });
    expect([...(await readPrices([library])).prices]).toEqual(prices);
  });
});

describe("several tables", () => {
  const PATCHED = `local data = ${TABLE}
    local data_tbc = { [25] = 8, [700] = 1 }
    if Addon.GetExpansion() == "tbc" then for id, price in pairs(data_tbc) do data[id] = price end end
    Addon.SellValueDB = data`;

  it("reads the one that the file gives away, and names the other", async () => {
    expect(await read(PATCHED)).toEqual(EXPECTED);
    expect(await warningsOn(PATCHED)).toEqual([
      "read Addon.SellValueDB (3), but not data_tbc (2), which may hold prices too",
    ]);
  });

  it.each(["data,data_tbc", "Addon.SellValueDB,data_tbc"])("reads --table %s in that order", async (table) => {
    expect(await read(PATCHED, { table })).toEqual({ ...EXPECTED, 25: 8, 700: 1 });
  });

  it("does not lose the branch that a stand-in turned it from", async () => {
    const lua = `if IsTBC() then\n  P = ${TABLE}\nelse\n  P = { [25] = 6 }\nend`;
    expect(await warningsOn(lua)).toEqual([expect.stringContaining("but not P:4 (1)")]);
    expect(await read(lua, { table: "P:4" })).toEqual({ 25: 6 });
    expect(await warningsOn(lua.replaceAll("\n", " ").replace("if", "X = {} if"))).toEqual([
      expect.stringContaining("but not P:1:2 (1)"),
    ]);
  });

  it("reads one that dwarfs the rest", async () => {
    const lua = "local t = {}\nfor id = 2, 201 do t[id] = 7 end\nSlots = { [5] = 1 }";
    expect(await warningsOn(lua)).toEqual([expect.stringContaining("read t (200), but not Slots (1)")]);
  });

  it.each([`A = ${TABLE}\nB = { [25] = 35 }`, `local a = ${TABLE}\nSlots = { [5] = 1 }`])("refuses %j", async (lua) => {
    expect((await faultIn(lua)).message).toMatch(/several tables could hold the prices/);
  });
});

describe("faults", () => {
  it.each([
    ["[35] = -9 }", /"-9" is negative \(item 35\)/],
    ["[35] = 9.5 }", /not a whole number/],
    ["[35] = 1 / 0 }", /"inf" is not a number/],
    ["[35] = 9 * GOLD }", /"<GOLD>" is not a number/],
    ["[35] = GetPrice(35) }", /is not a number/],
    ["[35] = 9 [36] = 1 }", /does not compile/],
    ["} error('no') P[35] = 9", /stops outside the game: no/],
  ])("gives the line of %s", async (last, message) => {
    const fault = await faultIn(`P = {\r\n[25] = 7, [26] = 7,\r\n\r\n${last}`);
    expect(fault).toMatchObject({ line: 4, message: expect.stringMatching(message) });
  });

  it("goes on after an error if no other line names the table, or if told to", async () => {
    const lua = `if Addon.client > 11200 then end\nP = ${TABLE}`;
    const stop = [expect.stringContaining("attempt to compare")];
    expect([await read(lua), await warningsOn(lua)]).toEqual([EXPECTED, stop]);
    expect(await warningsOn(`${lua}\nP[25] = 8`, { skipInvalid: true })).toEqual(stop);
    expect((await faultIn("local t = {}\nerror('no')")).message).toMatch(/stops outside the game/);
  });

  it("gives the file no way to write one", async () => {
    const path = join(scratch(), "written");
    expect(await read(`io.open(${JSON.stringify(path)}, "w"):write("x")\nreturn ${TABLE}`)).toEqual(EXPECTED);
    expect(existsSync(path)).toBe(false);
  });

  it("stops a file that never ends", async () => {
    await expect(readLuaTables("while true do end", "a.lua", {}, 200)).rejects.toThrow(/still running/);
  });

  it("stops at 64 MiB, without reading on", async () => {
    async function* endless() {
      for (;;) yield "P = {}\n".repeat(100_000);
    }
    await expect(readPrices([{ name: "endless", stream: endless() }])).rejects.toThrow(/over the limit of 64 MiB/);
  });
});
