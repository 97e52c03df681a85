import type { Arguments } from "../arguments.js";
import { type Budget, COST } from "../budget.js";
import { OutOfBudget } from "../faults.js";

/** A captured text, or a position counted from 1. */
export type Capture = string | number;

export interface Match {
  readonly start: number;
  readonly end: number;
  /** Undefined for one that was never closed, which is an error only if it is used. */
  readonly captures: readonly (Capture | undefined)[];
}

const OPEN = -1;
const POSITION = -2;
const FAILED = -1;
const MOST_CAPTURES = 32;
const MOST_DEPTH = 400;

const CLASSES: Readonly<Record<string, RegExp>> = {
  a: /[A-Za-z]/,
  c: /[^ -~\x80-\xff]/,
  d: /\d/,
  l: /[a-z]/,
  p: /[!-/:-@[-`{-~]/,
  s: /[ \t-\r]/,
  u: /[A-Z]/,
  w: /[A-Za-z\d]/,
  x: /[\dA-Fa-f]/,
  z: /\0/,
};

/** Whether `%letter` matches a character. */
function isInClass(character: string, letter: string): boolean {
  const members = CLASSES[letter.toLowerCase()];
  return members ? members.test(character) === letter >= "a" : character === letter;
}

/** Matches one Lua pattern against one subject, by backtracking, at a cost to the budget. */
export class Matcher {
  private readonly pattern: string;
  private readonly groups: { start: number; length: number }[] = [];

  constructor(
    private readonly subject: string,
    pattern: string,
    private readonly args: Arguments,
    private readonly budget: Budget,
  ) {
    budget.spend(COST.call + (pattern.length >> 2));
    // Lua 5.1 reads a pattern as a C string.
    this.pattern = pattern.split("\0", 1)[0] ?? "";
  }

  /** The first match at or after `from`. */
  search(from: number, honoursAnchor: boolean = true): Match | undefined {
    const isAnchored = honoursAnchor && this.pattern.startsWith("^");
    for (let start = from; start <= (isAnchored ? from : this.subject.length); start++) {
      this.groups.length = 0;
      const end = this.match(start, isAnchored ? 1 : 0, 0);
      if (end !== FAILED) return { start, end, captures: this.captures() };
    }
    return undefined;
  }

  private captures(): (Capture | undefined)[] {
    return this.groups.map(({ start, length }) => {
      if (length === OPEN) return undefined;
      return length === POSITION ? start + 1 : this.subject.slice(start, start + length);
    });
  }

  /** Where a match of the pattern from `place`, in the subject from `from`, ends. */
  private match(from: number, start: number, depth: number): number {
    if (depth > MOST_DEPTH) throw new OutOfBudget("stack");
    const { pattern, subject } = this;
    for (let [at, place] = [from, start]; at !== FAILED; ) {
      this.budget.spend(COST.step);
      const [symbol, following = ""] = [pattern[place], pattern[place + 1]];
      if (symbol === undefined) return at;
      if (symbol === "(") return this.openGroup(at, place, depth + 1);
      if (symbol === ")") return this.closeGroup(at, place, depth + 1);
      if (symbol === "$" && following === "") return at === subject.length ? at : FAILED;
      if (symbol === "%" && following === "b") [at, place] = [this.afterBalanced(at, place + 2), place + 4];
      else if (symbol === "%" && following === "f") [at, place] = this.atFrontier(at, place + 2);
      else if (symbol === "%" && /\d/.test(following)) [at, place] = [this.afterRepeat(at, following), place + 2];
      else {
        const end = this.itemEnd(place);
        if (/[*+?-]/.test(pattern[end] ?? "")) return this.repeat(at, place, end, depth + 1);
        [at, place] = [this.matchesItem(subject[at], place, end) ? at + 1 : FAILED, end];
      }
    }
    return FAILED;
  }

  /** An item with a quantifier, and then the rest of the pattern. */
  private repeat(from: number, place: number, end: number, depth: number): number {
    const quantifier = this.pattern[end];
    const matchesAt = (at: number): boolean => this.matchesItem(this.subject[at], place, end);
    if (quantifier === "-") {
      for (let at = from; ; at++) {
        const result = this.match(at, end + 1, depth);
        if (result !== FAILED || !matchesAt(at)) return result;
      }
    }
    let longest = from;
    while ((quantifier !== "?" || longest === from) && matchesAt(longest)) longest++;
    this.budget.spend((longest - from) * COST.step);
    for (let at = longest; at >= (quantifier === "+" ? from + 1 : from); at--) {
      const result = this.match(at, end + 1, depth);
      if (result !== FAILED) return result;
    }
    return FAILED;
  }

  private openGroup(at: number, place: number, depth: number): number {
    if (this.groups.length >= MOST_CAPTURES) this.args.fail("too many captures");
    const isPosition = this.pattern[place + 1] === ")";
    this.groups.push({ start: at, length: isPosition ? POSITION : OPEN });
    const result = this.match(at, place + (isPosition ? 2 : 1), depth);
    if (result === FAILED) this.groups.pop();
    return result;
  }

  private closeGroup(at: number, place: number, depth: number): number {
    const group = this.groups.findLast(({ length }) => length === OPEN) ?? this.args.fail("invalid pattern capture");
    group.length = at - group.start;
    const result = this.match(at, place + 1, depth);
    if (result === FAILED) group.length = OPEN;
    return result;
  }

  private afterBalanced(from: number, place: number): number {
    const [opener, closer] = [this.pattern[place], this.pattern[place + 1]];
    if (closer === undefined) this.args.fail("unbalanced pattern");
    if (this.subject[from] !== opener) return FAILED;
    for (let [at, open] = [from + 1, 1]; at < this.subject.length; at++) {
      this.budget.spend(1);
      if (this.subject[at] === closer) open--;
      else if (this.subject[at] === opener) open++;
      if (open === 0) return at + 1;
    }
    return FAILED;
  }

  private atFrontier(at: number, place: number): [at: number, place: number] {
    if (this.pattern[place] !== "[") this.args.fail("missing '[' after '%f' in pattern");
    const end = this.itemEnd(place);
    const isInSet = (offset: number): boolean => this.matchesItem(this.subject[offset] ?? "\0", place, end);
    return [!isInSet(at - 1) && isInSet(at) ? at : FAILED, end];
  }

  private afterRepeat(at: number, digit: string): number {
    const group = this.groups[Number(digit) - 1];
    if (!group || group.length === OPEN) return this.args.fail("invalid capture index");
    const text = this.subject.slice(group.start, group.start + group.length);
    this.budget.scan(text.length);
    return group.length !== POSITION && this.subject.startsWith(text, at) ? at + text.length : FAILED;
  }

  /** Where the character, class or set that starts at `place` ends. */
  private itemEnd(place: number): number {
    const { pattern } = this;
    if (pattern[place] === "%")
      return place + 1 < pattern.length ? place + 2 : this.args.fail("malformed pattern (ends with '%')");
    if (pattern[place] !== "[") return place + 1;
    let at = pattern[place + 1] === "^" ? place + 2 : place + 1;
    do {
      if (at >= pattern.length) this.args.fail("malformed pattern (missing ']')");
      at += pattern[at] === "%" ? 2 : 1;
    } while (pattern[at] !== "]");
    this.budget.spend(at - place);
    return at + 1;
  }

  private matchesItem(character: string | undefined, place: number, end: number): boolean {
    const { pattern } = this;
    if (character === undefined) return false;
    if (pattern[place] === ".") return true;
    if (pattern[place] === "%") return isInClass(character, pattern.charAt(place + 1));
    if (pattern[place] !== "[") return pattern[place] === character;
    this.budget.spend(end - place);
    const isNegated = pattern[place + 1] === "^";
    for (let at = place + (isNegated ? 2 : 1); at < end - 1; at++) {
      let isMember = pattern[at] === character;
      if (pattern[at] === "%") isMember = isInClass(character, pattern.charAt(++at));
      else if (pattern[at + 1] === "-" && at + 2 < end - 1) {
        isMember = pattern.charAt(at) <= character && character <= pattern.charAt(at + 2);
        at += 2;
      }
      if (isMember) return !isNegated;
    }
    return isNegated;
  }
}
