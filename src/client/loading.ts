import type { LoadNode } from "../addon/load-graph.js";
import { OPTIONAL_DEPENDENCIES, REQUIRED_DEPENDENCIES } from "../addon/toc.js";
import { uiXmlOf, type XmlElement } from "../addon/xml.js";
import { loseSightOf } from "../interpreter/handed-over.js";
import { write } from "../interpreter/indexing.js";
import { Table } from "../interpreter/table.js";
import { UNKNOWN, type Value } from "../interpreter/values.js";
import type { Prototype } from "../lua/bytecode.js";
import { encodeByteString } from "../tree/text.js";
import { type Installation, type InstalledAddon, isBootstrap, listed, savedVariablesOf } from "./installation.js";
import { keepsToItself } from "./ownership.js";
import { ABOUT_CLIENT } from "./questions.js";
import { openRegistries } from "./registries.js";
import { fireEvent } from "./scripts.js";
import type { Session, Unseen } from "./session.js";
import { buildFrame, declareTemplates, type XmlSource } from "./xml-frames.js";

/** One addon while it loads. */
interface Loading {
  readonly session: Session;
  readonly addon: InstalledAddon;
  /** The second value of each file's `...`. */
  readonly table: Table;
}

function passOver({ session, table }: Loading, unseen: Unseen): void {
  session.unseen.push(unseen);
  // A few libraries put themselves in their host's table, under their own name.
  if (keepsToItself(unseen))
    table.beyond ??= (name) => (table.isOpen || /^(lib|ace)/i.test(name) ? UNKNOWN : undefined);
  else if (unseen.reason !== "dependency") loseSightOf(session.machine, table);
  openRegistries(session);
}

function runChunk({ session, addon }: Loading, main: Prototype, path: string, line: number, args: Value[]): void {
  const closure = session.machine.load(main, { name: path, firstLine: line });
  session.runStage({ addon, path }, [closure], () => session.machine.call(closure, args));
}

function loadLua(loading: Loading, path: string): void {
  const { session, addon, table } = loading;
  const { installation, scenario, errors } = session;
  const main = installation.outlines.get(path)?.routines[0]?.prototype;
  const args = installation.flavour.passesAddonTable ? [encodeByteString(addon.name), table] : [];
  if (main) runChunk(loading, main, path, 1, args);
  else passOver(loading, { reason: "not-followed", name: path });
  // After an error, a later file may turn out to make what was missing.
  session.isOver ||= path === scenario.lastFile && errors.length === 0;
}

function loadElements(loading: Loading, node: LoadNode, parent: XmlElement, source: XmlSource): void {
  const { session, addon } = loading;
  const named = new Map(node.children.map((child) => [child.reference.start, child]));
  for (const element of parent.children) {
    const child = named.get(element.start);
    if (child) loadNode(loading, child);
    const script = session.installation.xmlScripts.get(element);
    if (element.name === "scopedmodifier") loadElements(loading, node, element, source);
    else if (script?.main) runChunk(loading, script.main, node.path, script.line, []);
    else if (element.name !== "include" && element.name !== "script")
      session.runStage({ addon, path: node.path }, [loading.table], () => buildFrame(session, { element, source }));
  }
}

function loadNode(loading: Loading, node: LoadNode): void {
  const { session, table } = loading;
  const { path, status, kind, locales } = node;
  if (kind === "other" || status === "duplicate" || status === "cycle" || session.isOver) return;
  if (locales?.includes(session.scenario.language) === false) {
    session.passedAt.set(path, session.machine.instructions);
    return;
  }
  const file = status === "found" ? session.installation.tree.get(path) : undefined;
  const root = file && kind === "xml" ? uiXmlOf(file).root : undefined;
  if (!file) passOver(loading, { reason: "absent", name: path });
  else if (kind === "lua") loadLua(loading, path);
  else if (root) loadElements(loading, node, root, { path, addonTable: table });
  else passOver(loading, { reason: "not-followed", name: path });
}

/** Loads the lines of a load-on-demand addon that do not wait for the demand. */
export function bootstrap(session: Session, addon: InstalledAddon): void {
  const early = addon.graph.roots.filter(isBootstrap);
  if (session.addonStates.has(addon) || early.length === 0) return;
  session.questions.ask(ABOUT_CLIENT.contents, addon.name.toLowerCase());
  const loading = { session, addon, table: new Table(session.machine.clock) };
  session.bootstrapped.set(addon, loading.table);
  for (const node of early) loadNode(loading, node);
}

function loadDependencies(loading: Loading): void {
  const { session, addon } = loading;
  const required = listed(addon, REQUIRED_DEPENDENCIES);
  for (const name of [...required, ...listed(addon, OPTIONAL_DEPENDENCIES)]) {
    const dependency = session.installation.addons.get(name.toLowerCase());
    session.questions.ask(ABOUT_CLIENT.hasAddon, name.toLowerCase());
    if (dependency) loadAddon(session, dependency);
    else if (required.includes(name) && !/^Blizzard_/i.test(name)) passOver(loading, { reason: "dependency", name });
  }
}

function loadSavedVariables({ session, addon }: Loading): void {
  const { machine, scenario, savedVariables } = session;
  session.runStage({ addon, event: "ADDON_LOADED" }, [], () => {
    for (const name of savedVariablesOf(addon)) {
      savedVariables.set(name, true);
      if (scenario.saved?.has(name)) write(machine, machine.globals, name, scenario.saved.get(name));
    }
  });
}

const followersIn = new WeakMap<Installation["addons"], Map<string, InstalledAddon[]>>();

/** The addons that name this one under `## LoadWith`. */
function followersOf({ addons }: Installation, { name }: InstalledAddon): InstalledAddon[] {
  const followers = followersIn.get(addons) ?? new Map<string, InstalledAddon[]>();
  for (const addon of followersIn.has(addons) ? [] : addons.values()) {
    for (const leader of listed(addon, /^LoadWith$/i).map((each) => each.toLowerCase()))
      if (!followers.get(leader)?.push(addon)) followers.set(leader, [addon]);
  }
  followersIn.set(addons, followers);
  return followers.get(name.toLowerCase()) ?? [];
}

export function loadAddon(session: Session, addon: InstalledAddon): void {
  if (session.addonStates.has(addon) || session.isOver) return;
  session.addonStates.set(addon, "loading");
  session.questions.ask(ABOUT_CLIENT.contents, addon.name.toLowerCase());
  const early = session.bootstrapped.get(addon);
  const loading = { session, addon, table: early ?? new Table(session.machine.clock) };
  loadDependencies(loading);
  session.machine.patience?.renew();
  declareTemplates(session, addon.graph, loading.table);
  for (const name of savedVariablesOf(addon))
    session.savedVariables.set(name, session.savedVariables.get(name) ?? false);
  const savedVariablesFirst = listed(addon, /^LoadSavedVariablesFirst$/i).some((value) => value !== "0");
  if (savedVariablesFirst) loadSavedVariables(loading);
  for (const node of addon.graph.roots) if (!early || !isBootstrap(node)) loadNode(loading, node);
  if (!savedVariablesFirst) loadSavedVariables(loading);
  session.addonStates.set(addon, "loaded");
  fireEvent(session, "ADDON_LOADED", [encodeByteString(addon.name)], addon);
  for (const follower of followersOf(session.installation, addon)) loadAddon(session, follower);
}
