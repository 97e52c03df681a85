import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { syntaxNewerThan50 } from "../../src/lua/lua50.js";
import { LuaVm } from "../../src/lua/vm.js";
import { generatePriceLibrary } from "../../src/prices/generate.js";
import { ENCODING_NAMES, LUA_VERSIONS } from "../../src/prices/options.js";
import { verifyLibrary } from "../../src/prices/verify.js";
import { isInstalled } from "../support/cli.js";
import { gameLikePrices, HIGHEST, libraryOf, loadLua, NAME } from "./support.js";

const SETTINGS = [
  ...ENCODING_NAMES.map((encoding) => ({ encoding })),
  { encoding: "base36", bucketSize: 50 },
  { encoding: "base256", zeroSwap: true },
  { optimize: "speed" },
  { optimize: "size" },
];

/** Where a field fills up, a reserved value lies, or a byte needs care in a literal. */
const EDGES = [256, 65536, 36 ** 4, 2 ** 24, 0x7a7a7a, 0x7e007e, 0x013101, 0x0d0a22, 0x5c405d, HIGHEST - 1].flatMap(
  (value) => [value - 2, value - 1, value, value + 1],
);
const AWKWARD = new Map([
  ...gameLikePrices(400),
  ...EDGES.map((price, index) => [1 + index * 2, price]),
  ...[255, 256, 65535, 65536, 2 ** 24, HIGHEST - 1].map((id, index) => [id, index % 3]),
  [HIGHEST, HIGHEST],
]);

/** Lua that returns the ids, in and around these prices, for which the library is wrong. */
const wrongIds = (prices) => `(function()
  local lib, expected, wrong = _G["${NAME}"], {${Array.from(prices, ([id, price]) => `[${id}]=${price}`)}}, {}
  local function try(id) if lib:GetPriceById(id) ~= expected[id] then table.insert(wrong, id) end end
  for id in pairs(expected) do
    for _, near in ipairs({ id, id - 1, id + 1, id + 0.5, id + 1 / 3, -id, id + 2 ^ 32 }) do try(near) end
  end
  for _, id in ipairs({ 0, 1e-300, 2 ^ 31, 2 ^ 53, 1e300, 1 / 0, -1 / 0, 0 / 0 }) do try(id) end
  return "wrong: " .. table.concat(wrong, " ")
end)()`;

async function expectRoundTrip(prices, options) {
  const source = await libraryOf(prices, options);
  expect(String((await loadLua(source))(wrongIds(prices))[0])).toBe("wrong: ");
  expect(source).toMatch(/^[\t\n -~]*$/);
  return source;
}

describe.each(SETTINGS)("%j", (settings) => {
  it.each(LUA_VERSIONS)("keeps awkward ids and prices in a small file, for Lua %s", async (lua) => {
    const source = await expectRoundTrip(AWKWARD, { ...settings, lua, globalHook: true });
    expect(source.length).toBeLessThan(30_000);
    if (lua === "5.0") expect(syntaxNewerThan50(source)).toEqual([]);
  });

  it.skipIf(!isInstalled("lua5.1", "-v"))("works in the system's Lua 5.1", async () => {
    const input = `${await libraryOf(AWKWARD, settings)}\nio.write(${wrongIds(AWKWARD)})`;
    expect(execFileSync("lua5.1", ["-"], { input, encoding: "utf8" })).toBe("wrong: ");
  });

  it("gives the same file for the same prices in another order", async () => {
    const prices = [...gameLikePrices(200)];
    expect(await libraryOf(prices.toReversed(), settings)).toBe(await libraryOf(prices, settings));
  });

  it("keeps a lone item, and prices that are all zero", async () => {
    await expectRoundTrip([[HIGHEST, 0]], settings);
    await expectRoundTrip([[1, HIGHEST]], settings);
  });
});

it("keeps any prices in any encoding", async () => {
  const id = fc.oneof(
    { arbitrary: fc.integer({ min: 1, max: 120 }), weight: 40 },
    fc.integer({ min: 1, max: HIGHEST }),
  );
  const price = fc.oneof(fc.nat(3), fc.nat(70_000), fc.constantFrom(...EDGES), fc.nat(HIGHEST));
  const items = fc.uniqueArray(fc.tuple(id, price), { selector: ([key]) => key, minLength: 1, size: "medium" });
  await fc.assert(
    fc.asyncProperty(items, fc.constantFrom(...SETTINGS), fc.constantFrom(...LUA_VERSIONS), async (all, rest, lua) => {
      await expectRoundTrip(all, { ...rest, lua });
    }),
    { numRuns: 60 },
  );
});

it.each(["table", "packed"])("%s holds more prices than a Lua function has constants", async (encoding) => {
  const prices = Array.from({ length: 140_000 }, (_, index) => [index + 1, 200_000 + index]);
  const evaluate = await loadLua(await libraryOf(prices, { encoding }), `lib = _G["${NAME}"]`);
  expect(evaluate("lib:GetPrice(1)", "lib:GetPrice(140000)", "lib:GetPrice(140001)")).toEqual([
    200_000,
    339_999,
    undefined,
  ]);
});

