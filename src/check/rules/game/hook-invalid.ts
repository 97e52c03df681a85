import { isNamespace } from "../../../game-data/names.js";
import type { Call } from "../../../lua/outline/types.js";
import { globalName, globalPath } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { defineRule } from "../../rule.js";
import {
  type Advice,
  callsNamed,
  detailedClients,
  fixFrom,
  HOOKS,
  isOthersFeature,
  isSupplied,
  type KnownClient,
  type Lack,
  libraryAt,
  surelyReaches,
} from "./uses.js";

export interface HookFacts extends Advice {
  readonly name: string;
  readonly isTable?: boolean;
}

/** A global that is gone is left to `api-missing`. */
function faultOfGlobal(addon: AddonModel, lack: Lack): HookFacts | undefined {
  const { name, client } = lack;
  const { names } = client;
  if (names.globalType(name) === "table") return isSupplied(addon, lack) ? undefined : { name, isTable: true };
  // A name that is like none of the game's may be another addon's.
  const nearest = names.surelyUnknown(name) && !isSupplied(addon, lack) ? names.nearestGlobal(name) : undefined;
  return nearest ? { name, nearest } : undefined;
}

function faultOfMethod(addon: AddonModel, holder: string, lack: Lack): HookFacts | undefined {
  const { name: method, client } = lack;
  const { names } = client;
  const [name, root = ""] = [`${holder}.${method}`, holder.split(".")[0]];
  if (!names.mayHave(root) || addon.code.definersOf(root).length > 0) return undefined;
  if (addon.code.storesNamed(method).length > 0) return undefined;
  if (isNamespace(holder)) {
    const isGone = names.global(name) === "absent" && !isOthersFeature(addon, { ...lack, name }, "global");
    if (isGone) return { name, replacement: names.replacement(name) };
    return names.surelyUnknown(name) ? { name, nearest: names.nearestGlobal(name) } : undefined;
  }
  if (names.surelyUnknownMember(method)) return { name, nearest: names.nearestMethod(method) };
  return names.member(method) === "absent" && !isOthersFeature(addon, lack, "member") ? { name } : undefined;
}

function faultOf(addon: AddonModel, site: Call, client: KnownClient): HookFacts | undefined {
  const [first, second] = site.args.slice(site.hasColon ? 1 : 0);
  if (typeof first === "string") return faultOfGlobal(addon, { site, client, name: first });
  const holder = globalPath(first);
  return holder && typeof second === "string"
    ? faultOfMethod(addon, holder, { site, client, name: second })
    : undefined;
}

export function* invalidHooks(addon: AddonModel, clients: readonly KnownClient[]): Generator<Lack & HookFacts> {
  for (const [hook, site] of callsNamed(addon, (name) => HOOKS.includes(name))) {
    const isTheGames = hook === "hooksecurefunc" ? globalName(site.value) !== undefined : site.hasColon;
    for (const client of isTheGames ? clients : []) {
      const fault = faultOf(addon, site, client);
      if (fault && surelyReaches(addon, client, site)) yield { ...fault, site, client };
    }
  }
}

export default defineRule({
  code: "hook-invalid",
  severity: "warning",
  summary: "The addon hooks something of the game's that is not a function",
  explanation: `\`hooksecurefunc\` and AceHook raise an error when the name is that of a frame or a table, is misspelt, or
    is a method that the game no longer has.`,
  wrong: { "Core.lua": 'function Kettle_Hook()\n  hooksecurefunc("FriendsFrame", print)\nend' },
  right: { "Core.lua": 'function Kettle_Hook()\n  FriendsFrame:HookScript("OnShow", print)\nend' },
  exampleGame: {
    retail: {
      functions: ["hooksecurefunc", "print"],
      frames: ["FriendsFrame"],
      widgets: { Frame: { methods: ["HookScript"] } },
    },
  },
  word: (facts: HookFacts) =>
    facts.isTable
      ? [
          `${facts.name} is a frame or a table on this client, so it cannot be hooked`,
          fixFrom(
            facts,
            `Hook one of its methods, as in hooksecurefunc(${facts.name}, "Show", hook), or use HookScript.`,
          ),
        ]
      : [
          `this client has no function ${facts.name} to hook`,
          fixFrom(facts, "Hook what has replaced it, or test that it exists first."),
        ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    for (const { site, client, ...facts } of invalidHooks(addon, detailedClients(addon)))
      report(site, { ...facts, library: libraryAt(addon, site) }, { client, restsOnData: true });
  },
});
