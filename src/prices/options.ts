import { UsageError } from "../errors.js";

export const ENCODING_NAMES = ["table", "base36", "fixed36", "base256", "codes", "pages", "masks", "packed"] as const;
export const ENCODING_CHOICES = ["auto", ...ENCODING_NAMES] as const;
export const GOALS = ["balanced", "speed", "size"] as const;
export const LUA_VERSIONS = ["5.1", "5.0"] as const;

/** The highest id, price and minor version. */
export const HIGHEST = 2 ** 31 - 1;

export type PriceEncoding = (typeof ENCODING_NAMES)[number];
export type Goal = (typeof GOALS)[number];
export type LuaVersion = (typeof LUA_VERSIONS)[number];

export interface PriceLibraryOptions {
  /** The major version that the library registers, such as `ItemPrice-1.1`. */
  readonly name: string;
  /** Of several loaded copies, the highest wins. Default 1. */
  readonly minor?: number | undefined;
  /** Default `auto`. */
  readonly encoding?: PriceEncoding | "auto" | undefined;
  /** Default `balanced`. */
  readonly optimize?: Goal | undefined;
  /** Default `5.1`. */
  readonly lua?: LuaVersion | undefined;
  /** Also defines the global GetSellValue. */
  readonly globalHook?: boolean | undefined;
  /** For `base36`: ids per searched string. Default: one string. */
  readonly bucketSize?: number | undefined;
  /** For `base256`: writes zero bytes as a printable character. */
  readonly zeroSwap?: boolean | undefined;
}

export interface ReadPricesOptions {
  /** A name in the header, a field's dotted name, or a position from 1. */
  readonly idColumn?: string | undefined;
  /** A name or a position; or three with commas between, for gold, silver and copper. */
  readonly priceColumn?: string | undefined;
  /** In JSON or Lua, the table to read; or several with commas between, of which later ones override earlier ones. */
  readonly table?: string | undefined;
  /** Leaves bad rows out, with a warning, instead of failing. */
  readonly skipInvalid?: boolean | undefined;
}

export function isWholeFrom(value: number, lowest: number): boolean {
  return Number.isInteger(value) && value >= lowest && value <= HIGHEST;
}

function checkChoice(option: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new UsageError(`${option} cannot be ${JSON.stringify(value)}`, { fix: `Use one of: ${choices.join(", ")}.` });
}

function checkNumber(option: string, value: number | undefined): void {
  if (value === undefined || isWholeFrom(value, 1)) return;
  throw new UsageError(`${option} must be a whole number from 1 to ${HIGHEST}`);
}

function checkBelongsTo(option: string, encoding: PriceEncoding, options: PriceLibraryOptions): void {
  if (options.encoding === encoding) return;
  throw new UsageError(`${option} applies only to the ${encoding} encoding`, {
    fix: `Set the encoding to ${encoding}, or leave ${option} out.`,
  });
}

export function checkLibraryOptions(options: PriceLibraryOptions): void {
  if (typeof options.name !== "string" || options.name.trim() === "" || /\p{Cc}/u.test(options.name)) {
    throw new UsageError("name must be one line of text", { fix: "Give the library a name such as MyPrices-1.0." });
  }
  checkNumber("minor", options.minor);
  checkNumber("bucket-size", options.bucketSize);
  checkChoice("encoding", options.encoding, ENCODING_CHOICES);
  checkChoice("optimize", options.optimize, GOALS);
  checkChoice("lua", options.lua, LUA_VERSIONS);
  if (options.bucketSize !== undefined) checkBelongsTo("bucket-size", "base36", options);
  if (options.zeroSwap) checkBelongsTo("zero-swap", "base256", options);
}

/** A number as a flag or a setting spells it. Anything but digits gives NaN, which the checks refuse. */
export function parseDigits(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : Number.NaN;
}
