import { TEXT_LOCALES } from "../addon/conditions.js";
import { KEYWORD, PLAYER, REALM } from "../client/game-functions.js";
import { assignedGlobals } from "../client/ownership.js";
import type { Session } from "../client/session.js";
import { NO_WIDGET } from "../client/widgets.js";
import { referencesIn } from "../interpreter/either.js";
import type { Fault, OpenCall } from "../interpreter/faults.js";
import { calleeAt, expressionAt, ownerAt } from "../interpreter/operand-names.js";
import { isCall, opAt, type Site } from "../interpreter/sites.js";
import { type Gap, ITEM, Table } from "../interpreter/table.js";
import { trailOf } from "../interpreter/trail.js";
import { isNil, type Missing, Unknown, type Value } from "../interpreter/values.js";
import { Op } from "../lua/opcodes.js";
import { nearest } from "../suggest.js";
import { decodeByteString } from "../tree/text.js";
import { type Blame, isLibraryLookUp, writtenName } from "./causes.js";
import type { Cause } from "./observation.js";

// The causes that lie in the failing code itself.

export interface Slip extends Blame {
  /** The instruction to mend, if that is neither the look-up nor the one that failed. */
  readonly site?: Site;
}

/** Below this length, two edits make any name into any other. */
const SHORT_NAME = 5;

/** Lua's message without its place. */
export function messageOf({ message }: Fault): string {
  const firstLine = message.slice(0, 500).split("\n", 1)[0] ?? "";
  return decodeByteString(firstLine)
    .replace(/^.*?:\d+: /, "")
    .slice(0, 200);
}

export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const others = [...candidates].filter(
    (other) => other !== name && other.replace(/\d+/g, "") !== name.replace(/\d+/g, ""),
  );
  const near = name.length > 100 ? undefined : nearest(name, others, name.length < SHORT_NAME ? 1 : 2);
  return near && decodeByteString(near);
}

function namesIn(table: Table): string[] {
  return table.entries().flatMap(([key]) => (typeof key === "string" ? key : []));
}

function callStyle(call: Site, needs: "." | ":"): Slip | undefined {
  const callee = calleeAt(call);
  if (callee?.kind !== (needs === ":" ? "field" : "method") || callee.name === "?") return undefined;
  const owner = callee.written?.slice(0, -callee.name.length - 1);
  return { cause: { kind: "call-style", name: decodeByteString(callee.name), owner, needs }, site: call };
}

/** Whether the error came from the first argument of this call, and how the call should have been written. */
function styleWanted(
  fault: Fault,
  { closure: { prototype }, firstArgument, argumentCount }: OpenCall,
): "." | ":" | undefined {
  const { wrongValue, isRaised } = fault.circumstances;
  const takesSelf = prototype.parameterCount > 0 && prototype.locals()[0]?.name === "self";
  const isWrong = wrongValue === firstArgument;
  const lacksField = fault.culprit?.gaps[0]?.table === firstArgument;
  if (!takesSelf) {
    const hasOneTooMany = argumentCount > prototype.parameterCount && !prototype.isVararg;
    return firstArgument instanceof Table && (isWrong || (lacksField && hasOneTooMany)) ? "." : undefined;
  }
  if (firstArgument instanceof Unknown) return undefined;
  const hasOneTooFew = argumentCount < prototype.parameterCount;
  if (firstArgument instanceof Table) return hasOneTooFew && (lacksField || wrongValue === undefined) ? ":" : undefined;
  return isWrong || isRaised || hasOneTooFew || typeof firstArgument === "string" ? ":" : undefined;
}

function wrongCall(fault: Fault): Slip | undefined {
  const { trace } = fault.circumstances;
  if (trace[0] && fault.message.endsWith(NO_WIDGET)) return callStyle(trace[0], ":");
  for (const [depth, call] of trace.entries()) {
    const [caller, needs] = [trace[depth + 1], styleWanted(fault, call)];
    const slip = caller && needs && callStyle(caller, needs);
    if (slip) return slip;
  }
  return undefined;
}

function misusedTranslation(fault: Fault): Slip | undefined {
  const [innermost, caller] = fault.circumstances.trace;
  const found = (site: Site, misuse: "unguarded" | "read"): Slip => {
    const language = site.closure.prototype.constants.find((text) => /^[a-z]{2}[A-Z]{2}$/.test(`${text}`));
    return { cause: { kind: "translation", name: `${language ?? "this language"}`, misuse }, site };
  };
  const source = trailOf(fault.culprit).at(-1)?.moment.site;
  if (source && calleeAt(source)?.name === "NewLocale") return found(source, "unguarded");
  const isRead = caller && (opAt(caller) === Op.GetTable || opAt(caller) === Op.Self);
  return isRead && innermost?.closure.chunk.name.includes("AceLocale") ? found(caller, "read") : undefined;
}

