import { openLibraries } from "../interpreter/library/index.js";
import { gameFunctions } from "./game-functions.js";
import { supplyGlobals } from "./globals.js";
import { type Installation, type InstalledAddon, loadsOnDemand } from "./installation.js";
import { bootstrap, loadAddon } from "./loading.js";
import { extendLua } from "./lua-extensions.js";
import { fireEvent } from "./scripts.js";
import { Session } from "./session.js";

export interface LoginOptions {
  /** Other addons supply the libraries. */
  readonly librariesApart: boolean;
  /** The load-on-demand addons to load at the end. */
  readonly demanded: readonly InstalledAddon[];
}

/** Loads the addons as the client would, and logs in. */
export function logIn(installation: Installation, { librariesApart, demanded }: LoginOptions): Session {
  const session = new Session(installation);
  const addons = [...installation.addons.values()];
  openLibraries(session.machine);
  session.machine.iteratesTables = installation.flavour.lua === "5.0";
  supplyGlobals(session, [extendLua(session), gameFunctions(session)]);

  if (librariesApart) session.unseen.push({ reason: "dependency", name: "its libraries" });
  for (const addon of addons) (loadsOnDemand(addon) ? bootstrap : loadAddon)(session, addon);
  fireEvent(session, "VARIABLES_LOADED");
  session.isLoggedIn = true;
  fireEvent(session, "PLAYER_LOGIN");
  fireEvent(session, "PLAYER_ENTERING_WORLD", installation.flavour.family ? [true, false] : []);
  for (const addon of demanded) loadAddon(session, addon);
  return session;
}
