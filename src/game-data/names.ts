import { resolve } from "node:path";
import type { Flavour } from "../addon/flavours.js";
import { InputError } from "../errors.js";
import { ClientNames } from "./client-names.js";
import { cachedGameDataPath, type GameDataFile, MARK, readCachedGameData, readGameData } from "./file.js";
import { Lookup } from "./lookup.js";

export type { ClientNames, NameKind, Presence } from "./client-names.js";
export type { Replacement } from "./details.js";

export interface GameData {
  /** False for format 1. */
  readonly hasDetails: boolean;
  /** Undefined for a client that no source covers. A TOC newer than the data makes names that may be new unknown. */
  namesFor(flavour: Flavour, tocInterface?: number): ClientNames | undefined;
  /** Whether the global is absent on any client. */
  mayBeAbsent(name: string): boolean;
}

export function gameDataOf(data: GameDataFile): GameData {
  const lookup = new Lookup(data);
  const made = new Map<string, ClientNames>();
  return {
    hasDetails: data.format > 1,
    mayBeAbsent(name) {
      const marks = lookup.row("globals", name) ?? "";
      return marks.includes(MARK.removed) || marks.includes(MARK.elsewhere);
    },
    namesFor({ id }, tocInterface = 0) {
      const client = data.clients.find(({ flavour, isTest }) => flavour === id && !isTest);
      if (!client) return undefined;
      const isOutdated = tocInterface > client.interfaceNumber;
      const key = `${id} ${isOutdated}`;
      if (!made.has(key)) made.set(key, new ClientNames(lookup, client, isOutdated));
      return made.get(key);
    },
  };
}

const loaded = new Map<string, GameData>();

/**
 * The file that ADDONSMITH_GAME_DATA names, else the cache. Makes no request. A named file that cannot be used is an
 * error; a damaged cache counts as none.
 */
export function loadGameData(): GameData | undefined {
  const named = process.env.ADDONSMITH_GAME_DATA;
  const file = named ? resolve(named) : cachedGameDataPath();
  if (!loaded.has(file)) {
    const data = named ? readGameData(file) : readCachedGameData();
    if (data) loaded.set(file, gameDataOf(data));
  }
  return loaded.get(file);
}

/** `--next` would otherwise find nothing, and seem to give the all-clear. */
export function requireDataForNext(): void {
  if (loadGameData()?.hasDetails) return;
  throw new InputError(`--next needs game data${loadGameData() ? " of a newer format than this" : ""}`, {
    fix: "Run `addonsmith game-data`.",
  });
}

const NAMESPACE = /^(?:C_\w+|(?:Enum|Constants)(?:\.\w+)?|string|table|math|bit)$/;

/** Whether this is a table of the game's API. The data lists the members of no other. */
export function isNamespace(path: string): boolean {
  return NAMESPACE.test(path);
}
