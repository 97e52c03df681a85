import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/errors.js";
import { JsonReader } from "../../src/prices/input/json.js";
import { readPrices } from "../../src/prices/read.js";
import { faultIn, read, source, warningsOn } from "./support.js";

const EXPECTED = { 25: 7, 143: 0, 647: 120304 };
const each = (make) => Object.entries(EXPECTED).map(([id, price], index) => make(Number(id), price, index));
const keyed = (make) => Object.fromEntries(each(make));
const lines = (records, indent) => records.map((record) => JSON.stringify(record, null, indent)).join("\n");
const ITEMS = each((itemId, sellPrice) => ({ itemId, name: 'Épée "x" \\', sellPrice }));
const asText = (value) => (typeof value === "string" || Buffer.isBuffer(value) ? value : JSON.stringify(value));

describe("forms of the same prices", () => {
  it.each(
    Object.entries({
      "a list": ITEMS,
      "a map of numbers": EXPECTED,
      "a map of strings": keyed((id, price) => [`item:${id}`, String(price)]),
      "a map of records": keyed((id, price) => [id, { vendorBuy: 1, vendorSell: price }]),
      "a map whose records repeat the id": keyed((id, price) => [id, { id, price }]),
      "a map by name": keyed((id, price) => [`${id} Pound Catfish`, { id, sell_price: price }]),
      "a map by row number": keyed((id, price, index) => [index, { id, price }]),
      pairs: each((id, price) => [id, price]),
      "a wrapper": { version: 3, count: 3, data: { items: ITEMS }, qualities: { 1: 5, 2: 6 } },
      "a wrapper, with plain prices": { items: each((id, price) => ({ id, price })) },
      "groups by name": { weapons: ITEMS.slice(0, 1), others: ITEMS.slice(1) },
      "groups in a list": ITEMS.map((item, id) => ({ id, items: [item] })),
      "nested fields": each((id, price) => ({ item: { id }, prices: { buy: 1, sell: price } })),
      "nested records": each((id, price) => ({ key: "x", data: { id, quality: { id: 1 }, sell_price: price } })),
      "a price and its copy further in": each((id, price) => ({ id, sell_price: price, preview: { sell_price: 1 } })),
      coins: {
        25: { sell: { copper: 7 } },
        143: { sell: { copper: 0 } },
        647: { sell: { gold: 12, silver: 3, copper: 4 } },
      },
      "stats and vendors within items": each((id, price) => ({
        id,
        price,
        stats: { 3: 5 },
        sold: [{ id: 9, price: 1 }],
      })),
      "a buy price long before the first sell price": [...Array(5000).fill({ itemId: 1, vendorPrice: 5 }), ...ITEMS],
      "unknown prices": [...ITEMS, { itemId: 1 }, { itemId: 2, sellPrice: null }, { itemId: 3, sellPrice: "" }, null],
      "JSON Lines": `${lines(ITEMS)}\n\n`,
      "JSON Lines of pairs": lines(each((id, price) => [id, price])),
      "JSON Lines of maps": lines(each((id, price) => ({ [id]: price }))),
      "JSON Lines of pages": lines([{ results: ITEMS.slice(0, 2) }, { results: ITEMS.slice(2) }]),
      "jq's output": lines(ITEMS, 2),
      "decimals and exponents": '{"25": 7.000, "143": 0e0, "647": 1.20304e5}',
      "escapes in names": '[{"\\u0069d":25,"price":7},{"id":143,"price":0},{"id":647,"price":120304}]',
      "JavaScript's and Python's": "// prices\n{25: 7, /* c */ '143': 0, 647: 120304, 1: NaN, 2: None,}",
      "CRLF and a BOM": `\uFEFF${JSON.stringify(ITEMS, null, "\t").replaceAll("\n", "\r\n")}`,
      "UTF-16": iconv.encode(JSON.stringify(ITEMS), "utf16le", { addBOM: true }),
      "Windows-1252": iconv.encode(JSON.stringify(ITEMS), "win1252"),
      gzip: gzipSync(lines(ITEMS)),
    }),
  )("%s", async (_, value) => {
    expect([await read(asText(value)), await warningsOn(asText(value))]).toEqual([EXPECTED, []]);
  });

  it.each([
    [
      each((id, price) => ({ ref: { nr: id }, npc: { pays: price, price: 1 } })),
      { idColumn: "ref.nr", priceColumn: "npc.pays" },
    ],
    [each((id, price) => ["x", price, 1, id]), { idColumn: "4", priceColumn: "2" }],
    [keyed((id, price) => [id, [1, price]]), { priceColumn: "2" }],
    [keyed((id, price) => [id, { prices: [1, price] }]), { priceColumn: "prices.2" }],
    [keyed((id, price) => [id, `${price},100`]), { priceColumn: "1" }],
    [keyed((id, price) => [id, price.toLocaleString("en-US")]), { priceColumn: "value" }],
    [keyed((id, price) => [id, { id: 1, price }]), { idColumn: "key" }],
    [{ buy: { 25: 35 }, db: { sell: EXPECTED } }, { table: "sell" }],
    [{ old: { 25: 6, 143: 0 }, new: { 25: 7, 647: 120304 } }, { table: "old, new" }],
    [[{ prices: EXPECTED }], { table: "prices" }],
  ])("takes the names it is given in %j", async (value, options) => {
    expect(await read(asText(value), options)).toEqual(EXPECTED);
  });
});

