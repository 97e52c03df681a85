import { awaitsPhrases } from "../addon/keywords.js";
import { COST } from "../interpreter/budget.js";
import { referencesIn } from "../interpreter/either.js";
import type { Fault } from "../interpreter/faults.js";
import { expressionAt } from "../interpreter/operand-names.js";
import { isCall, type Moment, type Site } from "../interpreter/sites.js";
import { type Gap, ITEM, Table } from "../interpreter/table.js";
import { trailOf } from "../interpreter/trail.js";
import { isNil, type Missing, typeOf, type Value } from "../interpreter/values.js";
import { asPattern, LONGEST_NAME, MadeByGame } from "./made-by-game.js";
import { isLibraryName, isNamedAfterAddon, keepsToItself } from "./ownership.js";
import { Reach } from "./reach.js";
import { libraryLists } from "./registries.js";
import type { Session } from "./session.js";
import { addScripts } from "./unrun-scripts.js";

// The run leaves out most of the game. This is the one place that asks whether the rest could have made a difference.

/**
 * - "prevented": the game, or a function that it was given, may well have set the value.
 * - "unrun": some other code of the addons sets such a value, and may have run.
 * - "unseen": code that cannot be seen has had the table.
 */
export type Doubt = "prevented" | "unrun" | "unseen" | undefined;

const RECENT_INSTRUCTIONS = 500;

/** Judges the nils that were used at one moment. */
class Judge {
  private readonly reaches = new Map<boolean, Reach>();
  private readonly made: MadeByGame;

  constructor(
    private readonly session: Session,
    private readonly moment: Moment,
  ) {
    const { machine, stages, widgets } = session;
    this.made = new MadeByGame(session, moment.time);
    machine.budget.instructions -=
      COST.builtin * (stages.length + widgets.size + machine.handedOver.size + machine.stringsGiven.size);
  }

  /** `isFunction` says that a function was wanted, which no template makes. */
  mayBeSet(missing: Missing, isLoose: boolean, isFunction: boolean = false): boolean {
    const { machine, widgets } = this.session;
    const { site } = missing.moment;
    const upvalue = missing.gaps.length === 0 && site ? expressionAt(site) : undefined;
    if (upvalue !== undefined) return this.reach(isLoose).mayAssignUpvalue(upvalue);
    return missing.gaps.some((gap) => {
      if (gap.name === ITEM) return this.reach(isLoose).mayFill(gap);
      // A library registers itself as its file loads.
      if (libraryLists(this.session).includes(gap.table)) return false;
      // An unknown value may have been this table: the game hands out any frame, and may hand back others.
      if (machine.storedInUnknown.has(gap.name) && (isLoose || widgets.has(gap.table))) return true;
      if (gap.isDoubted || this.made.mayInclude(gap, isFunction)) return true;
      return this.reach(isLoose).mayAssign(gap.name, site) || this.reach(isLoose).mayFill(gap);
    });
  }

  /** For a wrong value that is known only by the variable which Lua's message names. */
  mayBeReplaced({ message }: Fault, isLoose: boolean): boolean {
    const [, kind, name] = /(local|upvalue|global|field) '([^']+)' \(a /.exec(message) ?? [];
    if (name === undefined) return false;
    const reach = this.reach(isLoose);
    return kind === "local" || kind === "upvalue"
      ? reach.mayAssignUpvalue(name)
      : reach.mayAssign(name, this.moment.site);
  }

  /** What the functions that may have run by then, unseen, can do. */
  reach(isLoose: boolean): Reach {
    const known = this.reaches.get(isLoose);
    if (known) return known;
    const { session, moment } = this;
    const { machine, widgets, installation } = session;
    const loaded = new Set(this.pathsLoaded());
    const reach = new Reach(machine, {
      followsAnyKey: isLoose,
      wasLoaded: ({ chunk }) => loaded.has(chunk.name) || !installation.outlines.has(chunk.name),
    });
    this.reaches.set(isLoose, reach);
    for (const value of this.handedOver()) reach.add(value);
    for (const widget of widgets.values()) addScripts(session, reach, widget, moment.time, isLoose);
    for (const text of this.made.code) for (const word of text.match(/\w+/g) ?? []) reach.addName(word);
    if (isLoose) for (const closure of session.unfinished) reach.add(closure);
    if (isLoose && moment.time >= session.playedSince) reach.add(machine.globals.get("SlashCmdList"));
    return reach;
  }

  isHeldByUnseenCode({ table, name }: Gap): boolean {
    const { machine, unseen, stages, savedVariables } = this.session;
    const { globals } = machine;
    const others = unseen.slice(0, stages[this.moment.stage]?.unseenBefore).filter((each) => !keepsToItself(each));
    if (table === globals) return others.length > 0 && !savedVariables.has(name);
    const lacksOwnCode = others.some(({ reason }) => reason !== "dependency");
    // After `Name = Name or {}`, the real table may be one that the game or a dependency has made.
    const mayBeAnothers = (key: string): boolean =>
      globals.gaps?.has(key) === true &&
      !savedVariables.has(key) &&
      (others.length > 0 || !(isNamedAfterAddon(this.session, key) || isLibraryName(key)));
    const shared = globals
      .entries()
      .filter(
        ([key]) => typeof key === "string" && (lacksOwnCode || mayBeAnothers(key) || this.made.isGivenAsName(key)),
      );
    const within = this.handedOver().flatMap((value) => (value instanceof Table ? value.entries() : []));
    const held = new Set([...shared, ...within].flatMap(([, value]) => referencesIn(value)));
    for (const each of held) {
      if (!(each instanceof Table) || each === globals) continue;
      machine.budget.instructions -= each.capacity;
      for (const [, value] of each.entries()) for (const inner of referencesIn(value)) held.add(inner);
    }
    return held.has(table);
  }

  /** The run makes only a part of what XML can, and a checkout may lack the phrases that a build fetches. */
  mayComeFromFiles({ table, name }: Gap): boolean {
    const { installation, machine, widgets } = this.session;
    const holdsPhrases =
      table === machine.globals || table.entries().every(([, value]) => typeOf(value) !== "function");
    const isMadeByXml = table === machine.globals || widgets.has(table);
    const namedInXml = (): RegExp => new RegExp(`(name|key|array)\\s*=\\s*["']${asPattern(name)}["']`, "i");
    return this.pathsLoaded().some((path) => {
      const file = installation.tree.get(path);
      if (!file) return false;
      if (installation.outlines.has(path)) return holdsPhrases && awaitsPhrases(file);
      return isMadeByXml && name.length < LONGEST_NAME && namedInXml().test(file.text());
    });
  }

  /** The keyword for phrases stands for code, which may also set a local. */
  lacksCodeIn(sites: readonly Site[]): boolean {
    return sites.some(({ closure }) => {
      const file = this.session.installation.tree.get(closure.chunk.name);
      return file !== undefined && awaitsPhrases(file);
    });
  }

  private pathsLoaded(): string[] {
    const { stages } = this.session;
    const earlier = stages.filter(({ time }, index) => time < this.moment.time || index <= this.moment.stage);
    return [...new Set(earlier.flatMap(({ path }) => path ?? []))];
  }

  private handedOver(): Value[] {
    return [...this.session.machine.handedOver].flatMap(([value, time]) => (time <= this.moment.time ? value : []));
  }
}