it("lays base256 out as ItemPrice-1.1 does", async () => {
  const source = await libraryOf(
    Object.entries({ 1: 65793, 3: 0 }).map(([id, price]) => [Number(id), price]),
    {
      encoding: "base256",
    },
  );
  expect(source).toContain(String.raw`"\1\1\1\0\0\0zzz"`);
});

describe("auto", () => {
  const MEASURE = `
    local function settled() for _ = 1, 10 do collectgarbage() end return collectgarbage("count") * 1024 end
    local source = ...
    local empty = settled()
    loadstring(source)()
    local lib, heap = _G["${NAME}"], settled() - empty
    collectgarbage("stop")
    for id = 1, 200 do lib:GetPriceById(id) end -- grows the stack
    local before = collectgarbage("count")
    for id = 1, 50000 do lib:GetPriceById(id) end
    return heap, collectgarbage("count") - before`;

  async function measure(prices, options) {
    const [heap, garbage] = (await LuaVm.create()).run(MEASURE, { args: [await libraryOf(prices, options)] });
    return { heap, garbage };
  }

  it.each([
    ["dense", gameLikePrices(20_000), 0.8],
    ["sparse", gameLikePrices(20_000, { gap: 15_000 }), 0.3],
  ])("takes less memory than base256 on %s ids, and makes no garbage", async (_, prices, share) => {
    const [base256, balanced, size, speed] = await Promise.all(
      [{ encoding: "base256" }, {}, { optimize: "size" }, { optimize: "speed" }].map((how) => measure(prices, how)),
    );
    expect(balanced.heap).toBeLessThan(base256.heap * share);
    expect(size.heap).toBeLessThan(balanced.heap);
    expect(speed.heap).toBeLessThanOrEqual(base256.heap);
    expect([balanced.garbage, size.garbage, speed.garbage]).toEqual([0, 0, 0]);
  });

  function scattered(count, span) {
    const prices = [...gameLikePrices(count).values()];
    const ids = fc.sample(fc.noBias(fc.integer({ min: 1, max: span })), { numRuns: count, seed: 1 });
    return new Map(ids.map((id, index) => [id, prices[index] + 1]));
  }

  it.each([
    ["one id in 27", scattered(8300, 226_000)],
    ["one id in 8", scattered(8300, 66_000)],
    ["one id in 3", scattered(9000, 22_000)],
    ["short runs", gameLikePrices(8000, { gapEvery: 12, gap: 150 })],
  ])("takes at most twice the least memory, and a file near a table's, on %s", async (_, prices) => {
    const [balanced, size] = [await measure(prices, {}), await measure(prices, { optimize: "size" })];
    expect(balanced.heap).toBeLessThan(size.heap * 2);
    const [chosen, table] = [await libraryOf(prices), await libraryOf(prices, { encoding: "table" })];
    expect(chosen.length).toBeLessThan(table.length * 1.3);
  });
});

describe("the check before writing", () => {
  const items = [
    [25, 7],
    [5000, 0],
  ];

  it.each([
    ["[25]=7", "[25]=8", /id 25 gives 8, not 7/],
    ["[5000]=0", "[5000]=nil", /id 5000 gives nil, not 0/],
    ["[25]=7", "[25]=7,[2500]=1", /id 2500 gives 1, not nil/],
    ["return 2\n", "return 3\n", /the count is 3/],
  ])("notices %j turned into %j", async (right, wrong, message) => {
    const source = (await libraryOf(items, { encoding: "table" })).replace(right, wrong);
    await expect(verifyLibrary(source, items, { steps: 16 })).rejects.toThrow(message);
  });

  it("misses no gap between its batches", async () => {
    const many = Array.from({ length: 6000 }, (_, index) => [2 * index + 2, 1]);
    const source = (await libraryOf(many, { encoding: "table" })).replace("[2]=1", "[2]=1,[10001]=1");
    await expect(verifyLibrary(source, many, { steps: 16 })).rejects.toThrow(/id 10001 gives 1/);
  });

  it("notices a library that needs Lua 5.1's string.byte", async () => {
    const source = await libraryOf(items, { encoding: "base256" });
    await expect(verifyLibrary(source, items, { steps: 16, lua: "5.0" })).rejects.toThrow(/failed its check/);
  });
});

it.each([
  [[], /no prices/],
  [[[0, 1]], /id 0/],
  [[[1, 0.5]], /price 0.5/],
  [[[1, HIGHEST + 1]], /price 2147483648/],
  [Array(2).fill([1, 1]), /listed twice/],
])("refuses the prices %j", async (prices, message) => {
  await expect(generatePriceLibrary(prices, { name: NAME })).rejects.toThrow(message);
});
