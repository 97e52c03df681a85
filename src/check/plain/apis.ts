import type { ClientNames } from "../../game-data/names.js";
import type { Findings } from "../finding.js";
import { firstTime, type LoadedAddon, placeIn } from "./loaded.js";

/** A name, after the tables that hold it: C_Map, then C_Map.GetMapInfo. */
function withHolders(name: string): string[] {
  return [...Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index)), name];
}

function isFirstAbsent(name: string, names: ClientNames): boolean {
  return names.global(name) === "absent" && withHolders(name).find((each) => names.global(each) === "absent") === name;
}

/** Reports the game's names that this client lacks, and that the addon uses without asking. */
export function checkApis(addon: LoadedAddon, findings: Findings): void {
  const { names, files } = addon;
  const { definitions } = addon.client;
  if (!names) return;
  const isFirst = firstTime();
  for (const loaded of files) {
    const { facts } = loaded;
    if (!facts || facts.hasOwnEnvironment) continue;
    for (const { name, site } of facts.needs) {
      if (!isFirstAbsent(name, names) || facts.guards.tested.has(name) || addon.isGuarded(site)) continue;
      if (addon.isForAnotherClient("global", name, loaded)) continue;
      if (withHolders(name).some((each) => definitions.hasGlobal(each)) || !isFirst(name)) continue;
      findings.add("api-missing", placeIn(addon, loaded, site.line, names), { name });
    }
  }
}
