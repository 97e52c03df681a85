import { flavourNamed, versionOfInterface } from "../addon/flavours.js";
import type { Arguments } from "../interpreter/arguments.js";
import { UNKNOWN_RESULTS } from "../interpreter/calls.js";
import { NOT_KNOWN } from "../interpreter/faults.js";
import { define } from "../interpreter/library/define.js";
import { Table } from "../interpreter/table.js";
import { Builtin, type BuiltinBody, SOME, UNKNOWN_REST, type Value } from "../interpreter/values.js";
import { decodeByteString, encodeByteString } from "../tree/text.js";
import type { InstalledAddon } from "./installation.js";
import { LOCALE, loadAddon } from "./loading.js";
import type { Session } from "./session.js";
import { createWidget } from "./widgets.js";
import { createFrame } from "./xml-frames.js";

/** What follows `WOW_PROJECT_` in the name of each flavour's constant. */
const PROJECT_NAMES: Readonly<Record<string, string>> = {
  retail: "MAINLINE",
  classic: "CLASSIC",
  bcc: "BURNING_CRUSADE_CLASSIC",
  wrath: "WRATH_CLASSIC",
  cata: "CATACLYSM_CLASSIC",
  mists: "MISTS_CLASSIC",
};

function addonFunctions(session: Session): Record<string, BuiltinBody> {
  const { machine, installation, addonStates } = session;
  /** A player may or may not have any other addon. */
  function addonNamed(args: Arguments): InstalledAddon {
    const addon = installation.addons.get(decodeByteString(args.string(0)).toLowerCase());
    if (!addon) throw NOT_KNOWN;
    return addon;
  }
  return {
    GetAddOnMetadata: (args) => {
      const [{ toc }, field] = [addonNamed(args), args.string(1).toLowerCase()];
      const value = toc.directives.findLast(({ name }) => name.toLowerCase() === field)?.value;
      // The client gives only some fields, and tools that install addons add others.
      if (value === undefined || !/^(x-|title|notes|author|version)/.test(field)) throw NOT_KNOWN;
      return [encodeByteString(value)];
    },
    IsAddOnLoaded: (args) => {
      const state = addonStates.get(addonNamed(args));
      if (state === undefined) throw NOT_KNOWN;
      return [true, state === "loaded"];
    },
    LoadAddOn: (args) => {
      if (machine.isGuessing || typeof args.at(0) !== "string") {
        // An addon that is not loaded yet may have set its globals now.
        machine.globals.isOpen ||= addonStates.size < installation.addons.size;
        throw NOT_KNOWN;
      }
      loadAddon(session, addonNamed(args));
      return [true];
    },
  };
}

/** `EventUtil.ContinueOnAddOnLoaded`, which many addons use in place of a frame of their own. */
function continueOnAddonLoaded(session: Session, args: Arguments): Value[] {
  const { machine, installation, addonStates, listeners } = session;
  const [name, callback] = [args.string(0), args.at(1)];
  const addon = installation.addons.get(decodeByteString(name).toLowerCase());
  if (!addon) throw NOT_KNOWN;
  if (addonStates.get(addon) === "loaded") return [...machine.call(callback, [])];
  const listener = createWidget(session, "Frame", undefined, undefined, false);
  const handler = new Builtin("handler", (event) => (event.at(2) === name ? machine.call(callback, [name]) : []));
  listener.scripts.set("OnEvent", [handler]);
  listener.events.set("ADDON_LOADED", machine.isGuessing);
  listeners.add(listener);
  return [];
}

function tableOf(bodies: Record<string, BuiltinBody>): Table {
  const table = new Table();
  define(table, bodies, UNKNOWN_RESULTS);
  return table;
}

/** Stand-ins for the game's functions and constants that decide what addons do at login. All others are unknown. */
export function gameFunctions(session: Session): Table {
  const { flavour, names } = session.installation;
  const interfaceNumber = names?.interfaceNumber ?? flavour.currentInterface;
  const forAddons = addonFunctions(session);
  const game = tableOf({
    GetLocale: () => [LOCALE],
    GetBuildInfo: () => [versionOfInterface(interfaceNumber), SOME.string, SOME.string, interfaceNumber, UNKNOWN_REST],
    IsLoggedIn: () => [session.isLoggedIn],
  });
  define(game, { CreateFrame: (args) => [createFrame(session, args)] }, [SOME.table]);
  // Current clients have moved these, and some still have the old names.
  const hasOldName = ([name]: [string, BuiltinBody]): boolean => !flavour.family || names?.global(name) === "present";
  define(game, Object.fromEntries(Object.entries(forAddons).filter(hasOldName)), UNKNOWN_RESULTS);
  if (!flavour.family) return game;

  const isEventValid = (args: Arguments): Value[] => {
    const presence = names?.event(args.string(0)) ?? "unknown";
    return [presence === "unknown" ? SOME.boolean : presence === "present"];
  };
  game.set("C_AddOns", tableOf(forAddons));
  game.set("C_EventUtils", tableOf({ IsEventValid: isEventValid }));
  game.set("EventUtil", tableOf({ ContinueOnAddOnLoaded: (args) => continueOnAddonLoaded(session, args) }));
  game.set("WOW_PROJECT_ID", flavour.projectId);
  for (const [id, name] of Object.entries(PROJECT_NAMES)) game.set(`WOW_PROJECT_${name}`, flavourNamed(id)?.projectId);
  return game;
}
