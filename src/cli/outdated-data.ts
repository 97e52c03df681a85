import { versionOfInterface } from "../addon/flavours.js";
import type { OutdatedData } from "../check/outdated-data.js";

export function describeOutdatedData({ flavour, build, tocInterface }: OutdatedData): string {
  const patch = versionOfInterface(tocInterface);
  return `The game data for ${flavour} is of ${build}, older than the TOC's ${patch}, so that patch's changes are not checked. Run "addonsmith game-data" again.`;
}
