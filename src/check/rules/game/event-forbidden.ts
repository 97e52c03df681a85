import type { AddonModel } from "../../../model/addon-model.js";
import { defineRule } from "../../rule.js";
import { registrationsIn } from "./registrations.js";
import { detailedClients, fixFrom, type KnownClient, type Lack, libraryAt, surelyReaches } from "./uses.js";

export function* forbiddenEvents(addon: AddonModel, clients: readonly KnownClient[]): Generator<Lack> {
  const all = clients.length > 0 ? registrationsIn(addon) : [];
  for (const client of clients) {
    const forbidden = all.filter(({ event }) => client.names.isForbiddenEvent(event));
    // An author who keeps the event from this client in one place mostly does so in others, in ways that cannot be seen.
    const own = addon.code.callsNamed("RegisterEvent").filter((call) => !addon.code.fileAt(call).isLibrary);
    const isMinded = (event: string): boolean => own.some((call) => call.args[1] === event && client.isGuarded(call));
    for (const { call: site, event: name, route } of forbidden) {
      if (!surelyReaches(addon, client, site) || (site.scope.routine.madeAt && isMinded(name))) continue;
      if (route()?.every((inner) => !client.isGuarded(inner))) yield { site, name, client };
    }
  }
}

export default defineRule({
  code: "event-forbidden",
  severity: "warning",
  summary: "The addon registers an event that this client keeps for Blizzard's own code",
  explanation: `The game tells the player that the addon was blocked, and the event never comes. The rule is silent behind
    a test of the client.`,
  wrong: { "Core.lua": 'CreateFrame("Frame"):RegisterEvent("COMBAT_LOG_EVENT_UNFILTERED")' },
  right: {
    "Core.lua": `if select(4, GetBuildInfo()) < 120000 then
  CreateFrame("Frame"):RegisterEvent("COMBAT_LOG_EVENT_UNFILTERED")
end`,
  },
  exampleGame: {
    retail: {
      functions: ["CreateFrame", "GetBuildInfo"],
      forbiddenEvents: ["COMBAT_LOG_EVENT_UNFILTERED"],
      widgets: { Frame: { methods: ["RegisterEvent"] } },
    },
  },
  word: (facts: { name: string; library: string | undefined }) => [
    `this client forbids addons to register ${facts.name}`,
    fixFrom(facts, "Use other events, or register it only on the clients that allow it."),
  ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    for (const { site, name, client } of forbiddenEvents(addon, detailedClients(addon)))
      report(site, { name, library: libraryAt(addon, site) }, { client, restsOnData: true });
  },
});
