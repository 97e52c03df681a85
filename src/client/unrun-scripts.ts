import { Table } from "../interpreter/table.js";
import { typeOf } from "../interpreter/values.js";
import type { Reach } from "./reach.js";
import type { Session } from "./session.js";
import type { Widget } from "./widgets.js";

/** The events that the run sends itself, and one that comes last. */
const NOT_BEFORE_LOGIN = new Set([
  "PLAYER_LOGOUT",
  "ADDON_LOADED",
  "VARIABLES_LOADED",
  "PLAYER_LOGIN",
  "PLAYER_ENTERING_WORLD",
]);
/** Any other script may be run by a method, as `SetAttribute` runs `OnAttributeChanged`. */
const NEVER_RUN_BY_METHODS = /\b(on(load|event|update|enter|leave|mouse.*|drag.*|key.*)|(on|pre|post)click)$/;
const MOST_ANCESTORS = 100;

/** Showing or sizing a frame also runs scripts of those within it. */
function isTouched({ widgets, machine }: Session, widget: Widget): boolean {
  let at: Widget | undefined = widget;
  for (let depth = 0; at && depth < MOST_ANCESTORS; depth++) {
    if (at.isTouched || machine.handedOver.has(at.table)) return true;
    at = at.parent instanceof Table ? widgets.get(at.parent) : undefined;
  }
  return false;
}

/** Adds the scripts of a widget that the game may have run by some time, though the trial has not. */
export function addScripts(session: Session, reach: Reach, widget: Widget, time: number, isLoose: boolean): void {
  const hasPlayed = time >= session.playedSince;
  const isHeld = (session.machine.handedOver.get(widget.table) ?? Number.POSITIVE_INFINITY) <= time;
  // Few other events come before the login, so they are no more than a doubt until then.
  const events = time < session.eventsSince || !(isLoose || hasPlayed) ? [] : [...widget.events.keys()];
  const otherEvents = events.filter((event) => hasPlayed || !NOT_BEFORE_LOGIN.has(event));
  const mayRun = (script: string): boolean =>
    script.endsWith("onevent")
      ? otherEvents.length > 0
      : !NEVER_RUN_BY_METHODS.test(script) && isTouched(session, widget);
  const running = [...widget.scripts].filter(([script]) => hasPlayed || isHeld || mayRun(script));
  for (const [, handlers] of running) for (const handler of handlers) reach.add(handler);
  for (const event of otherEvents) reach.addName(event);
  if (running.length > 0) reach.addVisible(widget.table);
  // The game hands out any frame, so a method of an unknown value may have been this one's.
  const called = widget.table
    .entries()
    .filter(([key]) => typeof key === "string" && session.machine.readFromUnknown.has(key));
  for (const [, method] of called) if (typeOf(method) === "function") reach.add(method);
  if (called.length > 0) reach.addVisible(widget.table);
  // The game's template may call any method that the addon has mixed in.
  if (widget.hasGamesScripts) reach.add(widget.table);
}
