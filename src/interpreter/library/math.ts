import type { Arguments } from "../arguments.js";
import { Table } from "../table.js";
import { type BuiltinBody, SOME } from "../values.js";
import { define } from "./define.js";

const SAME_AS_JAVASCRIPT = "abs acos asin atan ceil cos cosh exp floor log log10 sin sinh sqrt tan tanh".split(" ");
const RADIANS_PER_DEGREE = Math.PI / 180;

const allNumbers = (args: Arguments): number[] =>
  Array.from({ length: Math.max(args.count, 1) }, (_, index) => args.number(index));

/** A fraction from a half up to one, and the power of two that it is multiplied by. */
function splitExponent(value: number): number[] {
  if (value === 0 || !Number.isFinite(value)) return [value, 0];
  const estimate = Math.floor(Math.log2(Math.abs(value))) + 1;
  const fraction = scale(value, -estimate);
  return Math.abs(fraction) < 0.5 ? [fraction * 2, estimate - 1] : [fraction, estimate];
}

/** In two steps, since the whole power may be beyond a number's range where the result is not. */
function scale(value: number, exponent: number): number {
  const half = Math.trunc(exponent / 2);
  return value * 2 ** half * 2 ** (exponent - half);
}

function splitFraction(value: number): number[] {
  return [Math.trunc(value), Number.isFinite(value) ? value % 1 : 0];
}

export function mathLibrary(): Table {
  const library = new Table();
  const unary = (name: string): [string, BuiltinBody] => [name, (args) => [Math[name as "abs"](args.number(0))]];
  const remainder: BuiltinBody = (args) => [args.number(0) % args.number(1)];
  define(
    library,
    {
      ...Object.fromEntries(SAME_AS_JAVASCRIPT.map(unary)),
      atan2: (args) => [Math.atan2(args.number(0), args.number(1))],
      pow: (args) => [args.number(0) ** args.number(1)],
      fmod: remainder,
      mod: remainder,
      deg: (args) => [args.number(0) / RADIANS_PER_DEGREE],
      rad: (args) => [args.number(0) * RADIANS_PER_DEGREE],
      ldexp: (args) => [scale(args.number(0), args.integer(1))],
      max: (args) => [allNumbers(args).reduce((most, value) => Math.max(most, value))],
      min: (args) => [allNumbers(args).reduce((least, value) => Math.min(least, value))],
      random: () => [SOME.number],
      randomseed: () => [],
    },
    [SOME.number],
  );
  define(library, { frexp: (args) => splitExponent(args.number(0)), modf: (args) => splitFraction(args.number(0)) }, [
    SOME.number,
    SOME.number,
  ]);
  library.set("pi", Math.PI);
  library.set("huge", Number.POSITIVE_INFINITY);
  return library;
}
