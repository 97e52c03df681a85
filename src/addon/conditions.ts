import { FLAVOURS, type Flavour, OTHER_GAME_NAMES } from "./flavours.js";
import type { Condition, TocEntry } from "./toc.js";

export const TEXT_LOCALES: readonly string[] = "enUS deDE esES esMX frFR itIT koKR ptBR ruRU zhCN zhTW".split(" ");
const REGIONAL_LOCALES: readonly string[] = [...TEXT_LOCALES, "enGB", "ptPT"];

/** One file that a TOC line stands for. */
export interface Expansion {
  readonly path: string;
  /** The locales that load it; undefined for all. */
  readonly locales: readonly string[] | undefined;
  /** The path came from a locale variable. */
  readonly perLocale: boolean;
}

function gameNames({ suffixes, family }: Flavour): string[] {
  return [...suffixes, ...(family ? [family] : [])].map((name) => name.toLowerCase());
}

const KNOWN_GAME_NAMES = new Set([
  ...FLAVOURS.flatMap(gameNames),
  ...OTHER_GAME_NAMES.map((name) => name.toLowerCase()),
]);

export function isGameName(name: string): boolean {
  return KNOWN_GAME_NAMES.has(name);
}

function allows({ name, values }: Condition, flavour: Flavour): boolean {
  const named = (): boolean => gameNames(flavour).some((own) => values.includes(own));
  // The client lets a line through when it knows none of the names on its allow list.
  if (name === "allowloadgametype") return named() || !values.some(isGameName);
  if (name === "excludeloadgametype") return !named();
  if (name === "allowload") return !values.includes("glue");
  return true;
}

function allowedLocales(conditions: readonly Condition[]): string[] | undefined {
  const lists = conditions.filter(({ name }) => name === "allowloadtextlocale");
  if (lists.length === 0) return undefined;
  return REGIONAL_LOCALES.filter((locale) => lists.every(({ values }) => values.includes(locale.toLowerCase())));
}

/** Whether a directive with these conditions counts on an English client. Old clients know no conditions. */
export function holdsOn(conditions: readonly Condition[], flavour: Flavour): boolean {
  if (flavour.family === undefined) return true;
  const isEnglish = allowedLocales(conditions)?.includes("enUS") ?? true;
  return isEnglish && conditions.every((condition) => allows(condition, flavour));
}

/** The files that a TOC line loads on one client: none if a condition rules it out, one per locale for a variable. */
export function expandEntry(entry: TocEntry, flavour: Flavour): Expansion[] {
  if (flavour.family === undefined) {
    const path = [entry.path, ...entry.conditions.map(({ text }) => text)].join(" ");
    return [{ path, locales: undefined, perLocale: false }];
  }
  if (!entry.conditions.every((condition) => allows(condition, flavour))) return [];
  const path = entry.path.replace(/\[Family\]/gi, flavour.family).replace(/\[Game\]/gi, flavour.suffixes[0] ?? "");
  const locales = allowedLocales(entry.conditions);
  const variable = /\[(Regional)?TextLocale\]/i.exec(path);
  if (!variable) return locales?.length === 0 ? [] : [{ path, locales, perLocale: false }];
  return (variable[1] ? REGIONAL_LOCALES : TEXT_LOCALES)
    .filter((locale) => locales?.includes(locale) ?? true)
    .map((locale) => ({
      path: path.replace(/\[(Regional)?TextLocale\]/gi, locale),
      locales: [locale],
      perLocale: true,
    }));
}
