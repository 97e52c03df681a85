import { asInputError, InputError, type Warning } from "../errors.js";
import { LuaError } from "../lua/vm.js";
import { createHost } from "./host.js";
import { readIdRanges } from "./id-ranges.js";
import { wholeLua, withText } from "./input/source.js";
import { GENERATED_MARK } from "./library.js";

/** Where to look in a library that does not say where its ids lie. */
const LAST_ID_TRIED = 1_000_000;
const LOAD_LIMIT_MS = 10_000;
const SCAN_LIMIT_MS = 120_000;

const SCAN = `
local ranges = ...
local lib = LIBRARY
local get = type(lib) == "table" and (lib.GetPriceById or lib.GetPrice)
if not get then error("it registers no library with GetPriceById or GetPrice", 0) end
local count = lib.GetPriceCount and tonumber((lib:GetPriceCount()))
local found = {}
for first, last in string.gmatch(ranges, "(%d+),(%d+)") do
  for id = tonumber(first), tonumber(last) do
    local price = get(lib, id)
    if type(price) == "number" then found[#found + 1] = id .. "," .. price end
  end
end
return table.concat(found, " "), count`;

export interface LibraryPrices {
  readonly prices: Map<number, number>;
  readonly warnings: Warning[];
}

/** Whether this is a file that `prices` wrote. Code that only mentions the mark is not. */
export function isGenerated(text: string): boolean {
  return new RegExp(`^[ \\t]*(?:--|#|<!--) ${GENERATED_MARK}[,.].* Do not edit\\.`, "m").test(text.slice(0, 1000));
}

/** Whether this is ItemPrice itself, rather than an addon that uses it or holds a copy among its own code. */
function isItemPrice(text: string): boolean {
  const defined = Array.from(text.matchAll(/^function +[\w.]+[:.](\w+)/gm), ([, name = ""]) => name);
  return (
    /["']ItemPrice-1\.\d["']/.test(text) &&
    /[:.](?:NewLibrary|Register)\b/.test(text) &&
    defined.some((name) => /^GetPrice(ById)?$/.test(name)) &&
    defined.every((name) => /Price|Sell/.test(name))
  );
}

export function isPriceLibrary(text: string): boolean {
  return isGenerated(text) || isItemPrice(text);
}

/** Runs a price library, generated or not, in the embedded Lua and asks it for its prices. */
export async function askLibrary(source: Buffer, file: string): Promise<LibraryPrices> {
  const fix = "Name a price library: one generated earlier, or ItemPrice itself.";
  const vm = await createHost();
  const fault = vm.syntaxFault(source);
  if (fault) throw new InputError(`this is not Lua: ${fault.message}`, { file, line: fault.line, fix });
  const declared = readIdRanges(source.toString("latin1"));
  const ranges = declared.length > 0 ? declared : [[1, LAST_ID_TRIED]];
  try {
    vm.run(source, { name: "line", timeLimitMs: LOAD_LIMIT_MS });
    const [found, count] = vm.run(SCAN, { args: [ranges.join(" ")], timeLimitMs: SCAN_LIMIT_MS });
    const pairs = String(found).matchAll(/(\d+),(\S+)/g);
    const prices = new Map(Array.from(pairs, ([, id, price]) => [Number(id), Number(price)]));
    const message = `the library counts ${count} items, but only ${prices.size} were found; the rest are left out`;
    return { prices, warnings: typeof count === "number" && count > prices.size ? [{ file, message }] : [] };
  } catch (error) {
    if (error instanceof LuaError) throw new InputError(`cannot read its prices: ${error.message}`, { file, fix });
    throw error;
  }
}

export async function readLibrary(file: string): Promise<LibraryPrices> {
  try {
    return await askLibrary(await withText(file, (text) => wholeLua(text, file)), file);
  } catch (error) {
    throw asInputError(error, file) ?? error;
  }
}
