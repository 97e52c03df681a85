import type { Outline, Site } from "../../../lua/outline/types.js";
import { calleeName, globalName } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { defineRule } from "../../rule.js";
import {
  detailedClients,
  fixFrom,
  isOthersFeature,
  isSupplied,
  type KnownClient,
  type Lack,
  libraryAt,
  sitesNeeding,
  surelyReaches,
} from "./uses.js";

/** The fields and functions that put a text before the player. */
const SHOWN_FIELDS = new Set(["name", "text", "title", "label"]);
const SHOWING = /^(format|SetText|SetFormattedText|SetTitle|AddLine|AddDoubleLine|AddMessage)$/;

/** Where a nil raises an error or leaves a label blank. */
function sitesOf(name: string, outline: Outline): Site[] {
  return [
    ...outline.globalReads.filter(({ key }) => key === name).flatMap(sitesNeeding),
    ...outline.stores.filter(({ key, value }) => globalName(value) === name && SHOWN_FIELDS.has(String(key))),
    ...outline.calls.filter(
      (call) => call.args.some((value) => globalName(value) === name) && SHOWING.test(calleeName(call) ?? ""),
    ),
  ];
}

export function* lackedStrings(addon: AddonModel, clients: readonly KnownClient[]): Generator<Lack> {
  const judges = clients.filter(({ names }) => names.hasStrings);
  for (const [name, reads] of judges.length > 0 ? addon.index.globalReads() : []) {
    // One that the UI's own Lua used to define is left to `api-missing`.
    const lacking = judges.filter(
      ({ names }) => names.globalString(name) === "absent" && names.global(name) !== "absent",
    );
    for (const outline of lacking.length > 0 ? new Set(reads.map(({ scope }) => scope.routine.outline)) : []) {
      for (const lack of sitesOf(name, outline).flatMap((site) => lacking.map((client) => ({ site, name, client }))))
        if (
          !isOthersFeature(addon, lack, "string") &&
          surelyReaches(addon, lack.client, lack.site) &&
          !isSupplied(addon, lack)
        )
          yield lack;
    }
  }
}

export default defineRule({
  code: "string-missing",
  severity: "warning",
  summary: "The addon uses one of the game's global strings that this client lacks",
  explanation: `The name is nil, so formatting or joining it raises an error, AceConfig refuses the option, or a label stays
    blank. The rule needs game data with the global strings of this very patch.`,
  wrong: { "Core.lua": "function Kettle_Label(count)\n  return OLD_LABEL:format(count)\nend" },
  right: { "Core.lua": "function Kettle_Label(count)\n  return NEW_LABEL:format(count)\nend" },
  exampleGame: { retail: { strings: ["NEW_LABEL"], older: { strings: ["OLD_LABEL"] } } },
  word: (facts: { name: string; library: string | undefined }) => [
    `this client has no global string ${facts.name}`,
    fixFrom(facts, "Use another string, or put the text among your own translations."),
  ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    for (const { site, name, client } of lackedStrings(addon, detailedClients(addon)))
      report(site, { name, library: libraryAt(addon, site) }, { client, restsOnData: true });
  },
});