/** The string that was taken for a number, or did not match a pattern. */
function misreadText({ circumstances: { wrongValue }, culprit }: Fault): string | undefined {
  return typeof wrongValue === "string" ? wrongValue : trailOf(culprit).at(-1)?.text;
}

function misreadVersion({ versions }: Session, fault: Fault): Slip | undefined {
  const text = misreadText(fault);
  const version = text && [...versions].find((each) => each.includes(text));
  return version ? { cause: { kind: "version", name: decodeByteString(version) } } : undefined;
}

/** Whether a table is a saved variable or lies within one. */
function isSaved({ machine, savedVariables }: Session, table: Table): boolean {
  const saved = new Set([...savedVariables.keys()].flatMap((name) => referencesIn(machine.globals.get(name))));
  for (const each of saved) {
    const values: Value[] =
      each instanceof Table && each !== machine.globals ? each.entries().map(([, value]) => value) : [];
    for (const value of values) if (value instanceof Table) saved.add(value);
  }
  return saved.has(table);
}

function isAssignedAnywhere({ installation }: Session, name: string): boolean {
  return [...installation.outlines.values()].some(({ stores }) => stores.some(({ key }) => key === name));
}

function lookUpCause(session: Session, missing: Missing, gap: Gap): Cause {
  const { machine, scenario, savedVariables, stages } = session;
  const { site, stage } = missing.moment;
  const owner = site && ownerAt(site);
  const isOfPlayer = gap.name.includes(PLAYER) || gap.name.includes(REALM);
  const name = isOfPlayer ? `${owner ?? "table"}[character]` : decodeByteString(gap.name);
  const written = isOfPlayer ? name : writtenName(session, missing, gap);
  const isGlobal = missing.gaps.some(({ table }) => table === machine.globals);
  if (gap.name === scenario.language && TEXT_LOCALES.includes(name))
    return { kind: "language", name: owner ?? "the table" };
  if (isGlobal && savedVariables.has(gap.name)) {
    const isEarly =
      stages[stage]?.path !== undefined &&
      stages[stage]?.addon !== undefined &&
      !stages.slice(0, stage).some(({ addon, event }) => event && addon === stages[stage]?.addon);
    return isEarly
      ? { kind: "late-event", name, event: "ADDON_LOADED" }
      : { kind: "setting", name, written, nearest: undefined };
  }
  const near = nearestName(gap.name, [
    ...missing.gaps.flatMap(({ table }) => namesIn(table)),
    ...(isGlobal ? assignedGlobals(session) : []),
  ]);
  if (isSaved(session, gap.table)) return { kind: "setting", name, written, nearest: near };
  if (isGlobal ? assignedGlobals(session).has(gap.name) : isAssignedAnywhere(session, gap.name))
    return { kind: "unset", name, written, nearest: near };
  return isGlobal ? { kind: "global", name, nearest: near } : { kind: "member", name, owner, nearest: near };
}

function wrongValue(fault: Fault): Slip {
  const source = trailOf(fault.culprit).at(-1)?.moment.site;
  const callee = source && isCall(source) ? calleeAt(source) : undefined;
  const variable = /(?:local|upvalue|global|field|method) '([^'?]+)'/.exec(fault.message)?.[1];
  const builtin = /bad argument #\d+ to '(\w+)'/.exec(fault.message)?.[1];
  const name = variable ?? builtin ?? callee?.name ?? (source && expressionAt(source));
  const givenBy = callee?.written ?? callee?.name;
  return { cause: { kind: "value", name: name ? decodeByteString(name) : messageOf(fault), givenBy } };
}

/** Undefined for an error that the code raises on purpose, for a reason that the run cannot name. */
export function slipBehind(session: Session, fault: Fault, isInLibrary: boolean): Slip | undefined {
  const { isRaised, wrongValue: value } = fault.circumstances;
  if (KEYWORD.test(misreadText(fault) ?? "")) return undefined;
  const trail = trailOf(fault.culprit);
  if (trail.some(({ gaps }) => gaps.some((gap) => isLibraryLookUp(session, gap)))) return undefined;
  const special = misusedTranslation(fault) ?? wrongCall(fault) ?? misreadVersion(session, fault);
  if (special) return special;
  // A library that objects to its arguments says why better than the trial could.
  if (isRaised && isInLibrary) return { cause: { kind: "value", name: messageOf(fault), givenBy: undefined } };
  // A nil that was assigned on purpose has no look-up of its own to blame.
  const missing = trail.findLast(({ gaps }) => gaps.length > 0);
  const gap = missing?.gaps[0];
  if (!missing || !gap || gap.name === ITEM || missing !== trail.at(-1))
    return isRaised ? undefined : wrongValue(fault);
  const isAssertion = fault.circumstances.trace[0] && calleeAt(fault.circumstances.trace[0])?.name === "assert";
  if (isRaised && !(isNil(value) && (isAssertion || fault.message.includes(gap.name)))) return undefined;
  return { cause: lookUpCause(session, missing, gap), missing, gap };
}
