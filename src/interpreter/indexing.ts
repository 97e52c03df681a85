import { BYTES, COST } from "./budget.js";
import { either } from "./either.js";
import { handOver, loseSightOf } from "./handed-over.js";
import type { Machine } from "./machine.js";
import { describeOperand } from "./operand-names.js";
import { type Gap, ITEM, type Key, Table } from "./table.js";
import { isNil, Missing, typeOf, UNKNOWN, UNKNOWN_REST, Unknown, type Value, valueAt } from "./values.js";

const MOST_CHAIN = 100;

export function metatableOf(machine: Machine, value: Value): Table | undefined {
  if (value instanceof Table) return value.metatable;
  return typeof value === "string" ? machine.stringMetatable : undefined;
}

export function metamethod(machine: Machine, value: Value, name: string): Value {
  const handler = metatableOf(machine, value)?.get(name);
  // Unseen code may have given an open table a metatable.
  return handler === undefined && value instanceof Table && value.isOpen ? UNKNOWN : handler;
}

function gapIn(machine: Machine, table: Table, name: string): Gap {
  table.gaps ??= new Map();
  const known = table.gaps.get(name);
  if (known) return known;
  machine.budget.allocate(BYTES.gap);
  const gap = { table, name, askedAt: -1 };
  table.gaps.set(name, gap);
  return gap;
}

/** The result of a look-up that found nothing in any of `tables`. */
function notFound(machine: Machine, tables: readonly Table[], key: Value, isCertain: boolean): Value {
  if (!isCertain && typeof key !== "string") return UNKNOWN;
  if (isNil(key)) return key;
  machine.budget.spend(COST.call + tables.length * COST.step);
  const gaps = tables.map((table) => gapIn(machine, table, typeof key === "string" ? key : ITEM));
  for (const gap of gaps) gap.askedAt = machine.stage;
  const missing = new Missing(gaps, machine.now);
  return isCertain && !gaps[0]?.isDoubted ? missing : new Unknown(undefined, undefined, missing);
}

/** What a table holds, with the host's answer where it has one. UNKNOWN itself means that nothing was found. */
function held(table: Table, key: Exclude<Value, Unknown>): Value {
  if (isNil(key)) return undefined;
  if (table.beyond && typeof key === "string") return table.beyond(key);
  return table.isOpen ? UNKNOWN : undefined;
}

/** Any of its values may be the one that was read, and be run or changed unseen. */
function anyOf(machine: Machine, table: Table): Value {
  if (table !== machine.globals) handOver(machine, table);
  return UNKNOWN;
}

function noteName({ budget }: Machine, names: Set<string>, key: Value): void {
  if (typeof key !== "string" || names.has(key)) return;
  budget.allocate(BYTES.gap);
  names.add(key);
}

/** A field of a value that may be one of some tables. */
function fieldOfUnknown(machine: Machine, object: Unknown, key: Value): Value {
  machine.relyOn(object);
  noteName(machine, machine.readFromUnknown, key);
  let value: Value = UNKNOWN;
  for (const table of object.candidates) {
    if (!(table instanceof Table) || isNil(key)) continue;
    machine.budget.spend(COST.step);
    value = either(value, key instanceof Unknown ? anyOf(machine, table) : table.get(key));
  }
  return value;
}

export function rawIndex(machine: Machine, table: Table, key: Value): Value {
  if (key instanceof Unknown) return anyOf(machine, table);
  const value = isNil(key) ? undefined : table.get(key);
  if (value !== undefined) return value;
  const other = held(table, key);
  return other === undefined || other === UNKNOWN ? notFound(machine, [table], key, other === undefined) : other;
}

