import { tocOf } from "../addon/toc.js";
import { oldestInterface, tocAsRead } from "../addon/toc-view.js";
import { loadGameData } from "../game-data/names.js";
import type { Subject } from "./subject.js";

/** A client whose game data is of an earlier patch than a TOC names. It is no fault of the addon, so no finding. */
export interface OutdatedData {
  readonly flavour: string;
  readonly build: string;
  readonly tocInterface: number;
}

export function outdatedData(subjects: readonly Pick<Subject, "tree" | "graphs">[]): OutdatedData[] {
  const data = loadGameData();
  const found = new Map<string, OutdatedData>();
  for (const { tree, graphs } of data ? subjects : []) {
    for (const { toc, flavour } of graphs) {
      const file = tree.get(toc);
      const tocInterface = (file && oldestInterface(tocAsRead(tocOf(file), flavour), flavour)) ?? 0;
      const names = data?.namesFor(flavour, tocInterface);
      if (names?.isOutdated && tocInterface > (found.get(flavour.id)?.tocInterface ?? 0))
        found.set(flavour.id, { flavour: flavour.id, build: names.build, tocInterface });
    }
  }
  return [...found.values()];
}
