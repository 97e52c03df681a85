import type { LoadNode } from "../addon/load-graph.js";
import { OPTIONAL_DEPENDENCIES, REQUIRED_DEPENDENCIES } from "../addon/toc.js";
import { luaIn, uiXmlOf, type XmlElement } from "../addon/xml.js";
import { write } from "../interpreter/indexing.js";
import type { Table } from "../interpreter/table.js";
import { UNKNOWN } from "../interpreter/values.js";
import { Prototype } from "../lua/bytecode.js";
import { encodeByteString } from "../tree/text.js";
import { perFile, type TreeFile } from "../tree/tree.js";
import { type InstalledAddon, listed } from "./installation.js";
import { openRegistries } from "./registries.js";
import { fireEvent } from "./scripts.js";
import type { Session, Unseen } from "./session.js";
import { buildFrame, declareTemplates, type XmlSource } from "./xml-frames.js";

/** The one locale that is tried. */
export const LOCALE = "enUS";

/** One addon while it loads. */
interface Loading {
  readonly session: Session;
  readonly addon: InstalledAddon;
  /** The second value of each file's `...`. */
  readonly table: Table;
}

function passOver({ session, table }: Loading, unseen: Unseen): void {
  session.unseen.push(unseen);
  table.isOpen ||= unseen.reason !== "dependency";
  openRegistries(session);
}

const awaitsPhrases = perFile((file) => file.read().includes("@localization("));

function loadLua(loading: Loading, path: string, file: TreeFile): void {
  const { session, addon, table } = loading;
  const { machine, installation } = session;
  const chunk = installation.chunks.get(path);
  const args = installation.flavour.passesAddonTable ? [encodeByteString(addon.name), table] : [];
  session.hasGaps ||= awaitsPhrases(file);
  if (!chunk) passOver(loading, { reason: "not-followed", name: path });
  else session.runStage({ addon, path }, () => machine.call(machine.load(chunk, { name: path, firstLine: 1 }), args));
}

function runInlineScript({ session, addon }: Loading, element: XmlElement, { path, text }: XmlSource): void {
  const { machine } = session;
  const lua = luaIn(element, text);
  const chunk = lua && machine.compile(lua.source);
  if (!lua || !(chunk instanceof Prototype)) return;
  session.runStage({ addon, path }, () => machine.call(machine.load(chunk, { name: path, firstLine: lua.line }), []));
}

function loadElements(loading: Loading, node: LoadNode, parent: XmlElement, source: XmlSource): void {
  const { session, addon } = loading;
  const stage = { addon, path: node.path };
  for (const element of parent.children) {
    const named = node.children.find(({ reference }) => reference.start === element.start);
    if (named) loadNode(loading, named);
    if (element.name === "scopedmodifier") loadElements(loading, node, element, source);
    else if (element.name === "script") runInlineScript(loading, element, source);
    else if (element.name !== "include") session.runStage(stage, () => buildFrame(session, { element, source }));
  }
}

function loadNode(loading: Loading, node: LoadNode): void {
  const { path, status, kind, locales } = node;
  if (kind === "other" || status === "duplicate" || status === "cycle" || locales?.includes(LOCALE) === false) return;
  const file = status === "found" ? loading.session.installation.tree.get(path) : undefined;
  const root = file && kind === "xml" ? uiXmlOf(file).root : undefined;
  if (!file) passOver(loading, { reason: "absent", name: path });
  else if (kind === "lua") loadLua(loading, path, file);
  else if (root) loadElements(loading, node, root, { path, text: file.text() });
  else passOver(loading, { reason: "not-followed", name: path });
}

const isBootstrap = ({ entry }: LoadNode): boolean => entry.conditions.some(({ name }) => name === "bootstrap");

/** Loads the lines of a load-on-demand addon that do not wait for the demand. */
export function bootstrap(session: Session, addon: InstalledAddon): void {
  if (session.addonStates.has(addon)) return;
  const loading = { session, addon, table: session.machine.newTable() };
  session.bootstrapped.set(addon, loading.table);
  for (const node of addon.graph.roots.filter(isBootstrap)) loadNode(loading, node);
}

function loadDependencies(loading: Loading): void {
  const { session, addon } = loading;
  const required = listed(addon, REQUIRED_DEPENDENCIES);
  for (const name of [...listed(addon, OPTIONAL_DEPENDENCIES), ...required]) {
    const dependency = session.installation.addons.get(name.toLowerCase());
    if (dependency) loadAddon(session, dependency);
    else if (required.includes(name) && !/^Blizzard_/i.test(name)) passOver(loading, { reason: "dependency", name });
  }
}

function loadSavedVariables({ session, addon }: Loading): void {
  const { machine } = session;
  session.runStage({ addon, event: "ADDON_LOADED" }, () => {
    for (const name of listed(addon, /^SavedVariables/i)) write(machine, machine.globals, name, UNKNOWN);
  });
}

export function loadAddon(session: Session, addon: InstalledAddon): void {
  if (session.addonStates.has(addon)) return;
  session.addonStates.set(addon, "loading");
  const early = session.bootstrapped.get(addon);
  const loading = { session, addon, table: early ?? session.machine.newTable() };
  loadDependencies(loading);
  declareTemplates(session, addon.graph);
  const savedVariablesFirst = listed(addon, /^LoadSavedVariablesFirst$/i).some((value) => value !== "0");
  if (savedVariablesFirst) loadSavedVariables(loading);
  for (const node of addon.graph.roots) if (!early || !isBootstrap(node)) loadNode(loading, node);
  if (!savedVariablesFirst) loadSavedVariables(loading);
  session.addonStates.set(addon, "loaded");
  fireEvent(session, "ADDON_LOADED", [encodeByteString(addon.name)]);
}
