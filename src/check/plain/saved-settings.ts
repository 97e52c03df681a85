import { directivesNamed, listValues } from "../../addon/toc.js";
import { nearest } from "../../suggest.js";
import type { Findings } from "../finding.js";
import { firstTime, type LoadedAddon, placeIn } from "./loaded.js";
import { withAddonName } from "./values.js";

function savedBy({ toc }: LoadedAddon): string[] {
  return directivesNamed(toc, /^SavedVariables(PerCharacter|Machine)?$/i)
    .flatMap(listValues)
    .flatMap((value) => value.split(/\s+/));
}

/** Reports the AceDB databases that no TOC saves. */
export function checkSavedSettings(addon: LoadedAddon, findings: Findings): void {
  const isFirst = firstTime();
  for (const loaded of addon.files) {
    // A library's own database is saved only when it is installed by itself.
    for (const { name: written, site } of loaded.isLibrary ? [] : (loaded.facts?.databases ?? [])) {
      const name = withAddonName(written, addon.graph.addon);
      if (addon.client.addons.flatMap(savedBy).includes(name) || addon.isGuarded(site) || !isFirst(name)) continue;
      findings.add("settings-not-saved", placeIn(addon, loaded, site.line), {
        name,
        near: nearest(name, savedBy(addon)),
      });
    }
  }
}
