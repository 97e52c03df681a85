import type { Installation } from "../client/installation.js";
import type { Tally } from "./coverage.js";
import { planLanguages } from "./languages.js";
import { identityOf, type Observation } from "./observation.js";
import type { Surroundings } from "./observe.js";
import { confirmedRun, type Plan, type Run } from "./run.js";

/** The instructions that a group's logins in other languages may take together. */
const LANGUAGE_ALLOWANCE = 150_000;

/** An English login on a first install. */
interface FirstLogin {
  readonly installation: Installation;
  readonly plan: Plan;
  readonly first: Run;
  readonly surroundings: Surroundings;
}

interface Further extends Pick<Tally, "alsoTried" | "notTried"> {
  /** Those of the first login too. */
  readonly observations: readonly Observation[];
}

/** The first of each fault, unless a later one is certain and it is not. */
function distinct(observations: readonly Observation[]): Observation[] {
  const met = new Map<string, Observation>();
  for (const seen of observations) {
    const earlier = met.get(identityOf(seen));
    if (!earlier) met.set(identityOf(seen), seen);
    else if (seen.isCertain && !earlier.isCertain) met.set(identityOf(seen), { ...seen, login: earlier.login });
  }
  return [...met.values()];
}

/** Marks the faults that only a new player meets. */
function ofFirstInstall({ first, plan }: FirstLogin, second: readonly Observation[] | undefined): Observation[] {
  // A second login that leaves out code does not show that a fault has gone.
  const isWhole = second !== undefined && first.tedious.size === 0 && plan.demanded.length === 0;
  const persisting = new Set(second?.map(identityOf));
  const hasGone = (seen: Observation): boolean =>
    isWhole && seen.error !== undefined && seen.cause.kind !== "options" && !persisting.has(identityOf(seen));
  return first.observations.map((seen) =>
    seen.cause.kind === "setting" || hasGone(seen) ? { ...seen, login: "first" } : seen,
  );
}

/** Logs in a second time, and in other languages. What is in `tried` has had its run on another client. */
export async function tryFurther(login: FirstLogin, tried: Set<string>): Promise<Further> {
  const { installation, plan, first, surroundings } = login;
  const { saved, tedious, forks, tally } = first;
  const alsoTried: string[] = [];
  async function again(name: string, changes: Partial<Plan>): Promise<readonly Observation[]> {
    alsoTried.push(name);
    const changed = { ...plan, tedious, judgesOptions: false, looksFurther: false, ...changes };
    return (await confirmedRun(installation, changed, surroundings)).observations;
  }

  const key = `second ${[...installation.addons.keys()][0]} ${[...saved.keys()]}`;
  const isKnown = [...saved.values()].some((value) => typeof value !== "object" || value.type === "table");
  const second = isKnown && !tried.has(key) ? await again("second", { saved, demanded: [] }) : undefined;
  if (second) tried.add(key);
  const observations = [...ofFirstInstall(login, second), ...(second ?? [])];
  const { runs, leftOut } = planLanguages(forks, tried, tally.instructions, LANGUAGE_ALLOWANCE);
  for (const { language, lastFile } of runs) observations.push(...(await again(language, { language, lastFile })));
  return { observations: distinct(observations), alsoTried, notTried: leftOut };
}
