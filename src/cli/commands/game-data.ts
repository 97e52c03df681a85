import { updateGameData } from "../../game-data/update.js";
import { count, displayPath, note, print, printJson, reportProgress, warn } from "../output.js";

export interface GameDataFlags {
  readonly api?: string;
  readonly ui?: readonly string[];
  readonly older?: readonly string[];
  readonly history?: string;
  readonly output?: string;
  readonly json?: boolean;
}

export async function runGameData(flags: GameDataFlags): Promise<void> {
  const result = await updateGameData({ ...flags, onProgress: reportProgress, onWarning: warn });
  if (flags.json) return printJson(result);
  for (const { flavour, build, globals, events, templates, olderBuilds } of result.clients) {
    const counts = [count(globals, "global"), count(events, "event"), count(templates, "template")];
    print(`${flavour} ${build}: ${counts.join(", ")}; compared with ${count(olderBuilds, "older build")}`);
  }
  print(`Wrote ${displayPath(result.file)}.`);
  if (flags.output !== undefined) note("To use it, set ADDONSMITH_GAME_DATA to that file.");
  else if (process.env.ADDONSMITH_GAME_DATA) note("Checks will not use it while ADDONSMITH_GAME_DATA is set.");
}
