import { Budget, COST } from "../interpreter/budget.js";
import { Fault, OutOfBudget, type Resource } from "../interpreter/faults.js";
import { handOver } from "../interpreter/handed-over.js";
import { type Compiler, Machine } from "../interpreter/machine.js";
import type { Table } from "../interpreter/table.js";
import type { Closure, Value } from "../interpreter/values.js";
import type { Prototype } from "../lua/bytecode.js";
import { type Doubt, doubtAboutError, isPrevented } from "./doubt.js";
import type { Installation, InstalledAddon } from "./installation.js";
import { Questions } from "./questions.js";
import type { Widget } from "./widgets.js";
import type { Template } from "./xml-frames.js";

/** For each addon. */
const BUDGET = {
  instructions: 60_000_000,
  instructionsPerStage: 15_000_000,
  bytes: 200 * 2 ** 20,
  errors: 50,
} as const;
/** Between stages only the host works. */
const NO_LIMIT = { instructions: 2 ** 30 - 1, bytes: 2 ** 30 - 1 } as const;
const MOST_BYTES_IN_ALL = 2 ** 30;
const STAGE_BYTES = 200;

/** The player who logs in. */
export interface Scenario {
  readonly language: string;
  /** What an earlier login saved. Undefined for a first install. */
  readonly saved: ReadonlyMap<string, Value> | undefined;
  /** Other addons supply the libraries. */
  readonly librariesApart: boolean;
  /** The functions that only worked through data in earlier runs. */
  readonly tedious?: ReadonlySet<Prototype> | undefined;
  /** The run ends after this file, unless there has been an error. */
  readonly lastFile?: string | undefined;
}

/** The loading of a file, or one frame's handling of an event. */
export interface Stage {
  /** Whose budget it uses. */
  readonly addon: InstalledAddon | undefined;
  readonly path?: string;
  readonly event?: string;
  /** It is what a player may do later, such as opening a panel. */
  readonly isAfterLogin?: true;
  /** The line of XML that names a mixin or a handler. */
  readonly xml?: { readonly path: string; readonly line: number };
  /** How many instructions had run before it. */
  readonly time: number;
  /** All code before it that was seen ran to its end. */
  readonly followsSoundCode: boolean;
  /** How many of the session's `unseen` came before it. */
  readonly unseenBefore: number;
  /** What kept it from its end. */
  stop?: Fault | Resource;
}

/** Code that a player would have, and the run does not. */
export interface Unseen {
  readonly reason: "dependency" | "absent" | "not-followed";
  /** An addon's name, or a path. */
  readonly name: string;
}

/** A name that the client refuses. */
export interface Refusal {
  readonly kind: "event" | "template";
  readonly name: string;
  /** The file that defines it, too late. */
  readonly provider?: string | undefined;
}

/** An error that a player would see. */
export interface ShownError {
  readonly fault: Fault;
  readonly doubt: Doubt;
}

/** The code did something with the client's language. `other` is what it was compared with, or looked up in. */
export interface LanguageUse {
  readonly stage: Stage;
  readonly other: Value;
  /** The file that the code is in. */
  readonly path: string;
}

interface Allowance {
  instructions: number;
  bytes: number;
  errors: number;
}

/** The state of one client from its start to the end of a login. */
export class Session {
  readonly machine: Machine;
  readonly questions: Questions;
  readonly stages: Stage[] = [];
  readonly errors: ShownError[] = [];
  readonly refusals = new WeakMap<Fault, Refusal>();
  readonly unseen: Unseen[] = [];
  readonly addonStates = new Map<InstalledAddon, "loading" | "loaded">();
  /** The tables of the load-on-demand addons, which their first lines have had already. */
  readonly bootstrapped = new Map<InstalledAddon, Table>();
  readonly widgets = new Map<Table, Widget>();
  /** The frames that are registered for each event, in that order. */
  readonly listeners = new Map<string, Set<Widget>>();
  /** Each kind of widget's metatable. */
  readonly widgetKinds = new Map<string, Table>();
  /** By name in lower case. */
  readonly templates = new Map<string, Template>();
  /** For the tables that hold the game's own names, what comes before those: "", "C_AddOns." or "Frame:". */
  readonly prefixes = new Map<Table, string>();
  /** The names that `$parent` stood for in a template which cannot be seen, each with the time since when. */
  readonly parentNames = new Map<string, number>();
  /** The names of the saved variables, and whether the game has loaded each. */
  readonly savedVariables = new Map<string, boolean>();
  /** The functions that an error cut short. */
  readonly unfinished = new Set<Closure>();
  readonly languageUses: LanguageUse[] = [];
  /** The files that are for other languages, each with the time at which it would have been loaded. */
  readonly passedAt = new Map<string, number>();
  /** The versions that the code has read from a TOC. */
  readonly versions = new Set<string>();
  /** The time from which the game sends events that the run leaves out. */
  eventsSince = Number.POSITIVE_INFINITY;
  /** The time from which the player has been in the game. */
  playedSince = Number.POSITIVE_INFINITY;
  isLoggedIn = false;
  /** A frame has got a name that is not known. */
  hasUnknownGlobals = false;
  isOver = false;

