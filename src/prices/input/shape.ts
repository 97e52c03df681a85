import { InputError } from "../../errors.js";
import type { ReadPricesOptions } from "../options.js";
import { countFilled, isNumeric, parseId } from "./cells.js";
import { type Columns, columnsByContent, columnsByName, type HeaderFault, withLinkColumns } from "./columns.js";
import { detectSyntax, isComment, type Syntax, sampleRows, splitLine } from "./syntax.js";

/** How a file is laid out. Cells are byte strings. */
export interface Shape {
  readonly syntax: Syntax;
  readonly columns: Columns;
  readonly header: readonly string[] | undefined;
  /** The cells in a row. */
  readonly width: number;
  /** The title, the header and so on. */
  readonly linesAboveData: number;
}

type LocatedFault = HeaderFault & { readonly line: number };

// Commas also mark thousands, and item links are full of bars, so those two come late.
const SEPARATORS = ["\t", ";", ",", "|"];
const LINES_SEARCHED = 100;

function dataFrom(lines: readonly string[], first: number, separator: string): { syntax: Syntax; rows: string[][] } {
  const text = lines.slice(first).join("\n");
  const syntax = detectSyntax(text, separator);
  return { syntax, rows: sampleRows(text, syntax) };
}

function startsWithId(rows: readonly string[][], columns: Columns): boolean {
  return typeof parseId(rows[0]?.[columns.id] ?? "") === "number";
}

function shapeWithHeader(
  lines: readonly string[],
  separators: readonly string[],
  options: ReadPricesOptions,
): Shape | LocatedFault | undefined {
  let doubtful: Shape | undefined;
  let fault: LocatedFault | undefined;
  for (const [index, line] of lines.slice(0, LINES_SEARCHED).entries()) {
    const splits = separators.map((separator) => ({ separator, header: splitLine(line, separator) }));
    const isData = splits.some(({ header }) => !isComment(header) && header.filter(isNumeric).length > 1);
    if (isData) break;
    for (const { separator, header } of splits) {
      const columns = countFilled(header) > 1 ? columnsByName(header, options) : undefined;
      if (!columns) continue;
      if ("message" in columns) {
        if (!header.some(isNumeric)) fault = { ...columns, line: index + 1 };
        continue;
      }
      if (isNumeric(header[columns.id] ?? "")) continue;
      const { syntax, rows } = dataFrom(lines, index + 1, separator);
      const addsSeparator = rows.length > 0 && rows.every((row) => row[header.length] === "");
      const shape = {
        syntax,
        columns: withLinkColumns(columns, header, rows, options),
        header,
        width: header.length + Number(addsSeparator),
        linesAboveData: index + 1,
      };
      // A title can name both columns too, but no id follows it.
      if (startsWithId(rows, columns)) return shape;
      doubtful = shape;
    }
  }
  return doubtful ?? fault;
}

function shapeWithoutHeader(
  lines: readonly string[],
  separator: string,
  options: ReadPricesOptions,
): Shape | undefined {
  // Only titles and comments may come first: a row of several words is a header, though with unknown names.
  const first = lines.slice(0, LINES_SEARCHED).findIndex((line) => {
    const row = splitLine(line, separator);
    return !isComment(row) && (countFilled(row) > 1 || row.some(isNumeric));
  });
  if (first < 0) return undefined;
  const { syntax, rows } = dataFrom(lines, first, separator);
  const columns = columnsByContent(rows, options);
  // A first row with a price but no good id is a bad row, not a header.
  const startsWithPrice = columns?.prices.some(({ index }) => isNumeric(rows[0]?.[index] ?? ""));
  if (!columns || !(startsWithId(rows, columns) || startsWithPrice)) return undefined;
  return { syntax, columns, header: undefined, width: rows[0]?.length ?? 0, linesAboveData: first };
}

function shapeOf(
  lines: readonly string[],
  separators: readonly string[],
  options: ReadPricesOptions,
): Shape | LocatedFault | undefined {
  let found = shapeWithHeader(lines, separators, options);
  for (const separator of separators) found ??= shapeWithoutHeader(lines, separator, options);
  return found;
}

function otherFormat(text: string): string | undefined {
  if (text.includes("\0")) return "a binary file";
  if (text.trimStart().startsWith("<")) return "HTML or XML";
  return /^(INSERT INTO|CREATE TABLE)\b/im.test(text) ? "SQL" : undefined;
}

/** Works out the separator, the header and the columns from the whole lines at the start of a file. */
export function findShape(text: string, file: string, options: ReadPricesOptions): Shape {
  if (text.trim() === "") throw new InputError("the file is empty", { file, fix: "Export it again." });
  const all = text.split("\n");
  // The last few comments are kept, since one may be the header.
  const skipped = Math.max(all.findIndex((line) => !/^\s*(?:#|$)/.test(line)) - LINES_SEARCHED / 2, 0);
  const lines = all.slice(skipped);
  const declared = /^"?sep=([^"])"?$/i.exec(lines[0] ?? "")?.[1];
  if (declared !== undefined) lines[0] = "";
  const present = SEPARATORS.filter((separator) => text.includes(separator));
  const separators = declared !== undefined ? [declared] : present.length > 0 ? present : [" "];
  const found = shapeOf(lines, separators, options);
  if (found && "columns" in found) return { ...found, linesAboveData: found.linesAboveData + skipped };

  const format = otherFormat(text);
  if (format) throw new InputError(`this looks like ${format}`, { file, fix: "Export the items as CSV or JSON." });
  if (found) throw new InputError(found.message, { file, line: found.line + skipped, fix: found.fix });
  throw new InputError("no header names an item id and a sell price, and the rows do not show which columns they are", {
    file,
    line: 1,
    fix: "Give their names or positions, as in --id-column 1 --price-column 3.",
  });
}
