import { FLAVOURS, type GameType } from "../addon/flavours.js";
import { GENERATED_MARK } from "./library.js";

/** A library's Lua, and the games whose prices it holds. */
export interface GameLibrary {
  readonly games: readonly GameType[];
  readonly source: string;
}

// The oldest clients do not give their Interface number, but all give their version.
const INTERFACE = `local _, _, major, minor = string.find((GetBuildInfo()), "^(%d+)%.(%d+)")
local interface = tonumber(major) * 10000 + tonumber(minor) * 100`;

function clientTest(games: readonly GameType[]): string {
  return FLAVOURS.filter(({ type }) => games.includes(type))
    .map(({ interfaces: [low, high] }) => `interface >= ${low} and interface <= ${high}`)
    .join(" or ");
}

/** One file for a package that runs on `games`. Each client runs its own game's library, if that has one. */
export function libraryForGames(libraries: readonly GameLibrary[], games: readonly GameType[]): string {
  const [first] = libraries;
  if (!first) return `-- ${GENERATED_MARK}. This game has no prices.\n`;
  if (first.games.length === games.length) return first.source;
  const branches = libraries.map(({ games: own, source }) => `if ${clientTest(own)} then\n${source}end\n`);
  return [`-- ${GENERATED_MARK}, for several games. Do not edit.\n${INTERFACE}\n`, ...branches].join("\n");
}