  private readonly allowances = new Map<InstalledAddon | undefined, Allowance>();
  private readonly errorPlaces = new Set<string>();
  private bytesLeft = MOST_BYTES_IN_ALL;
  private hasStopped = false;
  private depth = 0;

  constructor(
    readonly installation: Installation,
    readonly scenario: Scenario,
    compile: Compiler,
  ) {
    this.machine = new Machine(new Budget(NO_LIMIT.instructions, NO_LIMIT.bytes), compile);
    this.machine.mayBePrevented = (fault) => isPrevented(this, fault);
    this.questions = new Questions(installation);
  }

  get stage(): Stage | undefined {
    return this.stages[this.machine.stage];
  }

  /** An error ends only its own stage, as in the game. `main` is what it runs. */
  runStage(
    what: Pick<Stage, "addon" | "path" | "event" | "isAfterLogin">,
    main: readonly Value[],
    work: () => void,
  ): void {
    if (this.isOver) return;
    const { machine } = this;
    const { instructions: time, stage: outerStage } = machine;
    const stage: Stage = { ...what, time, unseenBefore: this.unseen.length, followsSoundCode: !this.hasStopped };
    machine.stage = this.stages.push(stage) - 1;
    try {
      this.charging(what.addon, () => machine.apart(work));
    } catch (error) {
      if (!(error instanceof Fault || error instanceof OutOfBudget)) throw error;
      stage.stop = error instanceof Fault ? error : error.resource;
      if (error instanceof Fault) this.showError(error);
      else for (const value of main) handOver(machine, value);
      this.hasStopped = true;
    } finally {
      machine.stage = outerStage;
    }
  }

  /** Does work for a line of XML, in a stage of its own so that its look-ups can be traced to that line. */
  inXml<T>(path: string, line: number, work: () => T): T {
    const { machine, stages, stage: outer } = this;
    const outerStage = machine.stage;
    machine.budget.allocate(STAGE_BYTES);
    if (outer) machine.stage = stages.push({ ...outer, xml: { path, line } }) - 1;
    try {
      return work();
    } finally {
      machine.stage = outerStage;
    }
  }

  /** An error has reached the game's error handler. */
  showError(fault: Fault): void {
    const { isGuess, trace, moment } = fault.circumstances;
    const stage = this.stages[moment.stage];
    const allowance = this.allowanceOf(stage?.addon);
    const place = `${trace.map(({ closure, pc }) => `${closure.chunk.name} ${closure.prototype.firstLine} ${pc}`)}`;
    this.machine.budget.instructions -= COST.directive * trace.length;
    const key = `${place} ${stage?.xml?.path} ${stage?.xml?.line}`;
    if (!isGuess && !this.machine.isGuessing && !this.errorPlaces.has(key) && allowance.errors > 0) {
      allowance.errors--;
      this.errorPlaces.add(key);
      const doubt = doubtAboutError(this, fault);
      if (doubt !== "prevented") this.errors.push({ fault, doubt });
      else for (const { closure } of trace) handOver(this.machine, closure);
    }
    this.hasStopped = true;
    for (const { closure } of trace) this.unfinished.add(closure);
  }

  /** The error with which the client answers a name that it lacks. */
  refuse(refusal: Refusal): Fault {
    const fault = this.machine.fault(`${this.machine.where(1)}unknown ${refusal.kind} "${refusal.name}"`, undefined);
    this.refusals.set(fault, refusal);
    return fault;
  }

  private allowanceOf(addon: InstalledAddon | undefined): Allowance {
    const allowance = this.allowances.get(addon) ?? { ...BUDGET };
    this.allowances.set(addon, allowance);
    return allowance;
  }

  /** A stage within another goes on that one's budget. */
  private charging(addon: InstalledAddon | undefined, work: () => void): void {
    const { budget } = this.machine;
    const allowance = this.allowanceOf(addon);
    const instructions = Math.min(BUDGET.instructionsPerStage, allowance.instructions);
    const bytes = Math.min(allowance.bytes, this.bytesLeft);
    if (this.depth++ === 0) Object.assign(budget, { instructions, bytes });
    try {
      budget.allocate(STAGE_BYTES);
      work();
    } finally {
      if (--this.depth === 0) {
        allowance.instructions -= instructions - Math.max(budget.instructions, 0);
        allowance.bytes -= bytes - budget.bytes;
        this.bytesLeft -= bytes - budget.bytes;
        Object.assign(budget, NO_LIMIT);
      }
    }
  }
}
