import { statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../errors.js";
import { writeFileAtomically } from "../tree/atomic-write.js";
import { realPath } from "../tree/paths.js";
import type { SkippedProduct } from "./api-source.js";
import { type ClientSummary, deriveGameData } from "./derive.js";
import {
  cachedGameDataPath,
  encodeGameData,
  FORMAT,
  isGameDataFile,
  readCachedGameData,
  readFirstSound,
} from "./file.js";
import type { DeriveOptions } from "./reading.js";

export interface GameDataOptions extends DeriveOptions {
  /** Default: the cache. */
  readonly output?: string | undefined;
}

/** Also what `game-data --json` prints. */
export interface GameDataResult {
  readonly file: string;
  readonly format: number;
  readonly clients: readonly ClientSummary[];
  readonly testRealms: readonly ClientSummary[];
  readonly skipped: readonly SkippedProduct[];
}

function requireReplaceable(file: string): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && (stats.size === 0 || isGameDataFile(file)))) return;
  throw new InputError("is not game data, so it is not replaced", {
    file,
    fix: "Name another file, or delete this one.",
  });
}

/** Derives the game data and stores it. If anything fails, the earlier data stays. */
export async function updateGameData(options: GameDataOptions = {}): Promise<GameDataResult> {
  const file = options.output === undefined ? cachedGameDataPath() : resolve(options.output);
  if (options.output !== undefined) requireReplaceable(file);
  const earlier = options.output === undefined ? readCachedGameData() : readFirstSound([file]);
  const { data, ...summary } = await deriveGameData(options, earlier);
  writeFileAtomically(realPath(file), encodeGameData(data));
  return { file, format: FORMAT, ...summary };
}
