import type { ClientSummary } from "../../game-data/derive.js";
import { updateGameData } from "../../game-data/update.js";
import { count, displayPath, note, print, printJson, reportProgress, warn } from "../output.js";

export interface GameDataFlags {
  readonly api?: string;
  readonly ui?: readonly string[];
  readonly testUi?: readonly string[];
  readonly strings?: readonly string[];
  readonly older?: readonly string[];
  readonly history?: string;
  readonly fallbacks?: string;
  readonly output?: string;
  readonly json?: boolean;
}

function describe({ build, globals, events, templates, globalStrings, olderBuilds, kept }: ClientSummary): string {
  const counts = [count(globals, "global"), count(events, "event"), count(templates, "template")];
  if (globalStrings > 0) counts.push(count(globalStrings, "global string"));
  const origin = kept ? "kept from an earlier run" : `compared with ${count(olderBuilds, "older build")}`;
  return `${build}: ${counts.join(", ")}; ${origin}`;
}

export async function runGameData(flags: GameDataFlags): Promise<void> {
  const result = await updateGameData({ ...flags, onProgress: reportProgress, onWarning: warn });
  if (flags.json) return printJson(result);
  for (const client of result.clients) print(`${client.flavour} ${describe(client)}`);
  for (const client of result.testRealms) print(`${client.flavour}'s test realm ${describe(client)}`);
  for (const { product, build, reason } of result.skipped) print(`Skipped ${product} ${build}: ${reason}.`);
  print(`Wrote ${displayPath(result.file)}.`);
  if (flags.output !== undefined) note("To use it, set ADDONSMITH_GAME_DATA to that file.");
  else if (process.env.ADDONSMITH_GAME_DATA) note("Checks will not use it while ADDONSMITH_GAME_DATA is set.");
}
