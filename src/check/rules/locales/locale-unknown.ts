import { TEXT_LOCALES } from "../../../addon/conditions.js";
import type { Site, Value } from "../../../lua/outline/types.js";
import { globalPath, is } from "../../../lua/outline/values.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";

/** Clients have given these too, or addons ask for them out of caution. */
const ALSO_KNOWN = ["enGB", "enCN", "enTW", "ptPT"];

const isLikeLanguage = (value: Value): boolean =>
  typeof value === "string" && /^[a-z]{2}.?[a-z]{2}$/i.test(value) && !TEXT_LOCALES.includes(value);

const translating = (language: string): Record<string, string> => ({
  "Core.lua": `local L = { BOIL = "Boil" }\nif GetLocale() == "${language}" then\n  L.BOIL = "Kochen"\nend`,
});

export default defineRule({
  code: "locale-unknown",
  severity: "warning",
  summary: "A language's code is misspelt, so its translation never shows",
  explanation: `The code that is given to AceLocale's \`NewLocale\`, or compared with \`GetLocale()\`, must be spelt as the client
    spells it, letter case included. A code that is like none of the client's is left alone.`,
  wrong: translating("deDe"),
  right: translating("deDE"),
  word: ({ name, near }: { name: string; near: string }) => [
    `no client has the language "${name}", so this translation never shows`,
    `Did you mean "${near}"?`,
  ],
  checkCode({ ownFiles, origins, phrases, code, name: addon }, report) {
    function judge(site: Site, name: Value): void {
      if (typeof name !== "string" || TEXT_LOCALES.includes(name) || ALSO_KNOWN.includes(name)) return;
      const near = nearest(name.replace(/[-_ ]/g, ""), TEXT_LOCALES, 1);
      if (near) report(site, { name, near });
    }
    const isLanguage = (value: Value): boolean =>
      origins.of(value).some((origin) => is(origin, "call") && globalPath(origin.value) === "GetLocale");
    for (const { call, language, mayBeDefault } of phrases.registrations())
      if (!mayBeDefault && code.fileAt(call).addon === addon && !code.fileAt(call).isLibrary) judge(call, language);
    for (const { branches } of ownFiles.flatMap(({ outlines }) => outlines)) {
      for (const branch of branches) {
        if (!is(branch.test, "operation") || branch.test.operator !== "equal") continue;
        const { operands } = branch.test;
        const name = operands.find(isLikeLanguage);
        if (name && operands.some(isLanguage)) judge({ scope: branch, pc: branch.pc }, name);
      }
    }
  },
});
