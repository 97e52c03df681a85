import { flavourNamed } from "../../../addon/flavours.js";
import { CONTAINER } from "../../../addon/libraries.js";
import { type ClientNames, loadGameData, type NameKind, type Replacement } from "../../../game-data/names.js";
import { usesOf } from "../../../lua/outline/nil.js";
import type { Call, Read, Scope, Site } from "../../../lua/outline/types.js";
import { is } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import type { ClientModel } from "../../../model/client-model.js";

/* What the rules that judge code against the game have in common. */

export type KnownClient = ClientModel & { readonly names: ClientNames };

/** A place where a client lacks a name of the game. */
export interface Lack {
  readonly site: Site;
  readonly name: string;
  readonly client: KnownClient;
}

export function knownClients({ clients }: AddonModel): KnownClient[] {
  return clients.filter((client): client is KnownClient => client.names !== undefined);
}

/** For a fault that the trial login met on the client with this id. */
export function namesOn(id: string): ClientNames | undefined {
  const flavour = flavourNamed(id);
  return flavour && loadGameData()?.namesFor(flavour);
}

/** Those whose game data is of format 2 or later. */
export function detailedClients(addon: AddonModel): KnownClient[] {
  return knownClients(addon).filter(({ names }) => names.hasDetails);
}

/** Whether nothing that can be seen keeps a client away from a site. */
export function reaches({ code, callers }: AddonModel, client: ClientModel, site: Site): boolean {
  return client.loads(code.fileAt(site)) && !callers.isDead(site) && !client.isGuarded(site);
}

/** As `reaches`, but not within a library's functions: most are never called, and none is the author's to mend. */
export function surelyReaches(addon: AddonModel, client: ClientModel, site: Site): boolean {
  return !(site.scope.routine.madeAt && addon.code.fileAt(site).isLibrary) && reaches(addon, client, site);
}

/** Whether a name that the client lacks is one that it never had, in code that may be meant for another. */
export function isOthersFeature(addon: AddonModel, { client, name, site }: Lack, kind: NameKind): boolean {
  const file = addon.code.fileAt(site);
  if (client.names.wasRemoved(kind, name) || !client.mayServeOthers(file)) return false;
  // A name that no build has had can only be that of a client which the data does not cover.
  const isCovered = addon.clients.every(({ names }) => names && !names.isOutdated);
  return client.names.everHad(kind, name) || file.isLibrary || !isCovered;
}

/** A name, after the tables that hold it: C_Map, then C_Map.GetMapInfo. */
export function withHolders(name: string): string[] {
  return [...Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index)), name];
}

/** Whether the addon may supply a global itself, at least to the code at this site. */
export function isSupplied({ code }: AddonModel, { client, name, site }: Lack): boolean {
  return (
    withHolders(name).some((each) => client.defines(each)) ||
    code.hasOwnEnvironment(site.scope.routine.outline) ||
    code.mayExport(name)
  );
}

/** The game's and AceHook's. Each takes the name of a global, or an object and the name of its method. */
export const HOOKS = ["hooksecurefunc", "SecureHook", "RawHook"];

/** The globals, and the members of the game's namespaces, that the addon reads. Its libraries' too. */
export function* namesRead({ index }: AddonModel): Generator<[string, readonly Read[]]> {
  yield* index.globalReads();
  yield* index.namespaceReads();
}

/** The globals that the addon hooks by name. */
export function* namesHooked(addon: AddonModel): Generator<[string, Call]> {
  for (const call of HOOKS.flatMap((hook) => addon.index.calls().get(hook) ?? [])) {
    const name = call.args[call.hasColon ? 1 : 0];
    if (typeof name === "string") yield [name, call];
  }
}

/** The sites that fail if what was read is nil. */
export const sitesNeeding: (read: Read) => readonly Site[] = usesOf;

/** As `sitesNeeding`, and also where it is passed on, stored or compared: nil raises no error there, but the value is lost. */
export function sitesUsing(read: Read): readonly Site[] {
  if (read.lastUse || read.isTested) return usesOf(read);
  const { stores, branches } = read.scope.routine.outline;
  const isCompared = ({ test }: Scope): boolean => is(test, "operation") && test.operands.includes(read);
  return read.isHandedOn || stores.some(({ value }) => value === read) || branches.some(isCompared) ? [read] : [];
}

/** What a finding can say of the way out. */
export interface Advice {
  /** The name that was most likely meant. */
  readonly nearest?: string | undefined;
  readonly replacement?: Replacement | undefined;
  /** The embedded library that holds the use, if the author's own code has none. */
  readonly library?: string | undefined;
}

/** The folder after the last one such as Libs, or else the file. */
export function libraryAt({ code }: AddonModel, site: Site): string | undefined {
  const { isLibrary, path } = code.fileAt(site);
  if (!isLibrary) return undefined;
  const parts = path.replace(/\.\w+$/, "").split("/");
  const container = parts.findLastIndex((part, at) => at > 0 && at < parts.length - 1 && CONTAINER.test(part));
  return container < 0 ? parts.at(-1) : parts[container + 1];
}

const DIFFERENCES = {
  nothing: "",
  arguments: " Its arguments differ.",
  results: " What it returns differs.",
  both: " Its arguments and what it returns differ.",
  unknown: " Its arguments and what it returns may differ.",
};

/** `otherwise` is the fix where there is no advice. */
export function fixFrom({ nearest, replacement, library }: Advice, otherwise: string): string {
  const successor = replacement ? ` that uses ${replacement.name}` : "";
  if (library) return `The use is in the library ${library}: embed a newer version${successor}.`;
  if (replacement?.name.startsWith(":")) return `Call ${replacement.name} on its first argument instead.`;
  if (replacement) return `Use ${replacement.name}.${DIFFERENCES[replacement.differs]}`;
  return nearest ? `Did you mean ${nearest}?` : otherwise;
}

/** The addon's calls, its libraries' too, of the functions and methods whose names are wanted. */
export function* callsNamed(addon: AddonModel, isWanted: (name: string) => boolean): Generator<[string, Call]> {
  for (const [name, calls] of addon.index.calls()) if (isWanted(name)) for (const call of calls) yield [name, call];
}
