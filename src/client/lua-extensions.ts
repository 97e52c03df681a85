import type { Arguments } from "../interpreter/arguments.js";
import { BYTES, COST } from "../interpreter/budget.js";
import { UNKNOWN_RESULTS, valuesFrom } from "../interpreter/calls.js";
import { Fault, OutOfBudget } from "../interpreter/faults.js";
import { handOver } from "../interpreter/handed-over.js";
import { assign, index, rawAssign, write } from "../interpreter/indexing.js";
import { toText } from "../interpreter/library/base.js";
import { define } from "../interpreter/library/define.js";
import { attempt, protectedCall } from "../interpreter/library/errors.js";
import { entriesOf } from "../interpreter/library/table.js";
import { type Machine, MOST_NESTING } from "../interpreter/machine.js";
import { Table } from "../interpreter/table.js";
import { Builtin, type BuiltinBody, isNil, SOME, typeOf, UNKNOWN, Unknown, type Value } from "../interpreter/values.js";
import type { Session } from "./session.js";

/** The game gives members of Lua's libraries a global name too: this prefix and their own. */
const SHORT_NAMES = [
  ["string", "str", "byte char find join len lower match rep split sub trim upper"],
  ["string", "", "format gmatch gsub"],
  ["table", "t", "insert remove"],
  ["table", "", "foreach foreachi getn sort wipe"],
  ["math", "", "abs ceil exp floor frexp ldexp log max min mod random sqrt"],
] as const;

const stringsFrom = (args: Arguments, first: number): string[] =>
  Array.from({ length: args.count - first }, (_, offset) => args.string(first + offset));

function split(args: Arguments, { budget }: Machine): Value[] {
  const [delimiters, text, most] = [args.string(0), args.string(1), args.integer(2, 0)];
  budget.spend(text.length * (COST.step + (delimiters.length >> 4)));
  const pieces: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length && pieces.length + 1 !== most; at++) {
    if (!delimiters.includes(text.charAt(at))) continue;
    pieces.push(text.slice(start, at));
    start = at + 1;
  }
  return [...pieces, text.slice(start)];
}

function join(args: Arguments, { budget }: Machine): Value[] {
  const [separator, pieces] = [args.string(0), stringsFrom(args, 1)];
  for (const piece of pieces) budget.allocate(BYTES.entry + piece.length + separator.length);
  return [pieces.join(separator)];
}

function trim(args: Arguments, { budget }: Machine): Value[] {
  const [text, blanks] = [args.string(0), args.string(1, " \t\r\n")];
  let [start, end] = [0, text.length];
  while (start < end && blanks.includes(text.charAt(start))) start++;
  while (end > start && blanks.includes(text.charAt(end - 1))) end--;
  budget.spend((text.length - end + start + 1) * (COST.step + (blanks.length >> 4)));
  return [text.slice(start, end)];
}

function wipe(args: Arguments, machine: Machine): Value[] {
  const table = args.table(0);
  for (const [key] of entriesOf(machine, table).reverse()) write(machine, table, key, undefined);
  return [table];
}

/** Copies each mixin's members. What an unknown one holds is unknown. */
export function mixIn(machine: Machine, object: Table, mixins: readonly Value[]): Table {
  for (const mixin of mixins) {
    if (mixin instanceof Unknown) {
      machine.relyOn(mixin);
      handOver(machine, mixin);
    } else if (mixin instanceof Table)
      for (const [key, value] of entriesOf(machine, mixin)) rawAssign(machine, object, key, value);
    else machine.fail("a mixin is not a table", mixin);
    object.isOpen ||= !(mixin instanceof Table && mixin.isWhole);
  }
  return object;
}

function copyTable(machine: Machine, source: Table, isShallow: boolean, depth: number): Table {
  if (depth > MOST_NESTING) throw new OutOfBudget("stack");
  const copy = machine.newTable();
  copy.isOpen = !source.isWhole;
  for (const [key, value] of entriesOf(machine, source))
    write(
      machine,
      copy,
      key,
      value instanceof Table && !isShallow ? copyTable(machine, value, false, depth + 1) : value,
    );
  return copy;
}

