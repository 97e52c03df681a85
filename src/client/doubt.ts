import { referencesIn } from "../interpreter/either.js";
import type { Fault } from "../interpreter/faults.js";
import { calleeAt, expressionAt } from "../interpreter/operand-names.js";
import { isCall, type Moment, type Site } from "../interpreter/sites.js";
import { type Gap, ITEM, Table } from "../interpreter/table.js";
import { trailOf } from "../interpreter/trail.js";
import { isNil, type Missing, typeOf, type Value } from "../interpreter/values.js";
import { perFile } from "../tree/tree.js";
import { isLibraryName, isNamedAfterAddon, keepsToItself } from "./ownership.js";
import { Reach } from "./reach.js";
import { libraryLists } from "./registries.js";
import type { Session } from "./session.js";
import type { Widget } from "./widgets.js";

// The run leaves out most of the game. This is the one place that asks whether the rest could have made a difference.

/**
 * - "prevented": the game, or a function that it was given, may well have set the value.
 * - "unrun": some other code of the addons sets such a value, and may have run.
 * - "unseen": code that cannot be seen has had the table.
 */
export type Doubt = "prevented" | "unrun" | "unseen" | undefined;

/** The events that the run sends. */
export const LOGIN_EVENTS = new Set(["ADDON_LOADED", "VARIABLES_LOADED", "PLAYER_LOGIN", "PLAYER_ENTERING_WORLD"]);
/** Any other script may be run by a method, as `SetAttribute` runs `OnAttributeChanged`. */
const NEVER_RUN_BY_METHODS = /\b(on(load|event|update|enter|leave|mouse.*|drag.*|key.*)|(on|pre|post)click)$/;
const LOOKS_LIKE_CODE = /[=(]/;
const RECENT_INSTRUCTIONS = 500;
const MOST_ANCESTORS = 100;

const awaitsPhrases = perFile((file) => file.read().includes("@localization("));

/** Judges the nils that were used at one moment. */
class Judge {
  private readonly reaches = new Map<boolean, Reach>();

  constructor(
    private readonly session: Session,
    private readonly moment: Moment,
  ) {}

  /** `isFunction` says that a function was wanted, which no template makes. */
  mayBeSet(missing: Missing, isLoose: boolean, isFunction: boolean = false): boolean {
    const { site } = missing.moment;
    const upvalue = missing.gaps.length === 0 && site ? expressionAt(site) : undefined;
    if (upvalue !== undefined) return this.reach(isLoose).mayAssignUpvalue(upvalue);
    return missing.gaps.some((gap) => {
      if (gap.name === ITEM) return this.reach(isLoose).mayFill(gap);
      // A library registers itself as its file loads.
      if (libraryLists(this.session).includes(gap.table)) return false;
      if (gap.isDoubted || this.isMadeByGame(gap, isFunction)) return true;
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
    for (const widget of widgets.values()) this.addScripts(reach, widget);
    for (const text of this.codeGiven()) for (const word of text.match(/\w+/g) ?? []) reach.addName(word);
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
      .filter(([key]) => typeof key === "string" && (lacksOwnCode || mayBeAnothers(key) || this.isGivenAsName(key)));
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
    return this.pathsLoaded().some((path) => {
      const file = installation.tree.get(path);
      if (!file) return false;
      if (installation.outlines.has(path)) return holdsPhrases && awaitsPhrases(file);
      return (
        isMadeByXml && new RegExp(`(name|key|array)\\s*=\\s*["']${name.replace(/\W/g, ".")}["']`, "i").test(file.text())
      );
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

  private addScripts(reach: Reach, widget: Widget): void {
    const { session, moment } = this;
    const hasPlayed = moment.time >= session.playedSince;
    const isHeld = (session.machine.handedOver.get(widget.table) ?? Number.POSITIVE_INFINITY) <= moment.time;
    const events = moment.time < session.eventsSince ? [] : [...widget.events.keys()];
    const otherEvents = events.filter((event) => hasPlayed || !LOGIN_EVENTS.has(event));
    const mayRun = (script: string): boolean =>
      script.endsWith("onevent")
        ? otherEvents.length > 0
        : !NEVER_RUN_BY_METHODS.test(script) && this.isTouched(widget);
    const running = [...widget.scripts].filter(([script]) => hasPlayed || isHeld || mayRun(script));
    for (const [, handlers] of running) for (const handler of handlers) reach.add(handler);
    for (const event of otherEvents) reach.addName(event);
    if (running.length > 0) reach.addVisible(widget.table);
    // The game's template may call any method that the addon has mixed in.
    if (widget.hasGamesScripts) reach.add(widget.table);
  }

  private isTouched(widget: Widget): boolean {
    const { widgets, machine } = this.session;
    let at: Widget | undefined = widget;
    for (let depth = 0; at && depth < MOST_ANCESTORS; depth++) {
      if (at.isTouched || machine.handedOver.has(at.table)) return true;
      at = at.parent instanceof Table ? widgets.get(at.parent) : undefined;
    }
    return false;
  }

  private callsGiven(text: string): readonly { readonly args: readonly Value[]; readonly moment: Moment }[] {
    return this.session.machine.stringsGiven.get(text)?.filter(({ moment }) => moment.time <= this.moment.time) ?? [];
  }

  private codeGiven(): string[] {
    const texts = [...this.session.machine.stringsGiven.keys()];
    return texts.filter((text) => LOOKS_LIKE_CODE.test(text) && this.callsGiven(text).length > 0);
  }

  /** An addon gives its own name to many functions, so that counts only for one that creates something. */
  private isGivenAsName(name: string): boolean {
    const isAddon = this.session.installation.addons.has(name.toLowerCase());
    return this.callsGiven(name).some(
      ({ moment: { site } }) => !isAddon || /^Create/.test((site && calleeAt(site)?.name) ?? ""),
    );
  }

  private isMadeByGame({ table, name }: Gap, isFunction: boolean): boolean {
    const { machine, widgets, parentNames } = this.session;
    const assignment = new RegExp(
      `function[\\s\\w.:]*\\b${name.replace(/\W/g, ".")}\\b|\\b${name.replace(/\W/g, ".")}\\b["'\\]\\s]*=`,
    );
    if (this.codeGiven().some((code) => code.includes(name) && assignment.test(code))) return true;
    if (table !== machine.globals) return widgets.has(table) && this.callsGiven(name).length > 0;
    if (this.isGivenAsName(name)) return true;
    if (isFunction || this.session.savedVariables.has(name)) return false;
    const isTemplate = (value: Value): boolean => typeof value === "string" && /template/i.test(value);
    return Array.from(name, (_, at) => at).some((at) => {
      const [start, rest] = [name.slice(0, at), name.slice(at)];
      return (
        (parentNames.get(start) ?? Number.POSITIVE_INFINITY) <= this.moment.time ||
        this.callsGiven(start).some(({ args }) => args.some(isTemplate)) ||
        this.callsGiven(`$parent${rest}`).length > 0
      );
    });
  }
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
  if (!mayHaveRightValue(new Judge(session, fault.circumstances.moment), fault, false)) return false;
  for (const gap of fault.culprit?.gaps.slice(0, 1) ?? []) gap.isDoubted = true;
  return true;
}

export function doubtAboutError(session: Session, fault: Fault): Doubt {
  const { moment, tested, wrongValue, trace } = fault.circumstances;
  const judge = new Judge(session, moment);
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
