import { decodeByteString } from "../../tree/text.js";
import { perFile } from "../../tree/tree.js";
import type { Findings } from "../finding.js";
import { firstTime, type LoadedAddon, type LoadedClient, placeIn } from "./loaded.js";
import { withAddonName } from "./values.js";

/** The keyword is still there when localization was skipped, and phrases will take its place. */
const awaitsPhrases = perFile((file) => file.read().includes("@localization("));
const mayRegister = perFile((file) => file.read().includes("NewLocale"));

/** The keys of an application's default locale. Undefined unless all can be seen and a missing one is an error. */
function defaultKeys(application: string, { addons }: LoadedClient): Set<string> | undefined {
  const keys = new Set<string>();
  let isRegistered = false;
  for (const { graph, files } of addons) {
    for (const { file, facts, isLibrary } of files) {
      if (!facts && mayRegister(file)) return undefined;
      if (!facts) continue;
      const { registrations, addsUnseenKeys } = facts.locale;
      const own = registrations.filter(
        (each) => each.application === undefined || withAddonName(each.application, graph.addon) === application,
      );
      if (own.some(({ mayBeSilent }) => mayBeSilent)) return undefined;
      const defaults = own.filter(({ mayBeDefault }) => mayBeDefault);
      // A file that registers nothing may still add to what GetLocale gave it.
      if (defaults.length === 0 && (registrations.length > 0 || isLibrary)) continue;
      if (addsUnseenKeys || (defaults.length > 0 && awaitsPhrases(file))) return undefined;
      isRegistered ||= defaults.some((each) => each.application !== undefined);
      for (const key of facts.locale.keys) keys.add(withAddonName(key, graph.addon));
    }
  }
  return isRegistered ? keys : undefined;
}

/** The application whose phrases a member such as `ns.L` holds, if the addon stores nothing else under that key. */
function applicationIn(holder: string, { files }: LoadedAddon): string | undefined {
  const stored = new Set(
    files.flatMap(({ facts, isLibrary }) => (isLibrary ? [] : (facts?.locale.holders.get(holder) ?? []))),
  );
  return stored.size === 1 ? [...stored][0] : undefined;
}

function remembering<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as T;
  };
}

/** Reports the phrases that are read from AceLocale, but that its default locale lacks. */
export function checkLocaleKeys(client: LoadedClient, findings: Findings): void {
  const keysOf = remembering((application) => defaultKeys(application, client));
  for (const addon of client.addons) {
    const heldIn = remembering((holder) => applicationIn(holder, addon));
    const isFirst = firstTime();
    for (const loaded of addon.files) {
      for (const { key: written, line, from } of loaded.facts?.locale.reads ?? []) {
        const application = "application" in from ? from.application : !loaded.isLibrary && heldIn(from.holder);
        const keys = application ? keysOf(withAddonName(application, addon.graph.addon)) : undefined;
        if (!keys || keys.has(written)) continue;
        const key = withAddonName(written, addon.graph.addon);
        if (!keys.has(key) && isFirst(key))
          findings.add("locale-key-missing", placeIn(addon, loaded, line), { key: decodeByteString(key) });
      }
    }
  }
}
