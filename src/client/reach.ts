import { COST } from "../interpreter/budget.js";
import { referencesIn } from "../interpreter/either.js";
import type { Machine } from "../interpreter/machine.js";
import type { Site } from "../interpreter/sites.js";
import { type Gap, ITEM, Table } from "../interpreter/table.js";
import { Builtin, type Closure, type Reference, type Value } from "../interpreter/values.js";
import { functionsIn, type Prototype } from "../lua/bytecode.js";
import { deedsOf } from "./deeds.js";

const SHORTEST_PART = 3;

export interface ReachOptions {
  /** A function that reads a computed key may call any function of any table that it can reach. */
  readonly followsAnyKey: boolean;
  readonly wasLoaded: (closure: Closure) => boolean;
}

/** All that some functions may do if they run: they call what they capture, and what they name in the tables there. */
export class Reach {
  storesAnyKey = false;
  private readonly stores = new Map<string, { prototype: Prototype; pc: number }[]>();
  private readonly assignedUpvalues = new Set<string>();
  /** The strings that a computed key may be, or may start with. */
  private readonly keys = new Set<string>();
  /** The tables that have each key, from which it may be copied. */
  private readonly holders = new Map<string, Table[]>();
  private readonly keyStarts = new Set<string>();

  private readonly seen = new Set<Reference | Prototype>();
  private readonly opened = new Set<Table>();
  private readonly words = new Set<string>();
  /** The members whose names no function has mentioned yet. */
  private readonly unnamed = new Map<string, Value[]>();
  private readonly pending: Value[] = [];
  private readsAnyKey = false;

  constructor(
    private readonly machine: Machine,
    private readonly options: ReachOptions,
  ) {}

  /** Adds a function, or a table with all its functions however deep. */
  add(root: Value): void {
    const values = [root];
    while (values.length > 0) {
      for (const reference of referencesIn(values.pop())) {
        this.pending.push(reference);
        if (!(reference instanceof Table) || this.opened.has(reference) || reference === this.machine.globals) continue;
        this.opened.add(reference);
        for (const [, member] of reference.entries()) values.push(member);
        values.push(reference.metatable);
      }
    }
    this.finish();
  }

  /** Adds a table that the functions are given. Only the members that they name count. */
  addVisible(table: Table): void {
    this.pending.push(table);
    this.finish();
  }

  /** Adds the global and the members of this name. */
  addName(word: string): void {
    this.mention(word);
    this.finish();
  }

  /** The assignments on the line of `failed`, and after it, come too late. */
  mayAssign(name: string, failed: Site | undefined): boolean {
    const isTooLate = ({ prototype, pc }: { prototype: Prototype; pc: number }): boolean =>
      prototype === failed?.closure.prototype && pc > failed.pc && prototype.lineAt(pc) === prototype.lineAt(failed.pc);
    return this.stores.get(name)?.some((store) => !isTooLate(store)) === true;
  }

  /** Under a key that is worked out. */
  mayFill({ table, name }: Gap): boolean {
    if (!this.storesAnyKey || !(this.seen.has(table) || table === this.machine.globals)) return false;
    if (name === ITEM || this.keys.has(name) || this.holders.get(name)?.some((other) => other !== table)) return true;
    return [...this.keyStarts].some((start) => name.startsWith(start));
  }

  mayAssignUpvalue(name: string): boolean {
    return this.assignedUpvalues.has(name);
  }

  private finish(): void {
    while (this.pending.length > 0) {
      const value = this.pending.pop();
      if (typeof value === "string") {
        this.keys.add(value);
        this.mention(value);
      }
      for (const reference of referencesIn(value)) if (!this.seen.has(reference)) this.visit(reference);
    }
  }

  private visit(reference: Reference): void {
    this.seen.add(reference);
    if (reference instanceof Table) this.visitTable(reference);
    else if (reference instanceof Builtin) this.pending.push(...reference.wrapped);
    else if (this.options.wasLoaded(reference)) {
      this.pending.push(reference.environment, ...reference.upvalues.map(({ store, index }) => store[index]));
      for (const prototype of functionsIn(reference.prototype)) if (!this.seen.has(prototype)) this.read(prototype);
    }
  }

  private visitTable(table: Table): void {
    if (table === this.machine.globals) return;
    this.machine.budget.instructions -= table.capacity * COST.builtin;
    this.pending.push(table.metatable);
    for (const [key, value] of table.entries()) {
      if (typeof key !== "string") this.pending.push(key);
      else if (!this.holders.get(key)?.push(table)) this.holders.set(key, [table]);
      if (typeof key !== "string" || this.readsAnyKey || this.words.has(key) || key.startsWith("__"))
        this.pending.push(value);
      else if (!this.unnamed.get(key)?.push(value)) this.unnamed.set(key, [value]);
    }
  }

  private read(prototype: Prototype): void {
    const deeds = deedsOf(prototype);
    this.seen.add(prototype);
    this.machine.budget.instructions -= prototype.code.length * COST.call;
    for (const [name, pc] of deeds.stores)
      if (!this.stores.get(name)?.push({ prototype, pc })) this.stores.set(name, [{ prototype, pc }]);
    for (const name of deeds.assignedUpvalues) this.assignedUpvalues.add(name);
    for (const word of deeds.words) this.mention(word);
    for (const text of deeds.texts) {
      this.keys.add(text);
      if (deeds.joins && deeds.storesAnyKey && text.length >= SHORTEST_PART) this.keyStarts.add(text);
    }
    this.storesAnyKey ||= deeds.storesAnyKey;
    if (!deeds.readsAnyKey || !this.options.followsAnyKey || this.readsAnyKey) return;
    this.readsAnyKey = true;
    for (const word of [...this.unnamed.keys()]) this.mention(word);
  }

  private mention(word: string): void {
    if (this.words.has(word)) return;
    this.words.add(word);
    this.pending.push(this.machine.globals.get(word));
    for (const value of this.unnamed.get(word) ?? []) this.pending.push(value);
    this.unnamed.delete(word);
  }
}
