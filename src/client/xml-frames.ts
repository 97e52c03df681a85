import type { LoadGraph } from "../addon/load-graph.js";
import { uiXmlOf, type XmlElement } from "../addon/xml.js";
import { attributeOf, isTemplate, namesIn } from "../addon/xml-names.js";
import type { Arguments } from "../interpreter/arguments.js";
import { COST } from "../interpreter/budget.js";
import { OutOfBudget } from "../interpreter/faults.js";
import { assign, index, write } from "../interpreter/indexing.js";
import { numberOf } from "../interpreter/numbers.js";
import { Table } from "../interpreter/table.js";
import { isNil, SOME, UNKNOWN, Unknown, type Value } from "../interpreter/values.js";
import { encodeByteString } from "../tree/text.js";
import { mixIn } from "./lua-extensions.js";
import { ABOUT_DATA } from "./questions.js";
import { hasScript, runScript } from "./scripts.js";
import type { Session } from "./session.js";
import { createWidget, type Widget } from "./widgets.js";

export interface XmlSource {
  readonly path: string;
  /** The table of the addon that loads it. */
  readonly addonTable: Table;
}

export interface XmlPart {
  readonly element: XmlElement;
  readonly source: XmlSource;
}

export interface Template extends XmlPart {
  /** XML may inherit a template that is loaded later, but Lua may not. */
  isLoaded: boolean;
}

const MOST_DEPTH = 50;
const ELEMENT_COST = 300;
const CONTAINERS = /^(frames|layers|layer|animations|scrollchild)$/;
/** The scripts that run at login. */
const LOGIN_SCRIPTS = new Set(["onload", "onevent"]);

function attribute(element: XmlElement, name: string): string | undefined {
  const value = attributeOf(element, name)?.trim();
  return value ? encodeByteString(value) : undefined;
}

const childrenNamed = ({ children }: XmlElement, wanted: string): XmlElement[] =>
  children.filter(({ name }) => name === wanted);

function templateName(element: XmlElement): string | undefined {
  return isTemplate(element) ? attribute(element, "name")?.toLowerCase() : undefined;
}

export function declareTemplates({ installation, templates }: Session, { nodes }: LoadGraph, addonTable: Table): void {
  for (const { kind, status, path } of nodes) {
    const file = kind === "xml" && status === "found" ? installation.tree.get(path) : undefined;
    const elements = (file && uiXmlOf(file).root?.children) ?? [];
    const source = { path, addonTable };
    for (const element of elements.flatMap((top) => (top.name === "scopedmodifier" ? top.children : [top]))) {
      const name = templateName(element);
      if (name && !templates.has(name)) templates.set(name, { element, source, isLoaded: false });
    }
  }
}

/** The addons' own templates behind these names, bases first. One of the game's is given by its name. */
function inherited(session: Session, names: readonly string[], depth: number): (XmlPart | string)[] {
  if (depth > MOST_DEPTH) throw new OutOfBudget("stack");
  session.machine.budget.spend(COST.directive * names.length);
  return names.flatMap((name) => {
    const template = session.templates.get(name.toLowerCase());
    const bases = namesIn(template && attribute(template.element, "inherits"));
    return [...inherited(session, bases, depth + 1), template ?? name];
  });
}

/** A global, or a field of one such as `Kettle.Mixin`. Another rule reports those that nothing defines. */
function globalAt({ machine }: Session, path: string, start: Table = machine.globals): Value {
  let value: Value = start;
  for (const key of path.split(".")) value = isNil(value) ? value : index(machine, value, key);
  return value;
}

/** The client warns of a mixin or handler that is nil, and goes on without it. */
function required(session: Session, path: string, start?: Table): Value {
  const value = globalAt(session, path, start);
  if (value instanceof Unknown) session.machine.relyOn(value);
  if (!isNil(value)) return value;
  session.showError(session.machine.fault(`${path} is not defined`, value));
  return UNKNOWN;
}

