import { type Condition, globalPath, keyOf, routineOf, tagOf } from "../../lua/skim.js";
import { append, type Here, type Routine, type Scope, type Tag, tagged, type Value } from "./values.js";

/*
 * Code that asks which client it runs on, or whether a name exists, may rely on the answer. Whatever lies behind such a question is "guarded", and is not reported.
 */

const CLIENT = tagged({ is: "client" });

/** The one question whose answer is plain, and that whole modules are put behind. */
const IS_RETAIL = tagged({ is: "client" });

const CLIENT_WORDS =
  `retail mainline standard classic vanilla era sod tbc bc bcc burning wrath wotlk titan cata cataclysm
  mists mop wod legion bfa shadowlands sl dragonflight df tww midnight forever modern legacy wow client flavor flavour
  project expansion toc interface patch ptr beta supported supports compat exist exists`.split(/\s+/);
const HOLDS_CLIENT_WORD = new RegExp(CLIENT_WORDS.join("|"), "i");
/** A bare "version" is more often an addon's or a library's own. */
const CLIENT_VERSION = /(game|toc|build)_?version|build$/i;
/** Calls whose result tells what this client has. */
const PROBES = new Set([
  "GetBuildInfo",
  "IsAddOnLoaded",
  "IsEventValid",
  "GetTemplateInfo",
  "pcall",
  "xpcall",
  "rawget",
]);
/** Every option and widget has these, so one that depends on the client says nothing of the others. */
const OPTION_KEYS = new Set("disabled hidden name desc type order width value values default text icon".split(" "));
const PASSES_ON = new Set(["select", "tonumber", "tostring", "floor", "strsplit", "match"]);
const CATCHES_ERRORS = new Set(["pcall", "xpcall"]);

/** More functions than this under one key are the methods of different objects, such as OnEnable. */
const MOST_VERSIONS = 3;

const namesClient = new Map<string, boolean>();

function hasClientWord(name: string): boolean {
  const words = name
    .replace(/Wo(W|D|tLK)|MoP|BfA|SoD/g, (word) => `_${word.toUpperCase()}_`)
    .match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g);
  return words?.some((word) => CLIENT_WORDS.includes(word.toLowerCase())) === true;
}

/** As isRetail, WOW_PROJECT_ID and tocVersion do. */
function speaksOfClient(name: string): boolean {
  let speaks = namesClient.get(name);
  if (speaks === undefined) {
    speaks = CLIENT_VERSION.test(name) || (HOLDS_CLIENT_WORD.test(name) && hasClientWord(name));
    namesClient.set(name, speaks);
  }
  return speaks;
}

export function dependsOnClient(value: Value): boolean {
  const key = keyOf(value);
  return key === undefined ? tagOf(value)?.is === "client" : speaksOfClient(key);
}

export function dependingOn(value: Value): Value {
  if (!dependsOnClient(value)) return null;
  return tagOf(value) && value !== IS_RETAIL ? value : CLIENT;
}

function asksIfRetail(left: Value, right: Value): boolean {
  if (right === undefined) return /^(is_?)?(retail|mainline)$/i.test(keyOf(left) ?? "");
  return globalPath(left) === "WOW_PROJECT_ID" && globalPath(right) === "WOW_PROJECT_MAINLINE";
}

/** What one file shows of the ways into its code. */
export class GuardFacts {
  /** Globals whose existence the file asks about. */
  readonly tested = new Set<string>();
  /** Keys under which it stores something that depends on the client. */
  readonly clientKeys = new Set<string>();
  /** The keys under which each function is stored. */
  readonly keysOf = new Map<Routine, string[]>();
  /** Where a local function, or one with this key, is called or handed on. */
  readonly calls = new Map<Routine | string, Scope[]>();
  /** Where each key gets a function. */
  readonly stores = new Map<string, Scope[]>();

  /** How often it asks which client it runs on. */
  clientTests = 0;

  /** Returns the condition to remember. Any member is kept, since another file may store a client's test in it. */
  compare(left: Value, right: Value): Value {
    if (dependsOnClient(left) || dependsOnClient(right)) {
      if (keyOf(left) !== undefined || keyOf(right) !== undefined) this.clientTests += 1;
      this.test(left);
      return asksIfRetail(left, right) ? IS_RETAIL : (dependingOn(left) ?? dependingOn(right));
    }
    if (left === undefined) return this.test(right);
    if (right === undefined) return this.test(left);
    return keyOf(left) === undefined ? null : left;
  }

