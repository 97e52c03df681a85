import { luaString } from "../../lua/literal.js";
import type { LuaVersion } from "../options.js";

/** Lua for reading big-endian numbers that lie side by side in a string. */
export interface Reading {
  /** Statements to run first. */
  readonly fetch: string;
  /** One expression for each number. */
  readonly values: readonly string[];
}

/** What differs between the Lua versions, in code and in time. A step is one simple instruction. */
export interface Dialect {
  /** Declares the functions that `mod` and `read` use. */
  readonly imports: string;
  readonly modSteps: number;
  mod(dividend: string, divisor: number): string;
  /** Reads numbers of the given widths from `source`, starting at the position `at` plus `offset`. */
  read(source: string, offset: number, widths: readonly number[]): Reading;
  readSteps(bytes: number): number;
}

function position(offset: number): string {
  return offset === 0 ? "at" : `at ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;
}

function combine(bytes: readonly string[], widths: readonly number[]): string[] {
  const unused = [...bytes];
  return widths.map((width) =>
    unused
      .splice(0, width)
      .map((byte, index) => (index === width - 1 ? byte : `${byte} * ${256 ** (width - 1 - index)}`))
      .join(" + "),
  );
}

function eachByte(widths: readonly number[], code: (index: number) => string): string[] {
  return Array.from({ length: widths.reduce((sum, width) => sum + width) }, (_, index) => code(index));
}

const lua51: Dialect = {
  imports: "local byte = string.byte",
  modSteps: 2,
  mod: (dividend, divisor) => `${dividend} % ${divisor}`,
  read(source, offset, widths) {
    const names = eachByte(widths, (index) => String.fromCharCode(97 + index));
    const last = names.length > 1 ? `, ${position(offset + names.length - 1)}` : "";
    return {
      fetch: `local ${names.join(", ")} = byte(${source}, ${position(offset)}${last})`,
      values: combine(names, widths),
    };
  },
  readSteps: (bytes) => 8 + 3 * bytes,
};

// Lua 5.0 has no % operator, and its string.byte returns one value whatever range is asked for.
const lua50: Dialect = {
  imports: "local byte, mod = string.byte, math.fmod or math.mod",
  modSteps: 11,
  mod: (dividend, divisor) => `mod(${dividend}, ${divisor})`,
  read: (source, offset, widths) => ({
    fetch: "",
    values: combine(
      eachByte(widths, (index) => `byte(${source}, ${position(offset + index)})`),
      widths,
    ),
  }),
  readSteps: (bytes) => 12 * bytes,
};

export const DIALECTS: Readonly<Record<LuaVersion, Dialect>> = { "5.1": lua51, "5.0": lua50 };

/** Escaping takes some fifty times the memory of the bytes. */
const BYTES_PER_PIECE = 8192;

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

/** Data as a literal. "@" is escaped too, so that no run of bytes can pass for a packager keyword. */
export function dataLiteral(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    // An escape's form depends on whether a digit follows, so no piece starts with one.
    for (end = start + BYTES_PER_PIECE; isDigit(bytes[end] ?? 0); ) end++;
    pieces.push(luaString(bytes.subarray(start, end)).slice(1, -1).split("@").join("\\064"));
  }
  return `"${pieces.join("")}"`;
}

export function bytesToHold(value: number): number {
  let width = 1;
  while (value >= 256 ** width) width++;
  return width;
}

/** Calls `put` for each cell that holds something. A list of them would take far more memory than the cells do. */
export type CellFiller = (put: (index: number, value: number) => void) => void;

/** A string literal of `length` cells of `width` bytes, made of the byte `blank` wherever `fill` puts no value. */
export function cellsLiteral(length: number, width: number, fill: CellFiller, blank = 0): string {
  const bytes = Buffer.alloc(length * width, blank);
  fill((index, value) => bytes.writeUIntBE(value, index * width, width));
  return dataLiteral(bytes);
}