function handlerOf(session: Session, widget: Widget, { element, source }: XmlPart): Value {
  const { machine, installation } = session;
  const [global, method] = [attribute(element, "function"), attribute(element, "method")];
  if (global && !LOGIN_SCRIPTS.has(element.name)) return globalAt(session, global);
  if (global) return session.inXml(source.path, element.line, () => required(session, global));
  if (method) return index(machine, widget.table, method);
  const script = installation.xmlScripts.get(element);
  const handler = script?.main?.children[0];
  if (!script || !handler) return script && SOME.function;
  return machine.load(handler, { name: source.path, firstLine: script.line });
}

function addScripts(session: Session, widget: Widget, scripts: XmlElement, { element: owner, source }: XmlPart): void {
  const isIntrinsic = attribute(owner, "intrinsic")?.toLowerCase() === "true";
  for (const element of scripts.children) {
    session.machine.budget.spend(ELEMENT_COST);
    const handler = handlerOf(session, widget, { element, source });
    const slot = isIntrinsic ? `${attribute(element, "intrinsicorder")?.toLowerCase() ?? "precall"} ` : "";
    const [own, former] = [isNil(handler) ? [] : [handler], widget.scripts.get(slot + element.name) ?? []];
    // "prepend" puts the inherited script first.
    const order = attribute(element, "inherit");
    widget.scripts.set(
      slot + element.name,
      order === "prepend" ? [...former, ...own] : order === "append" ? [...own, ...former] : own,
    );
  }
}

function addMixins(session: Session, { table }: Widget, { element, source }: XmlPart): void {
  const mixInAt = (line: number, name: string, start?: Table): void => {
    mixIn(session.machine, table, [session.inXml(source.path, line, () => required(session, name, start))]);
  };
  for (const name of ["mixin", "securemixin"].flatMap((list) => namesIn(attribute(element, list))))
    mixInAt(element.line, name);
  for (const mixin of childrenNamed(element, "mixins").flatMap(({ children }) => children)) {
    const [key, from = "global"] = [attribute(mixin, "key"), attribute(mixin, "source")?.toLowerCase()];
    if (key && (from === "local" || from === "global"))
      mixInAt(mixin.line, key, from === "local" ? source.addonTable : undefined);
    else table.isOpen = true;
  }
}

function addKeyValues(session: Session, { table }: Widget, { children }: XmlElement): void {
  for (const pair of children) {
    session.machine.budget.spend(ELEMENT_COST);
    const [key, text = "", type] = ["key", "value", "type"].map((name) => attribute(pair, name));
    let value: Value = type === undefined || type === "string" ? text : UNKNOWN;
    if (type === "number") value = numberOf(text);
    else if (type === "boolean") value = text === "true";
    else if (type === "global") value = globalAt(session, text);
    if (key) write(session.machine, table, attribute(pair, "keytype") === "number" ? Number(key) || key : key, value);
  }
}

function attachToParent({ machine }: Session, { table, parent }: Widget, element: XmlElement): void {
  const [key, listKey] = [attribute(element, "parentkey"), attribute(element, "parentarray")];
  if (!(parent instanceof Table)) return;
  if (key) assign(machine, parent, key, table);
  if (!listKey) return;
  const list = parent.get(listKey) ?? machine.newTable();
  write(machine, parent, listKey, list);
  if (list instanceof Table) write(machine, list, list.length + 1, table);
}

function addChildren(session: Session, widget: Widget, { element, source }: XmlPart, depth: number): void {
  for (const child of element.children) {
    const part = { element: child, source };
    session.machine.budget.spend(COST.directive);
    if (child.name === "attributes") widget.isTouched = true;
    else if (child.name === "scripts" || child.name === "keyvalues") continue;
    else if (CONTAINERS.test(child.name)) addChildren(session, widget, part, depth);
    else if (
      CONTAINERS.test(element.name) ||
      /texture$|text$|^fontstring$/.test(child.name) ||
      element.name === "animationgroup"
    )
      buildElement(session, part, widget.table, depth + 1);
  }
}

