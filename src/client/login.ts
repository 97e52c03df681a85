import { openLibraries } from "../interpreter/library/index.js";
import type { Compiler } from "../interpreter/machine.js";
import { Patience } from "../interpreter/patience.js";
import { gameFunctions } from "./game-functions.js";
import { supplyGlobals } from "./globals.js";
import { type Installation, type InstalledAddon, loadsOnDemand } from "./installation.js";
import { bootstrap, loadAddon } from "./loading.js";
import { extendLua } from "./lua-extensions.js";
import { ABOUT_CLIENT } from "./questions.js";
import { fireEvent } from "./scripts.js";
import { type Scenario, Session } from "./session.js";

/** These go through all libraries for each new one, and no library is found unless they finish. */
const REGISTRY_FILES = /\/(AceLibrary|LibRock-1\.0)\.lua$/i;

/** Loads the addons as the client would, and logs in. */
export function logIn(installation: Installation, scenario: Scenario, compile: Compiler): Session {
  const session = new Session(installation, scenario, compile);
  const { machine, questions } = session;
  questions.ask(ABOUT_CLIENT.generation);
  questions.ask(ABOUT_CLIENT.addonsAtLogin);
  openLibraries(machine);
  machine.iteratesTables = installation.flavour.lua === "5.0";
  machine.formatsLoosely = true;
  machine.patience = new Patience(scenario.tedious ?? new Set(), REGISTRY_FILES);
  supplyGlobals(session, [extendLua(session), gameFunctions(session)]);

  if (scenario.librariesApart) session.unseen.push({ reason: "dependency", name: "its libraries" });
  for (const addon of installation.addons.values()) (loadsOnDemand(addon) ? bootstrap : loadAddon)(session, addon);
  // The last addon's handlers have run by now.
  session.eventsSince = machine.instructions + 1;
  fireEvent(session, "VARIABLES_LOADED");
  session.isLoggedIn = true;
  fireEvent(session, "PLAYER_LOGIN");
  fireEvent(session, "PLAYER_ENTERING_WORLD", installation.flavour.family ? [true, false] : []);
  session.playedSince = machine.instructions + 1;
  return session;
}

/** Loads addons that wait for a demand, some time after the login. */
export function demand(session: Session, addons: readonly InstalledAddon[]): void {
  for (const addon of addons) loadAddon(session, addon);
}
