import { cellText, countFilled, parseId } from "./cells.js";
import { PriceCollector } from "./collector.js";
import type { Shape } from "./shape.js";
import { isComment } from "./syntax.js";

/** Sorts the rows of a CSV file into prices, filler and faults. */
export class RowReader {
  readonly collector: PriceCollector;

  constructor(
    private readonly shape: Shape,
    file: string,
  ) {
    this.collector = new PriceCollector(file);
    this.collector.begin({ columns: shape.columns, header: shape.header });
  }

  add(row: readonly string[], line: number): void {
    const message = this.take(row, line);
    if (message !== undefined && !this.isFiller(row)) this.collector.reject(message, line);
  }

  private take(row: readonly string[], line: number): string | undefined {
    const { width, header } = this.shape;
    // One cell more or less could shift another column into the price's place.
    if (row.length !== width && !this.lacksOnlyLastSeparator(row)) {
      const hint = row.length > width ? "; a value that holds the separator needs quotes" : "";
      const cells = row.length === 1 ? "1 cell" : `${row.length} cells`;
      return `the row has ${cells}, but the ${header ? "header" : "first row"} has ${width}${hint}`;
    }
    return this.collector.take(row, line);
  }

  private lacksOnlyLastSeparator(row: readonly string[]): boolean {
    const { header, width } = this.shape;
    return header !== undefined && row.length < width && countFilled(header.slice(row.length)) === 0;
  }

  /** Blank rows, comments, and the header again where files were joined. */
  private isFiller(row: readonly string[]): boolean {
    const { header, columns } = this.shape;
    if (countFilled(row) === 0) return true;
    if (isComment(row) && typeof parseId(row[columns.id] ?? "") !== "number") return true;
    return (
      header?.length === row.length && header.every((name, index) => cellText(name) === cellText(row[index] ?? ""))
    );
  }
}