  private test(value: Value): Value {
    const [path, key] = [globalPath(value), keyOf(value)];
    if (path !== undefined) this.tested.add(path);
    if (key === undefined || key === "LibStub") return null;
    if (path === key) return tagged({ is: "client", global: key });
    // The game's names and methods start with a capital; settings and state seldom do.
    return /^[A-Z]/.test(key) ? CLIENT : value;
  }

  store(key: Value, value: Value, here: Here): void {
    const routine = routineOf(value);
    if (typeof key !== "string") return;
    if (tagOf(value)?.is === "client" && !OPTION_KEYS.has(key)) this.clientKeys.add(key);
    if (!routine) return;
    append(this.keysOf, routine, key);
    append(this.stores, key, here.scope());
  }

  private addCall(target: Routine | string | undefined, scope: Scope): void {
    if (target) append(this.calls, target, scope);
  }

  /** Returns what is known of the call's result. */
  call(callee: Value, args: readonly Value[], here: Here): Value {
    const name = keyOf(callee) ?? "";
    this.addCall(routineOf(callee) ?? name, here.scope());
    const scope = CATCHES_ERRORS.has(name)
      ? { ...here.scope(), conditions: [{ value: CLIENT, outcome: undefined }] }
      : here.scope();
    const takesMethodNames = name.startsWith("Register") || name.startsWith("Schedule");
    for (const argument of args) {
      if (typeof argument !== "string") this.addCall(routineOf(argument) ?? keyOf(argument), scope);
      else if (takesMethodNames) this.addCall(argument, scope);
    }
    if (name === "type") return dependingOn(this.test(args[0]));
    if (PASSES_ON.has(name)) return args.some(dependsOnClient) ? CLIENT : null;
    return PROBES.has(name) || speaksOfClient(name) ? CLIENT : null;
  }
}

export interface GuardContext {
  readonly isRetail: boolean;
  /** The key is the name of an event that never fires on this client. */
  isDeadHandler(key: string): boolean;
  /** The addons define it and the game never did, so testing it says nothing of the client. */
  isOwnGlobal(name: string): boolean;
}

/** Tells which code is guarded, given all the files that a client loads. */
export function guardTest(
  files: readonly GuardFacts[],
  { isRetail, isDeadHandler, isOwnGlobal }: GuardContext,
): (scope: Scope) => boolean {
  const clientKeys = new Set(files.flatMap((file) => [...file.clientKeys]));

  function isGuard({ value, outcome }: Condition<Tag>): boolean {
    if (value === IS_RETAIL) return outcome !== isRetail;
    const tag = tagOf(value);
    if (tag?.is !== "client") return clientKeys.has(keyOf(value) ?? "");
    return tag.global === undefined || clientKeys.has(tag.global) || !isOwnGlobal(tag.global);
  }

  /** Another function is put under this key on some clients, and may replace the one in hand. */
  function isChosen(key: string): boolean {
    const stores = files.flatMap((file) => file.stores.get(key) ?? []);
    return stores.length <= MOST_VERSIONS && stores.some(({ conditions }) => conditions.some(isGuard));
  }

  function isOnlyReachedGuarded(routine: Routine, madeAt: Scope, verdicts: Map<Routine, boolean>): boolean {
    if (isGuarded(madeAt, verdicts)) return true;
    const keys = files.flatMap(({ keysOf }) => keysOf.get(routine) ?? []);
    if (keys.some((key) => isDeadHandler(key) || isChosen(key))) return true;
    const callers = [routine, ...keys].flatMap((target) => files.flatMap(({ calls }) => calls.get(target) ?? []));
    return callers.length > 0 && callers.every((caller) => isGuarded(caller, verdicts));
  }

  function isGuarded({ conditions, routine }: Scope, verdicts: Map<Routine, boolean>): boolean {
    if (conditions.some(isGuard)) return true;
    if (!routine.madeAt) return false;
    if (!verdicts.has(routine)) {
      // A function that calls itself is no way in.
      verdicts.set(routine, true);
      verdicts.set(routine, isOnlyReachedGuarded(routine, routine.madeAt, verdicts));
    }
    return verdicts.get(routine) === true;
  }
  // Verdicts inside a circle of calls hold only for the question that led there.
  const settled = new Map<Routine, boolean>();
  return ({ conditions, routine }) => {
    if (conditions.some(isGuard)) return true;
    if (!settled.has(routine)) settled.set(routine, isGuarded({ conditions: [], routine }, new Map()));
    return settled.get(routine) === true;
  };
}
