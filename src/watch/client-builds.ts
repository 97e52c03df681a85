import { join } from "node:path";
import type { GameType } from "../addon/flavours.js";
import { InputError } from "../errors.js";
import type { PackageOptions } from "../package/options.js";
import { isInsideFolder, realPath } from "../tree/paths.js";
import { topFolders } from "../tree/tree.js";
import type { Client } from "./clients.js";
import { DevelopmentBuild } from "./development-build.js";
import { IN_PLACE_ADVICE } from "./installation.js";

/** Whether a build for all games is not what this client should get. */
export function needsOwnBuild({ flavour }: Client, build: DevelopmentBuild): boolean {
  return flavour !== undefined && build.differsByGame && build.flavours.includes(flavour);
}

/** Of those found in the game's folder, the ones that the addon claims, and that do not load its checkout itself. */
function clientsFor(build: DevelopmentBuild, clients: readonly Client[]): readonly Client[] {
  if (clients.every(({ name }) => name === undefined)) return clients;
  const { flavours, recipe, tree } = build;
  const claimed = clients.filter(({ flavour }) => flavour && flavours.includes(flavour));
  if (claimed.length === 0) {
    const found = clients.map(({ name, flavour }) => `${name} (${flavour?.id ?? "unknown"})`).join(", ");
    throw new InputError(
      `the addon is for ${flavours.map(({ id }) => id).join(", ") || "no game"}, but the game's folder has only ${found}`,
      {
        fix: "Add that game's Interface number to the TOC, or name one client's folder to install there all the same.",
      },
    );
  }
  const loadsCheckout = ({ addonsDir }: Client): boolean =>
    topFolders(tree).some((name) => isInsideFolder(recipe.project.root, realPath(join(addonsDir, name))));
  const others = claimed.filter((client) => !loadsCheckout(client));
  if (others.length === 0) return claimed;
  for (const { name } of claimed.filter(loadsCheckout))
    recipe.warn({ message: `${name} loads the checkout itself, so nothing is installed there`, fix: IN_PLACE_ADVICE });
  return others;
}

/** What each client gets. They share one build, unless the sources differ by game. */
export async function buildsFor(
  clients: readonly Client[],
  options: PackageOptions,
): Promise<Map<Client, DevelopmentBuild>> {
  const shared = await DevelopmentBuild.create(options);
  const byGame = new Map<GameType, DevelopmentBuild>();
  const builds = new Map<Client, DevelopmentBuild>();
  for (const client of clientsFor(shared, clients)) {
    const game = needsOwnBuild(client, shared) ? client.flavour?.type : undefined;
    if (game && !byGame.has(game)) byGame.set(game, await DevelopmentBuild.create({ ...options, game, offline: true }));
    builds.set(client, (game && byGame.get(game)) ?? shared);
  }
  return builds;
}
