import { InputError, type Warning } from "../../errors.js";
import { lexLua, type Token } from "../../lua/lexer.js";
import { LuaError, type LuaValue, LuaVm } from "../../lua/vm.js";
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
const ALONE = "Copy the table to a file of its own.";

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
  return { constructors: withUniqueNames(found), writesKeyOne };
}

/** A name that is used twice gains its line, and a count if that is not enough: `prices:4`, `prices:4:2`. */
function withUniqueNames(constructors: readonly Constructor[]): Constructor[] {
  const uses = new Map<string, number>();
  const use = (name: string): number => uses.set(name, (uses.get(name) ?? 0) + 1).get(name) ?? 0;
  for (const { name } of constructors) use(name);
  return constructors.map((one) => {
    if (uses.get(one.name) === 1) return one;
    const name = `${one.name}:${one.line}`;
    const count = use(name);
    return { ...one, name: count === 1 ? name : `${name}:${count}` };
  });
}

/** Makes each constructor hand its table over, so that locals can be read too. Lines keep their numbers. */
function withKeeping(source: string, constructors: readonly Constructor[]): string {
  const pieces = constructors.map(
    ({ name, start, end }, index) =>
      `${source.slice(constructors[index - 1]?.end ?? 0, start)} ${KEEP}("${name}", ${source.slice(start, end)})`,
  );
  return pieces.join("") + source.slice(constructors.at(-1)?.end ?? 0);
}

type SandboxCall = (name: string, ...args: (Buffer | boolean)[]) => LuaValue[];

/** Evaluates the tables in a function that nothing called, or in a branch for another client. */
function buildTheRest(call: SandboxCall, source: string, constructors: readonly Constructor[]): void {
  const built = new Set(String(call("keptNames")[0]).split(" "));
  const rest = constructors.filter(({ name }) => !built.has(name));
  call(
    "keepUnbuilt",
    fromByteString(rest.map(({ name, start, end }) => `${name} ${source.slice(start, end)}\0`).join("")),
  );
}

function dumpedTables(call: SandboxCall, file: string, options: ReadPricesOptions): FoundTable[] {
  const documents = [false, true].map((isPrivate) => {
    const finder = new RecordFinder(file, options);
    return { isPrivate, finder, reader: new JsonReader(finder, file) };
  });
  for (let [json, isPrivate] = call("nextPiece"); json instanceof Buffer; [json, isPrivate] = call("nextPiece")) {
    documents[Number(isPrivate)]?.reader.write(toByteString(json));
  }
  return documents
    .flatMap(({ finder, isPrivate }) => Array.from(finder.tables.values(), (table) => ({ ...table, isPrivate })))
    .filter(({ name, lines }) => name !== TOP_LEVEL || lines.length > 0);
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

/** Runs a Lua file, given as a byte string, in the sandbox, and reads the prices in the tables that it builds. */
export async function readLuaTables(
  text: string,
  file: string,
  options: ReadPricesOptions,
  runLimitMs = RUN_LIMIT_MS,
): Promise<PriceCollector[]> {
  const source = asChunk(text);
  const vm = await LuaVm.create();
  const { constructors, writesKeyOne } = scan(source);
  const chunk = fromByteString(withKeeping(source, constructors));
  // A fault is told in the file's own words where it has one.
  const keepingFault = vm.syntaxFault(chunk);
  const fault = keepingFault && (vm.syntaxFault(fromByteString(source)) ?? keepingFault);
  if (fault) {
    const fix = "Correct the file, or export the prices as CSV or JSON.";
    throw new InputError(`the Lua does not compile: ${fault.message}`, { file, line: fault.line, fix });
  }
  const call: SandboxCall = (name, ...args) =>
    vm.run(`return ${SANDBOX}.${name}(...)`, { args, timeLimitMs: runLimitMs });
  try {
    vm.run(SANDBOX_SOURCE);
    const [error] = call("run", chunk);
    buildTheRest(call, source, constructors);
    call("startDump", options.table !== undefined, writesKeyOne);
    const tables = dumpedTables(call, file, options);
    const stop = error === undefined ? undefined : stopped(error.toString(), file);
    if (stop && !tables.some(({ lines }) => lines.length > 0)) {
      throw new InputError(stop.message, { ...stop, fix: ALONE });
    }
    const parts = readTables(tables, file, options, (key) => lineOfKey(source, key));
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
