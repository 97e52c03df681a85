import { LIMITS } from "../../limits.js";
import { decodeByteString } from "../../tree/text.js";
import type { ReadPricesOptions } from "../options.js";
import { parseId, refersToItem } from "./cells.js";
import { tooManyRows } from "./collector.js";
import type { DocumentHandler } from "./json.js";
import { isIdName, isPriceName, sellPrefixOf, simplify } from "./names.js";

/** The columns of a map's keys, and of values that are not records. */
export const KEY = "(key)";
export const VALUE = "(value)";

/** The entries of a list or a map, as columns. An entry that has nothing like a price is left out. */
export interface RecordTable {
  /** The dotted path to it, with `*` for any entry of another table. */
  readonly name: string;
  /** Whether it lies within another table's entries, as an item's stats do. */
  readonly isNested: boolean;
  /** Every field's dotted name, with its cells if it could hold the id or the price. */
  readonly columns: Map<string, string[]>;
  /** For each row. */
  readonly lines: number[];
  entries: number;
  /** While the keys go up by one from 0 or 1, as row numbers do, the first of them. */
  countsFrom: number | undefined;
}

type Field = readonly [name: string, text: string];

interface Container {
  readonly key: string | undefined;
  readonly isList: boolean;
  readonly line: number;
  readonly path: string;
  /** Whether it is one of a table's entries. */
  readonly isEntry: boolean;
  readonly holdsNested: boolean;
  /** Its values, and those of the named containers within it. */
  readonly fields: Field[];
  length: number;
}

interface Role {
  readonly isId: boolean;
  readonly isPrice: boolean;
  readonly saysSell: boolean;
}

