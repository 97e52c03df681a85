import { flavourNamed, versionOfInterface } from "../addon/flavours.js";
import type { Arguments } from "../interpreter/arguments.js";
import { BYTES, COST } from "../interpreter/budget.js";
import { UNKNOWN_RESULTS } from "../interpreter/calls.js";
import { NOT_KNOWN } from "../interpreter/faults.js";
import { define } from "../interpreter/library/define.js";
import { Table } from "../interpreter/table.js";
import { Builtin, type BuiltinBody, SOME, UNKNOWN_REST, Unknown, type Value } from "../interpreter/values.js";
import { decodeByteString, encodeByteString } from "../tree/text.js";
import type { InstalledAddon } from "./installation.js";
import { loadAddon } from "./loading.js";
import { ABOUT_CLIENT, ABOUT_DATA } from "./questions.js";
import type { Session } from "./session.js";
import { createWidget, listen } from "./widgets.js";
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

export const [PLAYER, REALM] = ["Somebody", "Somewhere"];

/** A build would have replaced it. */
export const KEYWORD = /@[\w-]+@/;

/** A player may or may not have any addon but those that are tried. */
function addonIn({ installation, questions }: Session, args: Arguments): InstalledAddon {
  const name = decodeByteString(args.string(0)).toLowerCase();
  const addon = questions.ask(ABOUT_CLIENT.hasAddon, name) ? installation.addons.get(name) : undefined;
  if (!addon) throw NOT_KNOWN;
  return addon;
}

function addonFunctions(session: Session): Record<string, BuiltinBody> {
  const { machine, installation, addonStates } = session;
  const addonNamed = (args: Arguments): InstalledAddon => addonIn(session, args);
  return {
    GetAddOnMetadata: (args) => {
      const [{ toc, name: addon }, field] = [addonNamed(args), args.string(1).toLowerCase()];
      machine.budget.spend(COST.directive * toc.directives.length);
      session.questions.ask(ABOUT_CLIENT.contents, addon.toLowerCase());
      const value = toc.directives.findLast(({ name }) => name.toLowerCase() === field)?.value;
      // The client gives only some fields, and tools that install addons add others.
      if (value === undefined || !/^(x-|title|notes|author|version)/.test(field)) throw NOT_KNOWN;
      if (KEYWORD.test(value)) return [SOME.string];
      if (field === "version") session.versions.add(encodeByteString(value));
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
  const { machine, addonStates } = session;
  const [addon, name, callback] = [addonIn(session, args), args.string(0), args.at(1)];
  if (addonStates.get(addon) === "loaded") return [...machine.call(callback, [])];
  const listener = createWidget(session, "Frame", undefined, undefined, []);
  const body: BuiltinBody = (event) => (event.at(2) === name ? machine.call(callback, [name]) : []);
  listener.scripts.set("onevent", [new Builtin("handler", body, undefined, [callback])]);
  listen(session, listener, "ADDON_LOADED");
  return [];
}

/** From now on, notes what the code does with the language. */
function language(session: Session): string {
  const { machine, scenario, languageUses } = session;
  machine.watched ??= {
    text: scenario.language,
    onUse(other) {
      const { stage } = session;
      const last = languageUses.at(-1);
      if (!stage || (last?.stage === stage && last.other === other)) return;
      machine.budget.allocate(BYTES.entry);
      languageUses.push({ stage, other, path: machine.frame?.closure.chunk.name ?? "" });
    },
  };
  return scenario.language;
}

function tableOf(bodies: Record<string, BuiltinBody>): Table {
  const table = new Table();
  define(table, bodies, UNKNOWN_RESULTS);
  return table;
}

/** Stand-ins for the game's functions and constants that decide what addons do at login. All others are unknown. */
export function gameFunctions(session: Session): Table {
  const { questions, installation, machine } = session;
  const forAddons = addonFunctions(session);
  const game = tableOf({
    GetLocale: () => [language(session)],
    GetBuildInfo: () => {
      const number = questions.ask(ABOUT_CLIENT.interfaceNumber);
      machine.budget.spend(COST.directive);
      return [versionOfInterface(number), SOME.string, SOME.string, number, UNKNOWN_REST];
    },
    IsLoggedIn: () => [session.isLoggedIn],
    // Settings are kept under these two names, which no code takes a path by.
    UnitName: (args) => (args.string(0) === "player" ? [PLAYER, UNKNOWN_REST] : UNKNOWN_RESULTS),
    GetRealmName: () => [REALM],
  });
  define(game, { CreateFrame: (args) => [createFrame(session, args)] }, [SOME.table]);
  // Only a player runs a slash command, so its function is not handed over.
  const commands = new Table();
  commands.isOpen = true;
  machine.globals.set("SlashCmdList", commands);
  for (const [name, body] of Object.entries(forAddons)) {
    const builtin = new Builtin(name, body, UNKNOWN_RESULTS);
    // Current clients have moved these, and some still have the old names.
    game.set(name, installation.flavour.family ? new Unknown(undefined, undefined, undefined, builtin) : builtin);
  }
  if (!installation.flavour.family) return game;

  const isEventValid = (args: Arguments): Value[] => {
    machine.budget.spend(COST.fault);
    const presence = questions.ask(ABOUT_DATA.event, args.string(0));
    return [presence === "unknown" ? SOME.boolean : presence === "present"];
  };
  game.set("C_AddOns", tableOf(forAddons));
  game.set("C_EventUtils", tableOf({ IsEventValid: isEventValid }));
  game.set("EventUtil", tableOf({ ContinueOnAddOnLoaded: (args) => continueOnAddonLoaded(session, args) }));
  for (const [id, name] of Object.entries(PROJECT_NAMES)) game.set(`WOW_PROJECT_${name}`, flavourNamed(id)?.projectId);
  return game;
}
