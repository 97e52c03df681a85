// Time and memory of `addonsmith prices` on a generated 50 MB export, against csv-parse only reading it.
// Usage: node bench/prices-export.js [PRICES FLAGS...]     (needs GNU time)
import { createReadStream, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse";
import { bin } from "./measure.js";
import { seededRandom, timed } from "./prices-run.js";

const ROWS = 200_000;
const COLUMNS = 100;
const ROUNDS = 3;

function exportText() {
  const random = seededRandom();
  const others = Array.from({ length: COLUMNS - 4 }, (_, index) => `Field_${index}`);
  const lines = [["ID", "Display_lang", "BuyPrice", "SellPrice", ...others].join()];
  for (let id = 0; lines.length <= ROWS; ) {
    id += random() < 0.85 ? 1 : 1 + Math.floor(random() * 8);
    const price = random() < 0.3 ? 0 : Math.floor(10 ** (random() * 7));
    const fields = others.map(() => (random() < 0.8 ? 0 : Math.floor(random() * 250)));
    lines.push([id, `"Item, number ${id}"`, price * 4, price, ...fields].join());
  }
  return `${lines.join("\n")}\n`;
}

if (process.argv[2] === "--only-parse") {
  await pipeline(createReadStream(process.argv[3]), parse().resume());
} else {
  const folder = mkdtempSync(join(tmpdir(), "addonsmith-bench-"));
  try {
    const csv = join(folder, "export.csv");
    writeFileSync(csv, exportText());
    const rounds = Array.from({ length: ROUNDS }, () => ({
      parser: timed([fileURLToPath(import.meta.url), "--only-parse", csv]),
      prices: timed([bin, "prices", csv, "-o", join(folder, "Prices.lua"), ...process.argv.slice(2)]),
    }));
    const [parser, prices] = ["parser", "prices"].map((key) => Math.min(...rounds.map((round) => round[key].seconds)));
    console.log(
      `${(statSync(csv).size / 1e6).toFixed(1)} MB, ${ROWS} rows, ${COLUMNS} columns; CPU time, best of ${ROUNDS}`,
    );
    console.log(`csv-parse alone: ${parser.toFixed(2)} s`);
    console.log(`addonsmith prices: ${prices.toFixed(2)} s (${(prices / parser).toFixed(2)}x)`);
    console.log(`peak memory: ${Math.max(...rounds.map((round) => round.prices.megabytes)).toFixed(0)} MB`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
