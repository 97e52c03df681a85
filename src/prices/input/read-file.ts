import { asInputError } from "../../errors.js";
import { fromByteString, toByteString } from "../../tree/text.js";
import { askLibrary, isPriceLibrary } from "../old-library.js";
import type { ReadPricesOptions } from "../options.js";
import { PriceCollector } from "./collector.js";
import { readCsv } from "./csv.js";
import { formatOf } from "./format.js";
import { JsonReader } from "./json.js";
import { readLuaTables } from "./lua.js";
import { RecordFinder } from "./records.js";
import { join, nameOf, type Peeked, type PriceSource, wholeLua, withText } from "./source.js";
import { readTables } from "./tables.js";

async function readLua(text: Peeked, file: string, options: ReadPricesOptions): Promise<PriceCollector[]> {
  const source = toByteString(await wholeLua(text, file));
  if (!isPriceLibrary(source)) return readLuaTables(source, file, options);
  const { prices, warnings } = await askLibrary(fromByteString(source), file);
  const collector = new PriceCollector(file);
  collector.begin({ columns: { id: 0, prices: [{ index: 1, worth: 1 }] }, header: ["id", "GetPriceById(id)"] });
  collector.warnings.push(...warnings);
  for (const item of prices) {
    const fault = collector.take(item.map(String), undefined);
    if (fault !== undefined) collector.reject(fault, undefined);
  }
  return [collector];
}

async function readText(text: Peeked, file: string, options: ReadPricesOptions): Promise<PriceCollector[]> {
  const format = formatOf(toByteString(text.head), file);
  if (format === "csv") return [await readCsv(text, file, options)];
  if (format === "lua") return readLua(text, file, options);
  const finder = new RecordFinder(file, options, format === "json lines");
  const reader = new JsonReader(finder, file);
  for await (const chunk of join(text.head, text.rest)) reader.write(toByteString(chunk));
  reader.end();
  return readTables([...finder.tables.values()], file, options);
}

/** The prices in a file of any format. There are several parts if several tables are named; later ones override. */
export async function readPriceFile(source: PriceSource, options: ReadPricesOptions): Promise<PriceCollector[]> {
  const file = nameOf(source);
  try {
    return await withText(source, (text) => readText(text, file, options));
  } catch (error) {
    throw asInputError(error, file) ?? error;
  }
}
