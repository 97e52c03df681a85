import type { Call, Routine, Site, Value } from "../../../lua/outline/types.js";
import { calleeName, is } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { widgetOf } from "./widgets.js";

const REGISTERS = ["RegisterEvent", "RegisterUnitEvent", "RegisterBucketEvent"];
const MOST_WRAPPERS = 3;

/** A call that asks for an event by its name. */
export interface Registration {
  readonly call: Call;
  readonly event: string;
  /**
   * The calls through which it reaches the game, within the addon's own `RegisterEvent`. Undefined if it may not get
   * there at all: objects also use that method for events of their own.
   */
  route(): readonly Site[] | undefined;
}

/** The methods of this name that the addons wrote, and that the object may have. */
function ownMethods({ code, origins }: AddonModel, call: Call): readonly Value[] {
  const name = calleeName(call) ?? "";
  const direct = origins.storesInto(call.args[0], name);
  return (direct.length > 0 ? direct : code.storesNamed(name)).map(({ value }) => origins.sole(value));
}

/** Whether the object embeds AceEvent, whose own frame registers the event. */
function isAceObject({ origins }: AddonModel, object: Value): boolean {
  return origins.of(object).some((origin) => {
    const isMade = is(origin, "call") && /^(NewAddon|NewModule|LibStub)$/.test(calleeName(origin) ?? "");
    return isMade && origin.args.includes("AceEvent-3.0");
  });
}

function routeWithin(addon: AddonModel, wrapper: Routine, depth: number): readonly Site[] | undefined {
  for (const inner of wrapper.outline.calls) {
    const [, event] = inner.args;
    const passesOn = is(event, "parameter") && event.routine === wrapper && event.index === 1;
    const route = passesOn && REGISTERS.includes(calleeName(inner) ?? "") && routeOf(addon, inner, depth + 1);
    if (route) return [inner, ...route];
  }
  return undefined;
}

function routeOf(addon: AddonModel, call: Call, depth = 0): readonly Site[] | undefined {
  const [object] = call.args;
  const isOverridden = addon.origins.storesInto(object, calleeName(call) ?? "").length > 0;
  if (!isOverridden && (widgetOf(addon, object) || isAceObject(addon, object))) return [];
  const methods = ownMethods(addon, call);
  if (methods.length === 0) return addon.seesAllCode ? [] : undefined;
  if (depth >= MOST_WRAPPERS) return undefined;
  // A wrapper's own call, on an object that is not known, is not taken for the wrapper again.
  const others = methods.filter((method) => method !== call.scope.routine);
  const routes = others.map((method) => (is(method, "function") ? routeWithin(addon, method, depth) : undefined));
  return routes.every((route) => route !== undefined) ? routes.flat() : undefined;
}

/** In the addon's own files and its libraries. */
export function registrationsIn(addon: AddonModel): Registration[] {
  const calls = REGISTERS.flatMap((name) => addon.code.callsNamed(name));
  return calls.flatMap((call) => {
    const [, event] = call.args;
    const isOurs = typeof event === "string" && addon.code.fileAt(call).addon === addon.name;
    return isOurs ? { call, event, route: () => routeOf(addon, call) } : [];
  });
}
