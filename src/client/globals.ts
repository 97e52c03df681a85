import { Table } from "../interpreter/table.js";
import { SOME, UNKNOWN, type Value } from "../interpreter/values.js";
import { assignedGlobals } from "../lua/assigned-names.js";
import type { Prototype } from "../lua/bytecode.js";
import { REGISTRIES } from "./registries.js";
import type { Session } from "./session.js";

const NAMESPACE = /^(C_\w+|Constants|Enum(\.\w+)?)$/;
const LIBRARY_NAME = /^Lib[A-Z]|Lib$/;
/** Parts of Lua that no client has. Libraries test for them to tell the game from a command line. */
const LEFT_OUT = new Set(["io", "debug", "dofile", "loadfile", "package"]);
const SHORTEST_STEM = 3;

const assignedBy = new WeakMap<Prototype, readonly string[]>();

function assignedIn(chunk: Prototype): readonly string[] {
  const names = assignedBy.get(chunk) ?? assignedGlobals(chunk);
  assignedBy.set(chunk, names);
  return names;
}

/** Whether a global is nil until one of the installed addons sets it. */
function ownershipTest(session: Session): (name: string) => boolean {
  const { addons, chunks, names } = session.installation;
  const assigned = new Set([...chunks.values()].flatMap(assignedIn));
  const stems = [...addons.keys()].flatMap((addon) => addon.match(/[a-z\d]+/)?.[0] ?? []);
  const isNamedAfterAddon = (name: string): boolean =>
    stems.some((stem) => stem.length >= SHORTEST_STEM && name.toLowerCase().startsWith(stem));
  return (name) => {
    const allIsSeen = session.unseen.length === 0;
    if (REGISTRIES.includes(name)) return allIsSeen;
    // The code has set a global whose name is not known.
    if (session.machine.globals.isOpen) return false;
    if (!assigned.has(name)) return allIsSeen && addons.has(name.toLowerCase());
    if (isNamedAfterAddon(name)) return true;
    return allIsSeen && (LIBRARY_NAME.test(name) || names?.surelyNotBlizzards("global", name) === true);
  };
}

/**
 * Answers for the globals that no addon has set. A name is nil only if the client surely lacks it or it is the addons'
 * own. `modelled` holds the game's names that the run has stand-ins for.
 */
export function supplyGlobals(session: Session, modelled: readonly Table[]): void {
  const { machine, installation, prefixes } = session;
  const { names, flavour } = installation;
  const isOwn = ownershipTest(session);
  const namespaces = new Map<string, Table>();

  function namespace(name: string, standIns: Table | undefined): Table {
    const table = namespaces.get(name) ?? new Table();
    table.beyond ??= (member) => answer(`${name}.${member}`, standIns?.get(member));
    namespaces.set(name, table);
    prefixes.set(table, `${name}.`);
    return table;
  }

  function answer(name: string, standIn: Value): Value {
    const presence = names?.global(name) ?? "unknown";
    if (presence === "absent") return undefined;
    if (standIn !== undefined) return standIn instanceof Table ? namespace(name, standIn) : standIn;
    if (presence === "unknown") return isOwn(name) ? undefined : UNKNOWN;
    const type = names?.globalType(name);
    if (type === "table" && NAMESPACE.test(name)) return namespace(name, undefined);
    return type ? SOME[type] : UNKNOWN;
  }

  const standIns = new Map(modelled.flatMap((table) => table.entries()));
  prefixes.set(machine.globals, "");
  const isNever = (name: string): boolean => LEFT_OUT.has(name) || (!flavour.family && name.startsWith("WOW_PROJECT_"));
  machine.globals.beyond = (name) => (isNever(name) ? undefined : answer(name, standIns.get(name)));
}
