import { pipeline } from "node:stream/promises";
import { CsvError, type Options as CsvOptions, Parser } from "csv-parse";
import { InputError } from "../../errors.js";
import type { ReadPricesOptions } from "../options.js";
import { isNumeric } from "./cells.js";
import type { PriceCollector } from "./collector.js";
import { RowReader } from "./rows.js";
import { findShape, type Shape } from "./shape.js";
import { join, type Peeked } from "./source.js";
import { csvOptions, rowOf } from "./syntax.js";

/** Bounds the memory that a quote which never closes can take. */
const LONGEST_ROW = 1 << 20;

/** Hands over each record while `info` still describes it. The option on_record copies `info` for every row. */
class RecordParser extends Parser {
  constructor(
    options: CsvOptions,
    private readonly onRecord: (record: string[]) => void,
  ) {
    super(options);
  }

  override push(record: string[] | null): boolean {
    if (record === null) return super.push(null);
    try {
      if (!this.destroyed) this.onRecord(record);
    } catch (error) {
      this.destroy(error as Error);
    }
    return true;
  }
}

/** Whether a cell's later lines are rows of their own, taken in because a bare quote opened the cell. */
function swallowsRows(row: readonly string[], { syntax, columns, width }: Shape): boolean {
  return row.some((cell, index) => {
    const [first = "", ...later] = cell.split("\n");
    const finishesItsRow = first.split(syntax.separator).length >= width - index;
    const startsRow = (line: string): boolean => {
      const cells = line.split(syntax.separator);
      return cells.length > index && (columns.id > index || isNumeric(cells[columns.id] ?? ""));
    };
    return later.length > 0 && finishesItsRow && later.some(startsRow);
  });
}

export async function readCsv(
  { head, complete, rest }: Peeked,
  file: string,
  options: ReadPricesOptions,
): Promise<PriceCollector> {
  const start = head.toString("latin1");
  const shape = findShape(complete ? start : start.slice(0, start.lastIndexOf("\n") + 1) || start, file, options);
  const { linesAboveData, syntax } = shape;
  const dataOffset = start.split("\n", linesAboveData).reduce((offset, line) => offset + line.length + 1, 0);

  const reader = new RowReader(shape, file);
  let lastLine = linesAboveData;
  let emptyLines = 0;
  const nextLine = (): number => lastLine + 1 + parser.info.empty_lines - emptyLines;
  const strayQuote = (): InputError =>
    new InputError("a quote opens in this row and runs on into the next rows", {
      file,
      line: nextLine(),
      fix: "Close the quote, or put the whole cell in quotes and double those inside it.",
    });
  // Cells stay byte strings, because only two in a row are ever decoded.
  const parsing = { ...csvOptions(syntax), encoding: "latin1", max_record_size: LONGEST_ROW } as const;
  const parser: Parser = new RecordParser(parsing, (record) => {
    const line = nextLine();
    const endLine = linesAboveData + parser.info.lines;
    if (endLine > line && swallowsRows(record, shape)) throw strayQuote();
    reader.add(rowOf(record, syntax), line);
    lastLine = endLine;
    emptyLines = parser.info.empty_lines;
  });
  try {
    await pipeline(join(head.subarray(dataOffset), rest), parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code !== "CSV_MAX_RECORD_SIZE") throw strayQuote();
    throw new InputError("this row does not end within a megabyte", {
      file,
      line: nextLine(),
      fix: "Look for a quote that is never closed.",
    });
  }
  return reader.collector;
}
