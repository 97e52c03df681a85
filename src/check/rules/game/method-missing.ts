import { type ClientNames, isNamespace } from "../../../game-data/names.js";
import type { Call, Read } from "../../../lua/outline/types.js";
import { globalName, is } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { remembering } from "../../../model/maps.js";
import { defineRule } from "../../rule.js";
import {
  type Advice,
  callsNamed,
  detailedClients,
  fixFrom,
  isOthersFeature,
  type KnownClient,
  type Lack,
  libraryAt,
  surelyReaches,
} from "./uses.js";
import { type Widget, widgetOf } from "./widgets.js";

export interface MethodFacts extends Advice {
  /** The widget's type. */
  readonly kind?: string | undefined;
  /** The game's table or frame. */
  readonly holder?: string | undefined;
  readonly name: string;
}

type LackedMethod = Lack & Pick<MethodFacts, "kind" | "holder" | "nearest">;

/** Whether the widget has only its type's methods, as far as this one is concerned. */
function isBare(addon: AddonModel, { madeBy, hasTemplate }: Widget, name: string): boolean {
  const { code, origins } = addon;
  if (hasTemplate || origins.storesInto(madeBy, name).length > 0) return false;
  const mayBeIt = (value: Call["value"]): boolean =>
    origins
      .of(value)
      .some((origin) => origin === madeBy || origin === null || is(origin, "parameter") || is(origin, "read"));
  const mixings = ["Mixin", "setmetatable", "getmetatable"].flatMap((mixer) => code.callsNamed(mixer));
  const isMixed = mixings.some(
    (call) =>
      origins.of(call.args[0]).includes(madeBy) || (globalName(call.value) === "Mixin" && mayBeIt(call.args[0])),
  );
  const isFilled = code.unnamedStores().some(({ owner }) => origins.of(owner).includes(madeBy));
  // In the methods of a widget that serves as a class, `self` is some other widget.
  const isClass = code.storesNamed("__index").some(({ value }) => origins.of(value).includes(madeBy));
  return !isMixed && !isFilled && !isClass;
}

/** What is known of the object, if it surely lacks the method. */
function judge(
  addon: AddonModel,
  call: Call,
  { owner, key: name }: Read,
  client: KnownClient,
): Omit<LackedMethod, keyof Lack> | undefined {
  const { names } = client;
  const widget = widgetOf(addon, owner);
  const kind = widget?.type && names.method(widget.type, "GetObjectType") === "present" ? widget.type : undefined;
  if (names.member(name) === "present") {
    const isOthers = widget && kind && names.isWidgetMethod(name) && names.method(kind, name) !== "present";
    return isOthers && isBare(addon, widget, name) ? { kind } : undefined;
  }
  if (names.isMember(name) && names.member(name) !== "absent") return undefined;
  const global = globalName(owner);
  const holder =
    global && names.globalType(global) === "table" && !isNamespace(global) && !client.defines(global)
      ? global
      : undefined;
  if (
    !holder &&
    (!call.hasColon || addon.origins.of(owner).some((origin) => is(origin, "table") || is(origin, "addon-table")))
  )
    return undefined;
  // An object that is not known may come from code that is not seen.
  if (!widget && !holder && !addon.seesAllCode) return undefined;
  if (names.isMember(name)) return holder || names.isWidgetMethod(name) ? { kind, holder } : undefined;
  if (!names.surelyUnknownMember(name)) return undefined;
  const nearest = names.nearestMethod(name, kind) ?? names.nearestMethod(name);
  return nearest || (holder && addon.seesAllCode) ? { kind, holder, nearest } : undefined;
}

export function* lackedMethods(addon: AddonModel, clients: readonly KnownClient[]): Generator<LackedMethod> {
  if (clients.length === 0) return;
  // Most names are the addon's own, or are methods of every frame and region, and need no closer look.
  const isCommon = (name: string, names: ClientNames): boolean =>
    names.method("Frame", name) === "present" && names.method("Texture", name) === "present";
  const { code } = addon;
  const isWanted = (name: string): boolean =>
    code.storesNamed(name).length === 0 && !code.hasText(name) && !clients.every(({ names }) => isCommon(name, names));
  // A method that all clients have is wrong only on a widget of another type, and few widgets' types are known.
  const isKnownToAll = remembering((name: string) => clients.every(({ names }) => names.member(name) === "present"));
  for (const [name, site] of callsNamed(addon, isWanted)) {
    const read = site.value;
    if (is(read, "read") && isKnownToAll(name) && !widgetOf(addon, read.owner)) continue;
    if (!is(read, "read") || is(read.owner, "globals") || (!site.hasColon && !globalName(read.owner))) continue;
    for (const client of clients) {
      const found = judge(addon, site, read, client);
      const lack = { site, name, client };
      if (!found || code.testsMember(name) || !surelyReaches(addon, client, site)) continue;
      if (code.maySetUnnamed(name)) continue;
      const isSlip = found.nearest !== undefined || client.names.member(name) === "present";
      if (isSlip ? !libraryAt(addon, site) : !isOthersFeature(addon, lack, "member")) yield { ...lack, ...found };
    }
  }
}

export default defineRule({
  code: "method-missing",
  severity: "warning",
  summary: "The addon calls a method that this client's widget lacks",
  explanation: `The call raises an error, and the rest of the file or handler does not run. The method may be misspelt,
    gone, or one of another type of widget. The game's own tables and frames are judged too. The rule is silent if any
    code that the addon loads may define a method of that name, or tests for it.`,
  wrong: { "Core.lua": 'CreateFrame("Frame"):SetMinResize(100, 50)' },
  right: { "Core.lua": 'CreateFrame("Frame"):SetResizeBounds(100, 50)' },
  exampleGame: {
    retail: {
      functions: ["CreateFrame"],
      widgets: { Frame: { methods: ["SetResizeBounds"] } },
      older: { widgets: { Frame: { methods: ["SetMinResize"] } } },
    },
  },
  word: (facts: MethodFacts) => [
    facts.holder || facts.kind
      ? `${facts.holder ?? `a ${facts.kind}`} has no method ${facts.name} on this client`
      : `no widget has a method ${facts.name} on this client`,
    fixFrom(facts, "Use its replacement, inherit a template that adds it, or test for it first."),
  ],
  checkLogin: ({ cause }) => (cause.kind === "method" ? { kind: cause.widget, name: cause.name } : undefined),
  cause: ({ name }) => name,
  checkCode(addon, report) {
    for (const { site, client, ...facts } of lackedMethods(addon, detailedClients(addon)))
      report(site, { ...facts, library: libraryAt(addon, site) }, { client, restsOnData: true });
  },
});
