import type { Assignment, Routine, Site, Value, Variable } from "../lua/outline/types.js";
import { branchesAround, is, keyOf, outcomeAt } from "../lua/outline/values.js";
import { append, lazily, remembering } from "./maps.js";
import type { VisibleCode } from "./visible-code.js";

const CATCH_ERRORS = ["pcall", "xpcall"];
const TAKES_METHOD_NAMES = /^(Register|Schedule)/;
/** More functions than this under one key are the methods of different objects, such as OnEnable. */
const MOST_VERSIONS = 3;

/** What lies behind a debug switch often needs code that a release leaves out. */
function isSwitchedOff(test: Value): boolean {
  if (is(test, "variable"))
    return [test, ...test.assignments].every(({ value }) => value === false || value === undefined);
  return test === false || /^_*(is_?)?(debug|dev(eloper)?_?mode)/i.test(keyOf(test) ?? "");
}

/** How a function may come to run. */
export interface Ways {
  /** The keys under which it is stored. */
  readonly keys: readonly string[];
  /** Where it may be called or handed on. Calls through `pcall` are left out. */
  readonly callers: readonly Site[];
  readonly isCalledSafely: boolean;
  /** The assignments that may put another function in its place. */
  readonly rivals: readonly Site[];
}

/** Says who calls a function. A member is taken by its key alone, so there may be fewer callers than it gives. */
export class Callers {
  private readonly dead = new Map<Routine, boolean>();

  constructor(private readonly code: VisibleCode) {}

  /** Each call of `pcall`, and the look-up of the function that it is given. */
  private readonly safeCalls = lazily(() => {
    const calls = CATCH_ERRORS.flatMap((name) => this.code.callsNamed(name));
    return new Set<Site | Value>([...calls, ...calls.map(({ args }) => args[0])]);
  });

  private readonly registrations = lazily(() => {
    const sites = new Map<string, Site[]>();
    const names = this.code.indexes
      .flatMap((index) => [...index.calls().keys()])
      .filter((name) => TAKES_METHOD_NAMES.test(name));
    for (const call of [...new Set(names)].flatMap((name) => this.code.callsNamed(name)))
      for (const argument of call.args) if (typeof argument === "string") append(sites, argument, call);
    return sites;
  });

  private readonly holdersIn = remembering((outline: Routine["outline"]) => {
    const holders = new Map<Value, Variable>();
    for (const variable of outline.locals) {
      if (variable.assignments.length === 0) continue;
      for (const { value } of [variable, ...variable.assignments])
        if (is(value, "function")) holders.set(value, variable);
    }
    return holders;
  });

  readonly waysInto = remembering((routine: Routine): Ways => {
    const { code } = this;
    const holder = this.holdersIn(routine.outline).get(routine);
    const keys = routine.stores.flatMap(({ key }) => (typeof key === "string" ? key : []));
    const handedOn = keys.flatMap((key) => code.readsNamed(key)).filter(({ isHandedOn }) => isHandedOn);
    const asked = holder
      ? routine.outline.calls.filter(({ value, args }) => value === holder || args.includes(holder))
      : [];
    const byKey = keys.flatMap((key) => [...code.callsNamed(key), ...(this.registrations().get(key) ?? [])]);
    const all = [...routine.mentions, ...asked, ...handedOn, ...byKey];
    const callers = all.filter((site) => !this.safeCalls().has(site));
    const versions = (assignments: readonly Assignment[]): Assignment[] => {
      const functions = assignments.filter(({ value }) => is(value, "function"));
      return functions.length <= MOST_VERSIONS ? functions.filter(({ value }) => value !== routine) : [];
    };
    const rivals = [...keys.map((key) => code.storesNamed(key)), holder?.assignments ?? []].flatMap(versions);
    return { keys, callers, isCalledSafely: callers.length < all.length, rivals };
  });

  /** Whether a site lies in a local function that nothing uses, or that only such functions use, or behind a switch that is off. */
  isDead(site: Site): boolean {
    const { routine } = site.scope;
    for (const branch of branchesAround(site))
      if (outcomeAt(branch, site.pc) && isSwitchedOff(branch.test)) return true;
    if (!routine.madeAt) return false;
    if (!this.dead.has(routine)) {
      // A function that calls itself is no way in.
      this.dead.set(routine, true);
      const isHeld = routine.stores.length > 0 || this.holdersIn(routine.outline).has(routine);
      const isUnused = !isHeld && routine.mentions.every((mention) => this.isDead(mention));
      this.dead.set(routine, isUnused || this.isDead(routine.madeAt));
    }
    return this.dead.get(routine) === true;
  }
}