const judges = new WeakMap<Moment, Judge>();

/** An error is judged when it is raised, and again when it is shown. */
function judgeOf(session: Session, { circumstances: { moment } }: Fault): Judge {
  const judge = judges.get(moment) ?? new Judge(session, moment);
  judges.set(moment, judge);
  return judge;
}

function mayHaveRightValue(judge: Judge, fault: Fault, isLoose: boolean): boolean {
  const isFunction = fault.message.includes("attempt to call");
  const isByName = (fault.culprit?.gaps.length ?? 0) === 0;
  if (isByName && judge.mayBeReplaced(fault, isLoose)) return true;
  return trailOf(fault.culprit).some((missing) => judge.mayBeSet(missing, isLoose, isFunction));
}

/** If so, the run goes on, and takes the value as unknown from then on. */
export function isPrevented(session: Session, fault: Fault): boolean {
  if (fault.circumstances.isGuess) return false;
  if (!mayHaveRightValue(judgeOf(session, fault), fault, false)) return false;
  for (const gap of fault.culprit?.gaps.slice(0, 1) ?? []) gap.isDoubted = true;
  return true;
}

export function doubtAboutError(session: Session, fault: Fault): Doubt {
  const { moment, tested, wrongValue, trace } = fault.circumstances;
  const judge = judgeOf(session, fault);
  judges.delete(moment);
  if (mayHaveRightValue(judge, fault, false)) return "prevented";
  const gaps = trailOf(fault.culprit).flatMap((missing) => missing.gaps);
  const decisive = tested.filter(
    (missing) =>
      moment.time - missing.moment.time < RECENT_INSTRUCTIONS &&
      missing.gaps.every(({ table, name }) => table.get(name) === undefined),
  );
  // A search that found nothing may have been through a list that is too short.
  const mayBeFromList =
    gaps.length === 0 &&
    isNil(wrongValue) &&
    fault.culprit &&
    isCall(fault.culprit.moment.site) &&
    fault.culprit.text === undefined;
  if (
    judge.lacksCodeIn([...trace, ...trailOf(fault.culprit).flatMap(({ moment: { site } }) => site ?? [])]) ||
    mayHaveRightValue(judge, fault, true) ||
    decisive.some((missing) => judge.mayBeSet(missing, false)) ||
    (mayBeFromList && judge.reach(false).storesAnyKey) ||
    gaps.some((gap) => judge.mayComeFromFiles(gap))
  )
    return "unrun";
  return gaps.some((gap) => judge.isHeldByUnseenCode(gap)) ? "unseen" : undefined;
}

/** For a look-up that may have given nil, and whose result was used at `use`. */
export function doubtAboutLookUp(session: Session, missing: Missing, use: Moment): Doubt {
  const judge = new Judge(session, use);
  const isFunction = missing.gaps.some(({ filled }) =>
    filled ? typeOf(filled.value) === "function" : isCall(use.site),
  );
  if (judge.mayBeSet(missing, false, isFunction)) return "prevented";
  if (judge.mayBeSet(missing, true, isFunction) || missing.gaps.some((gap) => judge.mayComeFromFiles(gap)))
    return "unrun";
  return missing.gaps.some((gap) => judge.isHeldByUnseenCode(gap)) ? "unseen" : undefined;
}
