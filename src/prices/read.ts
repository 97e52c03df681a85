import { InputError, type Warning } from "../errors.js";
import { LIMITS } from "../limits.js";
import { type ColumnsRead, tooManyRows } from "./input/collector.js";
import { readPriceFile } from "./input/read-file.js";
import { nameOf, type PriceSource } from "./input/source.js";
import type { ReadPricesOptions } from "./options.js";

export interface PriceData {
  /** Copper by item id; 0 means that the item cannot be sold. */
  readonly prices: Map<number, number>;
  /** Skipped rows and tables, doubtful columns, and disagreements between the files. */
  readonly warnings: Warning[];
  /** Where the ids and prices were found: one for each file, or for each table that was read from it. */
  readonly columns: ColumnsRead[];
}

const EXAMPLES_SHOWN = 3;

function counted(amount: number, noun: string): string {
  return `${amount.toLocaleString("en-US")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** Adds the later prices to the earlier, and says how they disagreed, if they did. */
function override(
  earlier: Map<number, number>,
  later: ReadonlyMap<number, number>,
  earlierParts: string,
): string | undefined {
  const examples: string[] = [];
  let shared = 0;
  let changed = 0;
  for (const [id, price] of later) {
    const before = earlier.get(id);
    earlier.set(id, price);
    if (before === undefined) continue;
    shared++;
    if (before !== price && ++changed <= EXAMPLES_SHOWN) examples.push(`item ${id}: ${before} -> ${price}`);
  }
  if (changed === 0) return undefined;
  const list = `${examples.join(", ")}${changed > EXAMPLES_SHOWN ? ", ..." : ""}`;
  return `overrides ${counted(changed, "price")} of earlier ${earlierParts}, out of ${counted(shared, "shared item")} (${list})`;
}

/** Reads CSV, TSV, JSON, JSON Lines or Lua files, gzipped or not. Later ones override earlier ones. */
export async function readPrices(sources: readonly PriceSource[], options: ReadPricesOptions = {}): Promise<PriceData> {
  let prices = new Map<number, number>();
  const warnings: Warning[] = [];
  const columns: ColumnsRead[] = [];
  for (const source of sources) {
    const file = nameOf(source);
    const parts = await readPriceFile(source, options);
    for (const part of parts) {
      const { firstFault, invalidRows } = part;
      warnings.push(...part.warnings);
      columns.push(...part.columnsRead);
      if (firstFault) {
        const { line, message } = firstFault;
        const rows = counted(invalidRows, "invalid row");
        const fix = `The file has ${rows}. Correct the file, or go on without them with --skip-invalid.`;
        if (!options.skipInvalid) throw new InputError(message, { file, line, fix });
        warnings.push({
          file,
          line,
          message: `skipped ${rows}${invalidRows > 1 ? ", first this one" : ""}: ${message}`,
        });
      }
      if (part.prices.size === 0) {
        const fix = "Check that the export is complete, and that the right columns are read.";
        const message = `no row has ${firstFault ? "a valid id and price" : "a price"}`;
        if (prices.size === 0 && source === sources.at(-1) && part === parts.at(-1)) {
          const cause = firstFault ? `${message}: ${firstFault.message}` : message;
          throw new InputError(cause, { file, line: firstFault?.line, fix });
        }
        warnings.push({ file, message, fix });
      }
      if (prices.size === 0) prices = part.prices;
      else {
        const disagreement = override(prices, part.prices, part === parts[0] ? "files" : "tables");
        if (disagreement) warnings.push({ file, message: disagreement });
      }
      if (prices.size > LIMITS.priceRows) throw tooManyRows(file);
    }
  }
  return { prices, warnings, columns };
}