// Maps keyed by arbitrary names would otherwise fill the memory.
const MOST_NAMES = 2000;
const LONGEST_CELL = 200;
const SEPARATOR = / *[,:;#|^/] */;
const SEPARATOR_OR_SPACE = / *[,:;#|^/] *| +/;
const LONGEST_PACKED = 10_000;
const POSITIONS = /^[\d\s,]+$/;

/** The fields of a string such as "7,35" or "5000:1000:::0". Text is split only if a position was asked for. */
function partsOf(text: string, byPosition: boolean): string[] {
  if (text.length > LONGEST_PACKED) return [];
  const isNumbers = /^[\d,:;#|^/ ]+$/.test(text);
  if (!isNumbers && !byPosition) return [];
  const parts = text.trim().split(isNumbers ? SEPARATOR_OR_SPACE : SEPARATOR);
  return byPosition || parts.length > 1 ? parts : [];
}

/** A copy, for a slice would keep the whole piece of the file that it was cut from. */
function detached(text: string): string {
  return Buffer.from(text.slice(0, LONGEST_CELL), "latin1").toString("latin1");
}

function isIdKey(key: string): boolean {
  return /^-?\d+$/.test(key) || (/\d/.test(key) && typeof parseId(key) === "number");
}

/** Finds the tables in a JSON or Lua document as it streams by, keeping only the cells that could be wanted. */
export class RecordFinder implements DocumentHandler {
  readonly tables = new Map<string, RecordTable>();
  private readonly stack: Container[] = [];
  private readonly roles = new Map<string, Role>();
  private readonly isByPosition: boolean;
  private rows = 0;

  constructor(
    private readonly file: string,
    private readonly options: ReadPricesOptions,
    /** Whether each document is one entry, as in JSON Lines. */
    private readonly isSequence = false,
  ) {
    this.isByPosition = POSITIONS.test(options.priceColumn ?? "");
  }

  open(key: string | undefined, isList: boolean, line: number): void {
    const parent = this.stack.at(-1);
    const isEntry = parent ? key === undefined || isIdKey(key) : this.isSequence;
    const step = isEntry ? "*" : (key ?? "");
    const path = !parent ? "" : parent.path === "" ? step : `${parent.path}.${step}`;
    const holdsNested = parent !== undefined && (isEntry || parent.isEntry || parent.holdsNested);
    if (parent) parent.length++;
    this.stack.push({ key, isList, line, path, isEntry, holdsNested, fields: [], length: 0 });
  }

  value(key: string | undefined, text: string, line: number): void {
    const parent = this.stack.at(-1);
    if (!parent) return;
    parent.length++;
    // A key such as "25x" is a misspelt id, and so a bad row.
    if (key !== undefined && (/^\d/.test(key) || isIdKey(key))) {
      const parts = partsOf(text, this.isByPosition);
      this.addEntry(parent, key, [[VALUE, text], ...parts.map((part, at): Field => [`${at + 1}`, part])], line);
    } else if (parent.fields.length < MOST_NAMES) parent.fields.push([key ?? String(parent.length), text]);
  }

  close(): void {
    const container = this.stack.pop();
    if (!container) return;
    const { key, fields, line, isEntry, isList } = container;
    const parent = this.stack.at(-1);
    if (!parent || isEntry || key === undefined) {
      if (fields.length > 0 || key !== undefined) this.addEntry(parent, key, fields, line);
    } else if (this.isEntryByName(container, parent)) this.addEntry(parent, undefined, fields, line);
    else if (parent.fields.length < MOST_NAMES) {
      if (isList && container.length > 0) parent.fields.push([key, "[...]"]);
      for (const [name, text] of fields) parent.fields.push([`${key}.${name}`, text]);
    }
  }

  /** An item in a map such as `{"Worn Axe": {"id": 37, "sellPrice": 7}}`. */
  private isEntryByName({ fields, holdsNested, isList }: Container, parent: Container): boolean {
    if (holdsNested || isList || !fields.some(([name]) => this.roleOf(name).isPrice)) return false;
    const isOwnId = ([name]: Field): boolean => this.roleOf(name).isId && !name.includes(".");
    return fields.some(isOwnId) && !parent.fields.some(isOwnId);
  }

  private roleOf(name: string): Role {
    const known = this.roles.get(name);
    if (known) return known;
    const text = decodeByteString(name);
    const { idColumn, priceColumn } = this.options;
    const isChosen = (choice: string): boolean => simplify(choice) === simplify(text);
    const role = {
      isId: idColumn === undefined ? isIdName(text) || isIdName(text.replace(/.*\./, "")) : isChosen(idColumn),
      isPrice:
        priceColumn === undefined
          ? isPriceName(text) || name === VALUE || name === "2"
          : [priceColumn, ...priceColumn.split(",")].some(isChosen),
      saysSell: sellPrefixOf(text) !== undefined,
    };
    if (this.roles.size < MOST_NAMES) this.roles.set(detached(name), role);
    return role;
  }

  private addEntry(parent: Container | undefined, key: string | undefined, fields: Field[], line: number): void {
    const isNested = parent?.holdsNested ?? false;
    const hasPrice = fields.some(([name]) => this.roleOf(name).isPrice);
    if (isNested && !(hasPrice && this.mayBeWantedNested(parent?.path ?? "", fields))) return;
    const table = this.tableAt(parent?.path ?? "", isNested, hasPrice);
    if (!table) return;
    if (table.entries === 0 && (key === "0" || key === "1")) table.countsFrom = Number(key);
    else if (table.countsFrom !== undefined && key !== String(table.countsFrom + table.entries)) {
      table.countsFrom = undefined;
    }
    table.entries++;

    if (hasPrice && ++this.rows > LIMITS.priceRows) throw tooManyRows(this.file, line);
    const row = hasPrice ? table.lines.push(line) - 1 : undefined;
    if (key !== undefined) fields.unshift([KEY, key]);
    for (const [name, text] of fields) {
      const { isId, isPrice } = this.roleOf(name);
      const isWanted = isId || isPrice || name === KEY || name === "1";
      let cells = table.columns.get(name);
      if (!cells && table.columns.size < MOST_NAMES * (isWanted ? 2 : 1)) {
        cells = [];
        table.columns.set(detached(name), cells);
      }
      if (!cells || row === undefined) continue;
      const id = text.length > 12 && refersToItem(text) ? parseId(text) : undefined;
      if (typeof id === "number") cells[row] = `i:${id}`;
      else if (isWanted || refersToItem(text)) cells[row] = text.length > 12 ? detached(text) : text;
    }
  }

  /** Within an item, a map of numbers is its stats, and a `price` is some vendor's. */
  private mayBeWantedNested(path: string, fields: readonly Field[]): boolean {
    const { table, priceColumn } = this.options;
    if (table !== undefined) return tableNamesIn(table).some((name) => isTableNamed(decodeByteString(path), name));
    if (priceColumn !== undefined) return !this.isByPosition && simplify(priceColumn) !== simplify(VALUE);
    return fields.some(([name]) => this.roleOf(name).saysSell);
  }

  private tableAt(path: string, isNested: boolean, isNeeded: boolean): RecordTable | undefined {
    let table = this.tables.get(path);
    if (!table && (isNeeded || this.tables.size < MOST_NAMES)) {
      const name = decodeByteString(path) || TOP_LEVEL;
      table = { name, isNested, columns: new Map(), lines: [], entries: 0, countsFrom: undefined };
      this.tables.set(path, table);
    }
    return table;
  }
}

/** The name of the table that is the whole document. */
export const TOP_LEVEL = ".";

export function tableNamesIn(option: string): string[] {
  return option.split(",").map((name) => name.trim());
}

/** A table goes by its whole path, or by the end of it. */
export function isTableNamed(path: string, name: string): boolean {
  return path === name || path.endsWith(`.${name}`);
}
