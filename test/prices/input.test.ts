import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/errors.js";
import { LIMITS } from "../../src/limits.js";
import { readPrices } from "../../src/prices/read.js";
import { faultIn, HIGHEST, read, source, warningsOn } from "./support.js";

const EXPECTED = { 25: 7, 143: 0, 647: 120304 };
const CLEAN = "id,name,price\n25,Épée,7\n143,Note,0\n647,Destiny,120304\n";
const link = (id) => `|cff1eff00|Hitem:${id}:0:0:0:0:0:0:0|h[Thing]|h|r`;

describe("forms of the same prices", () => {
  it.each(
    Object.entries({
      ItemSparse: 'ID,Display_lang,BuyPrice,SellPrice,Flags[0]\n25,"Sword, worn",35,7,0\n143,,0,0,0\n647,D,9,120304,1',
      "every value quoted, unsorted": 'Id,Name1,SellPrice\n"647","The ""D""","120304"\n"25","a,b","7"\n"143","","0"\n',
      item_template: "entry,class,BuyPrice,sellprice\n25,2,35,7\n143,2,0,0\n647,2,9,120304\n700,2,9,NULL\n",
      "item id beside a row id": "id,Item ID,Sell Price\n1,25,7\n2,143,0\n3,647,120304\n",
      "sell price beside a price": "ID,PRICE,VENDOR_SELL\n25,35,7\n143,1,0\n647,1,120304\n",
      "bare quotes in a TSV": 'id\tname\tsellPriceCopper\n25\t"Mage-Eye Gun\t7\n143\t5" Nail\t0\n647\t"D" x"\t120304\n',
      "a spreadsheet's TSV": 'id\tname\tprice\n25\t"two\nlines"\t7\n143\t"a\tb"\t0\n647\t"The ""D"""\t120304\n',
      "a cell of several lines": 'id,text,price\n25,"one\ntwo",7\n143,,0\n647,,120304\n',
      gzip: gzipSync(CLEAN),
      "gzipped UTF-16": gzipSync(iconv.encode(CLEAN, "utf16le", { addBOM: true })),
      "two gzip files joined": Buffer.concat([gzipSync(CLEAN.slice(0, 20)), gzipSync(CLEAN.slice(20))]),
      "TradeSkillMaster's ids": "itemString,vendorSell\ni:25,7\ni:143::1:42,0\ni:647,120304\n",
      "a data frame's missing values": `${CLEAN}1,a,None\n2,b,NaN\n3,c,NA\n4,d,<NA>\n5,e,#N/A\nNaN,f,NaN\n`,
      "missing values and no header": "25,7\n1,None\n2,None\n3,NA\n4,NA\n143,0\n647,120304\n",
      "id columns that agree": "id,url,wowhead_id,price\n25,/item=25,25,7\n143,,,0\n647,/item=647,647,120304\n",
      "wowhead_id alone": "wowhead_id,price\n25,7\n143,0\n647,120304\n",
      "a picture's URL": "id,url,price\n25,/items/9.png,7\n143,/items/8.png,0\n647,/items/7.png,120304\n",
      "a link to another item, now and then": "id,makes,price\n25,item:1,7\n143,,0\n647,,120304\n",
      "flattened JSON": "data.id,data.quality.id,data.sell_price\n25,1,7\n143,1,0\n647,4,120304\n",
      "a title in brackets": `[Vendor prices]\n${CLEAN}`,
      "a title like a Lua comment": `-- local prices\n${CLEAN}`,
      semicolons: CLEAN.replaceAll(",", ";"),
      bars: CLEAN.replaceAll(",", "|"),
      spaces: "id  price\n25  7\n143 0\n647 120304\n",
      "padded cells": 'id, name, price\n 25 , "a, b", 7\n143, c, 0\n647, d, 120304 \n',
      "a declared separator": `sep=:\n${CLEAN.replaceAll(",", ":")}`,
      "a separator at each line's end": CLEAN.replaceAll("\n", ",\n"),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      CR: CLEAN.replaceAll("\n", "\r"),
      "UTF-8 with a BOM": `\uFEFF${CLEAN}`,
      "UTF-16LE with a BOM": iconv.encode(CLEAN, "utf16le", { addBOM: true }),
      "UTF-16BE": iconv.encode(CLEAN, "utf16be"),
      "UTF-32": iconv.encode(CLEAN, "utf32le", { addBOM: true }),
      "Windows-1252": iconv.encode(CLEAN, "win1252"),
      GBK: iconv.encode(CLEAN.replace("Épée", "破损的短剑"), "gbk"),
      "a title": `Vendor prices, by item id\n\n${CLEAN}`,
      "a title padded by a spreadsheet": `Vendor prices,,\n,,\n${CLEAN}`,
      "empty rows and comments": CLEAN.replace("143", "\n,,\n  \n# quest items\n143"),
      "files joined, header and all": CLEAN.replace("647", "id,name,price\n647"),
      "a row repeated": `${CLEAN}25,Épée,7\n`,
      "an empty price": `${CLEAN}700,Unknown,\n`,
      "no header": "25,7\n143,0\n647,120304\n",
      "no header, with names and a title": "Prices\n25\tSword\t7\n143\tNote\t0\n647\tDestiny\t120304\n",
      links: `link,price\n${link(25)},7\nitem:143:0:0,0\n${link(647)},120304\n`,
      "links and no header": `${link(25)},7\n${link(143)},0\n${link(647)},120304\n`,
      URLs: `url,sell\nhttps://www.wowhead.com/tbc/item=25/worn-2,7\nwowhead.com/?item=143,0\n/item=647#c,120304\n`,
      thousands: 'id,price\n25,7\n143,0\n647,"120,304"\n',
      "thousands in a TSV": "id\tprice\n25\t7.00\n143\t0\n647\t120\u00a0304\n",
      "scientific notation with every digit": "id,price\n25,7.0E+00\n143,0\n647,1.20304E+05\n",
      coins: "id,price\n25,7c\n143,0g\n647,12g 3s 4c\n",
      "coins in words": "id;price\n25;7 Copper\n143;0\n647;12 gold, 3 silver, 4 copper\n",
      "a column for each coin": "id,Copper,Silver,Gold\n25,7,,\n143,0,0,0\n647,4,3,12\n700,,,\n",
      "sell and buy coins": "id,buy_gold,sell_gold,sell_silver,sell_copper\n25,1,0,0,7\n143,1,0,0,0\n647,1,12,3,4\n",
    }),
  )("%s", async (_, contents) => {
    expect(await read(contents)).toEqual(EXPECTED);
  });

  it.each([
    ["nr,Wert,price\n25,7,1\n143,0,1\n647,120304,1\n", { idColumn: "NR", priceColumn: "wert" }],
    ["1,25,9,7\n2,143,9,0\n3,647,9,120304\n", { idColumn: "2", priceColumn: "4" }],
    ["a,b\n7,25\n0,143\n120304,647\n", { idColumn: "2", priceColumn: "1" }],
    ["id,po,pa,pc\n25,0,0,7\n143,0,0,0\n647,12,3,4\n", { priceColumn: "po,pa,pc" }],
  ])("takes the columns it is given in %j", async (contents, options) => {
    expect(await read(contents, options)).toEqual(EXPECTED);
  });

  it("takes the highest id and price", async () => {
    expect(await read(`id,price\n${HIGHEST},${HIGHEST}\n`)).toEqual({ [HIGHEST]: HIGHEST });
  });
});

