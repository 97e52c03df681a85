import type { Arguments } from "../interpreter/arguments.js";
import { BYTES, COST } from "../interpreter/budget.js";
import { callUnknown, UNKNOWN_RESULTS } from "../interpreter/calls.js";
import { NOT_KNOWN } from "../interpreter/faults.js";
import { handOver, handOverStrings } from "../interpreter/handed-over.js";
import { write } from "../interpreter/indexing.js";
import { define } from "../interpreter/library/define.js";
import { Table } from "../interpreter/table.js";
import { Builtin, type BuiltinBody, isNil, SOME, UNKNOWN, Unknown, type Value } from "../interpreter/values.js";
import type { InstalledAddon } from "./installation.js";
import { ABOUT_DATA } from "./questions.js";
import type { Session } from "./session.js";

/** A frame, texture or other object of the game's interface. */
export interface Widget {
  readonly table: Table;
  readonly name: Value;
  /** The one whose code made it. */
  readonly addon: InstalledAddon | undefined;
  parent: Value;
  /** Each script's handler, and then its hooks, by the script's name in lower case. */
  readonly scripts: Map<string, readonly Value[]>;
  /** Each event that it is registered for, and whether that is a guess. */
  readonly events: Map<string, boolean>;
  /** Its OnEvent script was set under a guess. */
  handlesOnGuess: boolean;
  /** A method that the run does not model was called on it. */
  isTouched: boolean;
  /** Its XML, or that of a frame above it, says so. */
  startsHidden: boolean;
  /** It inherits a template of the game's that may have scripts and children. */
  readonly hasGamesScripts: boolean;
}

const WIDGET_BYTES = 2000;
const LONGEST_SCRIPT_NAME = 100;
/** Lua's message has no name for the method, so that this stands for any. */
export const NO_WIDGET = "bad self (a widget's method was called without the widget)";

/** Other kinds may be written in Lua, and have fields of their own. */
const PLAIN_KINDS = /^(frame|button|checkbutton|statusbar|slider|editbox|scrollframe|texture|fontstring)$/;
/** Templates with neither children nor scripts of their own. */
const PLAIN_TEMPLATES = /^backdroptemplate$/i;

/** Undefined if it is not known. */
function widgetIn(session: Session, args: Arguments): Widget | undefined {
  const self = args.at(0);
  if (self instanceof Table) return session.widgets.get(self);
  return self instanceof Unknown ? undefined : args.fail(NO_WIDGET, self);
}

/** The game's methods add nothing to their arguments, but may run a function, or make something under a name. */
function otherMethod(session: Session): BuiltinBody {
  return (args, machine) => {
    const widget = widgetIn(session, args);
    if (widget) widget.isTouched = true;
    machine.doubts++;
    handOverStrings(machine, args.values);
    for (const value of args.values) if (!(value instanceof Table)) handOver(machine, value);
    return UNKNOWN_RESULTS;
  };
}

export function listen({ machine, listeners }: Session, widget: Widget, event: string): void {
  if (!widget.events.has(event)) machine.budget.allocate(BYTES.table);
  widget.events.set(event, machine.isGuessing && widget.events.get(event) !== false);
  listeners.set(event, (listeners.get(event) ?? new Set()).add(widget));
}

function registerEvent(session: Session, widget: Widget, event: string): void {
  const { machine, questions } = session;
  machine.budget.spend(session.listeners.has(event) ? COST.call : COST.fault);
  const presence = questions.ask(ABOUT_DATA.event, event);
  if (presence === "absent" && !machine.isGuessing) throw session.refuse({ kind: "event", name: event });
  if (presence !== "present") machine.doubts++;
  listen(session, widget, event);
}

function unregisterEvents({ machine }: Session, { events }: Widget, names: readonly string[]): void {
  machine.budget.spend(COST.call * names.length);
  for (const event of names.filter((name) => events.has(name))) {
    if (machine.isGuessing) events.set(event, true);
    else events.delete(event);
  }
}

function setScript({ machine }: Session, widget: Widget, script: string, handlers: readonly Value[]): void {
  machine.budget.allocate(BYTES.entry * (handlers.length + 1));
  if (script === "onevent") widget.handlesOnGuess = machine.isGuessing;
  // On the other path, the former handlers stay.
  if (machine.isGuessing)
    for (const former of widget.scripts.get(script) ?? []) if (!handlers.includes(former)) handOver(machine, former);
  if (handlers.length > 0 || !machine.isGuessing) widget.scripts.set(script, handlers);
}

