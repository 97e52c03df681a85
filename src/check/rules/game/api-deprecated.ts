import type { Site } from "../../../lua/outline/types.js";
import { remembering } from "../../../model/maps.js";
import { defineRule } from "../../rule.js";
import {
  type Advice,
  detailedClients,
  fixFrom,
  isSupplied,
  libraryAt,
  namesHooked,
  namesRead,
  reaches,
  sitesUsing,
} from "./uses.js";

export interface DeprecatedFacts extends Advice {
  readonly name: string;
  readonly removedIn: string | undefined;
}

export default defineRule({
  code: "api-deprecated",
  severity: "warning",
  summary: "With `--next`: the addon uses a name that the game keeps only as a deprecated fallback",
  explanation: `It works today, unless the player has turned the fallbacks off, but any patch may remove it. The fix names
    what the fallback itself calls. The rule is silent where the addon tries the replacement first.`,
  wrong: { "Core.lua": "function Kettle_Spec()\n  return GetSpecialization()\nend" },
  right: { "Core.lua": "function Kettle_Spec()\n  return C_SpecializationInfo.GetSpecialization()\nend" },
  exampleGame: {
    retail: {
      functions: ["C_SpecializationInfo.GetSpecialization"],
      fallbacks: "GetSpecialization = C_SpecializationInfo.GetSpecialization",
    },
  },
  word: (facts: DeprecatedFacts) => [
    `${facts.name} works only through a deprecated fallback${facts.removedIn ? `, which Blizzard means to remove by ${facts.removedIn}` : ""}`,
    fixFrom(facts, "Do without it: the game's source shows no replacement."),
  ],
  cause: ({ name }) => name,
  checkCode(addon, report, { next }) {
    const clients = next ? detailedClients(addon) : [];
    // What the test realm has lost already is left to `next-missing`.
    const deprecating = remembering((name: string) =>
      clients.filter(
        ({ names }) =>
          (names.deprecation(name) ?? names.next?.deprecation(name)) && names.next?.global(name) !== "absent",
      ),
    );
    function judge(name: string, sitesOf: () => readonly Site[]): void {
      for (const client of deprecating(name)) {
        const names = client.names.deprecation(name) ? client.names : (client.names.next ?? client.names);
        const facts = { name, removedIn: names.deprecation(name)?.removedIn, replacement: names.replacement(name) };
        for (const site of sitesOf())
          if (reaches(addon, client, site) && !isSupplied(addon, { site, name, client }))
            report(site, { ...facts, library: libraryAt(addon, site) }, { client, restsOnData: true });
      }
    }
    if (clients.length === 0) return;
    for (const [name, reads] of namesRead(addon)) judge(name, () => reads.flatMap(sitesUsing));
    for (const [name, call] of namesHooked(addon)) judge(name, () => [call]);
  },
});