describe("faults", () => {
  it.each(
    [
      [
        [{ id: 25, buyPrice: 35, stats: { 3: 5, 7: 9 }, spots: [[1, 2]] }],
        /no sell price column among "id", "buyPrice"/,
      ],
      [lines([1, 2].map((id) => ({ id, npc: { id: 9, price: 35 }, stats: { 3: 5 } }))), /no sell price column/],
      [{ id: 25, npc: { id: 9, price: 35 } }, /no sell price column/],
      [[{ id: 1, url: "https://www.wowhead.com/item=25", sellPrice: 7 }], /"id" says 1, and "url" says 25/],
      [[{ id: 1, page: "https://www.wowhead.com/item=25", sellPrice: 7 }], /"id" says 1, and "page" says 25/],
      [{ 900: { itemId: 25, sellPrice: 7 } }, /"\(key\)" says 900, and "itemId" says 25/],
      [
        [
          { id: 25, sellPrice: 7 },
          { id: 35, sell_price: 9 },
        ],
        /several columns could hold the sell price/,
      ],
      [{ 25: 7, 35: { sellPrice: 9 } }, /several columns could hold the sell price/],
      [{ buy: { 25: 35 }, sell: { 25: 7 } }, /several tables could hold the prices: buy \(1\), sell \(1\)/],
      [{ era: ITEMS, tbc: [{ itemId: 25, sellPrice: 8 }] }, /item 25 has two prices/],
      [{ slots: { 3: 1 }, items: ITEMS.map(({ sellPrice }) => ({ sellPrice })) }, /in items, no item id column/],
      [{ id: { 0: 25, 1: 35 }, sellPrice: { 0: 7, 1: 9 } }, /no item id column/],
      [{ 25: "100,500" }, /may be several numbers/],
      [{ 25: [7, 35] }, /no sell price column/],
      [[7, 9, 0], /no item id and sell price/],
      [{ 25: "Sword", 35: "Staff" }, /no sell price column/],
      ['{"25": 7, "25": 8}', /item 25 has two prices/],
      [{ 25: 7, "35x": 9 }, /the id "35x" is not a number/],
      [[{ id: 25, price: 7.5 }], /"7.5" is not a whole number \(item 25\)/],
      [[...ITEMS, { itemId: 1, sellPrice: [7] }], /"\[...\]" is not a number/],
      [[], /no list of items/],
      ['```json\n{"25": 7}\n```', /Markdown code fence/],
      ["[".repeat(300), /nests over 200 deep/],
      [`["a", "${"x".repeat(1_200_000)}`, /does not end within a megabyte/],
    ].map(([value, message]) => [message, asText(value)]),
  )("says %s", async (message, text) => {
    expect((await faultIn(text)).message).toMatch(message);
  });

  it.each([
    ['{"id": 35, "price": -9}]', /"-9" is negative/],
    ['{"id": 35 "price": 9}]', /"," should come here, not "price"/],
    ['{"id": 35, "price": }]', /a value should come here/],
    ['{"id": 35, "price": free}]', /a value should come here, not "free"/],
    ['{"id": 35, "price": 9]]', /should come here, not "]"/],
    ['{"id": 35, "name": "x}]\n', /not closed on its line/],
    ['{"id": 35, "price": 9', /cut short/],
    ['{"id": 35, "price": 9}] x', /should come here/],
  ])("gives the line of %s", async (last, message) => {
    const fault = await faultIn(`[\r\n{"id": 25, "price": 7},\r\n\r\n${last}`);
    expect(fault).toMatchObject({ line: 4, message: expect.stringMatching(message) });
  });

  it("lists the tables when the one that is named is not there", async () => {
    expect((await faultIn('{"a":{"25":7}}', { table: "b" })).message).toMatch(/no table "b" among a \(1\)/);
    expect((await faultIn('{"a":{"p":{"25":7}},"b":{"p":{"25":8}}}', { table: "p" })).message).toMatch(/a\.p.*b\.p/);
  });

  it.each([
    [{ options: { 5: { sell: 1 } }, rest: EXPECTED }, "but not rest (3)"],
    [{ items: ITEMS, rest: [{ sellPrice: 1 }, { sellPrice: 2 }] }, "but not rest (2)"],
  ])("names what it leaves out of %j", async (value, words) => {
    expect(await warningsOn(asText(value))).toEqual([expect.stringContaining(words)]);
  });

  it("doubts a lone vendorPrice, and a table named for buying", async () => {
    expect(await warningsOn('[{"itemId":25,"vendorPrice":35}]')).toEqual([expect.stringMatching(/vendor charges/)]);
    expect(await warningsOn('{"buyPrices":{"25":35}}')).toEqual([expect.stringMatching(/named buyPrices/)]);
  });

  it("stops at the limit, without reading on", async () => {
    async function* endless() {
      for (;;) yield '{"id":25,"price":7}\n'.repeat(5000);
    }
    await expect(readPrices([{ name: "endless", stream: endless() }])).rejects.toThrow(/the limit/);
  });
});