describe("faults", () => {
  it.each([
    ["35,-9", /"-9" is negative/],
    ["35,-1g 2s", /is negative/],
    ["35,9.5", /"9.5" is not a whole number/],
    ["35,1.234", /fraction or have a thousands mark/],
    ['35,"1,23"', /not a whole number/],
    ["35,1.22E+06", /may have lost digits/],
    ["35,1.25E+01", /not a whole number/],
    ["35,3s 12g", /does not go gold, silver, copper/],
    ["35,free", /"free" is not a number/],
    ["35,2147483648", /above the highest/],
    ["35,1,234", /3 cells, but the header has 2.*needs quotes/],
    ["25,8", /item 25 has two prices: 8 here, and 7 on line 2/],
    ["0,9", /id "0" is not between/],
    ["2147483648,9", /is not between/],
    ["3.5,9", /id "3.5" is not a whole number/],
    ["#DIV/0!,9", /id "#DIV\/0!" is not a number/],
    ["wowhead.com/spell=35,9", /not a number, an item link or an item's URL/],
    ["item:35 item:36,9", /several items/],
    [",9", /a price but no id/],
    ['35,"9', /a quote opens/],
  ])("gives the line of %s", async (row, message) => {
    const fault = await faultIn(`id,price\r\n25,7\r\n\r\n${row}\r\n36,7\r\n`);
    expect(fault).toMatchObject({ file: "items.csv", line: 4, message: expect.stringMatching(message) });
  });

  it.each([
    ["ID,BuyPrice\n25,35\n", /no sell price column among "ID", "BuyPrice"/],
    ["id,SellPrice,sell_price\n25,7,8\n", /several columns could hold the sell price/],
    ["id,gold,copper\n25,1,10000\n", /several columns/],
    ["name,price\nSword,7\n", /no item id column/],
    ["25,35,7\n36,40,8\n", /do not show which columns/],
    ["a,b\n25,7\n", /do not show which columns/],
    ["#N/A,7\n35,9\n36,7\n", /id "#N\/A" is not a number/],
    ["id,price\n", /no row has a price/],
    ["\n", /empty/],
    ["INSERT INTO item_template VALUES (25,7,1);", /SQL/],
    [gzipSync(CLEAN).subarray(0, 30), /gzip data is damaged or cut short/],
    [gzipSync(`${"items.csv".padEnd(257, "\0")}ustar\0${CLEAN}`), /tar archive/],
    [Buffer.from("fd377a585a00", "hex"), /xz/],
  ])("does not guess at %j", async (contents, message) => {
    expect((await faultIn(contents)).message).toMatch(message);
  });

  it("counts lines through a title and cells of several lines", async () => {
    expect((await faultIn('Prices\n\nid,text,price\n25,"a\n\nb",7\n\n35,c,-1\n')).line).toBe(8);
  });

  it("does not let two bare quotes swallow the rows between them", async () => {
    const contents = 'id,name,price\n25,"Big,7\n35,Staff,9\n36,Nail 5",8\n37,Axe,1\n';
    expect(await faultIn(contents, { skipInvalid: true })).toMatchObject({ line: 2, message: /a quote opens/ });
  });

  it("skips and counts on request, keeping neither of two prices", async () => {
    const contents = "id,price\n25,7\n35,-1\n36,1\n36,2\n37,0\n";
    const { prices, warnings } = await readPrices([source(contents)], { skipInvalid: true });
    expect(Object.fromEntries(prices)).toEqual({ 25: 7, 37: 0 });
    expect(warnings).toMatchObject([{ line: 3, message: expect.stringContaining("skipped 2 invalid rows") }]);
  });
});

describe("columns that disagree", () => {
  it.each([
    ["id,url,SellPrice\n1,https://www.wowhead.com/item=25,7\n", "url"],
    ["id,wowhead_id,SellPrice\n1,25,7\n", "wowhead_id"],
    ["id,item,SellPrice\n1,25,7\n", "item"],
    [`entry,name,SellPrice\n1,${link(25)},7\n`, "name"],
    ["ItemID,link,SellPrice\n1,i:25,7\n", "link"],
  ])("refuses %j even when skipping, until one is named", async (contents, other) => {
    const fault = await faultIn(contents, { skipInvalid: true });
    expect(fault).toMatchObject({ line: 2, message: expect.stringContaining(`says 1, and "${other}" says 25`) });
    expect(await read(contents, { idColumn: other })).toEqual({ 25: 7 });
    expect(await read(contents, { idColumn: "1" })).toEqual({ 1: 7 });
  });

  it("looks at every row", async () => {
    const rows = Array.from({ length: 9000 }, (_, index) => `${index + 1},${index + 1},7\n`).join("");
    expect((await faultIn(`id,wowhead_id,price\n${rows}9001,25,7\n`)).line).toBe(9002);
  });

  it("reads ItemID beside a row number, and says so once", async () => {
    expect(await warningsOn("id,ItemID,price\n1,25,7\n2,35,9\n")).toEqual([
      'the id columns disagree: "ItemID" says 25, and "id" says 1; "ItemID" is read',
    ]);
  });

  it.each([
    ["itemId,vendorPrice\n25,35\n", "vendorPrice", /"vendorPrice" is taken for the sell price.*vendor charges/],
    ["item_id,quantity,price\n25,1,900\n", "price", /beside "quantity" it may be an auction's/],
    ["npc_id,item_id,price\n3,25,35\n", "price", /beside "npc_id"/],
  ])("doubts the price in %j, unless it is named", async (contents, priceColumn, message) => {
    expect(await warningsOn(contents)).toEqual([expect.stringMatching(message)]);
    expect(await warningsOn(contents, { priceColumn })).toEqual([]);
  });

  it.each([
    "id,name,price\n25,a,7\n",
    "id,vendorPrice,sellPrice\n25,35,7\n",
    "id,vendorPrice,buyPrice\n25,7,35\n",
    "id,quantity,sellPrice\n25,1,7\n",
  ])("has no doubt about %j", async (contents) => {
    expect([await read(contents), await warningsOn(contents)]).toEqual([{ 25: 7 }, []]);
  });
});

describe("the limit", () => {
  const csv = (first, count) => `id,price\n${Array.from({ length: count }, (_, at) => `${first + at},7\n`).join("")}`;

  it("stops at the first row too many, without reading on", async () => {
    async function* endless() {
      for (;;) yield csv(1, 5000);
    }
    const reading = readPrices([{ name: "endless", stream: endless() }], { skipInvalid: true });
    await expect(reading).rejects.toThrow(`more than ${LIMITS.priceRows.toLocaleString("en-US")} prices`);
  });

  it("holds for the files together", async () => {
    const reading = readPrices([source(csv(2, LIMITS.priceRows)), source(csv(1, 1), { name: "more.csv" })]);
    await expect(reading).rejects.toMatchObject({ file: "more.csv", message: expect.stringContaining("the limit") });
  });
});

it("lets later files override, and sums up how they disagree", async () => {
  const { prices, warnings } = await readPrices([
    source("id,price\n25,7\n35,9\n36,1\n37,5\n"),
    source("entry\tSellPrice\n25\t0\n35\t9\n36\t\n40\t2\n", { name: "fixes.tsv" }),
  ]);
  expect(Object.fromEntries(prices)).toEqual({ 25: 0, 35: 9, 36: 1, 37: 5, 40: 2 });
  expect(warnings).toEqual([
    { file: "fixes.tsv", message: "overrides 1 price of earlier files, out of 2 shared items (item 25: 7 -> 0)" },
  ]);
});

it("reads past the part that it examines, however the stream is cut", async () => {
  const rows = Array.from({ length: 9000 }, (_, index) => `${index + 1};Épée;${index}\r\n`).join("");
  const bytes = iconv.encode(`id;name;price\r\n${rows}1;late;5\r\n`, "utf16le", { addBOM: true });
  const { prices, warnings } = await readPrices([source(bytes, { chunkSize: 333 })], { skipInvalid: true });
  expect([prices.size, prices.get(9000), warnings[0].line]).toEqual([8999, 8999, 9002]);
});

describe("properties", () => {
  const piece = fc.constantFrom(...',;\t|"\n\r #-.0159gsé\0', "id", "price", "item:", "25,7\n");

  it("reads back any table that is written as CSV", async () => {
    const row = fc.tuple(fc.integer({ min: 1, max: HIGHEST }), fc.nat(HIGHEST), fc.string({ unit: "grapheme-ascii" }));
    const table = fc.record({
      rows: fc.uniqueArray(row, { selector: ([id]) => id, minLength: 1 }),
      order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
      separator: fc.constantFrom(",", ";", "\t", "|"),
      lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
      encoding: fc.constantFrom("utf8", "utf16le", "utf16be"),
      chunkSize: fc.integer({ min: 1, max: 200 }),
    });
    await fc.assert(
      fc.asyncProperty(table, async ({ rows, order, separator, lineEnd, encoding, chunkSize }) => {
        const cells = rows.map(([id, price, name]) => [id, price, `"${name.replaceAll('"', '""')}"`]);
        const lines = [["ID", "SellPrice", "Name"], ...cells].map((line) => order.map((at) => line[at]));
        const text = lines.map((line) => line.join(separator)).join(lineEnd);
        const { prices } = await readPrices([source(iconv.encode(text, encoding, { addBOM: true }), { chunkSize })]);
        expect([...prices]).toEqual(rows.map(([id, price]) => [id, price]));
      }),
      { numRuns: 300 },
    );
  });

  it("answers any text with valid prices or a message", async () => {
    const text = fc.tuple(fc.constantFrom("", "id,price\n"), fc.string({ unit: piece, maxLength: 40, size: "max" }));
    await fc.assert(
      fc.asyncProperty(text, fc.boolean(), async (parts, skipInvalid) => {
        const result = await readPrices([source(parts.join(""))], { skipInvalid }).catch((error) => error);
        if (result instanceof Error) return void expect(result).toBeInstanceOf(InputError);
        for (const [id, price] of result.prices) {
          expect([id - 1, price].every((value) => Number.isInteger(value) && value >= 0)).toBe(true);
        }
      }),
      { numRuns: 1000 },
    );
  });
});
