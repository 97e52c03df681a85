import { Budget } from "../interpreter/budget.js";
import { Fault, OutOfBudget, type Resource } from "../interpreter/faults.js";
import { Machine } from "../interpreter/machine.js";
import type { Table } from "../interpreter/table.js";
import type { Installation, InstalledAddon } from "./installation.js";
import type { Widget } from "./widgets.js";
import type { Template } from "./xml-frames.js";

export const BUDGET = { instructions: 30_000_000, instructionsPerStage: 5_000_000, bytes: 200 * 2 ** 20 } as const;

/** The loading of a file, or one frame's handling of an event. */
export interface Stage {
  readonly addon: InstalledAddon | undefined;
  readonly path?: string;
  readonly event?: string;
  /** The line of XML that names a mixin or a handler. */
  readonly xml?: { readonly path: string; readonly line: number };
  /** All code before it was seen, and ran to its end. */
  readonly followsKnownCode: boolean;
  /** Code that could not be seen was loaded before it. */
  readonly followsUnseenCode: boolean;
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

/** The state of one client from its start to the end of a login. */
export class Session {
  readonly machine: Machine;
  readonly stages: Stage[] = [];
  /** The errors that a player would see. */
  readonly errors: Fault[] = [];
  readonly refusals = new WeakMap<Fault, Refusal>();
  readonly unseen: Unseen[] = [];
  readonly addonStates = new Map<InstalledAddon, "loading" | "loaded">();
  /** The tables of the load-on-demand addons, which their first lines have had already. */
  readonly bootstrapped = new Map<InstalledAddon, Table>();
  readonly widgets = new Map<Table, Widget>();
  /** The frames that have registered for any event, in that order. */
  readonly listeners = new Set<Widget>();
  /** Each kind of widget's metatable. */
  readonly widgetKinds = new Map<string, Table>();
  /** By name in lower case. */
  readonly templates = new Map<string, Template>();
  /** For the tables that hold the game's own names, what comes before those: "", "C_AddOns." or "Frame:". */
  readonly prefixes = new Map<Table, string>();
  isLoggedIn = false;
  /** Some code has not run to its end, or lacks its phrases, so names that it would have set are nil. */
  hasGaps = false;

  private instructionsLeft: number = BUDGET.instructions;
  private depth = 0;

  constructor(readonly installation: Installation) {
    this.machine = new Machine(new Budget(0, BUDGET.bytes), installation.compile);
  }

  /** An error ends only its own stage, as in the game. */
  runStage(what: Pick<Stage, "addon" | "path" | "event">, work: () => void): void {
    const { machine } = this;
    const followsUnseenCode = this.unseen.length > 0;
    const stage: Stage = { ...what, followsUnseenCode, followsKnownCode: !followsUnseenCode && !this.hasGaps };
    const outerStage = machine.stage;
    const allowance = Math.min(BUDGET.instructionsPerStage, this.instructionsLeft);
    if (this.depth++ === 0) machine.budget.instructions = allowance;
    machine.stage = this.stages.push(stage) - 1;
    try {
      machine.apart(work);
    } catch (error) {
      if (!(error instanceof Fault || error instanceof OutOfBudget)) throw error;
      stage.stop = error instanceof Fault ? error : error.resource;
      this.hasGaps = true;
      if (error instanceof Fault) this.showError(error);
    } finally {
      machine.stage = outerStage;
      if (--this.depth === 0) this.instructionsLeft -= allowance - Math.max(machine.budget.instructions, 0);
    }
  }

  /** Does work for a line of XML, in a stage of its own so that its look-ups can be traced to that line. */
  inXml<T>(path: string, line: number, work: () => T): T {
    const { machine, stages } = this;
    const outerStage = machine.stage;
    const outer = stages[outerStage];
    if (outer) machine.stage = stages.push({ ...outer, xml: { path, line } }) - 1;
    try {
      return work();
    } finally {
      machine.stage = outerStage;
    }
  }

  /** An error has reached the game's error handler. */
  showError(fault: Fault): void {
    this.hasGaps = true;
    if (!fault.isGuess && !this.machine.isGuessing && !this.errors.includes(fault)) this.errors.push(fault);
  }

  /** The error with which the client answers a name that it lacks. */
  refuse(refusal: Refusal): Fault {
    const fault = this.machine.fault(`${this.machine.where(1)}unknown ${refusal.kind} "${refusal.name}"`, undefined);
    this.refusals.set(fault, refusal);
    return fault;
  }
}
