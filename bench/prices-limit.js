// Time and memory of `addonsmith prices` on generated files with as many prices as it takes.
// Usage: node bench/prices-limit.js [ROWS]     (needs GNU time)
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bin, scratchFolder } from "./measure.js";
import { seededRandom, timed } from "./prices-run.js";

const ROWS = Number(process.argv[2] ?? 400_000);
/** A Lua function holds 262,143 constants. */
const LUA_ROWS = Math.min(ROWS, 130_000);

/** Nearly every price is different, which is the worst case. */
function items(meanGap, length = ROWS) {
  const random = seededRandom();
  let id = 1;
  return Array.from({ length }, () => {
    id += 1 + Math.floor(random() * (2 * meanGap - 1));
    return [id, Math.floor(10 ** (random() * 8))];
  });
}

const csv = (rows) => `id,price\n${rows.join("\n")}\n`;
const record = ([itemId, sellPrice]) => ({ itemId, name: `Item ${itemId}`, sellPrice, link: `item:${itemId}:0:0:0` });
const luaRecord = ([id, price]) => `[${id}] = { sell = ${price}, stack = ${id}, bound = true },\n`;
const FILES = {
  "dense.csv": () => csv(items(1)),
  "one-in-30.csv": () => csv(items(30)),
  "one-in-4000.csv.gz": () => gzipSync(csv(items(4000))),
  "one-in-30.json": () => JSON.stringify(items(30).map(record)),
  "dense.lua": () => `return {\n${items(1, LUA_ROWS).map(luaRecord).join("")}}`,
};

const folder = scratchFolder();
for (const [name, contents] of Object.entries(FILES)) {
  const path = join(folder, name);
  writeFileSync(path, contents());
  const { seconds, megabytes } = timed([bin, "prices", path, "-o", join(folder, "Prices.lua")]);
  const size = (statSync(path).size / 1e6).toFixed(1);
  console.log(`${name} (${size} MB): ${seconds.toFixed(1)} s of CPU time, peak ${megabytes.toFixed(0)} MB`);
}