function hookFunction(args: Arguments, machine: Machine): Value[] {
  const [owner, name, hook] = typeOf(args.known(0)) === "string" ? [machine.globals, ...args.values] : args.values;
  const original = index(machine, owner, name);
  if (isNil(original)) args.fail(`hooksecurefunc(): ${toText(machine, name)} is not a function`, original);
  if (original instanceof Unknown) {
    handOver(machine, hook);
    return [];
  }
  machine.budget.allocate(BYTES.closure);
  const hooked: BuiltinBody = ({ values }) => {
    const results = machine.call(original, values);
    machine.call(hook, values);
    return results;
  };
  assign(machine, owner, name, new Builtin("hook", hooked, undefined, [original, hook]));
  return [];
}

/** Calls a function, and hands its error to the game's error handler. */
export function callShowingErrors(session: Session, callee: Value, args: readonly Value[]): readonly Value[] {
  const outcome = attempt(session.machine, callee, args);
  if (!(outcome instanceof Fault)) return outcome;
  session.showError(outcome);
  return [];
}

function errorHandler(session: Session): Builtin {
  return new Builtin("errorhandler", (args, { caught, budget }) => {
    const message = args.at(0);
    budget.scan(typeof message === "string" ? message.length : 0);
    // Addons often put their name in front.
    const isQuoted = typeof message === "string" && typeof caught?.value === "string" && message.includes(caught.value);
    if (caught && (isQuoted || message === caught.value)) session.showError(caught);
    return [message];
  });
}

function bitLibrary(): Table {
  const library = new Table();
  const folding = (combine: (a: number, b: number) => number): BuiltinBody => {
    return (args) => [
      Array.from({ length: Math.max(args.count, 1) }, (_, at) => args.integer(at)).reduce(combine) >>> 0,
    ];
  };
  define(
    library,
    {
      band: folding((a, b) => a & b),
      bor: folding((a, b) => a | b),
      bxor: folding((a, b) => a ^ b),
      lshift: folding((a, b) => a << b),
      rshift: folding((a, b) => a >>> b),
    },
    [SOME.number],
  );
  return library;
}

function extendLibraries({ globals }: Machine, added: Table): void {
  const library = (name: string): Table => globals.get(name) as Table;
  define(library("string"), { split }, UNKNOWN_RESULTS);
  define(library("string"), { join, trim }, [SOME.string]);
  define(library("table"), { wipe, setn: () => [] });
  for (const [name, prefix, members] of SHORT_NAMES) {
    for (const member of members.split(" ")) added.set(`${prefix}${member}`, library(name).get(member));
    library(name).beyond = () => UNKNOWN;
  }
  added.set("bit", bitLibrary());
}

/** Adds to Lua's own libraries what the game does, and returns the general functions that it has beside them. */
export function extendLua(session: Session): Table {
  const { machine, installation } = session;
  const added = new Table();
  const handler = errorHandler(session);
  const secureCall: BuiltinBody = (args) => {
    const callee = typeof args.at(0) === "string" ? index(machine, machine.globals, args.at(0)) : args.at(0);
    return callShowingErrors(session, callee, valuesFrom(args.values, 1));
  };
  extendLibraries(machine, added);
  define(added, {
    geterrorhandler: () => [handler],
    hooksecurefunc: hookFunction,
    securecall: secureCall,
    getglobal: (args) => [index(machine, machine.globals, args.at(0))],
    setglobal: (args) => {
      assign(machine, machine.globals, args.at(0), args.at(1));
      return [];
    },
  });
  if (!installation.flavour.family) return added;
  define(machine.globals, {
    xpcall: (args) => protectedCall(machine, args.at(0), valuesFrom(args.values, 2), args.given(1) ?? false),
  });
  define(added, {
    securecallfunction: secureCall,
    CallErrorHandler: handler.body,
    Mixin: (args) => [mixIn(machine, args.table(0), args.values.slice(1))],
    CopyTable: (args) => [copyTable(machine, args.table(0), args.known(1) === true, 0)],
    CreateFromMixins: (args) => [mixIn(machine, machine.newTable(), args.values)],
  });
  return added;
}
