import type { Arguments } from "../arguments.js";
import { COST } from "../budget.js";
import { either } from "../either.js";
import { NOT_KNOWN } from "../faults.js";
import { loseSightOf } from "../handed-over.js";
import { write } from "../indexing.js";
import type { Machine } from "../machine.js";
import { writeText } from "../numbers.js";
import { isLess, lengthOf } from "../operators.js";
import { type Key, Table } from "../table.js";
import { isNil, SOME, truthOf, typeOf, UNKNOWN, UNKNOWN_REST, Unknown, type Value, valueAt } from "../values.js";
import { define } from "./define.js";

/** The first argument, if its list is known. */
function listIn(args: Arguments): Table {
  const table = args.table(0);
  if (table.isOpen) throw NOT_KNOWN;
  return table;
}

function insert(args: Arguments, machine: Machine): Value[] {
  const table = listIn(args);
  // A call in the second place nearly always gives one value.
  const count = args.values.length === 2 && args.values[1] === UNKNOWN_REST ? 2 : args.count;
  if (count !== 2 && count !== 3) args.fail("wrong number of arguments to 'insert'");
  const end = table.length + 1;
  const position = count === 2 ? end : args.integer(1);
  machine.budget.spend(Math.max(end - position, 0) * 2);
  for (let at = end; at > position; at--) write(machine, table, at, table.get(at - 1));
  write(machine, table, position, args.at(count - 1));
  return [];
}

function remove(args: Arguments, machine: Machine): Value[] {
  const table = listIn(args);
  const end = table.length;
  const position = args.integer(1, end);
  if (position < 1 || position > end) return [];
  // Each item may now be another, and the length may differ.
  if (table.born < machine.guessingSince) table.isOpen = true;
  const removed = table.get(position);
  machine.budget.spend((end - position) * 2);
  for (let at = position; at <= end; at++) write(machine, table, at, at < end ? table.get(at + 1) : undefined);
  return [removed];
}

function concat(args: Arguments, machine: Machine): Value[] {
  const table = listIn(args);
  const separator = args.string(1, "");
  const pieces: string[] = [];
  for (let at = args.integer(2, 1), last = args.integer(3, table.length); at <= last; at++) {
    const item = table.get(at);
    if (item instanceof Unknown) throw NOT_KNOWN;
    const piece =
      writeText(machine.budget, item) ??
      args.fail(`invalid value (${typeOf(item)}) at index ${at} in table for 'concat'`);
    machine.budget.allocate(piece.length + separator.length);
    pieces.push(piece);
  }
  machine.budget.spend(pieces.length * COST.step);
  return [pieces.join(separator)];
}

/** Items that compare as equal may end in another order than Lua's, which promises none. */
function sort(args: Arguments, machine: Machine): Value[] {
  const table = listIn(args);
  const order = isNil(args.at(1)) ? undefined : args.function(1);
  const items = Array.from({ length: table.length }, (_, index) => table.get(index + 1));
  machine.budget.spend(COST.call * (items.length + COST.step));
  let isKnown = true;
  const precedes = (left: Value, right: Value): boolean => {
    if (!isKnown) return false;
    machine.budget.spend(COST.step);
    const outcome = order
      ? truthOf(valueAt(machine.call(order, [left, right]), 0))
      : isLess(machine, left, right, false);
    isKnown = outcome !== undefined;
    return outcome === true;
  };
  // Places are sorted, since JavaScript would put nils last without asking.
  const places = [...items.keys()].sort((a, b) => (precedes(items[a], items[b]) ? -1 : 1));
  if (!isKnown) for (const item of items) loseSightOf(machine, item);
  places.forEach((place, index) => {
    write(machine, table, index + 1, isKnown ? items[place] : either(items[index], UNKNOWN));
  });
  return [];
}

function visit(entries: readonly [Key, Value][], args: Arguments, machine: Machine): Value[] {
  const visitor = args.function(1);
  for (const entry of entries) {
    const result = valueAt(machine.call(visitor, entry), 0);
    if (!isNil(result)) return [result];
  }
  return [];
}

/** Every known entry, at a cost to the budget. */
export function entriesOf(machine: Machine, table: Table): [Key, Value][] {
  machine.budget.spend(COST.call * (table.capacity + 1));
  return table.entries();
}

export function tableLibrary(): Table {
  const library = new Table();
  define(library, {
    insert,
    remove,
    sort,
    foreach: (args, machine) => visit(entriesOf(machine, listIn(args)), args, machine),
    foreachi: (args, machine) => visit(entriesOf(machine, listIn(args)).slice(0, args.table(0).length), args, machine),
  });
  define(library, { concat }, [SOME.string]);
  define(
    library,
    {
      getn: (args, machine) => [lengthOf(machine, args.table(0))],
      maxn: (args, machine) => [
        entriesOf(machine, listIn(args)).reduce(
          (most, [key]) => (typeof key === "number" && key > most ? key : most),
          0,
        ),
      ],
    },
    [SOME.number],
  );
  return library;
}