describe("properties", () => {
  it("sees the values that JSON.parse sees, however the text is cut", () => {
    const leaf = fc.oneof(fc.string(), fc.integer(), fc.boolean(), fc.constant(null));
    const { node } = fc.letrec((tie) => ({
      node: fc.oneof({ maxDepth: 4 }, leaf, fc.array(tie("node")), fc.dictionary(fc.string(), tie("node"))),
    }));
    const eventsOf = (value, key) =>
      value === null || typeof value !== "object"
        ? [[key, String(value)]]
        : [
            [key, Array.isArray(value)],
            ...Object.entries(value).flatMap(([name, inner]) =>
              eventsOf(inner, Array.isArray(value) ? undefined : name),
            ),
            "close",
          ];
    fc.assert(
      fc.property(node, fc.nat(2), fc.integer({ min: 1, max: 20 }), (value, indent, size) => {
        const text = JSON.stringify([value], null, indent);
        const events = [];
        const note = (key, what) => events.push([key, what]);
        const reader = new JsonReader({ open: note, value: note, close: () => events.push("close") }, "a.json");
        for (let at = 0; at < text.length; at += size) reader.write(text.slice(at, at + size));
        reader.end();
        expect(events).toEqual(eventsOf([value], undefined));
      }),
      { numRuns: 300, seed: 1 },
    );
  });

  it("answers any JSON with valid prices or a message", async () => {
    const key = fc.constantFrom("id", "price", "sell", "url", "items", "0", "1", "2", "25", "", "a.b", "(key)");
    const { node } = fc.letrec((tie) => ({
      node: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(0, 7, 25, -1, "i:25", "7,35", null),
        fc.array(tie("node")),
        fc.dictionary(key, tie("node")),
      ),
    }));
    await fc.assert(
      fc.asyncProperty(fc.dictionary(key, node), fc.boolean(), async (value, skipInvalid) => {
        const result = await readPrices([source(JSON.stringify(value))], { skipInvalid }).catch((error) => error);
        if (result instanceof Error) return void expect(result).toBeInstanceOf(InputError);
        for (const [id, price] of result.prices) expect([id >= 1, [0, 7, 25].includes(price)]).toEqual([true, true]);
      }),
      { numRuns: 500, seed: 1 },
    );
  });
});
