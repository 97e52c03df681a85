import type { Read, Store, Use } from "../../../lua/outline/types.js";
import { globalPath, is, outlineAt } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { fits, patternOf } from "../../../model/global-definitions.js";
import { nameOf } from "../../../model/locals.js";
import { isLikeWidgetMethod } from "../../../model/lua-names.js";
import { lazily, remembering } from "../../../model/maps.js";
import { needsOf, testedValuesOf } from "../../../model/needs.js";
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

/** For a member whose name no code sets, on any table. */
function judgeUnset({ key, owner }: Read, use: Use, addon: AddonModel): Verdict {
  const { tables, clients, seesAllCode, lacksDependency, origins } = addon;
  const isWrittenOnce = addon.code.callsNamed(key).length === 1;
  const hasData = clients.some(({ names }) => names?.hasDetails);
  const mayBeGames = hasData ? clients.some(({ names }) => names?.isMember(key)) : isLikeWidgetMethod(key);
  // The game may have called the function, with a frame.
  if (mayBeGames && is(owner, "parameter")) return undefined;
  const openness = use.how === "call" || !is(owner, "parameter") ? tables.opennessOf(owner) : undefined;
  const isAddonTable = origins.of(owner).some((origin) => is(origin, "addon-table"));
  if (openness === "closed") return isAddonTable && addon.sharesTableWithUnseen ? "if-near" : "certain";
  if (use.how !== "call" || mayBeGames || (!seesAllCode && FROM_ACE.test(key))) return undefined;
  if (!openness)
    return hasData && isWrittenOnce && globalPath(owner) === undefined && !isLikeWidgetMethod(key)
      ? "if-near"
      : undefined;
  if (openness === "open" && !hasData) return is(owner, "parameter") ? "if-near" : undefined;
  if (lacksDependency || (!seesAllCode && !tables.embedsOnlyAce())) return "if-near";
  if (openness === "ace") return "certain";
  // One that is near a widget's method is left to method-missing.
  const game = hasData ? clients.find(({ names }) => names?.isWhole)?.names : undefined;
  if (!game || game.nearestMethod(key)) return undefined;
  return seesAllCode || (isAddonTable && !addon.sharesTableWithUnseen) ? "by-data" : "if-near";
}

/** For a function that only other tables have. */
function judgeMisplaced({ key, owner }: Read, { code, origins, tables, sharesTableWithUnseen }: AddonModel): Verdict {
  if (origins.storesInto(owner, key).length > 0 || tables.opennessOf(owner) !== "closed") return undefined;
  // A function that is never called by its name may be taken from its table, and given another self.
  const isCalled = ({ key: method }: Store): boolean => code.callsNamed(String(method)).length > 0;
  if (is(owner, "parameter") && (isLikeWidgetMethod(key) || !code.storesOf(owner.routine).some(isCalled)))
    return undefined;
  if (sharesTableWithUnseen && origins.of(owner).some((origin) => is(origin, "addon-table"))) return undefined;
  return code.storesNamed(key).every((store) => origins.isKnownTable(store.owner)) ? "certain" : undefined;
}

function nearestMember({ owner, key }: Read, { code, origins }: AddonModel): string | undefined {
  const isLong = key.length > 6;
  const near =
    nearest(key, origins.keysOf(owner), isLong ? 2 : 1) ?? (isLong ? nearest(key, code.functionNames(), 1) : undefined);
  // A getter is no slip for its setter, nor a field for the function that reads it.
  return near?.slice(1) === key.slice(1) ? undefined : near;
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
    const patterns = lazily(() =>
      code.unnamedStores().flatMap((store) => patternOf(store.key, code.fileAt(store)) ?? []),
    );
    const mayComeByName = remembering(
      (key: string) => code.hasXmlKey(key) || code.hasText(key) || patterns().some((pattern) => fits(key, pattern)),
    );
    const isSaved = (read: Read): boolean => addon.savedVariables.has(globalPath(read)?.split(".")[0] ?? "");
    const isTested = (key: string): boolean =>
      code.memberReadsNamed(key).some((read) => testedValuesOf(outlineAt(read)).has(read));
    for (const outline of addon.ownFiles.flatMap(({ outlines }) => outlines)) {
      for (const use of needsOf(outline)) {
        const read = use.value;
        if (!is(read, "read") || is(read.owner, "globals") || read.owner === null || !/^\w+$/.test(read.key)) continue;
        const isSet = code.storesNamed(read.key).length > 0;
        if ((isSet && use.how !== "call") || mayComeByName(read.key)) continue;
        const verdict = isSet ? judgeMisplaced(read, addon) : judgeUnset(read, use, addon);
        if (
          !verdict ||
          isSaved(read) ||
          isTested(read.key) ||
          callers.isDead(use) ||
          code.unfollowedWith(read.key).length > 0
        )
          continue;
        const near = nearestMember(read, addon);
        if (verdict === "if-near" && !near) continue;
        report(
          use,
          { name: read.key, owner: nameOf(read.owner, outline), nearest: near },
          { restsOnData: verdict === "by-data" },
        );
      }
    }
  },
});
