import { posix } from "node:path";
import { awaitsPhrases } from "../../../addon/keywords.js";
import { dependenciesOf } from "../../../addon/toc.js";
import { usesOf } from "../../../lua/outline/nil.js";
import type { Outline, Read, Routine, Use, Variable } from "../../../lua/outline/types.js";
import { is, isWithin, keyOf, lineAt, outlineAt } from "../../../lua/outline/values.js";
import { type AddonModel, bearsName } from "../../../model/addon-model.js";
import type { ClientModel } from "../../../model/client-model.js";
import { Environments } from "../../../model/environments.js";
import { isLikeWidgetMethod, isLuaName } from "../../../model/lua-names.js";
import { append, remembering } from "../../../model/maps.js";
import { Namesakes } from "../../../model/namesakes.js";
import { type CodeReport, defineRule } from "../../rule.js";

export interface UndefinedName {
  readonly name: string;
  readonly nearest?: string | undefined;
  /** Where a local of that name is: a line of this file, or another file. */
  readonly localAt?: number | string | undefined;
  /** The file, and for `self` the function, since the same name elsewhere is another slip. */
  readonly within?: string | undefined;
}

interface Context {
  readonly addon: AddonModel;
  readonly namesakes: Namesakes;
  readonly environments: Environments;
}

/** A global that the addon's code never defines. */
interface Suspect extends Context {
  readonly read: Read;
  /** What fails if it is nil, if anything does. */
  readonly need: Use | undefined;
  readonly clients: readonly ClientModel[];
}

type Evidence = Pick<UndefinedName, "nearest" | "localAt"> & { readonly restsOnData?: boolean };

/** Without game data, a function that is named like this may be the game's, and the addon's only stands in for it. */
const LIKE_THE_GAMES = /^(Get|Set|Is|Has|Can|Unit|Play)[A-Z]|_/;
/** As oUF, libPlayerSpells and the game's few globals that start in lower case are. */
const LIKE_AN_ADDON = /^lib|^g_|[A-Z_][A-Z]/;

function localEvidence({ read, addon }: Suspect, local: Variable | undefined): Evidence | undefined {
  if (!local) return undefined;
  return { localAt: outlineAt(local) === outlineAt(read) ? lineAt(local) : addon.code.fileAt(local).path };
}

const nearEvidence = (nearest: string | undefined): Evidence | undefined => (nearest ? { nearest } : undefined);

function isReached({ read, need, clients }: Suspect): boolean {
  return clients.some((client) => !client.isGuarded(need ?? read));
}

/** Nil seldom does harm as a later argument or a field, where it is often written under a name on purpose. */
function isLikelyOptional(read: Read): boolean {
  const { calls, stores } = outlineAt(read);
  return (
    calls.some(({ args, hasColon }) => args.indexOf(read) > Number(hasColon)) ||
    stores.some(({ value }) => value === read)
  );
}

/** The game's own names start with a capital, so this needs no game data. */
function againstLowerCase(suspect: Suspect): Evidence | undefined {
  const { read, need, addon, namesakes, environments, clients } = suspect;
  const isTableOrFunction = need?.how === "index" || need?.how === "call";
  const isWidelyUsed = new Set(addon.code.globalReadsNamed(read.key).map(outlineAt)).size > 2;
  // A library that is not here may well make such a global.
  if ((!addon.seesAllCode && isTableOrFunction && isWidelyUsed) || clients.some(({ names }) => names?.knows(read.key)))
    return undefined;
  const evidence =
    localEvidence(suspect, namesakes.inFile(read)[0]) ??
    nearEvidence(namesakes.nearLocal(read) ?? namesakes.nearGlobal(read) ?? (need && namesakes.member(read))) ??
    localEvidence(suspect, namesakes.inOtherFiles(read)[0]);
  if (evidence || environments.mayApplyAt(read) || LIKE_AN_ADDON.test(read.key)) return evidence;
  // What other addons offer is tables and functions, and the addon would not calculate with those.
  const mayBeForeign = isTableOrFunction
    ? !addon.seesAllCode || !isReached(suspect)
    : !need && (addon.lacksDependency || isLikelyOptional(read));
  return mayBeForeign ? undefined : {};
}

