import { InputError, type Warning } from "../../errors.js";
import { decodeByteString } from "../../tree/text.js";
import type { ReadPricesOptions } from "../options.js";
import { cellText, isUnknown, parsePrice, quoteCell } from "./cells.js";
import { PriceCollector } from "./collector.js";
import { type Columns, columnsByName, type HeaderFault, listOf, withLinkColumns } from "./columns.js";
import { isIdName, isPriceName, sellPrefixOf, simplify } from "./names.js";
import { isTableNamed, KEY, type RecordTable, TOP_LEVEL, tableNamesIn, VALUE } from "./records.js";

export interface FoundTable extends RecordTable {
  /** Whether the Lua file keeps it to itself. */
  readonly isPrivate?: boolean;
}

/** For Lua, whose tables know no lines: the line on which a key is written. */
export type RowLocator = (key: string) => number | undefined;

interface Candidate {
  readonly table: FoundTable;
  readonly header: readonly string[];
  readonly columns: Columns | HeaderFault;
}

const ROWS_SAMPLED = 200;
const TABLES_SHOWN = 6;
/** A table this many times the size of any other is the one that the file is about. */
const DWARFS = 100;
const BUYING = /buy|cost|auction|market/;

function rowsOf({ columns, lines }: RecordTable, count: number): string[][] {
  const sampled = lines.slice(0, count);
  return sampled.map((_, row) => Array.from(columns.values(), (cells) => cells[row] ?? ""));
}

function holdsPrices(cells: readonly string[] = []): boolean {
  const filled = cells.filter((cell) => !isUnknown(cell)).slice(0, ROWS_SAMPLED);
  const isAmount = (cell: string): boolean => typeof parsePrice(cell) === "number" || /^-?\d[\d\W]*$/.test(cell);
  return filled.length > 0 && filled.filter(isAmount).length * 2 >= filled.length;
}

function columnsOf(table: RecordTable, header: readonly string[], options: ReadPricesOptions): Candidate["columns"] {
  const indexOf = (name: string): number | undefined => (header.includes(name) ? header.indexOf(name) : undefined);
  const keysNumberRows = table.countsFrom === 0 || (table.countsFrom === 1 && header.map(cellText).some(isIdName));
  const isPairs = header.every((name) => name === "1" || name === "2");
  const id = isPairs ? indexOf("1") : keysNumberRows ? undefined : indexOf(KEY);
  const bare = isPairs ? "2" : VALUE;
  const price = holdsPrices(table.columns.get(bare)) ? indexOf(bare) : undefined;
  if (options.priceColumn === undefined && price !== undefined && !isPairs && header.includes("2")) {
    const example = table.columns.get(VALUE)?.[table.columns.get("2")?.findIndex(Boolean) ?? 0] ?? "";
    return {
      message: `a value such as ${quoteCell(example)} may be several numbers, or one with a thousands mark`,
      fix: "Give the sell price's position with --price-column 1, or read whole values with --price-column value.",
    };
  }
  // Here a position is the name of a list's value, so it must not pass for a place in the header.
  const asName = (choice: string | undefined): string | undefined =>
    choice?.replace(/(?<=^|,)\s*(\d+)\s*(?=,|$)/g, "[$1]");
  const choices = { idColumn: asName(options.idColumn), priceColumn: asName(options.priceColumn) };
  const columns = columnsByName(header, choices, { id, price }) ?? {
    message: `no item id and sell price among ${listOf(header)}`,
    fix: "Name them with --id-column and --price-column; a nested field has a dotted name.",
  };
  if ("message" in columns) return columns;
  const namesBuying = columns.prices[0]?.index === price && BUYING.test(simplify(table.name));
  const doubt = namesBuying && options.priceColumn === undefined ? `its table is named ${table.name}` : columns.doubt;
  return { ...withLinkColumns(columns, header, rowsOf(table, ROWS_SAMPLED), options), doubt };
}

