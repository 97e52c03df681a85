import type { Client, Installation, InstalledAddon } from "../client/installation.js";
import { demand, logIn } from "../client/login.js";
import { validateOptions } from "../client/options.js";
import type { Fit } from "../client/questions.js";
import { logOut } from "../client/saved-variables.js";
import type { Scenario, Session } from "../client/session.js";
import type { Compiler } from "../interpreter/machine.js";
import type { Value } from "../interpreter/values.js";
import { type Prototype, readChunk } from "../lua/bytecode.js";
import { LuaVm } from "../lua/vm.js";
import { fromByteString } from "../tree/text.js";
import { type LoginStop, type Tally, tallyOf } from "./coverage.js";
import { type Fork, forksOf } from "./languages.js";
import { identityOf, type Observation } from "./observation.js";
import { Observer, placeOfSite, type Surroundings } from "./observe.js";
import { messageOf } from "./slips.js";

export interface Plan extends Scenario {
  /** The load-on-demand addons to load at the end. */
  readonly demanded: readonly InstalledAddon[];
  readonly judgesOptions: boolean;
  /** Whether to find out what a second login, or one in another language, would need. */
  readonly looksFurther: boolean;
}

/** All that is kept of one login. */
export interface Run {
  readonly observations: readonly Observation[];
  readonly tally: Tally;
  /** Before any addon was demanded. */
  readonly tallyAtLogin: Tally;
  readonly fit: (other: Client) => Fit;
  readonly forks: readonly Fork[];
  readonly tedious: ReadonlySet<Prototype>;
  readonly saved: ReadonlyMap<string, Value>;
}

/** Ends a run that needs the compiler before it is loaded. */
const NEEDS_COMPILER = new Error("the compiler is not loaded");
let vm: LuaVm | undefined;

/** A run cannot wait for the compiler's thread, so `loadstring` gets a compiler on this one. */
const compile: Compiler = (source) => {
  if (!vm) throw NEEDS_COMPILER;
  const { bytecode, fault } = vm.compile(fromByteString(source), true);
  return bytecode ? readChunk(Buffer.from(bytecode.buffer)) : (fault ?? { line: 1, message: "not enough memory" });
};

function judgeErrors(
  session: Session,
  observer: Observer,
): { observations: Observation[]; stops: (LoginStop | undefined)[] } {
  const observations: Observation[] = [];
  const stops = session.errors.map((error, index): LoginStop | undefined => {
    const { trace, moment } = error.fault.circumstances;
    const seen = observer.ofError(error, index > 0);
    if (seen) observations.push(seen);
    if (seen || session.stages[moment.stage]?.isAfterLogin) return undefined;
    const site = observer.blamedSite(trace);
    const { path = null, line = null } = site ? placeOfSite(site) : {};
    const reason = observations.length > 0 ? "later-error" : "error";
    return { file: path, line, reason, message: messageOf(error.fault) };
  });
  return { observations, stops };
}

function runNow(installation: Installation, plan: Plan, surroundings: Surroundings): Run {
  const session = logIn(installation, plan, compile);
  const [atLogin, errorsAtLogin, fit] = [tallyOf(session, []), session.errors.length, session.questions.soFar()];
  demand(session, plan.demanded);
  const forks = plan.looksFurther ? forksOf(session, surroundings.isLibrary) : [];
  const atEnd = tallyOf(session, []);
  const tedious = new Set([...(plan.tedious ?? []), ...(session.machine.patience?.found ?? [])]);
  const refused = plan.judgesOptions ? validateOptions(session) : [];
  const observer = new Observer(session, surroundings);
  const { observations, stops } = judgeErrors(session, observer);
  const withStops = (tally: Tally, count: number): Tally => ({
    ...tally,
    stops: [...stops.slice(0, count).filter((stop) => stop !== undefined), ...tally.stops],
  });
  return {
    observations: [
      ...observations,
      ...observer.ofLookUps(),
      ...refused.flatMap((option) => observer.ofOption(option) ?? []),
    ],
    tally: withStops(atEnd, stops.length),
    tallyAtLogin: withStops(atLogin, errorsAtLogin),
    fit,
    forks,
    tedious,
    saved: plan.looksFurther ? logOut(session) : new Map(),
  };
}

/** Logs in once. */
async function run(installation: Installation, plan: Plan, surroundings: Surroundings): Promise<Run> {
  try {
    return runNow(installation, plan, surroundings);
  } catch (error) {
    if (error !== NEEDS_COMPILER) throw error;
    // Few logins compile anything, so starting again costs less than loading it for all.
    vm ??= await LuaVm.create();
    return runNow(installation, plan, surroundings);
  }
}

/**
 * Game data goes stale, so a fault that does not name its data is certain only if it also is without any. And where the
 * data ends a file, a run without it shows what would fail next.
 */
export async function confirmedRun(installation: Installation, plan: Plan, surroundings: Surroundings): Promise<Run> {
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
