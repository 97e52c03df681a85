import { type ClientNames, isNamespace } from "../../../game-data/names.js";
import type { Outline, Site } from "../../../lua/outline/types.js";
import { globalPath, is, keyOf } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { remembering } from "../../../model/maps.js";
import { testedValuesOf } from "../../../model/needs.js";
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
  namesOn,
  neededNames,
  reaches,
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

/** An enum's member is mostly compared or passed on, where nil raises no error but is as wrong. */
function enumsReadIn(outline: Outline): [string, Site[]][] {
  const reads = outline.memberReads.filter(({ owner }) => is(owner, "read") && keyOf(owner.owner) === "Enum");
  return reads.flatMap((read) => (testedValuesOf(outline).has(read) ? [] : [[globalPath(read) ?? "", [read]]]));
}

export function* lackedGlobals(
  addon: AddonModel,
  clients: readonly KnownClient[],
  namesIn = neededNames,
): Generator<Lack> {
  const isMisspelt = (name: string, names: ClientNames): boolean =>
    isInvented(name, names) && names.nearestGlobal(name) !== undefined;
  // Libraries add to the game's namespaces, so one that is not seen may supply any member.
  const isUnknown = addon.seesAllCode ? isInvented : isMisspelt;
  const lacking = remembering((name: string) =>
    clients.filter(({ names }) => isFirstAbsent(name, names) || isUnknown(name, names)),
  );
  const misspelling = remembering((name: string) => clients.filter(({ names }) => isMisspelt(name, names)));
  // A library, or code for several clients, that asks for a name in one place mostly keeps away from it in all.
  const mayKeepAway = (name: string, names: ClientNames, outline: Outline): boolean =>
    (addon.code.fileOf(outline).isLibrary ||
      !names.hasDetails ||
      (addon.clients.length > 1 && !names.wasRemoved("global", name))) &&
    [...testedValuesOf(outline)].some((value) => globalPath(value) === name);
  for (const file of clients.length > 0 ? addon.files : []) {
    for (const outline of file.outlines) {
      const uses = [
        ...Array.from(namesIn(outline), ([name, sites]) => ({ name, sites, on: lacking(name) })),
        ...(file.isLibrary ? [] : enumsReadIn(outline)).map(([name, sites]) => ({
          name,
          sites,
          on: misspelling(name),
        })),
      ];
      for (const { name, sites, on } of uses) {
        for (const client of on) {
          const { names } = client;
          if (mayKeepAway(name, names, outline)) continue;
          const isSlip = !names.everHad("global", name) && !file.isLibrary && names.nearestGlobal(name) !== undefined;
          for (const site of sites) {
            const lack = { site, name, client };
            if (!isSlip && isOthersFeature(addon, lack, "global")) continue;
            if (reaches(addon, client, site) && !isSupplied(addon, lack)) yield lack;
          }
        }
      }
    }
  }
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