function candidateOf(table: FoundTable, options: ReadPricesOptions): Candidate {
  // Where no value has a second field, none has a first.
  if (table.columns.has(VALUE) && !table.columns.has("2")) table.columns.delete("1");
  const header = [...table.columns.keys()];
  return { table, header, columns: columnsOf(table, header, options) };
}

function saysSell({ header }: Candidate): boolean {
  return header.some((name) => sellPrefixOf(decodeByteString(name)) !== undefined);
}

function listTables(candidates: readonly Candidate[]): string {
  const shown = candidates
    .slice(0, TABLES_SHOWN)
    .map(({ table }) => `${table.name} (${(table.lines.length || table.entries).toLocaleString("en-US")})`);
  return `${shown.join(", ")}${candidates.length > TABLES_SHOWN ? ` and ${candidates.length - TABLES_SHOWN} more` : ""}`;
}

/** Those that hold prices, though perhaps in columns that need naming; the largest first. */
function tablesOfPrices(all: readonly Candidate[]): Candidate[] {
  const readable = all.filter(({ table, columns }) => table.lines.length > 0 && !("message" in columns));
  const [largest] = readable;
  // A small table that happens to be readable must not stand in for a larger one that is not.
  const isLargerAndPriced = (candidate: Candidate): boolean =>
    largest !== undefined &&
    candidate.table.lines.length > largest.table.lines.length &&
    (saysSell(candidate) || (candidate.header.includes(KEY) && holdsPrices(candidate.table.columns.get(VALUE))));
  const priced = all.filter((candidate) => readable.includes(candidate) || isLargerAndPriced(candidate));
  const outer = priced.some(({ table }) => !table.isNested) ? priced.filter(({ table }) => !table.isNested) : priced;
  return priced.some(saysSell) ? (outer.some(saysSell) ? outer : priced).filter(saysSell) : outer;
}

/** By its own name: the addon's may say "price" of all its tables. */
function isNamedForPrices({ table }: Candidate): boolean {
  const name = simplify(table.name.split(".").findLast((step) => !/^(?:argument|result|\*)$/.test(step)) ?? "");
  return /price|sellvalue|vendor(?:sell|value)/.test(name) && !BUYING.test(name);
}

function severalTables(candidates: readonly Candidate[], file: string): InputError {
  return new InputError(`several tables could hold the prices: ${listTables(candidates)}`, {
    file,
    fix: "Name one with --table, or several with commas between.",
  });
}

/** The tables to read when none is named: all whose fields say "sell", or else the one that stands out. */
function chooseTables(candidates: readonly Candidate[], file: string): Candidate[] {
  const published = candidates.filter(({ table }) => !table.isPrivate);
  if (candidates.every(saysSell)) return published.length > 0 ? published : [...candidates];
  const [largest, second] = candidates;
  if (!largest || !second) return [...candidates];
  const isOnlyPublished = published.length === 1 && published[0] === largest;
  if (isOnlyPublished || largest.table.lines.length >= second.table.lines.length * DWARFS) return [largest];
  const named = candidates.filter(isNamedForPrices);
  if (named.length === 1) return named;
  throw severalTables(candidates, file);
}

/** Whether it has an entry for each id, with numbers somewhere in it. */
function mayHidePrices({ table, header }: Candidate): boolean {
  const values = table.columns.get(VALUE)?.slice(0, ROWS_SAMPLED);
  const hasNumbers = !values || values.filter((cell) => /\d/.test(cell)).length * 2 >= values.length;
  return (
    !table.isNested && hasNumbers && header.length > 1 && (header.includes(KEY) || header.map(cellText).some(isIdName))
  );
}

/** Bare numbers under a name that says nothing could be anything, so being the only readable table is not enough. */
function requireNoRival(chosen: Candidate, all: readonly Candidate[], file: string): void {
  if (isNamedForPrices(chosen) || chosen.header.map(cellText).some(isPriceName) || "message" in chosen.columns) return;
  const rivals = all.filter(
    (other) =>
      "message" in other.columns && mayHidePrices(other) && other.table.entries * DWARFS > chosen.table.entries,
  );
  if (rivals.length > 0) throw severalTables([chosen, ...rivals], file);
}

