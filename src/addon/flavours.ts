import type { LuaDialect } from "../lua/lexer.js";

/** What `-g`, the build keywords and the upload sites call a game. An old client shares its re-release's type. */
export type GameType = "retail" | "forever" | "classic" | "bcc" | "wrath" | "titan" | "cata" | "mists";

export interface SiteIds {
  /** CurseForge's gameVersionTypeID. */
  readonly curseforge?: number;
  readonly wowinterface?: string;
  readonly wago?: string;
  /** The `flavor` in release.json. */
  readonly releaseJson: string;
}

/** A game client. */
export interface Flavour {
  readonly id: string;
  readonly type: GameType;
  readonly title: string;
  /** Other spellings of the type, in `-g` and `## Interface-…:`. Of two such lines, the earlier name here wins. */
  readonly aliases: readonly string[];
  /** Inclusive range of Interface numbers. A number in no range counts as retail. */
  readonly interfaces: readonly [number, number];
  readonly currentInterface: number;
  /** The value of `WOW_PROJECT_ID`, where it is known. */
  readonly projectId?: number;
  /** TOC suffixes of this game, in the order the client tries them. The first is also the value of `[Game]`. */
  readonly suffixes: readonly string[];
  /** Suffixes that the client once read. */
  readonly retiredSuffixes?: readonly string[];
  /** The suffix tried next, and the value of `[Family]`. Old clients have none, nor conditions or variables. */
  readonly family?: "Mainline" | "Classic";
  /** The suffix that `-S` writes. */
  readonly splitSuffix?: string;
  readonly lua: LuaDialect;
  /** Whether a file's `...` holds the addon's name and table. */
  readonly passesAddonTable: boolean;
  readonly sites?: SiteIds;
}

const CURRENT = { aliases: [], lua: "5.1", passesAddonTable: true } as const;
const OLD = { aliases: [], suffixes: [], lua: "5.1", passesAddonTable: false } as const;

const RETAIL: Flavour = {
  ...CURRENT,
  id: "retail",
  type: "retail",
  title: "Retail",
  aliases: ["mainline", "retail"],
  interfaces: [60000, 999999],
  currentInterface: 120105,
  projectId: 1,
  suffixes: ["Standard"],
  family: "Mainline",
  splitSuffix: "Mainline",
  sites: { curseforge: 517, wowinterface: "Retail", wago: "retail", releaseJson: "mainline" },
};

