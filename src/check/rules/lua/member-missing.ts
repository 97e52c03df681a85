import { usesOf } from "../../../lua/outline/nil.js";
import type { Read, Use, Value } from "../../../lua/outline/types.js";
import { globalPath, is, outlineAt } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { nameOf } from "../../../model/locals.js";
import { isLikeWidgetMethod } from "../../../model/lua-names.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";

export interface MissingMember {
  readonly name: string;
  /** Its table, as the code writes it. */
  readonly owner?: string | undefined;
  readonly nearest?: string | undefined;
}

/** How the methods start that the Ace libraries give to an addon. */
const FROM_ACE =
  /^(Register|Unregister|Send|Schedule|Cancel|TimeLeft|(Raw|Secure)?Hook|Unhook|IsHooked|Print|(De)?[sS]erialize|Iterate|(New|Get|Enable|Disable|Is)(Module|Name|Enabled)?$|SetDefaultModule|SetEnabledState|GetArgs)/;

type Verdict = "certain" | "if-near" | "by-data" | undefined;

function isAddonTable(table: Value, { origins }: AddonModel): boolean {
  return origins.of(table).some((origin) => is(origin, "addon-table"));
}

const isShared = (table: Value, addon: AddonModel): boolean =>
  addon.sharesTableWithUnseen && isAddonTable(table, addon);

/** A function that the addon never calls by its name may be taken from its table, and given another `self`. */
function mayBeFrame(owner: Value, key: string, { code }: AddonModel): boolean {
  if (!is(owner, "parameter")) return false;
  return (
    isLikeWidgetMethod(key) || !owner.routine.stores.some((store) => code.callsNamed(String(store.key)).length > 0)
  );
}

/** For a member whose name no code sets, on any table. */
function judgeUnset({ key, owner }: Read, use: Use, addon: AddonModel): Verdict {
  const { tables, clients, code, seesAllCode, lacksDependency } = addon;
  const isCalled = use.how === "call";
  const hasData = clients.some(({ names }) => names?.hasDetails);
  const mayBeGames = hasData ? clients.some(({ names }) => names?.isMember(key)) : isLikeWidgetMethod(key);
  if (mayBeGames && mayBeFrame(owner, key, addon)) return undefined;
  const openness = tables.opennessOf(owner);
  if (!isCalled && (!openness || code.awaitsPhrases())) return undefined;
  // Other code may set the fields of `self`.
  if (openness === "closed" && (isCalled || !is(owner, "parameter")))
    return isShared(owner, addon) ? "if-near" : "certain";
  if (!isCalled) return mayBeGames ? undefined : "if-near";
  if (mayBeGames || (!seesAllCode && FROM_ACE.test(key))) return undefined;
  const mayHaveOthers = lacksDependency || (!seesAllCode && !tables.embedsOnlyAce());
  const isLone = hasData && code.memberReadsNamed(key).length === 1 && !isLikeWidgetMethod(key);
  // A method of `self` that is written just once, and is not the game's, is a slip whatever the object is.
  if (isLone && is(owner, "parameter") && openness && !mayHaveOthers) return "by-data";
  if (!openness)
    return isLone && globalPath(owner) === undefined && !addon.origins.libraryOf(owner) ? "if-near" : undefined;
  if (openness === "open" && !hasData) return is(owner, "parameter") ? "if-near" : undefined;
  if (mayHaveOthers) return "if-near";
  if (openness === "ace") return "certain";
  // One that is near a widget's method is left to method-missing.
  const game = clients.find(({ names }) => names?.isWhole)?.names;
  if (!game || game.nearestMethod(key)) return undefined;
  return seesAllCode || (isAddonTable(owner, addon) && !addon.sharesTableWithUnseen) ? "by-data" : "if-near";
}

/** For a function that only another table has. */
function judgeMisplaced({ key, owner }: Read, addon: AddonModel): Verdict {
  if (addon.origins.storesInto(owner, key).length > 0 || mayBeFrame(owner, key, addon)) return undefined;
  return addon.tables.opennessOf(owner) === "closed" && !isShared(owner, addon) ? "certain" : undefined;
}

/** Whether just one of the addon's tables has a member of this name, and it is a function. */
function isOwnFunction(name: string, { code, origins }: AddonModel): boolean {
  const [store, second] = code.storesNamed(name);
  return !second && is(store?.value, "function") && !code.fileAt(store).isLibrary && origins.isKnownTable(store.owner);
}

function isSaved(read: Read, { savedVariables }: AddonModel): boolean {
  return savedVariables.has(globalPath(read)?.split(".")[0] ?? "");
}

function nearestMember({ owner, key, lastUse }: Read, { code, origins }: AddonModel): string | undefined {
  const isLong = key.length > 6;
  const isMethod = isLong && lastUse?.how === "call";
  const near =
    key.length < 4
      ? undefined
      : (origins.nearestKey(owner, key, isMethod ? 2 : 1) ??
        (isMethod ? nearest(key, code.functionNames(), 1) : undefined));
  // A getter is no slip for its setter, nor Tab1 for Tab2.
  const isKin = near?.slice(1) === key.slice(1) || near?.replace(/\d/g, "") === key.replace(/\d/g, "");
  return isKin ? undefined : near;
}

const calling = (name: string): Record<string, string> => ({
  "Core.lua": `local Kettle = {}\nfunction Kettle:RefreshLid() end\nfunction Kettle:Open()\n  self:${name}()\nend`,
});

export default defineRule({
  code: "member-missing",
  severity: "warning",
  summary: "The addon uses a method or field that its own table does not have",
  explanation: `No file, mixin, XML or embedded library gives the table a member of that name. It is misspelt, was removed, or
    belongs to another table.

    The rule is silent if the code tests for the member, or holds its name in a string. Of a frame, or a table with a metatable,
    it judges only calls, and only with game data.`,
  wrong: calling("UpdateLid"),
  right: calling("RefreshLid"),
  word: ({ name, owner, nearest }: MissingMember) => [
    `nothing gives ${owner ?? "this table"} a member named ${name}, so it is nil here`,
    nearest ? `Did you mean ${nearest}?` : "Define it, mend its spelling, or test that it exists first.",
  ],
  cause: ({ name }) => name,
  checkLogin: ({ cause }) =>
    cause.kind === "member" ? { name: cause.name, owner: cause.owner, nearest: cause.nearest } : undefined,
  checkCode(addon, report) {
    const { code, callers } = addon;
    for (const [name, reads] of addon.index.memberReads()) {
      const isSet = code.storesNamed(name).length > 0;
      if (isSet ? !isOwnFunction(name, addon) : !/^\w+$/.test(name) || code.testsMember(name)) continue;
      for (const read of reads) {
        const use = read.lastUse;
        if (!use || read.owner === null || (isSet && use.how !== "call") || code.fileAt(read).isLibrary) continue;
        const verdict = isSet ? judgeMisplaced(read, addon) : judgeUnset(read, use, addon);
        if (!verdict || isSaved(read, addon) || code.maySetUnnamed(name) || code.testsMember(name)) continue;
        const uses = usesOf(read).filter((each) => !callers.isDead(each));
        const near = uses.length > 0 ? nearestMember(read, addon) : undefined;
        for (const each of verdict === "if-near" && !near ? [] : uses)
          report(
            each,
            { name, owner: nameOf(read.owner, outlineAt(read)), nearest: near },
            { restsOnData: verdict === "by-data" },
          );
      }
    }
  },
});