function build(session: Session, widget: Widget, parts: readonly XmlPart[], depth: number): void {
  if (depth > MOST_DEPTH) throw new OutOfBudget("stack");
  for (const part of parts) {
    session.machine.budget.spend(ELEMENT_COST + part.element.children.length * COST.call);
    addMixins(session, widget, part);
    for (const pairs of childrenNamed(part.element, "keyvalues")) addKeyValues(session, widget, pairs);
    attachToParent(session, widget, part.element);
  }
  for (const part of parts)
    for (const scripts of childrenNamed(part.element, "scripts")) addScripts(session, widget, scripts, part);
  const hidden = parts.map(({ element }) => attribute(element, "hidden")).findLast(Boolean);
  const parent = widget.parent instanceof Table ? session.widgets.get(widget.parent) : undefined;
  widget.startsHidden = hidden?.toLowerCase() === "true" || parent?.startsHidden === true;
  for (const part of parts) addChildren(session, widget, part, depth);
  runScript(session, widget, "onload");
  // A guess, since one of the game's frames above it may be hidden.
  if (!widget.startsHidden && hasScript(widget, "onshow"))
    session.machine.asGuess(() => runScript(session, widget, "onshow"));
}

function buildElement(session: Session, part: XmlPart, parent: Value, depth: number): void {
  const { element } = part;
  const intrinsic = session.templates.has(element.name) ? [element.name] : [];
  const bases = inherited(session, [...intrinsic, ...namesIn(attribute(element, "inherits"))], 0);
  const parts = [...bases.filter((base) => typeof base !== "string"), part];
  const parentName = parts.map((each) => attribute(each.element, "parent")).findLast(Boolean);
  const owner = parent ?? (parentName && globalAt(session, parentName));
  const widget = createWidget(
    session,
    element.writtenName,
    attribute(element, "name"),
    owner,
    bases.filter((base) => typeof base === "string"),
  );
  build(session, widget, parts, depth);
}

/** Makes the frame that a child of `Ui` describes, unless it is a template. */
export function buildFrame(session: Session, part: XmlPart): void {
  const template = session.templates.get(templateName(part.element) ?? "");
  if (template) template.isLoaded = true;
  // A font is an object as well as a template.
  if (!template || part.element.name.startsWith("font")) buildElement(session, part, undefined, 0);
}

/** Without game data, the game may have a template of the same name as one that is loaded later. */
function requireTemplate(session: Session, name: string): void {
  const { templates, questions, machine, unseen } = session;
  const own = templates.get(name.toLowerCase());
  const presence = questions.ask(ABOUT_DATA.template, name);
  if (own?.isLoaded || presence === "present") return;
  machine.doubts++;
  if (machine.isGuessing || (!own && unseen.length > 0)) return;
  if (own || presence === "absent" || questions.ask(ABOUT_DATA.isNoGamesTemplate, name))
    throw session.refuse({ kind: "template", name, provider: own?.source.path });
}

export function createFrame(session: Session, args: Arguments): Table {
  // A frame of a kind that is not known still gets its name.
  const [kind, given] = [args.at(0) instanceof Unknown ? "?" : args.string(0), args.at(3)];
  const names = typeof given === "string" ? namesIn(given) : [];
  session.machine.budget.spend(typeof given === "string" ? given.length + COST.fault * names.length : 0);
  for (const name of names) requireTemplate(session, name);
  const bases = inherited(session, [...(session.templates.has(kind.toLowerCase()) ? [kind] : []), ...names], 0);
  const unseen = given instanceof Unknown ? [given] : bases.filter((base) => typeof base === "string");
  const widget = createWidget(session, kind, args.at(1), args.at(2), unseen);
  const parts = bases.filter((base) => typeof base !== "string");
  build(session, widget, parts, 0);
  return widget.table;
}
