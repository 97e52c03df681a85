import type { Routine, Scope, Value } from "./types.js";
import { is } from "./values.js";

/** A test whose code has not ended yet. */
interface Branch extends Scope {
  readonly outer: Branch | undefined;
  /** The register that carries the tested value to `target`, as in `a or b`. */
  readonly register: number;
  /** The end of all that depends on it. */
  until: number;
}

/** The tests that decide whether the instruction in hand is reached. An inner one never outlasts an outer one. */
export class Branches {
  current: Branch;

  constructor(
    private readonly routine: Routine,
    private readonly end: number,
  ) {
    const test = null;
    this.current = {
      routine,
      outer: undefined,
      test,
      outcome: true,
      pc: 0,
      target: end,
      isExit: false,
      register: -1,
      until: end,
    };
  }

  /** Leaving by a jump or a return puts all that is skipped under the same tests. */
  leaveFor(target: number): void {
    for (let at = this.current; at.outer && at.until < target; at = at.outer) at.until = target;
  }

  /** A jump back, to the start of a loop, counts as one to the function's end. */
  open(test: Value, outcome: boolean, from: number, to: number, isExit: boolean, register: number): Scope {
    const target = to > from ? to : this.end;
    this.leaveFor(target);
    const { routine, current: outer } = this;
    this.current = { routine, outer, test, outcome, pc: from, target, isExit, register, until: target };
    return this.current;
  }

  close(pc: number): void {
    while (this.current.outer && this.current.until <= pc) this.current = this.current.outer;
  }

  /** What a register may hold where branches meet, given its value on the last of them. */
  choiceAt(pc: number, register: number, last: Value): Value {
    const options: Value[] = [];
    const tests: Value[] = [];
    for (let at = this.current; at.outer && at.until <= pc; at = at.outer) {
      tests.push(at.test);
      // After `and`, only a false value jumps.
      if (at.target === pc) options.push(at.register === register && !at.outcome ? at.test : false);
    }
    // As in `_G or getfenv(0)`.
    if (options.length > 0 && is(last, "globals") && options.every((option) => option === last)) return last;
    // A comparison's other result was loaded just before.
    if (last === true) options.unshift(false);
    return { kind: "choice", isHandedOn: false, isTested: false, options: [...options.reverse(), last], tests };
  }
}
