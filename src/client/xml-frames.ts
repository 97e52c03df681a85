import type { LoadGraph } from "../addon/load-graph.js";
import { luaIn, uiXmlOf, type XmlElement } from "../addon/xml.js";
import { attributeOf } from "../addon/xml-names.js";
import type { Arguments } from "../interpreter/arguments.js";
import { OutOfBudget } from "../interpreter/faults.js";
import { assign, index, write } from "../interpreter/indexing.js";
import { numberOf } from "../interpreter/numbers.js";
import { Table } from "../interpreter/table.js";
import { isNil, SOME, UNKNOWN, Unknown, type Value } from "../interpreter/values.js";
import { Prototype } from "../lua/bytecode.js";
import { encodeByteString } from "../tree/text.js";
import { mixIn } from "./lua-extensions.js";
import { runScript } from "./scripts.js";
import type { Session } from "./session.js";
import { createWidget, type Widget } from "./widgets.js";

export interface XmlSource {
  readonly path: string;
  /** A byte string. */
  readonly text: string;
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
const CONTAINERS = /^(frames|layers|layer|animations|scrollchild)$/;
/** The scripts that run at login, with the names of their arguments. */
const SCRIPTS: Readonly<Record<string, readonly [name: string, parameters: string]>> = {
  onload: ["OnLoad", "self"],
  onevent: ["OnEvent", "self, event, ..."],
};

function attribute(element: XmlElement, name: string): string | undefined {
  const value = attributeOf(element, name)?.trim();
  return value ? encodeByteString(value) : undefined;
}

const namesIn = (list: string | undefined): string[] => list?.split(/[\s,]+/).filter(Boolean) ?? [];

function templateName(element: XmlElement): string | undefined {
  const isVirtual = ["virtual", "intrinsic"].some((flag) => attribute(element, flag)?.toLowerCase() === "true");
  return isVirtual ? attribute(element, "name")?.toLowerCase() : undefined;
}

export function declareTemplates({ installation, templates }: Session, { nodes }: LoadGraph): void {
  for (const { kind, status, path } of nodes) {
    const file = kind === "xml" && status === "found" ? installation.tree.get(path) : undefined;
    const elements = (file && uiXmlOf(file).root?.children) ?? [];
    const source = { path, text: file?.text() ?? "" };
    for (const element of elements.flatMap((top) => (top.name === "scopedmodifier" ? top.children : [top]))) {
      const name = templateName(element);
      if (name && !templates.has(name)) templates.set(name, { element, source, isLoaded: false });
    }
  }
}

/** The addons' own templates behind these names, bases first. `undefined` stands for one of the game's. */
function inherited(session: Session, names: readonly string[], depth: number): (XmlPart | undefined)[] {
  if (depth > MOST_DEPTH) throw new OutOfBudget("stack");
  session.machine.budget.spend(names.length);
  return names.flatMap((name) => {
    const template = session.templates.get(name.toLowerCase());
    const bases = namesIn(template && attribute(template.element, "inherits"));
    return [...inherited(session, bases, depth + 1), template];
  });
}

/** A global, or a field of one such as `Kettle.Mixin`. Another rule reports those that nothing defines. */
function globalAt({ machine }: Session, path: string): Value {
  let value: Value = machine.globals;
  for (const key of path.split(".")) value = isNil(value) ? value : index(machine, value, key);
  return value;
}

/** The client warns of a mixin or handler that is nil, and goes on without it. */
function required(session: Session, path: string): Value {
  const value = globalAt(session, path);
  if (value instanceof Unknown) session.machine.relyOn(value);
  if (!isNil(value)) return value;
  session.showError(session.machine.fault(`${path} is not defined`, value));
  return UNKNOWN;
}

const compiledHandlers = new WeakMap<XmlElement, Prototype | undefined>();

function handlerOf(session: Session, widget: Widget, { element, source }: XmlPart, parameters: string): Value {
  const { machine } = session;
  const [global, method] = [attribute(element, "function"), attribute(element, "method")];
  if (global) return required(session, global);
  if (method) return index(machine, widget.table, method);
  const lua = luaIn(element, source.text);
  if (!lua) return undefined;
  if (!compiledHandlers.has(element)) {
    const chunk = machine.compile(`return function(${parameters}) ${lua.source}\nend`);
    compiledHandlers.set(element, chunk instanceof Prototype ? chunk.children[0] : undefined);
  }
  const handler = compiledHandlers.get(element);
  return handler ? machine.load(handler, { name: source.path, firstLine: lua.line }) : SOME.function;
}

function addScripts(session: Session, widget: Widget, { element: scripts, source }: XmlPart): void {
  for (const element of scripts.children) {
    const [script, parameters] = SCRIPTS[element.name] ?? [];
    if (!script || !parameters) continue;
    const handler = session.inXml(source.path, element.line, () =>
      handlerOf(session, widget, { element, source }, parameters),
    );
    const [own, former] = [isNil(handler) ? [] : [handler], widget.scripts.get(script) ?? []];
    // "prepend" puts the inherited script first.
    const order = attribute(element, "inherit");
    widget.scripts.set(
      script,
      order === "prepend" ? [...former, ...own] : order === "append" ? [...own, ...former] : own,
    );
  }
}

function addKeyValues(session: Session, { table }: Widget, { children }: XmlElement): void {
  for (const pair of children) {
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
    if (child.name === "scripts") addScripts(session, widget, part);
    else if (child.name === "keyvalues") addKeyValues(session, widget, child);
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
  for (const { element, source } of parts) {
    const mixins = ["mixin", "securemixin"].flatMap((name) => namesIn(attribute(element, name)));
    const values = session.inXml(source.path, element.line, () => mixins.map((name) => required(session, name)));
    mixIn(session.machine, widget.table, values);
    attachToParent(session, widget, element);
  }
  for (const part of parts) addChildren(session, widget, part, depth);
  runScript(session, widget, "OnLoad");
}

function buildElement(session: Session, part: XmlPart, parent: Value, depth: number): void {
  const { element } = part;
  const intrinsic = session.templates.has(element.name) ? [element.name] : [];
  const bases = inherited(session, [...intrinsic, ...namesIn(attribute(element, "inherits"))], 0);
  const parts = [...bases.filter((base) => base !== undefined), part];
  const parentName = parts.map((each) => attribute(each.element, "parent")).findLast(Boolean);
  const owner = parent ?? (parentName && globalAt(session, parentName));
  const widget = createWidget(
    session,
    element.writtenName,
    attribute(element, "name"),
    owner,
    bases.includes(undefined),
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
  const { templates, installation, machine, unseen } = session;
  const own = templates.get(name.toLowerCase());
  const presence = installation.names?.template(name) ?? "unknown";
  if (own?.isLoaded || presence === "present") return;
  machine.doubts++;
  if (machine.isGuessing || (!own && unseen.length > 0)) return;
  if (own || presence === "absent" || installation.names?.surelyNotBlizzards("template", name))
    throw session.refuse({ kind: "template", name, provider: own?.source.path });
}

export function createFrame(session: Session, args: Arguments): Table {
  const [kind, given] = [args.string(0), args.at(3)];
  const names = typeof given === "string" ? namesIn(given) : [];
  for (const name of names) requireTemplate(session, name);
  const bases = inherited(session, [...(session.templates.has(kind.toLowerCase()) ? [kind] : []), ...names], 0);
  const hasUnknownParts = given instanceof Unknown || bases.includes(undefined);
  const widget = createWidget(session, kind, args.at(1), args.at(2), hasUnknownParts);
  const parts = bases.filter((base) => base !== undefined);
  build(session, widget, parts, 0);
  return widget.table;
}
