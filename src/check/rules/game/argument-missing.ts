import { isCall, usesOf } from "../../../lua/outline/nil.js";
import { outlineAt } from "../../../lua/outline/values.js";
import { defineRule } from "../../rule.js";
import { detailedClients, namesRead, surelyReaches } from "./uses.js";

export default defineRule({
  code: "argument-missing",
  severity: "warning",
  summary: "A function of the game is called with too few arguments",
  explanation: `The call raises a usage error. An argument counts as required if the game's documentation says so, it is
    no flag, and Blizzard's own code always gives it.`,
  wrong: { "Core.lua": "function Kettle_Zone()\n  return C_Map.GetMapInfo()\nend" },
  right: { "Core.lua": "function Kettle_Zone(map)\n  return C_Map.GetMapInfo(map)\nend" },
  exampleGame: { retail: { functions: ["C_Map.GetMapInfo"], required: { "C_Map.GetMapInfo": ["uiMapID"] } } },
  word: ({ name, given, required }: { name: string; given: number; required: readonly string[] }) => [
    `${name} needs ${required.length} ${required.length === 1 ? "argument" : "arguments"} on this client, but gets ${given || "none"}`,
    `Call it as ${name}(${required.join(", ")}).`,
  ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    const clients = detailedClients(addon);
    for (const [name, reads] of clients.length > 0 ? namesRead(addon) : []) {
      const requiring = clients.filter(({ names }) => names.requiredArguments(name).length > 0);
      const calls = requiring.length > 0 ? reads.flatMap(usesOf).filter(isCall) : [];
      for (const [site, client] of calls.flatMap((call) => requiring.map((each) => [call, each] as const))) {
        if (site.hasColon || site.hasOpenArgs) continue;
        const [given, required] = [site.args.length, client.names.requiredArguments(name)];
        if (given >= required.length || !surelyReaches(addon, client, site)) continue;
        if (!client.defines(name) && !addon.code.hasOwnEnvironment(outlineAt(site)))
          report(site, { name, given, required }, { client, restsOnData: true });
      }
    }
  },
});
