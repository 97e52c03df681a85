import { InputError, type Warning } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { HIGHEST } from "../options.js";
import { type Complaint, cellText, parseId, parsePrice, quoteCell } from "./cells.js";
import type { Columns } from "./columns.js";

export interface RowFault {
  readonly line: number | undefined;
  readonly message: string;
}

/** Columns go by their names, or else by their positions from 1. */
export interface ColumnsRead {
  readonly file: string;
  /** In JSON or Lua, unless it is the whole file. */
  readonly table: string | undefined;
  readonly id: string;
  /** One, or one for each kind of coin. */
  readonly prices: readonly string[];
}

/** How to read the rows of one table. */
export interface TableShape {
  readonly columns: Columns;
  readonly header: readonly string[] | undefined;
  readonly table?: string | undefined;
}

export function tooManyRows(file: string, line?: number): InputError {
  return new InputError(`there are more than ${LIMITS.priceRows.toLocaleString("en-US")} prices, which is the limit`, {
    file,
    line,
    fix: "The game has fewer items. Export one row for each item.",
  });
}

/** Collects prices row by row, whatever format the rows came in. Cells are byte strings. */
export class PriceCollector {
  readonly prices = new Map<number, number>();
  readonly warnings: Warning[] = [];
  readonly columnsRead: ColumnsRead[] = [];
  firstFault: RowFault | undefined;
  invalidRows = 0;
  private shape: TableShape = { columns: { id: 0, prices: [] }, header: undefined };
  private outranked: readonly number[] = [];
  private pricedRows = 0;
  private readonly firstSeen = new Map<number, number | undefined>();

  constructor(private readonly file: string) {}

  /** Says how to read the rows that follow. */
  begin(shape: TableShape): void {
    const { id, prices, doubt, outranked = [] } = shape.columns;
    const { file } = this;
    this.shape = shape;
    this.outranked = outranked;
    const priceNames = prices.map(({ index }) => this.nameOf(index));
    this.columnsRead.push({ file, table: shape.table, id: this.nameOf(id), prices: priceNames });
    if (doubt === undefined) return;
    this.warnings.push({
      file,
      message: `${priceNames.map(quoteCell).join(", ")} is taken for the sell price, but ${doubt}`,
      fix: `If it is what a vendor pays for one item, say so with --price-column ${priceNames.join()}.`,
    });
  }

  /** Returns what is wrong with the row, if anything. */
  take(row: readonly string[], line: number | undefined): string | undefined {
    const idCell = row[this.shape.columns.id] ?? "";
    const id = parseId(idCell);
    if (typeof id === "string") return `the id ${quoteCell(idCell)} ${id}`;
    const price = this.priceIn(row);
    if (typeof price !== "number") return price;
    if (id === undefined) return "the row has a price but no id";
    if (++this.pricedRows > LIMITS.priceRows) throw tooManyRows(this.file, line);
    this.compareIds(id, row, line);
    return this.record(id, price, line);
  }

  reject(message: string, line: number | undefined): void {
    this.invalidRows++;
    this.firstFault ??= { line, message };
  }

  private nameOf(index: number): string {
    return cellText(this.shape.header?.[index] ?? "") || String(index + 1);
  }

  /** Never a mere bad row: skipping those would keep the few whose row number happens to be their id. */
  private compareIds(id: number, row: readonly string[], line: number | undefined): void {
    const differs = (index: number): boolean => {
      const other = parseId(row[index] ?? "");
      return typeof other === "number" && other !== id;
    };
    const { columns } = this.shape;
    const rival = columns.rivals?.find(differs);
    const other = rival ?? this.outranked.find(differs);
    if (other === undefined) return;
    const [name, otherName] = [this.nameOf(columns.id), this.nameOf(other)];
    const message = `the id columns disagree: "${name}" says ${id}, and "${otherName}" says ${parseId(row[other] ?? "")}`;
    const details = { file: this.file, line, fix: "Name the one that holds the item's id with --id-column." };
    if (rival !== undefined) throw new InputError(message, details);
    this.warnings.push({ ...details, message: `${message}; "${name}" is read` });
    this.outranked = [];
  }

  private priceIn(row: readonly string[]): number | Complaint | undefined {
    let total: number | undefined;
    for (const { index, worth } of this.shape.columns.prices) {
      const cell = row[index] ?? "";
      const copper = parsePrice(cell, worth);
      if (typeof copper === "string") return `the price ${quoteCell(cell)} ${copper}`;
      if (copper !== undefined) total = (total ?? 0) + copper;
    }
    return total !== undefined && total > HIGHEST
      ? `the price ${total} is above the highest, ${HIGHEST} copper`
      : total;
  }

  private record(id: number, price: number, line: number | undefined): string | undefined {
    if (!this.firstSeen.has(id)) {
      this.firstSeen.set(id, line);
      this.prices.set(id, price);
      return undefined;
    }
    const firstPrice = this.prices.get(id);
    if (firstPrice === price) return undefined;
    // Either price would be a guess, so the item gets none.
    this.prices.delete(id);
    const firstLine = this.firstSeen.get(id);
    const where = firstLine === undefined ? "before" : `on line ${firstLine}`;
    return `item ${id} has two prices: ${price} here, and ${firstPrice ?? "another"} ${where}`;
  }
}
