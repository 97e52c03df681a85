import type { ReadPricesOptions } from "../options.js";
import { COPPER_IN, cellText, isNumeric, isUnknown, quoteCell, refersToItem } from "./cells.js";
import {
  doubtAbout,
  ID_NAMES,
  isIdName,
  mayNumberRows,
  PLAIN_NAMES,
  SELL_NAMES,
  sellPrefixOf,
  simplify,
  worthIn,
} from "./names.js";

export interface PriceColumn {
  readonly index: number;
  /** Copper for each unit in the column. */
  readonly worth: number;
}

export interface Columns {
  readonly id: number;
  /** One, or one for each kind of coin. */
  readonly prices: readonly PriceColumn[];
  /** Other columns that hold an id too, and must agree. */
  readonly rivals?: readonly number[];
  /** Columns that may disagree, at the cost of a warning: `id` beside `ItemID`. */
  readonly outranked?: readonly number[];
  /** Why the price may not be the sell price. */
  readonly doubt?: string | undefined;
}

/** In JSON and Lua, the columns that hold an id or a price by their place: a map's key, and a bare value. */
export interface UnnamedColumns {
  readonly id?: number | undefined;
  readonly price?: number | undefined;
}

/** Why a row does not serve as the header. */
export interface HeaderFault {
  readonly message: string;
  readonly fix: string;
}

const COINS = Object.entries(COPPER_IN);

function positionOf(choice: string | undefined): number | undefined {
  return choice !== undefined && /^\s*[1-9]\d*\s*$/.test(choice) ? Number(choice) - 1 : undefined;
}

function indexesWhere(names: readonly string[], test: (name: string) => boolean): number[] {
  return names.flatMap((name, index) => (test(name) ? [index] : []));
}

function chosenIndexes(names: readonly string[], choice: string): number[] {
  const position = positionOf(choice);
  if (position !== undefined) return position < names.length ? [position] : [];
  const exact = indexesWhere(names, (name) => name === choice.trim());
  return exact.length > 0 ? exact : indexesWhere(names, (name) => name !== "" && simplify(name) === simplify(choice));
}

function idCandidates(names: readonly string[], choice: string | undefined): number[] {
  if (choice !== undefined) return chosenIndexes(names, choice);
  const tiers = ID_NAMES.map((pattern) => indexesWhere(names, (name) => pattern.test(simplify(name))));
  return tiers.find((indexes) => indexes.length > 0) ?? [];
}

/** The ways to read a price from these columns. */
function priceCandidates(names: readonly string[], choice: string | undefined): PriceColumn[][] {
  if (choice !== undefined) {
    const whole = chosenIndexes(names, choice);
    const parts = choice.split(",").map((part) => chosenIndexes(names, part));
    if (whole.length === 0 && parts.length === COINS.length && parts.every((part) => part.length === 1)) {
      return [COINS.map(([, worth], coin) => ({ index: parts[coin]?.[0] ?? 0, worth }))];
    }
    return whole.map((index) => {
      const dotted = names[index] ?? "";
      const name = dotted.slice(sellPrefixOf(dotted)?.length);
      return [{ index, worth: worthIn(name, SELL_NAMES) ?? worthIn(name, PLAIN_NAMES) ?? COPPER_IN.copper }];
    });
  }
  for (const pattern of [SELL_NAMES, PLAIN_NAMES]) {
    const columns = names.flatMap((name, index) => {
      const worth = worthIn(name, pattern);
      return worth === undefined ? [] : [{ index, worth }];
    });
    const kindsOfCoin = new Set(columns.map(({ worth }) => worth)).size;
    if (columns.length === COINS.length && kindsOfCoin === COINS.length) return [columns];
    // One letter alone, such as "c", could mean anything.
    const named = columns.filter(({ index }) => simplify(names[index] ?? "").length > 1);
    if (named.length > 0) return named.map((column) => [column]);
  }
  return [];
}

export function listOf(cells: readonly string[]): string {
  const shown = cells.slice(0, 12).map(quoteCell).join(", ");
  return cells.length > 12 ? `${shown} and ${cells.length - 12} more` : shown;
}

/** Where the sell price is nested, as in `data.sell_price`, the names as they read from beside it. */
function namesBesidePrice(names: readonly string[]): string[] {
  const prefixes = new Set(names.flatMap((name) => sellPrefixOf(name) ?? []));
  if (prefixes.has("")) return [...names];
  return names.map((name) => name.slice([...prefixes].find((prefix) => name.startsWith(prefix))?.length));
}

