import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { isPriceInput } from "../../src/prices/setting-inputs.js";
import { addonsmith } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { loadLua } from "./support.js";

async function build(setting, loads = "Prices.lua", interfaces = "11509", ...flags) {
  const cwd = scratch({
    ".pkgmeta": `package-as: Vendor\nignore:\n  - data\naddonsmith:\n  prices:\n${setting.replace(/^/gm, "    ")}\n`,
    "Vendor.toc": `## Interface: ${interfaces}\n## Title: Vendor\n${loads}\n`,
    "data/items.csv": "ID,BuyPrice,SellPrice\n25,35,7\n35,47,9\n",
    "data/tbc.csv": "ID,SellPrice\n25,70\n",
    "data/db.json.gz": gzipSync('{"era":{"25":7},"tbc":{"25":8,"40":1}}'),
    "data/more.lua": "local era, tbc\nera = {[35] = 9}\ntbc = {[35] = 10}",
    "data/fixes.tsv": "id\tprice\n35\t1g\n36\tfree\n",
  });
  const out = scratch();
  const run = await addonsmith(["package", "-d", "-r", out, "--project-version", "1.0", ...flags], { cwd });
  return { ...run, cwd, packaged: (path) => join(out, "Vendor", path) };
}

it("generates the library into the package, and not into the checkout", async () => {
  const { status, stderr, cwd, packaged } = await build("input: data/items.csv\noutput: Prices.lua");
  expect(status, stderr).toBe(0);
  expect((await loadLua(readFileSync(packaged("Prices.lua"))))("Prices:GetPrice(25)")).toEqual([7]);
  expect([existsSync(join(cwd, "Prices.lua")), existsSync(packaged("data"))]).toEqual([false, false]);
});

it("takes a list of libraries, with the command's options", async () => {
  const { status, stderr, packaged } = await build(
    `- input: [data/items.csv, data/fixes.tsv]
  output: Libs/P-1.0/P-1.0.lua
  minor: 12
  lua: 5.0
  encoding: base256
  zero-swap: true
  global-hook: yes
  skip-invalid: true
  toc: true
- input: data/items.csv
  output: Buy.lua
  price-column: 2`,
    "Libs\\P-1.0\\lib.xml\nBuy.lua",
  );
  expect(status, stderr).toBe(0);
  expect(stderr).toContain("skipped 1 invalid row");
  const source = readFileSync(packaged("Libs/P-1.0/P-1.0.lua"), "utf8");
  expect(source).toContain("Lua: 5.0. Encoding: base256 (zero swapped)");
  const evaluate = await loadLua(source, readFileSync(packaged("Buy.lua")));
  expect(evaluate('_G["P-1.0"].minor', "GetSellValue(35)", "Buy:GetPrice(25)")).toEqual([12, 10_000, 35]);
});

it("takes every format, and a table's name", async () => {
  const { status, stderr, packaged } = await build(
    "input: [data/db.json.gz, data/more.lua]\noutput: Prices.lua\ntable: tbc",
  );
  expect(status, stderr).toBe(0);
  const evaluate = await loadLua(readFileSync(packaged("Prices.lua")));
  expect(evaluate("Prices:GetPrice(25)", "Prices:GetPrice(35)")).toEqual([8, 10]);
});

const EACH_GAME = "input:\n  vanilla: data/items.csv\n  bcc: [data/tbc.csv]\n  retail: none\noutput: Prices.lua";

async function priceOn(version, file) {
  const client = `function GetBuildInfo() return "${version}", "5875" end`;
  return (await loadLua(client, readFileSync(file)))("Prices and Prices:GetPrice(25) or false")[0];
}

it("gives each client its own game's prices, in a package for several", async () => {
  const { status, stderr, packaged } = await build(EACH_GAME, "Prices.lua", "11509, 20506, 120105");
  expect([status, stderr]).toEqual([0, expect.not.stringContaining("warning")]);
  const prices = ["1.15.9", "1.12.1", "2.5.6", "12.1.5"].map((version) => priceOn(version, packaged("Prices.lua")));
  expect(await Promise.all(prices)).toEqual([7, 7, 70, false]);
});

it.each([
  ["classic", 7],
  ["bcc", 70],
  ["retail", false],
])("holds only the prices for -g %s", async (game, price) => {
  const { packaged } = await build(EACH_GAME, "Prices.lua", "11509, 20506, 120105", "-g", game);
  expect(await priceOn("9.9.9", packaged("Prices.lua"))).toBe(price);
});

it("knows the inputs of each game", () => {
  const setting = { input: { classic: "a.csv", bcc: ["b.csv"] } };
  expect(["a.csv", "b.csv", "c.csv"].map((path) => isPriceInput(setting, path))).toEqual([true, true, false]);
});

it("knows its inputs from other files of their kind", () => {
  const setting = [{ input: ["a.csv", "./data\\prices.lua"] }, { input: "db.json.gz" }, "bad", null];
  const paths = ["a.csv", "data/prices.lua", "db.json.gz", "Core.lua", "b.csv"];
  expect(paths.filter((path) => isPriceInput(setting, path))).toEqual(paths.slice(0, 3));
  expect([isPriceInput(setting[1], "db.json.gz"), isPriceInput(undefined, "a.csv")]).toEqual([true, false]);
});

it.each([
  ["input: data/fixes.tsv\noutput: Prices.lua", /fixes\.tsv:3.*"free" is not a number/],
  ["input: {bcc: data/tbc.csv}\noutput: Prices.lua", /for classic, which has no input\n.*"classic: none"/],
  ["input: {clasic: data/items.csv}\noutput: Prices.lua", /"clasic", which is not a game\n.*"classic"/],
  ["input: {classic: none, vanilla: none}\noutput: Prices.lua", /names classic twice/],
  ["input: data/none.csv\noutput: Prices.lua", /none\.csv/],
  ["input: data/items.csv", /\.pkgmeta:5.*output must be a path/],
  ["input: data/items.csv\noutput: ../Prices.lua", /not a file inside the package/],
  ["input: ../items.csv\noutput: Prices.lua", /not a file inside the project/],
  ["input: data/items.csv\noutput: Prices.lua\nencodng: table", /unknown key "encodng"/],
  ["input: data/items.csv\noutput: Prices.lua\noptimize: both", /optimize cannot be "both"/],
  ["- {input: data/items.csv, output: A.lua}\n- {input: data/items.csv, output: a.lua}", /two libraries write/],
])("stops the build for %j", async (setting, message) => {
  const { status, stderr, packaged } = await build(setting);
  expect([status, existsSync(packaged(""))]).toEqual([1, false]);
  expect(stderr).toMatch(message);
});
