import { InputError, type Warning } from "../../errors.js";
import { lexLua, type Token } from "../../lua/lexer.js";
import { LuaError, LuaVm } from "../../lua/vm.js";
import { fromByteString, lineFinder, toByteString } from "../../tree/text.js";
import type { ReadPricesOptions } from "../options.js";
import type { ColumnsRead, PriceCollector } from "./collector.js";
import { JsonReader } from "./json.js";
import { KEEP, SANDBOX, SANDBOX_SOURCE } from "./lua-sandbox.js";
import { RecordFinder, TOP_LEVEL } from "./records.js";
import { type FoundTable, readTables } from "./tables.js";

/** An outermost `{...}` that is assigned to a name, or returned. */
interface Constructor {
  readonly name: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

const RUN_LIMIT_MS = 10_000;
const DUMP_LIMIT_MS = 120_000;
const ALONE = "Copy the table to a file of its own.";
const PIECE_BYTES = 1 << 16;

/** A file that is only a table constructor returns it. */
function asChunk(text: string): string {
  for (const token of lexLua(text)) {
    if (token.kind === "comment") continue;
    return token.text === "{" ? `${text.slice(0, token.start)}return ${text.slice(token.start)}` : text;
  }
  return text;
}

/** Also says whether `[1] =` occurs: only the source tells a table of ids from 1 up from a list. */
function scan(source: string): { constructors: Constructor[]; writesKeyOne: boolean } {
  const found: Constructor[] = [];
  const recent: Token[] = [];
  const before = (distance: number): string | undefined => recent.at(-distance)?.text;
  let writesKeyOne = false;
  let current: Omit<Constructor, "end"> | undefined;
  let depth = 0;
  for (const token of lexLua(source)) {
    if (token.kind === "comment") continue;
    if (token.text === "=" && before(1) === "]" && before(2) === "1" && before(3) === "[") writesKeyOne = true;
    if (token.text === "{" && depth++ === 0) {
      const isAssigned = before(1) === "=" && recent.at(-2)?.kind === "name";
      const name = isAssigned ? before(2) : before(1) === "return" ? "return" : undefined;
      current = name === undefined ? undefined : { name, line: token.line, start: token.start };
    }
    if (token.text === "}" && --depth === 0 && current) found.push({ ...current, end: token.end });
    if (recent.push(token) > 3) recent.shift();
  }
  const uses = new Map<string, number>();
  for (const { name } of found) uses.set(name, (uses.get(name) ?? 0) + 1);
  const constructors = found.map((one) =>
    uses.get(one.name) === 1 ? one : { ...one, name: `${one.name}:${one.line}` },
  );
  return { constructors, writesKeyOne };
}

/** Makes each constructor hand its table over, so that locals can be read too. Lines keep their numbers. */
function withKeeping(source: string, constructors: readonly Constructor[]): string {
  const pieces = constructors.map(
    ({ name, start, end }, index) =>
      `${source.slice(constructors[index - 1]?.end ?? 0, start)} ${KEEP}("${name}", ${source.slice(start, end)})`,
  );
  return pieces.join("") + source.slice(constructors.at(-1)?.end ?? 0);
}

function tablesIn(json: Buffer, file: string, options: ReadPricesOptions): FoundTable[] {
  const finder = new RecordFinder(file, options);
  const reader = new JsonReader(finder, file);
  for (let at = 0; at < json.length; at += PIECE_BYTES) reader.write(json.toString("latin1", at, at + PIECE_BYTES));
  reader.end();
  return [...finder.tables.values()];
}

/** The line of `[key] =`, if the source has only one. */
function lineOfKey(source: string, key: string): number | undefined {
  if (!/^-?[\w:]+$/.test(key)) return undefined;
  const [first, second] = source.matchAll(new RegExp(`\\[\\s*["']?${key}["']?\\s*\\]\\s*=`, "g"));
  return first && !second ? lineFinder(source)(first.index) : undefined;
}

/** Whether a table is written out in one place and never named again, so that lines that did not run cannot matter. */
function isNamedOnce(table: string, source: string, constructors: readonly Constructor[]): boolean {
  const steps = table.split(".");
  return constructors.some(
    ({ name }) => steps.includes(name) && source.split(new RegExp(`\\b${name}\\b`), 3).length === 2,
  );
}

function stopped(error: string, file: string): Warning {
  const [, line, cause = error] = /^line:(\d+): ([\s\S]*)/.exec(error) ?? [];
  return { file, line: line ? Number(line) : undefined, message: `the Lua stops outside the game: ${cause}` };
}

/** Runs a Lua file in the sandbox, and reads the prices in the tables that it builds. */
export async function readLuaTables(
  bytes: Buffer,
  file: string,
  options: ReadPricesOptions,
  runLimitMs = RUN_LIMIT_MS,
): Promise<PriceCollector[]> {
  const source = asChunk(toByteString(bytes));
  const vm = await LuaVm.create();
  const fault = vm.syntaxFault(fromByteString(source));
  if (fault) {
    const fix = "Correct the file, or export the prices as CSV or JSON.";
    throw new InputError(`the Lua does not compile: ${fault.message}`, { file, line: fault.line, fix });
  }
  const { constructors, writesKeyOne } = scan(source);
  const call = (name: string, timeLimitMs: number, ...args: (Buffer | string | boolean)[]) =>
    vm.run(`return ${SANDBOX}.${name}(...)`, { args, timeLimitMs });
  try {
    vm.run(SANDBOX_SOURCE);
    const [error] = call("run", runLimitMs, fromByteString(withKeeping(source, constructors)));
    // Tables in a function that nothing called, or in a branch for another client.
    for (const { name, start, end } of constructors) {
      call("keepUnlessBuilt", runLimitMs, name, fromByteString(`return ${source.slice(start, end)}`));
    }
    const tables = call("dump", DUMP_LIMIT_MS, options.table !== undefined, writesKeyOne).flatMap((json, index) =>
      tablesIn(json as Buffer, file, options).map((table) => ({ ...table, isPrivate: index > 0 })),
    );
    const filled = tables.filter(({ name, lines }) => name !== TOP_LEVEL || lines.length > 0);
    const stop = error === undefined ? undefined : stopped(error.toString(), file);
    if (stop && !filled.some(({ lines }) => lines.length > 0)) {
      throw new InputError(stop.message, { ...stop, fix: ALONE });
    }
    const parts = readTables(filled, file, options, (key) => lineOfKey(source, key));
    if (!stop) return parts;
    const isWhole = ({ table }: ColumnsRead): boolean => isNamedOnce(table ?? "", source, constructors);
    if (!options.skipInvalid && !parts.every(({ columnsRead }) => columnsRead.every(isWhole))) {
      const fix = "If no later line changes the prices, go on with --skip-invalid.";
      throw new InputError(stop.message, { ...stop, fix });
    }
    parts[0]?.warnings.push(stop);
    return parts;
  } catch (error) {
    if (!(error instanceof LuaError)) throw error;
    throw new InputError(`cannot read its prices: ${error.message}`, {
      file,
      fix: ALONE,
    });
  }
}
