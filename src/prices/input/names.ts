import { COPPER_IN } from "./cells.js";

// What a column's name says of it. The patterns see names without case, spaces or punctuation.

/** An earlier pattern wins; two matches of one pattern are ambiguous. */
export const ID_NAMES = [
  /^item(id|entry)$/,
  /^(id|entry|entryid)$/,
  /^(item|wowhead)?(link|url)$|^(itemstring|wowhead)$/,
  /^item$/,
  /^(wowhead|wowdb|wow|blizzard|blizz|game)(item)?id$|^item(no|nr|num|number)$/,
];
export const SELL_NAMES =
  /^(item)?(vendor)?(sell|selling|sellsfor)(price|value)?(in)?(?<coin>gold|silver|copper)?$|^selltovendor$/;
export const PLAIN_NAMES = /^(?:(item|vendor)?price|vendorvalue)?(in)?(?<coin>gold|silver|copper)?$|^(?<letter>[gsc])$/;

/** Columns of auction listings and of vendors' stock, where a price is what the player pays. */
const TRADE_NAMES =
  /^(quantity|qty|bid|(min|unit)?buyout|seller|buyer|timeleft|marketvalue|(num)?auctions?(id)?|(npc|vendor)(id|name)?)$/;

export function simplify(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** The worth of the coin that a price column's name mentions; undefined if the pattern does not match. */
export function worthIn(name: string, pattern: RegExp): number | undefined {
  const simple = simplify(name);
  const groups = simple === "" || simple === "in" ? undefined : pattern.exec(simple)?.groups;
  if (!groups) return undefined;
  const initial = (groups.coin ?? groups.letter)?.[0];
  return Object.entries(COPPER_IN).find(([coin]) => coin[0] === initial)?.[1] ?? COPPER_IN.copper;
}

/** What must go from the front of a dotted name to leave a sell price's: "data." of `data.sell_price`. */
export function sellPrefixOf(name: string): string | undefined {
  let start = 0;
  do {
    if (worthIn(name.slice(start), SELL_NAMES) !== undefined) return name.slice(0, start);
    start = name.indexOf(".", start) + 1;
  } while (start > 0);
  return undefined;
}

export function isIdName(name: string): boolean {
  const simple = simplify(name);
  return ID_NAMES.some((pattern) => pattern.test(simple));
}

export function isPriceName(name: string): boolean {
  return sellPrefixOf(name) !== undefined || worthIn(name, PLAIN_NAMES) !== undefined;
}

/** Whether the name is as often a row's number as an item's id. */
export function mayNumberRows(name: string): boolean {
  return /^(id|entry|entryid|item)$/.test(simplify(name));
}

/** Why a column whose name does not say "sell" may hold another price, if there is a sign of that. */
export function doubtAbout(priceName: string, names: readonly string[]): string | undefined {
  const says = (pattern: RegExp): string | undefined => names.find((name) => pattern.test(simplify(name)));
  if (/^vendorprice/.test(simplify(priceName)) && says(/buy|cost/) === undefined) {
    return "in some sources it is what a vendor charges";
  }
  const sign = says(TRADE_NAMES);
  if (sign === undefined || /^vendor/.test(simplify(priceName))) return undefined;
  return `beside ${JSON.stringify(sign)} it may be an auction's price, or what a vendor charges`;
}
