import { type Key, Table } from "../interpreter/table.js";
import { SOME, UNKNOWN, Unknown, type Value } from "../interpreter/values.js";
import { fireEvent } from "./scripts.js";
import type { Session } from "./session.js";

const isSaved = (value: Value): boolean =>
  typeof value !== "object" || value.type === "table" || value instanceof Unknown;

/** Ends a session, and returns what the game would write to disk: plain values and tables, without metatables. */
export function logOut(session: Session): Map<string, Value> {
  const { machine, savedVariables } = session;
  fireEvent(session, "PLAYER_LOGOUT");
  const copies = new Map<Table, Table>();
  function copyOf(value: Value, isHeld: boolean): Value {
    if (value instanceof Unknown)
      return value.type && value.type !== "function" && value.type !== "userdata" ? SOME[value.type] : UNKNOWN;
    if (!(value instanceof Table)) return value;
    const copy = copies.get(value) ?? new Table();
    copy.isOpen ||= isHeld || !value.isWhole;
    copies.set(value, copy);
    return copy;
  }
  const saved = new Map<string, Value>();
  for (const name of savedVariables.keys()) {
    // Unseen code that has the name, as AceDB does, may have saved anything.
    const value = machine.stringsGiven.has(name) || machine.globals.isOpen ? UNKNOWN : machine.globals.get(name);
    if (value !== undefined && isSaved(value)) saved.set(name, copyOf(value, false));
  }
  // A Map's loop also takes what is added on the way.
  for (const [table, copy] of copies) {
    const entries = table.entries().filter(([key, value]: [Key, Value]) => typeof key !== "object" && isSaved(value));
    for (const [key, value] of entries) copy.set(key, copyOf(value, copy.isOpen || machine.handedOver.has(table)));
  }
  return saved;
}