/** Current clients come first, so the first row of a type is the one that the type stands for. */
export const FLAVOURS: readonly Flavour[] = [
  RETAIL,
  {
    ...CURRENT,
    id: "forever",
    type: "forever",
    title: "Forever",
    aliases: ["forever", "camelot"],
    interfaces: [16000, 19999],
    currentInterface: 16001,
    suffixes: ["Camelot", "Forever"],
    family: "Mainline",
    splitSuffix: "Camelot",
    sites: { curseforge: 88568, wago: "forever", releaseJson: "forever" },
  },
  {
    ...CURRENT,
    id: "classic",
    type: "classic",
    title: "Classic Era",
    aliases: ["classic", "vanilla"],
    interfaces: [11300, 11999],
    currentInterface: 11509,
    projectId: 2,
    suffixes: ["Vanilla"],
    family: "Classic",
    splitSuffix: "Vanilla",
    sites: { curseforge: 67408, wowinterface: "Classic", wago: "classic", releaseJson: "classic" },
  },
  {
    ...CURRENT,
    id: "bcc",
    type: "bcc",
    title: "Burning Crusade Classic",
    aliases: ["bcc", "tbc"],
    interfaces: [20500, 20999],
    currentInterface: 20506,
    projectId: 5,
    suffixes: ["TBC"],
    retiredSuffixes: ["BCC"],
    family: "Classic",
    splitSuffix: "TBC",
    sites: { curseforge: 73246, wowinterface: "TBC-Classic", wago: "bc", releaseJson: "bcc" },
  },
  {
    ...CURRENT,
    id: "wrath",
    type: "wrath",
    title: "Wrath Classic",
    aliases: ["wrath", "wotlkc"],
    interfaces: [30400, 30999],
    currentInterface: 30405,
    projectId: 11,
    suffixes: ["Wrath", "WOTLKC"],
    family: "Classic",
    splitSuffix: "Wrath",
    sites: { curseforge: 73713, wowinterface: "WOTLK-Classic", wago: "wotlk", releaseJson: "wrath" },
  },
  {
    ...CURRENT,
    id: "titan",
    type: "titan",
    title: "Titan Reforged",
    aliases: ["titan"],
    interfaces: [38000, 38099],
    currentInterface: 38002,
    projectId: 11,
    suffixes: ["Wrath", "WOTLKC"],
    family: "Classic",
    splitSuffix: "Wrath",
    sites: { curseforge: 81212, wowinterface: "Titan-Classic", wago: "titan", releaseJson: "titan" },
  },
  {
    ...CURRENT,
    id: "cata",
    type: "cata",
    title: "Cataclysm Classic",
    aliases: ["cata"],
    interfaces: [40000, 40999],
    currentInterface: 40402,
    projectId: 14,
    suffixes: ["Cata"],
    family: "Classic",
    splitSuffix: "Cata",
    sites: { curseforge: 77522, wowinterface: "Cata-Classic", wago: "cata", releaseJson: "cata" },
  },
  {
    ...CURRENT,
    id: "mists",
    type: "mists",
    title: "Mists Classic",
    aliases: ["mists"],
    interfaces: [50000, 50999],
    currentInterface: 50504,
    projectId: 19,
    suffixes: ["Mists"],
    family: "Classic",
    splitSuffix: "Mists",
    sites: { curseforge: 79434, wowinterface: "MOP-Classic", wago: "mop", releaseJson: "mists" },
  },
  {
    ...OLD,
    id: "1.12",
    type: "classic",
    title: "1.12 client",
    interfaces: [1000, 11299],
    currentInterface: 11200,
    lua: "5.0",
  },
  { ...OLD, id: "2.4.3", type: "bcc", title: "2.4.3 client", interfaces: [20000, 20499], currentInterface: 20400 },
  {
    ...OLD,
    id: "3.3.5",
    type: "wrath",
    title: "3.3.5 client",
    interfaces: [30000, 30399],
    currentInterface: 30300,
    passesAddonTable: true,
  },
];

export const GAME_TYPES: readonly GameType[] = [...new Set(FLAVOURS.map((flavour) => flavour.type))];

/** Suffixes and game types of clients that addons cannot target. */
export const OTHER_GAME_NAMES: readonly string[] = ["Plunderstorm", "WoWLabs", "WoWHack"];

export function flavourOfInterface(value: number): Flavour {
  return FLAVOURS.find(({ interfaces: [low, high] }) => value >= low && value <= high) ?? RETAIL;
}

export function flavourOfType(type: GameType): Flavour {
  return FLAVOURS.find((flavour) => flavour.type === type) ?? RETAIL;
}

/** Looks up an id or alias, in any letter case. */
export function flavourNamed(name: string): Flavour | undefined {
  const wanted = name.toLowerCase();
  return FLAVOURS.find((flavour) => flavour.id === wanted || flavour.aliases.includes(wanted));
}

/** The clients that read, or once read, a TOC with this suffix. */
export function flavoursOfSuffix(suffix: string): Flavour[] {
  const wanted = suffix.toLowerCase();
  return FLAVOURS.filter(({ suffixes, retiredSuffixes = [], family }) =>
    [...suffixes, ...retiredSuffixes, family].some((name) => name?.toLowerCase() === wanted),
  );
}

/** 110002 is "11.0.2". */
export function versionOfInterface(value: number): string {
  return [Math.floor(value / 10000), Math.floor(value / 100) % 100, value % 100].join(".");
}
