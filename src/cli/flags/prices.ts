import { type Command, Option } from "commander";
import { ENCODING_CHOICES, GOALS, LUA_VERSIONS, parseDigits } from "../../prices/options.js";
import type { PricesFlags } from "../commands/prices.js";

const EXAMPLES = `
Examples:
  addonsmith prices ItemSparse.csv -o Libs/MyPrices-1.0/MyPrices-1.0.lua --toc
  addonsmith prices scrape.tsv fixes.csv -o ItemPrice.lua --name ItemPrice-1.1 --minor 80000
  addonsmith prices items.json.gz -o Prices.lua --price-column vendor.sell
  addonsmith prices scrape.tsv --compare`;

export function declarePrices(program: Command): void {
  program
    .command("prices")
    .summary("generate a Lua library of vendor prices from CSV, JSON or Lua")
    .description(
      "Generate an embeddable Lua library of vendor sell prices from CSV, TSV, JSON, JSON Lines or Lua files.",
    )
    .argument("[files...]", 'price files, gzipped or not; later ones override earlier ones; "-" or none reads stdin')
    .optionsGroup("Input:")
    .option("--id-column <column>", "the item id's column: a name, a dotted name, or a position from 1")
    .option("--price-column <column>", "the sell price's column, or three as GOLD,SILVER,COPPER")
    .option("--table <names>", "in JSON or Lua, the table to read; of several, later ones override")
    .option("--skip-invalid", "leave bad rows out and count them, instead of stopping")
    .optionsGroup("Library:")
    .option("-o, --output <file>", 'the Lua file to write; "-" is stdout')
    .option("--force", "replace files that were edited, or are not a price library's")
    .option("--name <name>", "the name it registers (default: the output file's)")
    .option("--minor <number>", "its minor version; the highest loaded copy wins (default: 1)", parseDigits)
    .option("--global-hook", "also define the global GetSellValue")
    .addOption(new Option("--lua <version>", "5.0 is for the 1.12 client").choices(LUA_VERSIONS).default("5.1"))
    .option("--toc", "also write a load-on-demand TOC and lib.xml")
    .option("--interface <numbers>", "the TOC's Interface (default: the current ones)")
    .optionsGroup("Encoding:")
    .addOption(new Option("--encoding <name>", "how prices are stored").choices(ENCODING_CHOICES).default("auto"))
    .addOption(new Option("--optimize <goal>", "what to choose a layout for").choices(GOALS).default("balanced"))
    .option("--bucket-size <ids>", "base36 only: search strings of this many ids", parseDigits)
    .option("--zero-swap", "base256 only: a smaller file, slower lookups")
    .optionsGroup("Reports:")
    .option("--compare", "print each encoding's file size, heap and lookup time")
    .option("--diff <old.lua>", "list the prices added, removed and changed since this library")
    .option("--check", "write nothing; exit 1 if the output is stale")
    .addHelpText("after", EXAMPLES)
    .action(async (files: string[], flags: PricesFlags) => {
      const { runPrices } = await import("../commands/prices.js");
      await runPrices(files, flags);
    });
}
