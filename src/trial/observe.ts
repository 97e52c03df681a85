import { statedInterfaces } from "../addon/toc-view.js";
import { type Doubt, doubtAboutLookUp } from "../client/doubt.js";
import { type InstalledAddon, loadsOnDemand } from "../client/installation.js";
import type { RefusedOption } from "../client/options.js";
import { assignedGlobals, keepsToItself } from "../client/ownership.js";
import { ABOUT_DATA } from "../client/questions.js";
import type { Session, ShownError } from "../client/session.js";
import type { Fault } from "../interpreter/faults.js";
import { isCall, lineOf, type Moment, type Site } from "../interpreter/sites.js";
import type { Missing } from "../interpreter/values.js";
import { nearest } from "../suggest.js";
import { topFolderOf } from "../tree/paths.js";
import { decodeByteString } from "../tree/text.js";
import { outerCause, refusalCause } from "./causes.js";
import type { Cause, Observation, TreePlace } from "./observation.js";
import { messageOf, type Slip, slipBehind } from "./slips.js";

/** What the trial must know of the whole tree. */
export interface Surroundings {
  readonly isLibrary: (path: string) => boolean;
  /** Whether any other addon of the folder has a library. */
  readonly isSuppliedByAnother: (library: string, addon: string) => boolean;
}

/** Causes that a player's other addons may hide, or that rest on data which may be out of date. */
const NEVER_CERTAIN: readonly Cause["kind"][] = ["library", "event", "method", "template"];
const RESTING_ON_DATA: readonly Cause["kind"][] = ["api", "event", "method", "template"];
const OF_ORDER: readonly Cause["kind"][] = ["library", "late-file", "late-event"];
const SPEAKING_FOR_THEMSELVES: readonly Cause["kind"][] = ["call-style", "translation", "version", "language"];
/** Any shorter name is one letter from many. */
const SHORTEST_SLIP = 4;
const OF_LOOK_UP: readonly Cause["kind"][] = ["api", "method"];

export const placeOfSite = (site: Site): TreePlace => ({ path: site.closure.chunk.name, line: lineOf(site) });

/** Turns what happened in a session into observations. */
export class Observer {
  constructor(
    private readonly session: Session,
    private readonly surroundings: Surroundings,
  ) {}

  /** The innermost of these calls that is in an addon's own code, or else the outermost that is in a file. */
  blamedSite(sites: readonly Site[]): Site | undefined {
    const inFiles = sites.filter((site) => this.isInFile(site));
    return inFiles.find((site) => this.isOwn(site)) ?? inFiles.at(-1);
  }

  /** Undefined if the error has no cause that can be named with confidence. */
  ofError({ fault, doubt }: ShownError, followsAnother: boolean): Observation | undefined {
    const { session } = this;
    const { moment, trace } = fault.circumstances;
    const refusal = session.refusals.get(fault);
    const outer = refusal
      ? refusalCause(refusal, session.stages[moment.stage])
      : fault.culprit && outerCause(session, fault.culprit, true);
    if (outer) return this.observation(outer, moment, fault, !refusal && doubt === undefined);
    // Other rules report the mixins and handlers that XML names in vain.
    const slip =
      trace.length > 0 && !session.stages[moment.stage]?.xml
        ? slipBehind(
            session,
            fault,
            trace.slice(0, 1).some((site) => !this.isOwn(site)),
          )
        : undefined;
    if (!slip || !this.isLikely(slip.cause, doubt, followsAnother)) return undefined;
    const source = slip.site ?? slip.missing?.moment.site ?? trace[0];
    if (![source, ...trace].some((site) => site && this.isOwn(site))) return undefined;
    const isInOwnCode = [source, trace[0]].some((site) => site && this.isOwn(site));
    return this.observation(slip, moment, fault, isInOwnCode && doubt === undefined);
  }

  /** For values that the run could not know, and that turned out to be made too late, or by nothing. */
  ofLookUps(): Observation[] {
    return [...this.session.machine.reliedOn.values()].flatMap(({ missing, use }) => {
      const isFilled = missing.gaps.some(({ filled }) => filled);
      return (isFilled ? this.ofEarlyUse(missing, use) : this.ofUndefinedGlobal(missing, use)) ?? [];
    });
  }

  ofOption({ message, site }: RefusedOption): Observation | undefined {
    if (!site || !this.isOwn(site)) return undefined;
    const error = decodeByteString(message.slice(0, 200));
    const cause: Cause = { kind: "options", name: error.split(": ", 1)[0] ?? "" };
    return { ...this.at(placeOfSite(site)), cause, error, isCertain: false, build: undefined };
  }

  private ofEarlyUse(missing: Missing, use: Moment): Observation | undefined {
    const blame = outerCause(this.session, missing, false);
    if (!blame || doubtAboutLookUp(this.session, missing, use) === "prevented") return undefined;
    return this.observation(blame, use, undefined, false);
  }

