import { type ClientNames, isNamespace } from "../../../game-data/names.js";
import type { Read, Site } from "../../../lua/outline/types.js";
import { outlineAt } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { defineRule } from "../../rule.js";
import {
  type Advice,
  fixFrom,
  isOthersFeature,
  isSupplied,
  type KnownClient,
  knownClients,
  type Lack,
  libraryAt,
  namesHooked,
  namesOn,
  namesRead,
  reaches,
  sitesNeeding,
  withHolders,
} from "./uses.js";

export interface ApiFacts extends Advice {
  readonly name: string;
}

function isFirstAbsent(name: string, names: ClientNames): boolean {
  return names.global(name) === "absent" && withHolders(name).find((each) => names.global(each) === "absent") === name;
}

/** A member of one of the game's namespaces that no build has had. A global like that may be another addon's. */
function isInvented(name: string, names: ClientNames): boolean {
  const dot = name.lastIndexOf(".");
  return dot > 0 && isNamespace(name.slice(0, dot)) && names.surelyUnknown(name);
}

function isMisspelt(name: string, names: ClientNames): boolean {
  return isInvented(name, names) && names.nearestGlobal(name) !== undefined;
}

function* lacksOf(
  addon: AddonModel,
  name: string,
  client: KnownClient,
  sites: readonly Site[],
  reads: readonly Read[],
): Generator<Lack> {
  const { names } = client;
  for (const site of sites) {
    const [lack, { isLibrary }] = [{ site, name, client }, addon.code.fileAt(site)];
    // A library, or code for several clients, that asks for a name in one place mostly keeps away from it in all.
    const mayKeepAway =
      isLibrary || !names.hasDetails || (addon.clients.length > 1 && !names.wasRemoved("global", name));
    if (mayKeepAway && reads.some((read) => read.isTested && outlineAt(read) === outlineAt(site))) continue;
    if (names.everHad("global", name) && isOthersFeature(addon, lack, "global")) continue;
    if (!reaches(addon, client, site) || isSupplied(addon, lack)) continue;
    const isNew = !names.everHad("global", name);
    const isSlip = isNew && !isLibrary && names.nearestGlobal(name) !== undefined;
    // Libraries add to the game's namespaces, so one that is not seen may supply any member.
    if (isSlip || !((isNew && !addon.seesAllCode) || isOthersFeature(addon, lack, "global"))) yield lack;
  }
}

export function* lackedGlobals(
  addon: AddonModel,
  clients: readonly KnownClient[],
  sitesOf = sitesNeeding,
): Generator<Lack> {
  if (clients.length === 0) return;
  const { code, index } = addon;
  const lacking = (name: string): KnownClient[] =>
    clients.filter(({ names }) => isFirstAbsent(name, names) || isInvented(name, names));
  for (const [name, reads] of namesRead(addon)) {
    for (const client of lacking(name)) {
      // An enum's member is mostly compared or passed on, where nil raises no error but is as wrong.
      const isEnumSlip = /^Enum\.\w+\./.test(name) && isMisspelt(name, client.names);
      const isWrongAnywhere = (read: Read): boolean => isEnumSlip && !read.isTested && !code.fileAt(read).isLibrary;
      yield* lacksOf(
        addon,
        name,
        client,
        reads.flatMap((read) => (isWrongAnywhere(read) ? read : sitesOf(read))),
        reads,
      );
    }
  }
  for (const [name, call] of namesHooked(addon))
    for (const client of lacking(name))
      yield* lacksOf(addon, name, client, [call], index.globalReads().get(name) ?? []);
}

function adviceOn(name: string, names: ClientNames | undefined): Advice {
  return names?.everHad("global", name)
    ? { replacement: names.replacement(name) }
    : { nearest: names?.nearestGlobal(name) };
}

export default defineRule({
  code: "api-missing",
  severity: "warning",
  summary: "The addon uses a function or table of the game that this client lacks",
  explanation: `Another client has the name, an earlier patch had it, or it is a misspelt member of a namespace such as
    \`C_Map\` or \`Enum\`. The fix names the replacement where the game data has one. The rule is silent where the addon
    tests for the name or the client on the way to the use, or defines the name itself. It is an error if the trial
    login surely fails there, in the addon's own code, and the game data is of the patch that the TOC names.`,
  wrong: { "Core.lua": 'function Kettle_HasTeapot()\n  return IsAddOnLoaded("Teapot")\nend' },
  right: { "Core.lua": 'function Kettle_HasTeapot()\n  return C_AddOns.IsAddOnLoaded("Teapot")\nend' },
  exampleGame: { retail: { functions: ["C_AddOns.IsAddOnLoaded"], older: { functions: ["IsAddOnLoaded"] } } },
  word: (facts: ApiFacts) => [
    `this client has no ${facts.name}`,
    fixFrom(facts, "Use what has replaced it, or test that it exists first."),
  ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    for (const { site, name, client } of lackedGlobals(addon, knownClients(addon)))
      report(
        site,
        { name, ...adviceOn(name, client.names), library: libraryAt(addon, site) },
        { client, restsOnData: true },
      );
  },
  checkLogin: ({ cause, flavour }) =>
    cause.kind === "api" ? { name: cause.name, ...adviceOn(cause.name, namesOn(flavour)) } : undefined,
});