/** `object[key]` */
export function index(machine: Machine, object: Value, key: Value): Value {
  const own = object instanceof Table && typeof key !== "object" && key !== undefined ? object.get(key) : undefined;
  if (own !== undefined) return own;
  const asked: Table[] = [];
  let isCertain = true;
  for (let current = object; asked.length < MOST_CHAIN; ) {
    machine.budget.spend(1);
    if (current instanceof Unknown)
      return current === object ? fieldOfUnknown(machine, current, key) : notFound(machine, asked, key, false);
    const handler = metatableOf(machine, current)?.get("__index");
    if (current instanceof Table) {
      if (key instanceof Unknown) return anyOf(machine, current);
      const value = isNil(key) ? undefined : current.get(key);
      if (value !== undefined) return value;
      const other = held(current, key);
      if (other === UNKNOWN) isCertain = false;
      else if (other !== undefined) return other;
      asked.push(current);
      if (handler === undefined) return notFound(machine, asked, key, isCertain);
    } else if (handler === undefined)
      return machine.fail(`attempt to index ${describeOperand(machine, current)}`, current);
    if (typeOf(handler) === "function" && !(handler instanceof Unknown)) {
      if (!isCertain) {
        handOver(machine, handler);
        return notFound(machine, asked, key, false);
      }
      return valueAt(machine.call(handler, [current, key]), 0) ?? notFound(machine, asked, key, true);
    }
    if (typeof handler === "string") break;
    current = handler;
  }
  return machine.fail("loop in gettable");
}

function noteFilling(machine: Machine, table: Table, name: string, value: Value): void {
  if (value instanceof Missing) gapIn(machine, table, name).cause = value;
  const gap = value === undefined || value instanceof Missing ? undefined : table.gaps?.get(name);
  if (gap) gap.filled ??= { moment: machine.now, value, askedFirst: gap.askedAt === machine.stage };
}

/** Sets a key that is known and valid. Under a guess, a table that other paths can see may or may not change. */
export function write(machine: Machine, table: Table, key: Key, value: Value): void {
  const former = table.get(key);
  if (former === undefined) {
    machine.budget.allocate(BYTES.entry);
    if (typeof key === "string") noteFilling(machine, table, key, value);
  }
  const isGuess = table.born < machine.guessingSince;
  if (isGuess) machine.budget.spend(COST.call);
  const stored = isGuess ? either(former, value) : value;
  table.set(key, stored instanceof Missing ? undefined : stored);
}

export function rawAssign(machine: Machine, table: Table, key: Value, value: Value): void {
  if (key instanceof Unknown) {
    machine.relyOn(key);
    table.isOpen ||= !isNil(value);
    loseSightOf(machine, value);
  } else if (isNil(key)) machine.fail("table index is nil", key);
  else if (Number.isNaN(key)) machine.fail("table index is NaN");
  else write(machine, table, key, value);
}

/** `object[key] = value` */
export function assign(machine: Machine, object: Value, key: Value, value: Value): void {
  let current = object;
  for (let round = 0; round < MOST_CHAIN; round++) {
    machine.budget.spend(1);
    if (current instanceof Unknown) {
      machine.relyOn(current);
      noteName(machine, machine.storedInUnknown, key);
      loseSightOf(machine, value);
      for (const table of current.candidates)
        if (table instanceof Table) machine.asGuess(() => rawAssign(machine, table, key, value));
      return;
    }
    const handler = metatableOf(machine, current)?.get("__newindex");
    if (current instanceof Table) {
      const isPlain = handler === undefined || isNil(key) || key instanceof Unknown || current.get(key) !== undefined;
      if (isPlain) return void rawAssign(machine, current, key, value);
      if (handler instanceof Unknown)
        return void machine.asGuess(() => rawAssign(machine, current as Table, key, value));
    } else if (handler === undefined)
      return void machine.fail(`attempt to index ${describeOperand(machine, current)}`, current);
    if (typeOf(handler) === "function") return void machine.call(handler, [current, key, value]);
    current = handler;
  }
  machine.fail("loop in settable");
}

/** Fills a new table's list from index `first`. */
export function setItems(machine: Machine, table: Table, first: number, items: readonly Value[]): void {
  machine.budget.allocate(items.length * BYTES.entry);
  const known = items.at(-1) === UNKNOWN_REST ? items.slice(0, -1) : items;
  table.isOpen ||= known !== items;
  table.setItems(
    first,
    known.map((item) => (item instanceof Missing ? undefined : item)),
  );
}
