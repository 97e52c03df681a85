import { type Budget, COST } from "./budget.js";
import type { Value } from "./values.js";

const DECIMAL = /^[ \t-\r]*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?[ \t-\r]*$/i;
const HEXADECIMAL = /^[ \t-\r]*([-+]?)(0x[\da-f]+)[ \t-\r]*$/i;
/** The most that JavaScript will write. */
const EXACT_DIGITS = 100;

/** A number, or a string that Lua would read as one. */
export function numberOf(value: Value): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value !== "string") return undefined;
  if (DECIMAL.test(value)) return Number(value);
  const [, sign, digits] = HEXADECIMAL.exec(value) ?? [];
  return digits === undefined ? undefined : Number(digits) * (sign === "-" ? -1 : 1);
}

/** A string, or a number as Lua would write it. */
export function textOf(value: Value): string | undefined {
  if (typeof value !== "number") return typeof value === "string" ? value : undefined;
  if (isPlainInteger(value)) return String(value);
  return `${isNegative(value) ? "-" : ""}${formatMagnitude(Math.abs(value), "g", 14)}`;
}

/** `numberOf`, at a cost to the budget. */
export function readNumber(budget: Budget, value: Value): number | undefined {
  if (typeof value === "string") budget.spend(COST.call + value.length);
  return numberOf(value);
}

/** `textOf`, at a cost to the budget. */
export function writeText(budget: Budget, value: Value): string | undefined {
  if (typeof value === "number") budget.spend(isPlainInteger(value) ? COST.call : COST.fraction);
  return textOf(value);
}

function isPlainInteger(value: number): boolean {
  return Number.isInteger(value) && Math.abs(value) < 1e14 && !Object.is(value, -0);
}

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** JavaScript rounds an exact half up, and C to the even digit. */
function roundedAsC(write: (decimals: number) => string, decimals: number): string {
  const [exact = "", exponent] = write(EXACT_DIGITS).split("e");
  const kept = exact.slice(0, exact.length - EXACT_DIGITS + decimals).replace(/\.$/, "");
  const isHalf = /^50*$/.test(exact.slice(exact.length - EXACT_DIGITS + decimals));
  return isHalf && /[02468]$/.test(kept) ? `${kept}${exponent ? `e${exponent}` : ""}` : write(decimals);
}

function fixed(magnitude: number, decimals: number): string {
  if (magnitude >= 1e21) return `${BigInt(magnitude)}${decimals > 0 ? "." : ""}${"0".repeat(decimals)}`;
  return roundedAsC((count) => magnitude.toFixed(count), decimals);
}

function scientific(magnitude: number, decimals: number): string {
  return roundedAsC((count) => magnitude.toExponential(count), decimals).replace(/([-+])(\d)$/, "$10$2");
}

/** C's `%e`, `%f` or `%g` of a number that is not negative. */
export function formatMagnitude(magnitude: number, style: string, precision: number): string {
  if (!Number.isFinite(magnitude)) return Number.isNaN(magnitude) ? "nan" : "inf";
  if (style === "f") return fixed(magnitude, precision);
  if (style === "e") return scientific(magnitude, precision);
  const decimals = Math.max(precision, 1) - 1;
  const short = scientific(magnitude, decimals);
  const exponent = Number(short.split("e")[1]);
  const text = exponent < -4 || exponent > decimals ? short : fixed(magnitude, Math.min(decimals - exponent, 99));
  return text.includes(".") ? text.replace(/\.?0*(?=e|$)/, "") : text;
}