  /** Only a certain one is of interest, since a rule that reads the code reports the others. */
  private ofUndefinedGlobal(missing: Missing, use: Moment): Observation | undefined {
    const { session } = this;
    const { machine, installation, questions } = session;
    const [gap] = missing.gaps;
    const { site } = missing.moment;
    if (gap?.table !== machine.globals || machine.globals.isOpen || session.hasUnknownGlobals) return undefined;
    if (assignedGlobals(session).has(gap.name) || !site || !this.isOwn(site)) return undefined;
    if (!questions.ask(ABOUT_DATA.isUndefinedGlobal, gap.name)) return undefined;
    const locals = installation.outlines.get(site.closure.chunk.name)?.locals.map(({ local }) => local.name) ?? [];
    const isLocalElsewhere = gap.name === "self" || locals.includes(gap.name);
    // `local Stove = Stove` takes another addon's global.
    if (isLocalElsewhere && !isCall(use.site) && gap.name !== "self") return undefined;
    const isLong = gap.name.length >= SHORTEST_SLIP;
    const near =
      isLong && !isLocalElsewhere ? nearest(gap.name, [...locals, ...assignedGlobals(session)], 1) : undefined;
    // Without a sign that it is meant to be this addon's, it may be another's.
    if (!(near || isLocalElsewhere) || doubtAboutLookUp(session, missing, use) !== undefined) return undefined;
    const cause: Cause = { kind: "global", name: decodeByteString(gap.name), nearest: near };
    const seen = this.observation({ cause, missing, gap }, use, undefined, true, true);
    return seen?.isCertain ? seen : undefined;
  }

  /** Most errors of a sound addon are the trial's own, so one that is in doubt needs more evidence. */
  private isLikely(cause: Cause, doubt: Doubt, followsAnother: boolean): boolean {
    const mayBeSequel = doubt !== undefined || cause.kind === "unset" || (cause.kind === "value" && cause.givenBy);
    if (followsAnother && mayBeSequel && !SPEAKING_FOR_THEMSELVES.includes(cause.kind)) return false;
    if (doubt === undefined || SPEAKING_FOR_THEMSELVES.includes(cause.kind)) return true;
    return (
      (cause.kind === "setting" && doubt === "unrun") ||
      (cause.kind !== "unset" && "nearest" in cause && cause.nearest !== undefined)
    );
  }

  private observation(
    blame: Slip,
    moment: Moment,
    fault: Fault | undefined,
    isSure: boolean,
    restsOnData: boolean = RESTING_ON_DATA.includes(blame.cause.kind),
  ): Observation | undefined {
    const { cause } = blame;
    const { installation, stages } = this.session;
    const place = this.placeOf(blame, moment, fault);
    const addon = place && installation.addons.get(topFolderOf(place.path).toLowerCase());
    if (!place || !addon) return undefined;
    if (cause.kind === "library" && !cause.provider && this.surroundings.isSuppliedByAnother(cause.name, addon.name))
      return undefined;
    const isCertain =
      isSure &&
      // Lua 5.0 is run as if it were 5.1.
      installation.flavour.lua === "5.1" &&
      !NEVER_CERTAIN.includes(cause.kind) &&
      !stages[moment.stage]?.isAfterLogin &&
      (cause.kind === "late-file"
        ? this.isSurelyLate(cause.provider, blame)
        : !this.surroundings.isLibrary(place.path)) &&
      (!restsOnData || this.dataFits(addon, moment));
    const build = restsOnData ? installation.names?.build : undefined;
    return { ...this.at(place), cause, error: fault && messageOf(fault), isCertain, build };
  }

  private at(place: TreePlace): Pick<Observation, "place" | "addon" | "flavour" | "language" | "login"> {
    const { installation, scenario } = this.session;
    const language = scenario.language === "enUS" ? undefined : scenario.language;
    const login = scenario.saved ? "second" : undefined;
    return { place, addon: topFolderOf(place.path), flavour: installation.flavour.id, language, login };
  }

  /** An addon that loads on demand may never be asked for on this client. */
  private dataFits(addon: InstalledAddon, { stage }: Moment): boolean {
    const { installation, unseen, stages } = this.session;
    const isOfThisPatch = statedInterfaces(addon.toc).includes(installation.names?.interfaceNumber ?? 0);
    return isOfThisPatch && !loadsOnDemand(addon) && unseen.slice(0, stages[stage]?.unseenBefore).every(keepsToItself);
  }

  /** No code that was loaded by then sets the name. XML counts if it so much as mentions it. */
  private isSurelyLate(provider: string, { missing, gap }: Slip): boolean {
    const { stages, installation } = this.session;
    const stage = missing && stages[missing.moment.stage];
    if (!missing || !gap || !stage?.followsSoundCode || topFolderOf(provider) !== stage.addon?.name) return false;
    const paths = new Set(stages.slice(0, missing.moment.stage + 1).flatMap(({ path }) => path ?? []));
    return ![...paths].some((path) => {
      const outline = installation.outlines.get(path);
      return outline
        ? outline.stores.some(({ key }) => key === gap.name)
        : installation.tree.get(path)?.read().includes(gap.name);
    });
  }

  /** The line that the author can act on: in the file that was loading if that came too early, or else outside libraries. */
  private placeOf(
    { cause, missing, site: slipSite }: Slip,
    at: Moment,
    fault: Fault | undefined,
  ): TreePlace | undefined {
    const moment = missing?.moment ?? at;
    const stage = this.session.stages[moment.stage];
    if (stage?.xml) return stage.xml;
    const calls = at.stage === moment.stage ? (fault?.circumstances.trace ?? []) : [];
    const sites = [slipSite, moment.site, ...calls, moment.outermost].filter((site) => site !== undefined);
    const site =
      (OF_ORDER.includes(cause.kind) ? sites.find(({ closure }) => closure.chunk.name === stage?.path) : undefined) ??
      (OF_LOOK_UP.includes(cause.kind) ? sites.find((each) => this.isInFile(each)) : this.blamedSite(sites));
    return site && placeOfSite(site);
  }

  private isInFile({ closure }: Site): boolean {
    return this.session.installation.tree.has(closure.chunk.name);
  }

  private isOwn(site: Site): boolean {
    return this.isInFile(site) && !this.surroundings.isLibrary(site.closure.chunk.name);
  }
}
