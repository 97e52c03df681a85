import { decodeByteString } from "../../tree/text.js";
import { HIGHEST } from "../options.js";

/** Why a cell cannot be read, worded to follow the cell's text. */
export type Complaint = string;

export const COPPER_IN = { gold: 10_000, silver: 100, copper: 1 } as const;

const PLAIN = /^\d{1,9}$/;
/** 1234, 1,234, 1 234, 1'234 or 1.234.567, perhaps with the zero decimals that a spreadsheet adds. */
const WHOLE = /^\+?(\d+|[1-9]\d{0,2}([,\s'’_])\d{3}(?:\2\d{3})*|[1-9]\d{0,2}(?:\.\d{3}){2,})(?:[.,]00?)?$/;
const SCIENTIFIC = /^(\d+)(?:[.,](\d+))?e([+-]?\d{1,3})$/i;
const COIN = /(\d[\d,.' ]*)(g(?:old)?|s(?:ilver)?|c(?:opper)?)[, ]*/giy;
/** `i:25` is TradeSkillMaster's item string. A number before an image's extension is a picture's, not an item's. */
const ITEM_REFERENCE = /(?:\bH?item[:=]|\/items?\/|^i:)(\d+)(?![.,]?\d|\.(?:png|jpe?g|gif|webp)\b)/gi;
/** How databases, spreadsheets, Python, R and Lua write an empty value. */
const NULL = /^(?:|NULL|\\N|None|NaN|NA|<NA>|#?N\/A|nil|undefined)$/i;

/** A cell's bytes as text, without the spaces and any quotes around it. */
export function cellText(bytes: string): string {
  const text = decodeByteString(bytes).trim();
  return text.length > 1 && text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1).trim() : text;
}

function parseWhole(text: string): number | Complaint {
  const digits = WHOLE.exec(text)?.[1];
  if (digits !== undefined) return Number(digits.replace(/\D/g, ""));
  if (/^[-−(]\s*\d/.test(text)) return "is negative";
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(text)) return "could be a fraction or have a thousands mark";
  const [, units, decimals = "", exponent] = SCIENTIFIC.exec(text) ?? [];
  if (units !== undefined) {
    if (Number(exponent) > decimals.length) return "is in scientific notation, which may have lost digits";
    const value = Number(`${units}.${decimals}e${exponent}`);
    return Number.isInteger(value) ? value : "is not a whole number";
  }
  return /^\d[\d,. ]*$|^[.,]\d+$/.test(text) ? "is not a whole number" : "is not a number";
}

function parseCoins(text: string): number | Complaint | undefined {
  const coins = [...text.matchAll(COIN)];
  if (coins.length === 0 || coins.reduce((length, [coin]) => length + coin.length, 0) < text.length) return undefined;
  let total = 0;
  let lastWorth = Number.POSITIVE_INFINITY;
  for (const [, digits = "", unit = ""] of coins) {
    const worth = /^g/i.test(unit) ? COPPER_IN.gold : /^s/i.test(unit) ? COPPER_IN.silver : COPPER_IN.copper;
    const amount = parseWhole(digits.trim());
    if (typeof amount === "string") return amount;
    if (worth >= lastWorth) return "does not go gold, silver, copper";
    total += amount * worth;
    lastWorth = worth;
  }
  return total;
}

// Longer than any number, and short enough to bound the work of the patterns.
const LONGEST_AMOUNT = 80;

/** The copper that a cell stands for, where a bare number counts coins of this worth. Undefined if it is empty. */
export function parsePrice(bytes: string, worth = 1): number | Complaint | undefined {
  if (PLAIN.test(bytes)) return Number(bytes) * worth;
  const text = cellText(bytes).replace(/\s+/g, " ");
  if (NULL.test(text)) return undefined;
  if (text.length > LONGEST_AMOUNT) return "is not a number";
  const amount = parseWhole(text);
  return typeof amount === "number" ? amount * worth : (parseCoins(text) ?? amount);
}

/** The id in a number, an item string, a link or a URL. Undefined if the cell is empty. */
export function parseId(bytes: string): number | Complaint | undefined {
  const id = PLAIN.test(bytes) ? Number(bytes) : parseIdText(cellText(bytes));
  return typeof id === "number" && (id < 1 || id > HIGHEST) ? `is not between 1 and ${HIGHEST}` : id;
}

function parseIdText(text: string): number | Complaint | undefined {
  // A failed formula in the id's place has lost an item.
  if (NULL.test(text) && !text.startsWith("#")) return undefined;
  const [first, ...others] = new Set(Array.from(text.matchAll(ITEM_REFERENCE), (match) => Number(match[1])));
  if (first !== undefined) return others.length === 0 ? first : "names several items";
  const id = text.length > LONGEST_AMOUNT ? "is not a number" : parseWhole(text);
  return id === "is not a number" ? "is not a number, an item link or an item's URL" : id;
}

/** A cell as a message shows it: quoted, on one line, and short. */
export function quoteCell(bytes: string): string {
  const text = cellText(bytes);
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

/** Whether a cell would do as an id or a price. */
export function isNumeric(bytes: string): boolean {
  return typeof parseId(bytes) === "number" || typeof parsePrice(bytes) === "number";
}

export function isUnknown(bytes: string): boolean {
  return NULL.test(cellText(bytes));
}

/** Whether a cell holds an item string, a link or an item's URL. */
export function refersToItem(bytes: string): boolean {
  return bytes.trimStart().search(ITEM_REFERENCE) >= 0;
}

export function countFilled(row: readonly string[]): number {
  return row.filter((cell) => cellText(cell) !== "").length;
}
