import { describe, expect, it } from "vitest";
import { readPrices } from "../../src/prices/read.js";
import { faultIn, read, source } from "./support.js";

it.each(["5000:1000:2:::0", ":1000", "5000, 1000", "Worn Axe;1000", "-1|1000|x", "5000 1000"])(
  "finds the second field of %j",
  async (text) => {
    for (const file of [`T={[101]="${text}"}`, `{"101":"${text}"}`])
      expect(await read(file, { priceColumn: "2" })).toEqual({ 101: 1000 });
  },
);

it("counts empty fields, and reads a value that has only one", async () => {
  expect(await read('T={[101]="1:::7",[102]="1:2:3:"}', { priceColumn: "4" })).toEqual({ 101: 7 });
  expect(await read('T={[101]="7",[102]="9:2"}\nRanks={[5]=1}', { priceColumn: "1" })).toEqual({ 101: 7, 102: 9 });
});

describe("a table of bare numbers", () => {
  const RANKS = "{[1]=5,[2]=6,[3]=7}";

  it.each(['{[25]="x;7",[35]="y;9"}', '{[25]={"x",7},[35]={"y",9}}', "{[25]={worth=7},[35]={worth=9}}"])(
    "is not taken for prices beside %s",
    async (items) => {
      const { message } = await faultIn(`local a = 1\nPriceShop.Ranks(${RANKS})\nPriceShop.Items(${items})`);
      expect(message).toMatch(/several tables .*Ranks.* \(3\), .*Items.* \(2\)/);
    },
  );

  it.each([
    ["its name says so", `Prices = ${RANKS}\nItems = {[25]="x;7"}`],
    ["only its name says so", `Prices = ${RANKS}\nRanks = {[25]=1,[35]=2}`],
    ["the other holds no numbers", `Data = ${RANKS}\nNames = {[1]="Axe",[2]="Mace"}`],
  ])("is read if %s", async (_, lua) => {
    expect(await read(lua)).toEqual({ 1: 5, 2: 6, 3: 7 });
  });
});

it.each([
  ["Lua's line comments", (text) => text.replace(/^/gm, "-- "), "\nT = {[25]=7}"],
  ["Lua's block comment", (text) => `--[==[${text}]==]`, "\nreturn {[25]=7}"],
  ["JSON's line comments", (text) => text.replace(/^/gm, "// "), '\n{"25":7}'],
  ["JSON's block comment", (text) => `/*${text}*/`, '{"25":7}'],
  ["CSV's comments", (text) => text.replace(/^/gm, "# "), "\nid,price\n25,7\n"],
])("reads past 200 kB of %s", async (_, comment, data) => {
  const text = comment("Some words, and more; none of them data.\n".repeat(5000)) + data;
  expect([...(await readPrices([source(text, { name: "stdin" })])).prices]).toEqual([[25, 7]]);
});

it("gives a bad row's own line below long comments", async () => {
  expect(await faultIn(`${"# remark\n".repeat(300)}id,price\n25,-7\n`)).toMatchObject({ line: 302 });
});

it.each(["constructor", "__proto__"])("takes %s for a name like any other", async (name) => {
  const options = { priceColumn: name, table: name };
  for (const file of [`id,${name}\n25,7`, `{"${name}":{"25":{"${name}":7}}}`, `${name}={[25]={${name}=7}}`])
    expect(await read(file, options)).toEqual({ 25: 7 });
});
