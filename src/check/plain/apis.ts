import type { ClientNames } from "../../game-data/names.js";
import type { Findings } from "../finding.js";
import { type LoadedAddon, placeIn } from "./loaded.js";

/** A name, after the tables that hold it: C_Map, then C_Map.GetMapInfo. */
function withHolders(name: string): string[] {
  return [...Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index)), name];
}

function isFirstAbsent(name: string, names: ClientNames): boolean {
  return names.global(name) === "absent" && withHolders(name).find((each) => names.global(each) === "absent") === name;
}

/** Whether the addon runs functions with globals of its own making, which may include this one. */
function mayBeInEnvironment(name: string, { files }: LoadedAddon): boolean {
  const own = files.filter(({ isLibrary }) => !isLibrary);
  if (!own.some(({ facts }) => facts?.makesEnvironments)) return false;
  return own.some(({ file }) => file.read().includes(`.${name} =`) || file.read().includes(`.${name}=`));
}

/** Reports the game's names that this client lacks, and that the addon uses without asking. */
export function checkApis(addon: LoadedAddon, findings: Findings): void {
  const { names, files } = addon;
  const { definitions } = addon.client;
  if (!names) return;
  const reported = new Set<string>();
  for (const loaded of files) {
    const { facts } = loaded;
    if (!facts || facts.hasOwnEnvironment) continue;
    for (const { name, site } of facts.needs) {
      if (reported.has(name) || !isFirstAbsent(name, names) || facts.guards.tested.has(name)) continue;
      if (addon.isForAnotherClient("global", name, loaded) || addon.isGuarded(site)) continue;
      if (withHolders(name).some((each) => definitions.hasGlobal(each))) continue;
      reported.add(name);
      if (mayBeInEnvironment(name, addon)) continue;
      findings.add("api-missing", placeIn(addon, loaded, site.line, names), { name });
    }
  }
}
