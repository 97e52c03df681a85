import type { ClientNames } from "../../../game-data/names.js";
import type { Outline, Site } from "../../../lua/outline/types.js";
import { calleeName, globalPath } from "../../../lua/outline/values.js";
import { remembering } from "../../../model/maps.js";
import { needsOf, testedValuesOf } from "../../../model/needs.js";
import { defineRule } from "../../rule.js";

/** A name, after the tables that hold it: C_Map, then C_Map.GetMapInfo. */
function withHolders(name: string): string[] {
  return [...Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index)), name];
}

function isFirstAbsent(name: string, names: ClientNames): boolean {
  return names.global(name) === "absent" && withHolders(name).find((each) => names.global(each) === "absent") === name;
}

function neededNames(outline: Outline): [string, Site][] {
  const needed: [string, Site][] = [];
  for (const use of needsOf(outline)) {
    const name = globalPath(use.value);
    if (name !== undefined) needed.push([name, use]);
  }
  for (const call of outline.calls)
    if (typeof call.args[0] === "string" && calleeName(call) === "hooksecurefunc") needed.push([call.args[0], call]);
  return needed;
}

export default defineRule({
  code: "api-missing",
  severity: "warning",
  summary: "The addon uses a function or table of the game that this client lacks",
  explanation: `Another client has the name, or an earlier patch had it. The rule is silent where the addon tests for the
    name or the client first, or defines the name itself.`,
  wrong: { "Core.lua": 'print(IsAddOnLoaded("Teapot"))' },
  right: { "Core.lua": 'print(C_AddOns.IsAddOnLoaded("Teapot"))' },
  exampleGame: { retail: { functions: ["print", "C_AddOns.IsAddOnLoaded"], older: { functions: ["IsAddOnLoaded"] } } },
  word: ({ name }: { name: string }) => [
    `this client has no ${name}`,
    "Use what has replaced it, or test that it exists first.",
  ],
  checkCode(addon, report) {
    const clients = addon.clients.filter(({ names }) => names);
    const lacking = remembering((name: string) =>
      clients.filter(
        (client) =>
          client.names && isFirstAbsent(name, client.names) && !withHolders(name).some((each) => client.defines(each)),
      ),
    );
    for (const file of clients.length > 0 ? addon.files : []) {
      for (const outline of file.outlines) {
        for (const [name, site] of neededNames(outline)) {
          for (const client of lacking(name)) {
            if (!client.loads(file) || client.isForAnotherClient("global", name, file) || client.isGuarded(site))
              continue;
            if (addon.code.hasOwnEnvironment(outline) || addon.code.mayExport(name)) continue;
            if ([...testedValuesOf(outline)].some((value) => globalPath(value) === name)) continue;
            report(site, { name }, { client, restsOnData: true });
          }
        }
      }
    }
  },
  checkLogin: ({ cause }) => (cause.kind === "api" ? { name: cause.name } : undefined),
});
