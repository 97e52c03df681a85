import { BYTES, COST } from "../interpreter/budget.js";
import { Table } from "../interpreter/table.js";
import { SOME, UNKNOWN, Unknown, type Value } from "../interpreter/values.js";
import { assignedGlobals, isLibraryName, isNamedAfterAddon, keepsToItself } from "./ownership.js";
import { ABOUT_CLIENT, ABOUT_DATA } from "./questions.js";
import { REGISTRIES } from "./registries.js";
import type { Session } from "./session.js";

const NAMESPACE = /^(C_\w+|Constants|Enum(\.\w+)?)$/;
/** Libraries test for these parts of Lua to tell the game from a command line. Only a translator sets the last. */
const LEFT_OUT = new Set(["io", "debug", "dofile", "loadfile", "package", "GAME_LOCALE"]);

/** The game has it, and nothing more is known. */
const PRESENT = new Unknown();

/** Whether a global is nil until one of the installed addons sets it. */
function isOwn(session: Session, name: string): boolean {
  const { machine, installation, unseen, savedVariables, questions } = session;
  const allIsSeen = unseen.length === 0;
  if (REGISTRIES.includes(name)) return allIsSeen;
  // The code has set a global whose name is not known.
  if (machine.globals.isOpen) return false;
  if (savedVariables.has(name)) return true;
  if (session.hasUnknownGlobals) return false;
  if (!assignedGlobals(session).has(name))
    return allIsSeen && installation.addons.get(name.toLowerCase())?.name === name;
  if (isNamedAfterAddon(session, name)) return true;
  if (isLibraryName(name)) return allIsSeen;
  return questions.ask(ABOUT_DATA.isNoGamesGlobal, name) && unseen.every(keepsToItself);
}

/**
 * Answers for the globals that no addon has set. A name is nil only if the client surely lacks it or it is the addons'
 * own. `modelled` holds the game's names that the run has stand-ins for.
 */
export function supplyGlobals(session: Session, modelled: readonly Table[]): void {
  const { machine, installation, prefixes, questions } = session;
  const isCurrent = installation.flavour.family !== undefined;
  /** The game's names, which keep their values. */
  const settled = new Map<string, Value>();

  function namespace(name: string, standIns: Table | undefined): Table {
    const table = new Table();
    table.beyond = (member) => answer(`${name}.${member}`, standIns?.get(member));
    prefixes.set(table, `${name}.`);
    return table;
  }

  function gamesValue(name: string, standIn: Value): Value {
    const presence = questions.ask(ABOUT_DATA.global, name);
    if (presence === "absent") return undefined;
    if (standIn instanceof Table) return namespace(name, standIn);
    if (standIn instanceof Unknown && presence === "present") return standIn.ifCalled;
    if (standIn !== undefined || presence === "unknown") return standIn ?? UNKNOWN;
    const type = questions.ask(ABOUT_DATA.globalType, name);
    if (type === "table" && NAMESPACE.test(name)) return namespace(name, undefined);
    return type ? SOME[type] : PRESENT;
  }

  function answer(name: string, standIn: Value): Value {
    if (!settled.has(name)) {
      machine.budget.spend(COST.fault);
      machine.budget.allocate(BYTES.gap);
      settled.set(name, gamesValue(name, standIn));
    }
    const value = settled.get(name);
    if (value !== UNKNOWN) return value === PRESENT ? UNKNOWN : value;
    machine.budget.spend(COST.directive);
    return isOwn(session, name) ? undefined : UNKNOWN;
  }

  const standIns = new Map(modelled.flatMap((table) => table.entries()));
  prefixes.set(machine.globals, "");
  machine.globals.beyond = (name) => {
    if (LEFT_OUT.has(name) || (!isCurrent && name.startsWith("WOW_PROJECT_"))) return undefined;
    return name === "WOW_PROJECT_ID"
      ? (questions.ask(ABOUT_CLIENT.projectId) ?? UNKNOWN)
      : answer(name, standIns.get(name));
  };
}
