import { compareEncodings } from "../../prices/compare.js";
import { diffPrices, type PriceChange } from "../../prices/diff.js";
import type { ColumnsRead } from "../../prices/input/collector.js";
import { readLibrary } from "../../prices/old-library.js";
import type { PriceLibraryOptions } from "../../prices/options.js";
import { displayPath, formatSize, note, print, resultColors, showProgress, warn } from "../output.js";

type Prices = ReadonlyMap<number, number>;

export async function printComparison(prices: Prices, options: PriceLibraryOptions): Promise<void> {
  showProgress("Measuring each encoding...");
  const measurements = await compareEncodings(prices, options);
  const row = (name: string, figures: readonly string[], rest: string): string =>
    `${name.padEnd(8)}${figures.map((figure) => figure.padStart(11)).join("")}  ${rest}`.trimEnd();
  print(resultColors.bold(row("Encoding", ["File", "Heap", "Lookup"], "Layout")));
  for (const { encoding, details, fileBytes, heapBytes, lookupNanoseconds, isChosen } of measurements) {
    const figures = [formatSize(fileBytes), formatSize(heapBytes), `${Math.round(lookupNanoseconds)} ns`];
    print(row(encoding, figures, `${details}${isChosen ? " <- chosen" : ""}`.trim()));
  }
  note(
    "Measured in the embedded Lua 5.1, whose times and sizes differ from the game's: compare the rows with each other.",
  );
}

function describeChange({ id, before, after }: PriceChange): string {
  if (before === undefined) return resultColors.green(`+ ${id} ${after}`);
  return after === undefined ? resultColors.red(`- ${id} ${before}`) : `~ ${id} ${before} -> ${after}`;
}

export async function printDiff(oldLibrary: string, prices: Prices): Promise<void> {
  const old = await readLibrary(oldLibrary);
  old.warnings.forEach(warn);
  const changes = diffPrices(old.prices, prices);
  const added = changes.filter(({ before }) => before === undefined).length;
  const removed = changes.filter(({ after }) => after === undefined).length;
  const summary = `${added} added, ${removed} removed, ${changes.length - added - removed} changed`;
  print([...changes.map(describeChange), summary].join("\n"));
}

export function describeColumns({ file, table, id, prices }: ColumnsRead): string {
  // A position, `(key)` and `(value)` are not the file's own names.
  const column = (name: string): string =>
    /^\d+$/.test(name) ? `column ${name}` : /^\(\w+\)$/.test(name) ? `the ${name.slice(1, -1)}s` : JSON.stringify(name);
  const place = `${displayPath(file)}${table === undefined ? "" : `, table ${table}`}`;
  return `Read ${place}: ids from ${column(id)}, prices from ${prices.map(column).join(", ")}`;
}
