import type { Arguments } from "../arguments.js";
import { BYTES, COST } from "../budget.js";
import { UNKNOWN_RESULTS } from "../calls.js";
import { NOT_KNOWN } from "../faults.js";
import { index } from "../indexing.js";
import type { Machine } from "../machine.js";
import { textOf } from "../numbers.js";
import { Table } from "../table.js";
import { Builtin, type BuiltinBody, SOME, truthOf, typeOf, Unknown, type Value, valueAt } from "../values.js";
import { MOST_RESULTS, refused } from "./base.js";
import { define } from "./define.js";
import { format } from "./format.js";
import { type Capture, type Match, Matcher } from "./patterns.js";

const SPECIALS = /^[^\0]*[\^$*+?.([%-]/;

/** A position counted from 1, or from the end if it is negative. */
const fromStart = (position: number, { length }: string): number =>
  position < 0 ? Math.max(length + position + 1, 0) : position;

function between(text: string, first: number, last: number): string {
  return text.slice(Math.max(fromStart(first, text), 1) - 1, fromStart(last, text));
}

/** With no capture in the pattern, the whole match is the first. */
function captureAt({ start, end, captures }: Match, place: number, args: Arguments): Capture {
  if (place === 0 && captures.length === 0) return args.string(0).slice(start, end);
  return captures[place] ?? args.fail(place < captures.length ? "unfinished capture" : "invalid capture index");
}

function capturesOf(match: Match, args: Arguments, fewest: number = 1): Capture[] {
  return Array.from({ length: Math.max(match.captures.length, fewest) }, (_, place) => captureAt(match, place, args));
}

function search(args: Arguments, { budget }: Machine, mayBePlain: boolean): Match | undefined {
  const [subject, pattern] = [args.string(0), args.string(1)];
  const from = Math.min(Math.max(fromStart(args.integer(2, 1), subject) - 1, 0), subject.length);
  budget.scan(pattern.length * COST.call);
  if (!mayBePlain || (!truthOf(args.known(3)) && SPECIALS.test(pattern)))
    return new Matcher(subject, pattern, args, budget).search(from);
  const start = subject.indexOf(pattern, from);
  budget.scan(((start < 0 ? subject.length : start) - from) * COST.call);
  return start < 0 ? undefined : { start, end: start + pattern.length, captures: [] };
}

function eachMatch(args: Arguments, { budget }: Machine): Value[] {
  const subject = args.string(0);
  const matcher = new Matcher(subject, args.string(1), args, budget);
  budget.allocate(BYTES.closure);
  let from = 0;
  const next: BuiltinBody = () => {
    const match = matcher.search(from, false);
    if (!match) return [];
    from = Math.max(match.end, match.start + 1);
    return capturesOf(match, args);
  };
  return [new Builtin("gmatch", next, UNKNOWN_RESULTS)];
}

function replacementFor(match: Match, args: Arguments, machine: Machine): string {
  const [subject, replacer] = [args.string(0), args.at(2)];
  const whole = subject.slice(match.start, match.end);
  const template = textOf(replacer);
  if (template !== undefined) {
    machine.budget.spend(template.length * COST.step);
    return template.replace(/%(.?)/gs, (_, escaped: string) => {
      if (!/\d/.test(escaped)) return escaped || "\0";
      const piece = escaped === "0" ? whole : `${captureAt(match, Number(escaped) - 1, args)}`;
      machine.budget.allocate(piece.length);
      return piece;
    });
  }
  const value =
    replacer instanceof Table
      ? index(machine, replacer, captureAt(match, 0, args))
      : valueAt(machine.call(replacer, capturesOf(match, args)), 0);
  if (value instanceof Unknown) throw NOT_KNOWN;
  if (!truthOf(value)) return whole;
  return textOf(value) ?? args.fail(`invalid replacement value (a ${typeOf(value)})`);
}

function replace(args: Arguments, machine: Machine): Value[] {
  const [subject, pattern] = [args.string(0), args.string(1)];
  const most = Math.min(args.integer(3, subject.length + 1), pattern.startsWith("^") ? 1 : Number.POSITIVE_INFINITY);
  if (!/string|number|function|table/.test(typeOf(args.known(2)) ?? ""))
    args.refuse(2, "string/function/table expected");
  const matcher = new Matcher(subject, pattern, args, machine.budget);
  machine.budget.allocate(subject.length);
  let [result, copied, from, count] = ["", 0, 0, 0];
  for (; count < most; count++) {
    const match = matcher.search(from);
    if (!match) break;
    const replacement = replacementFor(match, args, machine);
    machine.budget.allocate(BYTES.closure + replacement.length);
    result += subject.slice(copied, match.start) + replacement;
    [copied, from] = [match.end, Math.max(match.end, match.start + 1)];
  }
  return [result + subject.slice(copied), count];
}

function bytesOf(args: Arguments, { budget }: Machine): Value[] {
  const text = args.string(0);
  const first = fromStart(args.integer(1, 1), text);
  const part = between(text, first, args.integer(2, first));
  if (part.length >= MOST_RESULTS) args.fail("stack overflow (string slice too long)");
  budget.spend(part.length * COST.step);
  return Array.from(part, (character) => character.charCodeAt(0));
}

function fromBytes(args: Arguments): string {
  return Array.from({ length: args.count }, (_, at) => {
    const byte = args.integer(at);
    return byte >= 0 && byte <= 0xff ? String.fromCharCode(byte) : args.refuse(at, "invalid value");
  }).join("");
}

/** A function that makes a string as long as its argument. */
function converting(convert: (text: string) => string): BuiltinBody {
  return (args, { budget }) => {
    budget.allocate(args.string(0).length);
    budget.spend(args.string(0).length * COST.step);
    return [convert(args.string(0))];
  };
}

export function stringLibrary(): Table {
  const library = new Table();
  define(
    library,
    {
      sub: (args, { budget }) => {
        const part = between(args.string(0), args.integer(1), args.integer(2, -1));
        budget.scan(part.length);
        return [part];
      },
      lower: converting((text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())),
      upper: converting((text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())),
      reverse: converting((text) => Buffer.from(text, "latin1").reverse().toString("latin1")),
      char: (args) => [fromBytes(args)],
      format: (args, machine) => [format(args, machine)],
      rep: (args, { budget }) => {
        const [text, count] = [args.string(0), Math.max(args.integer(1), 0)];
        budget.allocate(text.length * count);
        return [text === "" ? "" : text.repeat(count)];
      },
    },
    [SOME.string],
  );
  define(library, { len: (args) => [args.string(0).length] }, [SOME.number]);
  define(library, { gsub: replace }, [SOME.string, SOME.number]);
  define(
    library,
    {
      byte: bytesOf,
      gmatch: eachMatch,
      gfind: eachMatch,
      find: (args, machine) => {
        const match = search(args, machine, true);
        return match ? [match.start + 1, match.end, ...capturesOf(match, args, 0)] : [refused(machine, args.string(0))];
      },
      match: (args, machine) => {
        const match = search(args, machine, false);
        return match ? capturesOf(match, args) : [refused(machine, args.string(0))];
      },
    },
    UNKNOWN_RESULTS,
  );
  return library;
}