function modelledMethods(session: Session): Record<string, BuiltinBody> {
  const { machine } = session;
  const self = (args: Arguments): Widget => {
    const widget = widgetIn(session, args);
    if (!widget) throw NOT_KNOWN;
    return widget;
  };
  const scriptIn = (args: Arguments): string => args.string(1).slice(0, LONGEST_SCRIPT_NAME).toLowerCase();
  /** The code gets hold of handlers, or runs them. */
  const handingOver =
    (isHanded: (script: string, args: Arguments) => boolean): BuiltinBody =>
    (args) => {
      const { scripts, table } = self(args);
      machine.budget.spend(COST.directive * scripts.size);
      for (const [script, handlers] of scripts) {
        if (!(args.at(1) instanceof Unknown || isHanded(script, args))) continue;
        machine.budget.allocate(BYTES.table * handlers.length);
        for (const handler of handlers) handOver(machine, new Builtin("script", () => [], undefined, [handler, table]));
      }
      return UNKNOWN_RESULTS;
    };
  const byName = handingOver((script, args) => script === scriptIn(args));
  const action =
    (act: (widget: Widget, args: Arguments) => void): BuiltinBody =>
    (args) => {
      act(self(args), args);
      return UNKNOWN_RESULTS;
    };
  const region =
    (kind: string): BuiltinBody =>
    (args) => [createWidget(session, kind, args.at(1), self(args).table, isNil(args.at(3)) ? [] : [args.at(3)]).table];
  const register = action((widget, args) => registerEvent(session, widget, args.string(1)));
  return {
    RegisterEvent: register,
    RegisterUnitEvent: register,
    UnregisterEvent: action((widget, args) => unregisterEvents(session, widget, [args.string(1)])),
    UnregisterAllEvents: action((widget) => unregisterEvents(session, widget, [...widget.events.keys()])),
    SetScript: action((widget, args) =>
      setScript(session, widget, scriptIn(args), isNil(args.at(2)) ? [] : [args.at(2)]),
    ),
    HookScript: action((widget, args) => {
      const script = scriptIn(args);
      setScript(session, widget, script, [...(widget.scripts.get(script) ?? []), args.at(2)]);
    }),
    SetParent: action((widget, args) => {
      widget.parent = machine.isGuessing ? UNKNOWN : args.at(1);
      widget.isTouched = true;
    }),
    GetScript: byName,
    Click: handingOver((script) => script.endsWith("click")),
    GetName: (args) => [self(args).name],
    GetParent: (args) => [self(args).parent ?? UNKNOWN],
    CreateTexture: region("Texture"),
    CreateFontString: region("FontString"),
  };
}

/** A method's name starts with a capital, so any other field is nil until an addon sets it. */
function metatableFor(session: Session, kind: string): Table {
  const { widgetKinds, questions, prefixes, machine } = session;
  const known = widgetKinds.get(kind.toLowerCase());
  if (known) return known;
  machine.budget.allocate(WIDGET_BYTES * COST.call);
  const [metatable, methods] = [new Table(), new Table()];
  define(methods, modelledMethods(session), UNKNOWN_RESULTS);
  const method = new Builtin("method", otherMethod(session), UNKNOWN_RESULTS);
  // On a frame that unseen code has added to, it may be any function.
  const ifCalled = new Builtin("method", (args) => {
    const self = args.at(0);
    const isPlain = self instanceof Table ? !self.isOpen : !(self instanceof Unknown);
    return isPlain ? method.body(args, machine) : callUnknown(machine, UNKNOWN, args.values);
  });
  const values = {
    present: method,
    absent: undefined,
    unknown: new Unknown(undefined, undefined, undefined, ifCalled),
  };
  const answers = new Map<string, Value>();
  methods.beyond = (name) => {
    if (!answers.has(name)) {
      machine.budget.spend(COST.fault);
      answers.set(name, /^[A-Z]/.test(name) ? values[questions.ask(ABOUT_DATA.method, `${kind}:${name}`)] : undefined);
    }
    return answers.get(name);
  };
  metatable.set("__index", methods);
  widgetKinds.set(kind.toLowerCase(), metatable);
  prefixes.set(methods, `${kind}:`);
  return metatable;
}

/** What `$parent` stands for: the name of the nearest ancestor that has one. */
function ancestorName({ widgets, machine }: Session, parent: Value): Value {
  let ancestor = parent instanceof Table ? widgets.get(parent) : undefined;
  // A ring of parents ends with the budget.
  while (ancestor && ancestor.name === undefined) {
    machine.budget.spend(COST.step);
    ancestor = ancestor.parent instanceof Table ? widgets.get(ancestor.parent) : undefined;
  }
  return ancestor?.name;
}

function fullName(session: Session, name: Value, parent: Value): Value {
  if (typeof name !== "string" || !/\$parent/i.test(name)) return isNil(name) || name === "" ? undefined : name;
  const prefix = ancestorName(session, parent);
  if (typeof prefix === "string") return name.replace(/\$parent/i, () => prefix);
  handOverStrings(session.machine, [name.replace(/\$parent/i, "$$parent")]);
  return SOME.string;
}

/** `gamesTemplates` are those that it inherits and that the run cannot see. */
export function createWidget(
  session: Session,
  kind: string,
  givenName: Value,
  parent: Value,
  gamesTemplates: readonly Value[],
): Widget {
  const { machine, parentNames } = session;
  const table = machine.newTable();
  const name = fullName(session, givenName, parent);
  machine.budget.allocate(WIDGET_BYTES + kind.length + (typeof name === "string" ? name.length : 0));
  table.metatable = metatableFor(session, kind);
  const isPlain = PLAIN_KINDS.test(kind.toLowerCase());
  table.isOpen = gamesTemplates.length > 0 || !isPlain;
  table.set(0, SOME.userdata);
  const isRegion = /^(texture|fontstring|font)$/i.test(kind);
  const hasGamesScripts =
    !isRegion && gamesTemplates.some((template) => typeof template !== "string" || !PLAIN_TEMPLATES.test(template));
  const widget: Widget = {
    table,
    name,
    addon: session.stage?.addon,
    parent,
    scripts: new Map(),
    events: new Map(),
    handlesOnGuess: false,
    isTouched: hasGamesScripts,
    startsHidden: false,
    hasGamesScripts,
  };
  session.widgets.set(table, widget);
  if (typeof name === "string") write(machine, machine.globals, name, table);
  else if (givenName instanceof Unknown) session.hasUnknownGlobals = true;
  // A tooltip names its lines after itself.
  const prefix = hasGamesScripts || /tooltip/i.test(kind) ? (name ?? ancestorName(session, parent)) : undefined;
  if (typeof prefix === "string" && !parentNames.has(prefix)) parentNames.set(prefix, machine.instructions);
  return widget;
}
