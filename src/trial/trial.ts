import { libraryTest } from "../addon/libraries.js";
import type { LoadGraph } from "../addon/load-graph.js";
import { type Client, clientOf, type InstalledAddon, install, loadsOnDemand } from "../client/installation.js";
import { breather } from "../tree/breather.js";
import type { FileTree } from "../tree/tree.js";
import { type LoginCoverage, sumOf, type Tally } from "./coverage.js";
import { tryFurther } from "./further.js";
import { groupAddons, suppliersOfLibraries } from "./groups.js";
import { ENGLISH } from "./languages.js";
import type { Observation } from "./observation.js";
import type { Surroundings } from "./observe.js";
import { confirmedRun, type Plan, type Run } from "./run.js";
import { withUnlistedFile } from "./unlisted.js";

export interface TrialInput {
  readonly tree: FileTree;
  readonly graphs: readonly LoadGraph[];
  /** Folders that the settings call libraries. */
  readonly libraries?: readonly string[] | undefined;
  /** Other addons supply the libraries. */
  readonly librariesApart?: boolean | undefined;
}

export interface ClientTrial {
  /** A stop's file is a path in the tree. */
  readonly coverage: LoginCoverage;
  readonly observations: readonly Observation[];
}

interface Outcome {
  readonly tally: Tally;
  readonly observations: readonly Observation[];
}

/** What another client may take over from a group's logins, if it fits. */
interface Precedent extends Outcome {
  readonly fit: Run["fit"];
  readonly hasData: boolean;
  readonly tedious: Run["tedious"];
}

function surroundingsOf({ tree, graphs, libraries }: TrialInput): Surroundings {
  // Most logins meet no error, and so need neither.
  let isLibrary: Surroundings["isLibrary"] | undefined;
  let suppliers: ReadonlyMap<string, ReadonlySet<string>> | undefined;
  return {
    isLibrary(path) {
      isLibrary ??= libraryTest(tree, graphs, libraries);
      return isLibrary(path);
    },
    isSuppliedByAnother(library, addon) {
      suppliers ??= suppliersOfLibraries(tree, graphs);
      const addons = suppliers.get(library);
      return addons !== undefined && addons.size > Number(addons.has(addon));
    },
  };
}

function fits({ fit, hasData, observations, tally }: Precedent, client: Client): boolean {
  const howWell = fit(client);
  if (howWell === "different" || observations.some(({ build }) => build)) return false;
  // A client without game data can only guess where the other knew.
  return howWell === "same" || (hasData && !client.names && observations.length + tally.stops.length === 0);
}

/** Runs logins, and remembers them so that no client or variant repeats one. */
export class Trial {
  private readonly precedents = new Map<string, Precedent[]>();
  /** The load-on-demand addons, second logins and forks by language that have had a run. */
  private readonly tried = new Set<string>();

  /** Tries a tree's addons on each of their clients in turn. */
  async *logins(input: TrialInput): AsyncGenerator<ClientTrial> {
    const { tree, graphs, librariesApart = false } = input;
    const [groups, surroundings, breathe] = [await groupAddons(tree, graphs), surroundingsOf(input), breather()];
    for (const flavour of new Set(graphs.map((graph) => graph.flavour))) {
      const [tallies, observations]: [Tally[], Observation[]] = [[], []];
      let build: string | null = null;
      for (const group of groups) {
        const client = clientOf(
          tree,
          flavour,
          group.filter((graph) => graph.flavour === flavour),
        );
        if (client.addons.size === 0) continue;
        build = client.names?.build ?? null;
        const outcome = await this.tryGroup(
          `${[...new Set(group.map(({ addon }) => addon))]} ${librariesApart}`,
          client,
          librariesApart,
          surroundings,
        );
        tallies.push(outcome.tally);
        for (const seen of outcome.observations)
          observations.push(await withUnlistedFile({ ...seen, flavour: flavour.id }, client, group));
        await breathe();
      }
      yield { coverage: { flavour: flavour.id, build, ...sumOf(tallies) }, observations };
    }
  }

  private isNew(key: string): boolean {
    return !this.tried.has(key) && this.tried.add(key).size > 0;
  }

  private async tryGroup(
    key: string,
    client: Client,
    librariesApart: boolean,
    surroundings: Surroundings,
  ): Promise<Outcome> {
    // An addon that loads on demand is no part of a login, so one of the clients that load the same files will do.
    const demanded = [...client.addons.values()].filter((addon) => loadsOnDemand(addon) && this.isNew(filesOf(addon)));
    const precedents = this.precedents.get(key) ?? [];
    const precedent = demanded.length === 0 ? precedents.find((each) => fits(each, client)) : undefined;
    if (precedent) return precedent;

    const installation = await install(client);
    const tedious = precedents.at(-1)?.tedious;
    const judgesOptions = precedents.length === 0 || demanded.length > 0;
    const plan: Plan = {
      judgesOptions,
      tedious,
      language: ENGLISH,
      saved: undefined,
      librariesApart,
      demanded,
      looksFurther: true,
    };
    const first = await confirmedRun(installation, plan, surroundings);
    const { observations, ...further } = await tryFurther({ installation, plan, first, surroundings }, this.tried);
    const onDemand = new Set(demanded.map(({ name }) => name));
    const atLogin = observations.filter(({ addon }) => !onDemand.has(addon));
    const tally = { ...first.tallyAtLogin, ...further };
    this.precedents.set(key, [
      ...precedents,
      { fit: first.fit, tedious: first.tedious, hasData: client.names !== undefined, observations: atLogin, tally },
    ]);
    return { observations, tally: { ...first.tally, ...further } };
  }
}

function filesOf({ graph }: InstalledAddon): string {
  return graph.nodes.map(({ path }) => path).join("\n");
}
