import { awaitsPhrases } from "../../../addon/keywords.js";
import type { Outline } from "../../../lua/outline/types.js";
import { outlineAt, withAddonName } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { remembering } from "../../../model/maps.js";
import { nearest } from "../../../suggest.js";
import { decodeByteString } from "../../../tree/text.js";
import { defineRule } from "../../rule.js";

const reading = (key: string): Record<string, string> => ({
  "Kettle.toc": "## Interface: 120105\n## Dependencies: Ace3\nenUS.lua\nCore.lua",
  "enUS.lua": 'local L = LibStub("AceLocale-3.0"):NewLocale("Kettle", "enUS", true)\nL["Boil"] = true',
  "Core.lua": `local L = LibStub("AceLocale-3.0"):GetLocale("Kettle")\nprint(L["${key}"])`,
});

/** Whether the code may add keys that cannot be seen to what GetLocale gave it. */
function mayExtend(application: string, { code, phrases }: AddonModel): boolean {
  const changed = [
    ...code.unnamedStores().map(({ owner }) => owner),
    ...["rawset", "setmetatable"].flatMap((name) => code.callsNamed(name).map(({ args }) => args[0])),
  ];
  return changed.some((table) => phrases.applicationOf(table) === application);
}

/** The keys of an application's default locale. Undefined unless all can be seen and a missing one is an error. */
function defaultKeys(application: string, addon: AddonModel): Set<string> | undefined {
  const { code, origins, phrases } = addon;
  const own = phrases.registrations().filter((each) => (each.application ?? application) === application);
  const defaults = own.filter(({ mayBeDefault }) => mayBeDefault);
  if (own.some(({ mayBeSilent }) => mayBeSilent) || defaults.every((each) => each.application === undefined))
    return undefined;
  if (defaults.some(({ call }) => call.isHandedOn) || code.unfollowedWith("NewLocale").length > 0) return undefined;
  const translations = new Set<unknown>(own.filter(({ mayBeDefault }) => !mayBeDefault).map(({ call }) => call));
  const keys = new Set<string>();
  for (const outline of new Set<Outline>(defaults.map(({ call }) => outlineAt(call)))) {
    const { file, addon: name } = code.fileOf(outline);
    if (awaitsPhrases(file) || outline.locals.some(({ isHandedOn }) => isHandedOn)) return undefined;
    // Any table in such a file may be the locale under another name.
    for (const { owner, key } of outline.stores) {
      if (translations.has(origins.sole(owner))) continue;
      if (typeof key !== "string") return undefined;
      keys.add(withAddonName(key, name));
    }
  }
  return mayExtend(application, addon) ? undefined : keys;
}

export default defineRule({
  code: "locale-key-missing",
  severity: "warning",
  summary: "The addon reads a phrase that AceLocale's default locale lacks",
  explanation: `AceLocale raises an error there. The rule is silent if the locale is registered as silent, or if some of
    its keys cannot be seen.`,
  wrong: reading("Boli"),
  right: reading("Boil"),
  word: ({ key, near }: { key: string; near: string | undefined }) => [
    `the default locale lacks ${JSON.stringify(key)}, so AceLocale raises an error here`,
    near ? `Did you mean ${JSON.stringify(near)}?` : "Add the key to the default locale, or mend its spelling.",
  ],
  cause: ({ key }) => key,
  checkCode(addon, report) {
    const { code, phrases } = addon;
    if (phrases.registrations().length === 0) return;
    const keysOf = remembering((application: string) => defaultKeys(application, addon));
    const isDefault = (key: string): boolean =>
      applications.every((application) => keysOf(application)?.has(key) !== false);
    const applications = [...new Set(phrases.registrations().flatMap(({ application }) => application ?? []))];
    const hasKeys = applications.some(keysOf);
    for (const read of hasKeys
      ? [...addon.index.memberReads()].flatMap(([key, reads]) => (isDefault(key) ? [] : reads))
      : []) {
      const application = phrases.applicationOf(read.owner);
      const keys = application === undefined ? undefined : keysOf(application);
      const key = withAddonName(read.key, addon.name);
      if (!keys || keys.has(key) || code.storesNamed(key).some(({ owner }) => phrases.applicationOf(owner))) continue;
      const near = nearest(key, keys);
      report(read, { key: decodeByteString(key), near: near && decodeByteString(near) });
    }
  },
});
