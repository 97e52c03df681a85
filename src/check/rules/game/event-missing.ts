import type { ClientNames } from "../../../game-data/names.js";
import { calleeName } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { defineRule } from "../../rule.js";
import { registrationsIn } from "./registrations.js";
import {
  type Advice,
  detailedClients,
  fixFrom,
  isOthersFeature,
  type KnownClient,
  type Lack,
  libraryAt,
  surelyReaches,
} from "./uses.js";

export interface EventFacts extends Advice {
  readonly name: string;
}

/** An event of the addon's own has to be sent by its name. */
function isSent({ code }: AddonModel, event: string): boolean {
  const calls = code.files().flatMap(({ outlines }) => outlines.flatMap((outline) => outline.calls));
  return calls.some((call) => call.args.includes(event) && !/^(Un)?register|Registered$/i.test(calleeName(call) ?? ""));
}

export function* lackedEvents(addon: AddonModel, clients: readonly KnownClient[]): Generator<Lack> {
  for (const { call: site, event: name, route } of clients.length > 0 ? registrationsIn(addon) : []) {
    for (const client of clients) {
      const { names } = client;
      const lack = { site, name, client };
      const isInvented = names.surelyUnknownEvent(name);
      if (names.event(name) !== "absent" && !isInvented) continue;
      if (!surelyReaches(addon, client, site)) continue;
      const through = route();
      const isSlip = isInvented && !libraryAt(addon, site) && names.nearestEvent(name) !== undefined;
      if (!isSlip && (!through || isOthersFeature(addon, lack, "event"))) continue;
      if (through?.some((inner) => client.isGuarded(inner))) continue;
      if (!isInvented || !isSent(addon, name)) yield lack;
    }
  }
}

function adviceOnEvent(name: string, names: ClientNames): Advice {
  return { nearest: names.everHad("event", name) ? undefined : names.nearestEvent(name) };
}

export default defineRule({
  code: "event-missing",
  severity: "warning",
  summary: "The addon registers an event that this client lacks",
  explanation: `\`RegisterEvent\` raises an error, and the rest of the file or handler does not run. The event may be
    misspelt, another client's, or gone. The rule follows AceEvent, and a \`RegisterEvent\` of the addon's own that passes
    the event on. It is silent behind a test of the client, and for events that the addon sends itself.`,
  wrong: { "Core.lua": 'CreateFrame("Frame"):RegisterEvent("LEARNED_SPELL_IN_TAB")' },
  right: { "Core.lua": 'CreateFrame("Frame"):RegisterEvent("LEARNED_SPELL_IN_SKILL_LINE")' },
  exampleGame: {
    retail: {
      functions: ["CreateFrame"],
      events: ["LEARNED_SPELL_IN_SKILL_LINE"],
      widgets: { Frame: { methods: ["RegisterEvent"] } },
      older: { events: ["LEARNED_SPELL_IN_TAB"] },
    },
  },
  word: (facts: EventFacts) => [
    `this client has no event ${facts.name}, and registering it raises an error`,
    fixFrom(facts, "Remove it, or register it only if C_EventUtils.IsEventValid says so."),
  ],
  checkLogin: ({ cause }) => (cause.kind === "event" ? { name: cause.name } : undefined),
  cause: ({ name }) => name,
  checkCode(addon, report) {
    for (const { site, name, client } of lackedEvents(addon, detailedClients(addon))) {
      const facts = { name, ...adviceOnEvent(name, client.names), library: libraryAt(addon, site) };
      report(site, facts, { client, restsOnData: true });
    }
  },
});
