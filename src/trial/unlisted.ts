import type { LoadGraph } from "../addon/load-graph.js";
import { statedInterfaces } from "../addon/toc-view.js";
import type { Client } from "../client/installation.js";
import { filesToFollow, outlineOf } from "../lua/compiled.js";
import type { Observation } from "./observation.js";

/**
 * Names the file that sets a missing name, if only the addon's other clients load it. `graphs` are those of all clients.
 * The game loads an addon with an outdated TOC only if the player insists, so that is not certain to harm anyone.
 */
export async function withUnlistedFile(
  seen: Observation,
  client: Client,
  graphs: readonly LoadGraph[],
): Promise<Observation> {
  const { cause } = seen;
  const { tree, flavour } = client;
  const addon = client.addons.get(seen.addon.toLowerCase());
  if (!addon || !(cause.kind === "unset" || cause.kind === "member" || cause.kind === "global")) return seen;
  const loaded = new Set(addon.graph.nodes.map(({ path }) => path));
  const others = graphs.flatMap((graph) => (graph.addon === addon.name ? graph.nodes.map(({ path }) => path) : []));
  for (const provider of new Set(others)) {
    const file = loaded.has(provider) ? undefined : tree.get(provider);
    const outline = file && filesToFollow(tree).has(file) ? await outlineOf(file) : undefined;
    if (!outline?.stores.some(({ key }) => key === cause.name)) continue;
    const [, newest] = flavour.interfaces;
    const isCurrent = statedInterfaces(addon.toc).some(
      (number) => number >= flavour.currentInterface && number <= newest,
    );
    return { ...seen, cause: { kind: "unlisted", name: cause.name, provider }, isCertain: seen.isCertain && isCurrent };
  }
  return seen;
}