function otherIdColumns(names: readonly string[], id: number): Pick<Columns, "rivals" | "outranked"> {
  const others = indexesWhere(names, isIdName).filter((index) => index !== id);
  const isOutranked = (index: number): boolean =>
    ID_NAMES[0]?.test(simplify(names[id] ?? "")) === true && mayNumberRows(names[index] ?? "");
  return { rivals: others.filter((index) => !isOutranked(index)), outranked: others.filter(isOutranked) };
}

/** Where the ids may be row numbers, a column of item links must agree with them, whatever its name. */
export function withLinkColumns(
  columns: Columns,
  header: readonly string[],
  sample: readonly (readonly string[])[],
  options: ReadPricesOptions,
): Columns {
  if (options.idColumn !== undefined || !mayNumberRows(cellText(header[columns.id] ?? ""))) return columns;
  const holdsLinks = (index: number): boolean =>
    sample.filter((row) => refersToItem(row[index] ?? "")).length > sample.length * 0.9;
  return { ...columns, rivals: [...(columns.rivals ?? []), ...[...header.keys()].filter(holdsLinks)] };
}

/** Reads a row as the header. Undefined if it names neither column. */
export function columnsByName(
  row: readonly string[],
  options: ReadPricesOptions,
  unnamed: UnnamedColumns = {},
): Columns | HeaderFault | undefined {
  const names = row.map(cellText);
  const nearNames = namesBesidePrice(names);
  const findsId = options.idColumn === undefined;
  const findsPrice = options.priceColumn === undefined;
  const ids =
    findsId && unnamed.id !== undefined ? [unnamed.id] : idCandidates(findsId ? nearNames : names, options.idColumn);
  const prices = priceCandidates(findsPrice ? nearNames : names, options.priceColumn);
  if (findsPrice && unnamed.price !== undefined) prices.push([{ index: unnamed.price, worth: COPPER_IN.copper }]);
  if (ids.length === 0 && prices.length === 0) return undefined;

  const fault = (what: string, flag: string, found: readonly number[], choice: string | undefined): HeaderFault => ({
    message:
      found.length > 1
        ? `several columns could hold the ${what}: ${listOf(found.map((index) => row[index] ?? ""))}`
        : `no ${choice === undefined ? `${what} column` : `column ${JSON.stringify(choice)}`} among ${listOf(row)}`,
    fix: `Give the ${what} column's name or position with ${flag}.`,
  });
  const [id] = ids;
  const [price] = prices;
  if (id === undefined || ids.length > 1) return fault("item id", "--id-column", ids, options.idColumn);
  if (price === undefined || prices.length > 1) {
    const indexes = prices.flat().map(({ index }) => index);
    return fault("sell price", "--price-column", indexes, options.priceColumn);
  }
  if (price.some(({ index }) => index === id)) {
    return { message: "the id and the price are in the same column", fix: "Check --id-column and --price-column." };
  }
  const priceName = names[price[0]?.index ?? 0] ?? "";
  const doubt = findsPrice && sellPrefixOf(priceName) === undefined ? doubtAbout(priceName, names) : undefined;
  return { id, prices: price, doubt, ...(findsId && otherIdColumns(nearNames, id)) };
}

/** The columns of rows without a header: those given by position, or else the only two that are not text. */
export function columnsByContent(
  rows: readonly (readonly string[])[],
  options: ReadPricesOptions,
): Columns | undefined {
  const { idColumn, priceColumn } = options;
  const choices = [...(idColumn === undefined ? [] : [idColumn]), ...(priceColumn?.split(",") ?? [])];
  if (choices.some((choice) => positionOf(choice) === undefined)) return undefined;
  const noNames = (rows[0] ?? []).map(() => "");
  const numeric = [...noNames.keys()].filter((index) => {
    const filled = rows.map((row) => row[index] ?? "").filter((cell) => !isUnknown(cell));
    return filled.length > 0 && filled.filter(isNumeric).length * 2 >= filled.length;
  });
  const chosenPrices = priceColumn === undefined ? undefined : (priceCandidates(noNames, priceColumn)[0] ?? []);
  const unclaimed = numeric.filter((index) => !chosenPrices?.some((column) => column.index === index));
  const id = positionOf(idColumn) ?? unclaimed[0];
  const others = unclaimed.filter((index) => index !== id);
  if (id === undefined || id >= noNames.length) return undefined;
  const isAmbiguous = chosenPrices ? idColumn === undefined && others.length > 0 : others.length > 1;
  if (isAmbiguous) return undefined;
  const prices = chosenPrices ?? others.map((index) => ({ index, worth: COPPER_IN.copper }));
  return prices.length > 0 && prices.every(({ index }) => index !== id) ? { id, prices } : undefined;
}
