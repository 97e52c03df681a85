import type { Flavour } from "../addon/flavours.js";
import type { ClientNames } from "../game-data/names.js";
import type { Routine, Scope, Site } from "../lua/outline/types.js";
import { branchesAround, globalPath, outcomeAt } from "../lua/outline/values.js";
import type { Callers } from "./callers.js";
import { asksIfRetail, type ClientTests } from "./client-tests.js";

/** A longer chain of callers counts as guarded. */
const MOST_CALLERS_FOLLOWED = 300;

/** Tells which code one client may never reach, because it lies behind a question about the client or about a name. */
export class Guards {
  private readonly settled = new Map<Routine, boolean>();

  constructor(
    private readonly tests: ClientTests,
    private readonly callers: Callers,
    private readonly flavour: Flavour,
    private readonly names: ClientNames | undefined,
  ) {}

  isGuarded(site: Site): boolean {
    if (this.isBehindGuard(site)) return true;
    const { routine } = site.scope;
    // Verdicts inside a circle of calls hold only for the question that led there.
    if (!this.settled.has(routine)) this.settled.set(routine, this.isOnlyReachedGuarded(routine, new Map()));
    return this.settled.get(routine) === true;
  }

  private isBehindGuard(site: Site): boolean {
    for (const branch of branchesAround(site)) if (this.isGuard(branch, outcomeAt(branch, site.pc))) return true;
    return false;
  }

  /** A test that this client is known to pass keeps nothing away from it. */
  private isGuard({ test }: Scope, outcome: boolean | undefined): boolean {
    if (asksIfRetail(test)) return outcome !== (this.flavour.id === "retail");
    if (outcome === true && this.names?.globalType(globalPath(test) ?? "")) return false;
    return this.tests.isTest(test) || (outcome !== true && this.tests.asksForGamesPart(test));
  }

  private isOnlyReachedGuarded(routine: Routine, verdicts: Map<Routine, boolean>): boolean {
    const known = this.settled.get(routine) ?? verdicts.get(routine);
    if (!routine.madeAt) return false;
    if (known !== undefined || verdicts.size > MOST_CALLERS_FOLLOWED) return known ?? true;
    // A function that calls itself is no way in.
    verdicts.set(routine, true);
    const isGuarded = (site: Site): boolean =>
      this.isBehindGuard(site) || this.isOnlyReachedGuarded(site.scope.routine, verdicts);
    const { keys, callers, isCalledSafely, rivals } = this.callers.waysInto(routine);
    // A pcall hides the error that a coming patch brings, but the feature is lost all the same.
    const isCaught = isCalledSafely && !this.names?.isTestRealm;
    const verdict =
      isGuarded(routine.madeAt) ||
      keys.some((key) => this.names?.event(key) === "absent") ||
      rivals.some((site) => [...branchesAround(site)].some(({ test }) => this.tests.isTest(test))) ||
      ((callers.length > 0 || isCaught) && callers.every(isGuarded));
    verdicts.set(routine, verdict);
    return verdict;
  }
}