function tableNamed(name: string, all: readonly Candidate[], file: string): Candidate {
  const exact = all.find(({ table }) => table.name === name);
  const matches = exact ? [exact] : all.filter(({ table }) => isTableNamed(table.name, name));
  if (matches[0] && matches.length === 1) return matches[0];
  const message =
    matches.length > 1
      ? `several tables are named ${JSON.stringify(name)}: ${listTables(matches)}`
      : `no table ${JSON.stringify(name)}${all.length > 0 ? ` among ${listTables(all)}` : ""}`;
  throw new InputError(message, { file, fix: "Give --table a name as it is listed." });
}

function collect(candidates: readonly Candidate[], file: string, locate: RowLocator | undefined): PriceCollector {
  const collector = new PriceCollector(file);
  for (const { table, header, columns } of candidates) {
    const name = table.name === TOP_LEVEL ? undefined : table.name;
    if ("message" in columns) {
      const message = name === undefined ? columns.message : `in ${name}, ${columns.message}`;
      throw new InputError(message, { file, line: locate ? undefined : table.lines[0], fix: columns.fix });
    }
    collector.begin({ columns, header, table: name });
    const filled = [...table.columns.values()]
      .map((cells, index) => ({ cells, index }))
      .filter(({ cells }) => cells.length);
    const row = header.map(() => "");
    table.lines.forEach((line, at) => {
      for (const { cells, index } of filled) row[index] = cells[at] ?? "";
      const fault = collector.take(row, locate ? undefined : line);
      if (fault === undefined) return;
      // A line does not find the row in minified JSON, so the item is named too.
      const id = cellText(row[columns.id] ?? "");
      const message = fault.startsWith("the price") && id !== "" ? `${fault} (item ${id})` : fault;
      collector.reject(message, !locate ? line : collector.firstFault ? undefined : locate(id));
    });
  }
  return collector;
}

/** Picks the tables that hold the prices, and reads them. Later results override earlier ones. */
export function readTables(
  tables: readonly FoundTable[],
  file: string,
  options: ReadPricesOptions,
  locate?: RowLocator,
): PriceCollector[] {
  const all = tables
    .map((table) => candidateOf(table, options))
    .sort((a, b) => b.table.lines.length - a.table.lines.length || b.table.entries - a.table.entries);
  if (options.table !== undefined) {
    return tableNamesIn(options.table).map((name) => collect([tableNamed(name, all, file)], file, locate));
  }
  if (all.length === 0) {
    throw new InputError("the file holds no list of items, and no table of ids and prices", {
      file,
      fix: "Check that it is the file with the data, and that it is complete.",
    });
  }
  const candidates = tablesOfPrices(all);
  // Without any, the largest table says what it lacks.
  const chosen = candidates.length > 0 ? chooseTables(candidates, file) : all.slice(0, 1);
  if (chosen[0] && options.priceColumn === undefined) requireNoRival(chosen[0], all, file);
  const collector = collect(chosen, file, locate);
  const size = chosen[0]?.table.lines.length ?? 0;
  const mayBeMissed = (candidate: Candidate): boolean => {
    const { table, columns } = candidate;
    const isRival = "message" in columns ? saysSell(candidate) && table.lines.length > 1 : table.lines.length > size;
    return candidates.includes(candidate) || (isRival && !table.isNested);
  };
  const left = all.filter((candidate) => !chosen.includes(candidate) && mayBeMissed(candidate));
  if (left.length > 0) collector.warnings.push(leftOut(chosen, left, file));
  return [collector];
}

function leftOut(chosen: readonly Candidate[], left: readonly Candidate[], file: string): Warning {
  const names = [...chosen, ...left.slice(0, 1)].map(({ table }) => table.name);
  return {
    file,
    message: `read ${listTables(chosen)}, but not ${listTables(left)}, which may hold prices too`,
    fix: `Name what you want, as in --table ${names[0]} or --table ${names.join()}.`,
  };
}
