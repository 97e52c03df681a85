import { libraryTest } from "../addon/libraries.js";
import type { LoadGraph } from "../addon/load-graph.js";
import {
  type Client,
  clientOf,
  type Installation,
  type InstalledAddon,
  install,
  loadsOnDemand,
} from "../client/installation.js";
import { breather } from "../tree/breather.js";
import type { FileTree } from "../tree/tree.js";
import { type LoginCoverage, sumOf, type Tally } from "./coverage.js";
import { groupAddons, suppliersOfLibraries } from "./groups.js";
import { ENGLISH, planLanguages } from "./languages.js";
import { identityOf, type Observation } from "./observation.js";
import type { Surroundings } from "./observe.js";
import { type Plan, type Run, run } from "./run.js";
import { withUnlistedFile } from "./unlisted.js";

/** The instructions that logins in other languages may take together, for each addon of a group. */
const LANGUAGE_ALLOWANCE = 150_000;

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

/**
 * Game data goes stale, so a fault that does not name its data is certain only if it also is without any. And where the
 * data ends a file, a run without it shows what would fail next.
 */
async function confirmedRun(installation: Installation, plan: Plan, surroundings: Surroundings): Promise<Run> {
  const result = await run(installation, plan, surroundings);
  const needsProof = ({ isCertain, build }: Observation): boolean => isCertain && build === undefined;
  const isStoppedByData = result.observations.some(({ build, error }) => build && error);
  const build = installation.names?.build;
  if (!build || !(isStoppedByData || result.observations.some(needsProof))) return result;
  const without = await run({ ...installation, names: undefined }, plan, surroundings);
  const proven = new Set(without.observations.filter(needsProof).map(identityOf));
  const observations = result.observations.map((seen) =>
    needsProof(seen) && !proven.has(identityOf(seen)) ? { ...seen, isCertain: false, build } : seen,
  );
  if (!isStoppedByData) return { ...result, observations };
  const { saved, forks } = without;
  return { ...result, saved, forks, observations: [...observations, ...without.observations] };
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
    const { observations, ...further } = await this.tryFurther(installation, plan, first, surroundings);
    const onDemand = new Set(demanded.map(({ name }) => name));
    const atLogin = observations.filter(({ addon }) => !onDemand.has(addon));
    const tally = { ...first.tallyAtLogin, ...further };
    this.precedents.set(key, [
      ...precedents,
      { fit: first.fit, tedious: first.tedious, hasData: client.names !== undefined, observations: atLogin, tally },
    ]);
    return { observations, tally: { ...first.tally, ...further } };
  }

  /** A second login, and those in other languages. Each adds only the faults that the first did not meet. */
  private async tryFurther(
    installation: Installation,
    plan: Plan,
    first: Run,
    surroundings: Surroundings,
  ): Promise<Pick<Tally, "alsoTried" | "notTried"> & Pick<Outcome, "observations">> {
    const met = new Map<string, Observation>();
    const note = (observations: readonly Observation[]): void => {
      for (const seen of observations)
        if (!met.get(identityOf(seen))?.isCertain && (seen.isCertain || !met.has(identityOf(seen))))
          met.set(identityOf(seen), seen);
    };
    note(first.observations);
    const alsoTried: string[] = [];
    const again = async (name: string, changes: Partial<Plan>): Promise<readonly Observation[]> => {
      alsoTried.push(name);
      return (
        await confirmedRun(
          installation,
          { ...plan, judgesOptions: false, tedious: first.tedious, looksFurther: false, ...changes },
          surroundings,
        )
      ).observations;
    };
    const isKnown = [...first.saved.values()].some((value) => typeof value !== "object" || value.type === "table");
    const hasSecond = isKnown && this.isNew(`second ${[...installation.addons.keys()][0]} ${[...first.saved.keys()]}`);
    const second = hasSecond ? await again("second", { saved: first.saved, demanded: [] }) : [];
    // A second login that leaves out code does not show that a fault has gone.
    const isWhole = hasSecond && first.tedious.size === 0 && plan.demanded.length === 0;
    const persisting = new Set(second.map(identityOf));
    for (const [identity, seen] of met)
      if (
        seen.cause.kind === "setting" ||
        (isWhole && seen.error && seen.cause.kind !== "options" && !persisting.has(identity))
      )
        met.set(identity, { ...seen, login: "first" });
    note(second);
    const whole = first.tally.instructions;
    const { runs, leftOut } = planLanguages(first.forks, this.tried, whole, LANGUAGE_ALLOWANCE);
    for (const { language, lastFile } of runs) note(await again(language, { language, lastFile }));
    return { observations: [...met.values()], alsoTried, notTried: leftOut };
  }
}

function filesOf({ graph }: InstalledAddon): string {
  return graph.nodes.map(({ path }) => path).join("\n");
}
