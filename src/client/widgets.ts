import type { Arguments } from "../interpreter/arguments.js";
import { UNKNOWN_RESULTS } from "../interpreter/calls.js";
import { NOT_KNOWN } from "../interpreter/faults.js";
import { write } from "../interpreter/indexing.js";
import { define } from "../interpreter/library/define.js";
import { Table } from "../interpreter/table.js";
import { Builtin, type BuiltinBody, isNil, SOME, UNKNOWN, Unknown, type Value } from "../interpreter/values.js";
import type { Session } from "./session.js";

/** A frame, texture or other object of the game's interface. */
export interface Widget {
  readonly table: Table;
  readonly name: Value;
  parent: Value;
  /** Each script's handler, and then its hooks. */
  readonly scripts: Map<string, readonly Value[]>;
  /** Each event that it is registered for, and whether that is a guess. */
  readonly events: Map<string, boolean>;
  /** Its OnEvent script was set under a guess. */
  handlesOnGuess: boolean;
}

const WIDGET_BYTES = 1000;

/** Other kinds may be written in Lua, and have fields of their own. */
const PLAIN_KINDS = /^(frame|button|checkbutton|statusbar|slider|editbox|scrollframe|texture|fontstring)$/;

/** The game's methods leave their arguments as they are. */
const OTHER_METHOD = new Builtin("method", (_, machine) => {
  machine.doubts++;
  return UNKNOWN_RESULTS;
});

function registerEvent(session: Session, widget: Widget, event: string): void {
  const { machine, installation } = session;
  const presence = installation.names?.event(event) ?? "unknown";
  if (presence === "absent" && !machine.isGuessing) throw session.refuse({ kind: "event", name: event });
  if (presence !== "present") machine.doubts++;
  widget.events.set(event, machine.isGuessing && widget.events.get(event) !== false);
  session.listeners.add(widget);
}

function unregisterEvents({ machine }: Session, { events }: Widget, names: readonly string[]): void {
  for (const event of names.filter((name) => events.has(name))) {
    if (machine.isGuessing) events.set(event, true);
    else events.delete(event);
  }
}

function setScript({ machine }: Session, widget: Widget, script: string, handlers: readonly Value[]): void {
  if (script === "OnEvent") widget.handlesOnGuess = machine.isGuessing;
  if (handlers.length > 0 || !machine.isGuessing) widget.scripts.set(script, handlers);
}

function modelledMethods(session: Session): Record<string, BuiltinBody> {
  const self = (args: Arguments): Widget => {
    const widget = session.widgets.get(args.table(0));
    if (!widget) throw NOT_KNOWN;
    return widget;
  };
  const action =
    (act: (widget: Widget, args: Arguments) => void): BuiltinBody =>
    (args) => {
      act(self(args), args);
      return UNKNOWN_RESULTS;
    };
  const region =
    (kind: string): BuiltinBody =>
    (args) => [createWidget(session, kind, args.at(1), self(args).table, !isNil(args.at(3))).table];
  const register = action((widget, args) => registerEvent(session, widget, args.string(1)));
  return {
    RegisterEvent: register,
    RegisterUnitEvent: register,
    UnregisterEvent: action((widget, args) => unregisterEvents(session, widget, [args.string(1)])),
    UnregisterAllEvents: action((widget) => unregisterEvents(session, widget, [...widget.events.keys()])),
    SetScript: action((widget, args) =>
      setScript(session, widget, args.string(1), isNil(args.at(2)) ? [] : [args.at(2)]),
    ),
    HookScript: action((widget, args) => {
      const script = args.string(1);
      setScript(session, widget, script, [...(widget.scripts.get(script) ?? []), args.at(2)]);
    }),
    SetParent: action((widget, args) => {
      widget.parent = session.machine.isGuessing ? UNKNOWN : args.at(1);
    }),
    GetName: (args) => [self(args).name],
    GetParent: (args) => [self(args).parent ?? UNKNOWN],
    CreateTexture: region("Texture"),
    CreateFontString: region("FontString"),
  };
}

/** A method's name starts with a capital, so any other field is nil until an addon sets it. */
function metatableFor(session: Session, kind: string): Table {
  const { widgetKinds, installation, prefixes } = session;
  const known = widgetKinds.get(kind.toLowerCase());
  if (known) return known;
  const [metatable, methods] = [new Table(), new Table()];
  define(methods, modelledMethods(session), UNKNOWN_RESULTS);
  methods.beyond = (name) => {
    if (!/^[A-Z]/.test(name)) return undefined;
    return { present: OTHER_METHOD, absent: undefined, unknown: UNKNOWN }[
      installation.names?.method(kind, name) ?? "unknown"
    ];
  };
  metatable.set("__index", methods);
  widgetKinds.set(kind.toLowerCase(), metatable);
  prefixes.set(methods, `${kind}:`);
  return metatable;
}

/** `$parent` stands for the name of the nearest ancestor that has one. */
function fullName(session: Session, name: Value, parent: Value): Value {
  if (typeof name !== "string" || !/\$parent/i.test(name)) return isNil(name) || name === "" ? undefined : name;
  const seen = new Set<Widget>();
  let ancestor = parent instanceof Table ? session.widgets.get(parent) : undefined;
  while (ancestor && ancestor.name === undefined && !seen.has(ancestor)) {
    seen.add(ancestor);
    ancestor = ancestor.parent instanceof Table ? session.widgets.get(ancestor.parent) : undefined;
  }
  const prefix = ancestor?.name;
  return typeof prefix === "string" ? name.replace(/\$parent/i, () => prefix) : SOME.string;
}

/** `hasUnknownParts` is for one that inherits a template of the game's. */
export function createWidget(
  session: Session,
  kind: string,
  givenName: Value,
  parent: Value,
  hasUnknownParts: boolean,
): Widget {
  const { machine } = session;
  const table = machine.newTable();
  machine.budget.allocate(WIDGET_BYTES);
  table.metatable = metatableFor(session, kind);
  table.isOpen = hasUnknownParts || !PLAIN_KINDS.test(kind.toLowerCase());
  table.set(0, SOME.userdata);
  const name = fullName(session, givenName, parent);
  const widget = { table, name, parent, scripts: new Map(), events: new Map(), handlesOnGuess: false };
  session.widgets.set(table, widget);
  if (typeof name === "string") write(machine, machine.globals, name, table);
  else if (givenName instanceof Unknown) machine.globals.isOpen = true;
  return widget;
}
