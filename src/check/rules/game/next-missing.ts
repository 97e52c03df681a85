import { namesIn } from "../../../addon/xml-names.js";
import type { Site } from "../../../lua/outline/types.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { type CodeLine, defineRule } from "../../rule.js";
import { lackedGlobals } from "./api-missing.js";
import { refusedConstants } from "./constant-refused.js";
import { forbiddenEvents } from "./event-forbidden.js";
import { lackedEvents } from "./event-missing.js";
import { invalidHooks } from "./hook-invalid.js";
import { lackedMethods } from "./method-missing.js";
import { lackedStrings } from "./string-missing.js";
import {
  type Advice,
  callsNamed,
  detailedClients,
  fixFrom,
  type KnownClient,
  libraryAt,
  reaches,
  sitesUsing,
} from "./uses.js";

export interface NextFacts extends Advice {
  /** As "has no event LID_OFF". */
  readonly loss: string;
  readonly patch: string;
}

interface Loss {
  readonly name: string;
  readonly site: Site | CodeLine;
}

function* lackedTemplates(addon: AddonModel, client: KnownClient): Generator<Loss> {
  const isLacked = (name: string): boolean =>
    client.names.wasRemoved("template", name) && !client.definesTemplate(name);
  for (const file of addon.files.filter(client.loads))
    for (const { kind, name, element } of file.xml?.references ?? [])
      if (kind === "template" && isLacked(name)) yield { name, site: { file, line: element.line } };
  for (const [, site] of callsNamed(addon, (name) => name === "CreateFrame")) {
    const [, , , list] = site.args;
    for (const name of typeof list === "string" ? namesIn(list) : [])
      if (isLacked(name) && reaches(addon, client, site)) yield { name, site };
  }
}

/** All that the other rules hold against one client, each with its words. */
function* lossesOn(addon: AddonModel, client: KnownClient): Generator<[loss: string, lack: Loss]> {
  const on = [client];
  for (const lack of lackedGlobals(addon, on, sitesUsing)) yield [`has no ${lack.name}`, lack];
  for (const lack of lackedEvents(addon, on)) yield [`has no event ${lack.name}`, lack];
  for (const lack of forbiddenEvents(addon, on)) yield [`forbids addons to register ${lack.name}`, lack];
  for (const lack of lackedMethods(addon, on)) yield [`has no method ${lack.name}`, lack];
  for (const lack of lackedStrings(addon, on)) yield [`has no global string ${lack.name}`, lack];
  for (const lack of lackedTemplates(addon, client)) yield [`has no template ${lack.name}`, lack];
  for (const lack of invalidHooks(addon, on)) yield [`has no function ${lack.name} to hook`, lack];
  for (const lack of refusedConstants(addon, on)) yield [`refuses "${lack.value}" in ${lack.name}`, lack];
}

export default defineRule({
  code: "next-missing",
  severity: "warning",
  summary: "With `--next`: the addon uses something that the test realm's build lacks",
  explanation: `It works today, and breaks when that patch goes live, unless Blizzard brings it back. The rule needs game
    data with a test realm that is ahead of the live game. It covers globals, events, methods, templates, global strings, hooks and
    widgets' constants.`,
  wrong: { "Core.lua": "function Kettle_Name(id)\n  return GetSpellName(id)\nend" },
  right: { "Core.lua": "function Kettle_Name(id)\n  return C_Spell.GetSpellName(id)\nend" },
  exampleGame: {
    retail: { functions: ["GetSpellName", "C_Spell.GetSpellName"], next: { functions: ["C_Spell.GetSpellName"] } },
  },
  word: (facts: NextFacts) => [
    `the test realm's ${facts.patch} ${facts.loss}`,
    fixFrom(facts, "Before that patch, use what replaces it, or test for it first."),
  ],
  cause: ({ loss }) => loss,
  checkCode(addon, report, { next }) {
    for (const client of next ? detailedClients(addon) : []) {
      const ahead = client.onTestRealm() as KnownClient | undefined;
      if (!ahead) continue;
      const patch = ahead.names.build.replace(/\.\d+$/, "");
      const today = new Set(Array.from(lossesOn(addon, client), ([loss]) => loss));
      for (const [loss, { site, name }] of lossesOn(addon, ahead)) {
        if (today.has(loss) || client.names.global(name) === "absent" || client.names.event(name) === "absent")
          continue;
        const facts = {
          loss,
          patch,
          replacement: ahead.names.replacement(name),
          library: "scope" in site ? libraryAt(addon, site) : undefined,
        };
        report(site, facts, { client: ahead, restsOnData: true });
      }
    }
  },
});