/** A local that no stand-in for one of the game's names looks like. */
function isSurelyMeant({ read, need, addon, namesakes }: Suspect, local: Variable): boolean {
  const outline = outlineAt(read);
  const held = local.assignments.length > 0 ? local : local.value;
  const value = addon.origins.sole(held);
  if (read.key.length <= 2) return true;
  if (need?.how === "index")
    return !read.key.startsWith("C_") && namesakes.sharedMembers(read, held).some((key) => !isLikeWidgetMethod(key));
  if (need?.how !== "call" || !is(value, "function") || isWithin(read, value)) return false;
  // `local oldOpen = Open` keeps the game's function, for the local one to call.
  if (outlineAt(local) === outline) return !outline.locals.some((other) => other.value === read);
  const isWrapper = addon.code.globalReadsNamed(read.key).some((other) => outlineAt(other) === value.outline);
  return !LIKE_THE_GAMES.test(read.key) && !isWrapper;
}

/** As the functions of an addon are that this one depends on, asks for, or has a file named after. */
function isNamedAfterAnother({ read, addon, clients }: Suspect): boolean {
  const asked = addon.code.callsNamed("IsAddOnLoaded").map(({ args }) => args.at(-1));
  const file = posix.basename(addon.code.fileAt(read).path, ".lua");
  const others = [
    "LibStub",
    ...(file === addon.name ? [] : [file]),
    ...asked,
    ...clients.flatMap(({ toc }) => dependenciesOf(toc)),
  ];
  return others.some((other) => typeof other === "string" && bearsName(read.key, other));
}

function againstCapitalised(suspect: Suspect): Evidence | undefined {
  const { read, need, clients, addon, namesakes, environments } = suspect;
  const name = read.key;
  const isOwnName = bearsName(name, addon.name) || name.startsWith(`${addon.name}_`);
  const locals = [...namesakes.inFile(read), ...(isOwnName && !addon.seesAllCode ? [] : namesakes.inOtherFiles(read))];
  const meant = locals.find((local) => isSurelyMeant(suspect, local));
  if (meant) return localEvidence(suspect, meant);
  // A frame is often named by a string that the addon's own helper is given.
  if (addon.code.hasText(name) || addon.code.mayNameChildFrame(name)) return undefined;
  const hasData = clients.some(({ names }) => names?.hasDetails);
  const imported = hasData && need?.how === "call" && locals.find(({ value }) => keyOf(value) === name);
  if (imported) return { ...localEvidence(suspect, imported), restsOnData: true };
  if (clients.some(({ names }) => names?.knows(name))) return undefined;
  if (hasData && locals[0]) return { ...localEvidence(suspect, locals[0]), restsOnData: true };
  if (!hasData && !isOwnName) return undefined;
  const nearOwn = namesakes.nearGlobal(read);
  if (!hasData || (isOwnName && nearOwn)) return nearEvidence(nearOwn);
  const near = namesakes.nearLocal(read) ?? nearOwn ?? (need && namesakes.member(read));
  // Many of the game's frames are in no source, so only functions and namespaces are judged with nothing else against them.
  const isApi = need?.how === "call" || (need !== undefined && name.startsWith("C_"));
  const lacking = near || isApi ? clients.filter(({ names }) => names?.surelyUnknown(name)) : [];
  if (near && lacking.length > 0) return { nearest: near, restsOnData: true };
  if (!isReached({ ...suspect, clients: lacking })) return undefined;
  const nearest = lacking[0]?.names?.nearestGlobal(name);
  const isUndefined =
    need?.how === "call" && addon.seesAllCode && !environments.mayApplyAt(read) && !isNamedAfterAnother(suspect);
  return nearest || isUndefined ? { nearest, restsOnData: true } : undefined;
}

/** The reads of one global in the addon's own Lua, by the slip that they would be. A file that tests it has none. */
function readsByCause(reads: readonly Read[], { code }: AddonModel): Read[][] {
  const byCause = new Map<Outline | Routine, Read[]>();
  const testing = new Set(reads.filter(({ isTested }) => isTested).map(outlineAt));
  for (const read of reads) {
    const [outline, { isLibrary, xml }] = [outlineAt(read), code.fileAt(read)];
    if (isLibrary || xml || code.hasOwnEnvironment(outline)) continue;
    if (read.key === "self") append(byCause, read.scope.routine, read);
    else if (!testing.has(outline)) append(byCause, outline, read);
  }
  return [...byCause.values()];
}

