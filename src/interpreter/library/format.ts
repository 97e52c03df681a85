import type { Arguments } from "../arguments.js";
import { COST } from "../budget.js";
import type { Machine } from "../machine.js";
import { formatMagnitude, isNegative } from "../numbers.js";

/** `%2$s` picks its argument, which C allows and some hosts of Lua pass on. */
const DIRECTIVE = /%(?:(\d+)\$)?([-+ #0]*)(\d{0,2})(?:\.(\d{0,2}))?(.?)/gs;
const BASES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16 };
const ESCAPES: Readonly<Record<string, string>> = { "\r": "\\r", "\0": "\\000" };

interface Directive {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly style: string;
}

function padded(text: string, { flags, width }: Directive): string {
  return flags.includes("-") ? text.padEnd(width) : text.padStart(width);
}

function formatNumber(value: number, directive: Directive): string {
  const { flags, width, precision } = directive;
  const style = directive.style.toLowerCase();
  const base = BASES[style];
  const whole = Number.isFinite(value) ? BigInt(Math.trunc(value)) : 0n;
  const isSigned = !"uox".includes(style);
  const positive = isSigned ? ([..."+ "].find((flag) => flags.includes(flag)) ?? "") : "";
  const sign = isSigned && (base ? whole < 0n : isNegative(value)) ? "-" : positive;
  const magnitude = isSigned ? (whole < 0n ? -whole : whole) : BigInt.asUintN(64, whole);
  const digits = base
    ? (precision === 0 && whole === 0n ? "" : magnitude.toString(base)).padStart(precision ?? 0, "0")
    : formatMagnitude(Math.abs(value), style, precision ?? 6);
  const prefix = style === "x" && flags.includes("#") && whole !== 0n ? "0x" : sign;
  const padsWithZeros = /^[^-]*0[^-]*$/.test(flags) && (base ? precision === undefined : Number.isFinite(value));
  const text = padded(prefix + digits.padStart(padsWithZeros ? width - prefix.length : 0, "0"), directive);
  return style === directive.style ? text : text.toUpperCase();
}

function formatArgument(args: Arguments, index: number, directive: Directive, isLoose: boolean): string {
  const { style, precision } = directive;
  if (isLoose && /[diuoxX]/.test(style)) return formatNumber(args.number(index, 0), directive);
  if (isLoose && style === "F") return formatNumber(args.number(index), { ...directive, style: "f" });
  if (style === "s") return padded(args.string(index).slice(0, precision), directive);
  if (style === "c") return padded(String.fromCharCode(args.integer(index) & 0xff), directive);
  if (style === "q") return `"${args.string(index).replace(/["\\\n\r\0]/g, (byte) => ESCAPES[byte] ?? `\\${byte}`)}"`;
  if (/[diuoxXeEfgG]/.test(style)) return formatNumber(args.number(index), directive);
  return args.fail(`invalid option '%${style}' to 'format'`);
}

export function format(args: Arguments, { budget, formatsLoosely }: Machine): string {
  const template = args.string(0);
  budget.allocate(template.length);
  let last = 0;
  return template.replace(DIRECTIVE, (whole, position, flags: string, width, precision, style: string) => {
    budget.spend(COST.call);
    if (whole === "%%") return "%";
    last = position === undefined ? last + 1 : Number(position);
    const directive = { flags, style, width: Number(width), precision: precision && Number(precision) };
    const text = formatArgument(
      args,
      last,
      precision === "" ? { ...directive, precision: 0 } : directive,
      formatsLoosely,
    );
    budget.spend(
      /[eEfFgG]/.test(style) ? COST.fraction : COST.directive + (style === "q" ? text.length * COST.step : 0),
    );
    budget.allocate(text.length);
    return text;
  });
}