/** `local GetTime = GetTime` does no harm by itself. */
function isOnlyCopied(read: Read): boolean {
  const { locals, stores } = outlineAt(read);
  const isCopied = locals.some(({ value, local }) => value === read && local.name === read.key);
  return isCopied && !read.isHandedOn && !stores.some(({ value }) => value === read);
}

function checkReads(all: readonly Read[], context: Context, report: CodeReport<UndefinedName>): void {
  const { addon, environments } = context;
  const reads = all.filter(
    (read) => !addon.callers.isDead(read.lastUse ?? read) && (read.lastUse || !isOnlyCopied(read)),
  );
  const read = reads.find(({ lastUse }) => lastUse) ?? reads[0];
  if (!read) return;
  const [name, file] = [read.key, addon.code.fileAt(read)];
  if (awaitsPhrases(file.file)) return;
  if (name === "self" ? environments.mayApplyAt(read) : environments.maySupply(read)) return;
  const suspect = {
    ...context,
    read,
    need: usesOf(read)[0],
    clients: addon.clients.filter(({ loads }) => loads(file)),
  };
  const found: Evidence | undefined =
    name === "self" ? {} : (/^_*[a-z]/.test(name) ? againstLowerCase : againstCapitalised)(suspect);
  if (!found || (name !== "self" && addon.code.unfollowedWith(name).length > 0)) return;
  const { restsOnData = false, ...evidence } = found;
  const within = name === "self" ? `${file.path} ${read.scope.routine.prototype.firstLine}` : file.path;
  for (const each of reads) report(usesOf(each)[0] ?? each, { name, ...evidence, within }, { restsOnData });
}

function adviceOn({ name, nearest, localAt }: UndefinedName): string {
  if (name === "self") return "Define the function with a colon, give it a parameter named self, or name the table.";
  if (typeof localAt === "number")
    return `The local ${name} of line ${localAt} is not in scope here: declare it above, and outside its block.`;
  if (localAt)
    return `${name} is a local of ${localAt}: declare it in this file too, or share it through the addon's table.`;
  return nearest ? `Did you mean ${nearest}?` : "Declare it, mend its spelling, or test that it exists first.";
}

const counting = (name: string): Record<string, string> => ({
  "Core.lua": `local _, ns = ...\nlocal cupCount = 0\nfunction ns.CountCups()\n  return ${name}\nend`,
});

export default defineRule({
  code: "name-undefined",
  severity: "warning",
  summary: "The addon uses a name that nothing defines",
  explanation: `The name is misspelt, or is a local that is out of scope here: declared further down, in another block or in
    another file. \`self\` in a function that was defined with a dot is the same slip. Lua then reads a global, and gets nil.

    No list of globals is needed. A name that starts with a capital may be the game's or another addon's, so it is reported
    only if something more speaks against it: a local of that name, a name one letter away, or game data. The rule is silent
    if the file tests the name first.`,
  wrong: counting("cupCuont"),
  right: counting("cupCount"),
  word: (facts: UndefinedName) => [
    facts.name === "self"
      ? "this function has no self, so it is nil here"
      : `nothing defines ${facts.name}, so it is nil here`,
    adviceOn(facts),
  ],
  cause: ({ name, within }) => [name, within],
  checkLogin: ({ cause }) => (cause.kind === "global" ? { name: cause.name, nearest: cause.nearest } : undefined),
  checkCode(addon, report) {
    const { code, origins, savedVariables, clients } = addon;
    // Any client's data says what the game has or had.
    const game = clients.find(({ names }) => names)?.names;
    const isUndefined = remembering(
      (name: string): boolean =>
        code.definersOf(name).length === 0 &&
        !game?.everHad("global", name) &&
        /^\w+$/.test(name) &&
        !isLuaName(name) &&
        !savedVariables.has(name) &&
        !code.fitsPattern(name),
    );
    const environments = new Environments(code, origins, isUndefined);
    const context = { addon, namesakes: new Namesakes(addon), environments };
    for (const [name, reads] of addon.index.globalReads())
      for (const alike of isUndefined(name) ? readsByCause(reads, addon) : []) checkReads(alike, context, report);
  },
});
