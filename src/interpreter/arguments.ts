import { NOT_KNOWN } from "./faults.js";
import type { Machine } from "./machine.js";
import { readNumber, writeText } from "./numbers.js";
import { Table } from "./table.js";
import { Builtin, Closure, isNil, typeOf, UNKNOWN_REST, Unknown, type Value, valueAt } from "./values.js";

/** A builtin's arguments, counted from 0. Asking for one that is unknown throws NOT_KNOWN. */
export class Arguments {
  constructor(
    private readonly machine: Machine,
    private readonly name: string,
    readonly values: readonly Value[],
  ) {}

  get count(): number {
    if (this.values.at(-1) === UNKNOWN_REST) throw NOT_KNOWN;
    return this.values.length;
  }

  at(index: number): Value {
    return valueAt(this.values, index);
  }

  /** It may be nil or unknown, but must be given. */
  given(index: number): Value {
    return index >= this.values.length && this.at(index) === undefined
      ? this.refuse(index, "value expected")
      : this.at(index);
  }

  known(index: number): Exclude<Value, Unknown> {
    const value = this.at(index);
    if (!(value instanceof Unknown)) return value;
    this.machine.relyOn(value);
    throw NOT_KNOWN;
  }

  string(index: number, otherwise?: string): string {
    if (otherwise !== undefined && this.isLeftOut(index)) return otherwise;
    this.machine.noteUse(this.values[index]);
    return writeText(this.machine.budget, this.known(index)) ?? this.expected(index, "string");
  }

  number(index: number, otherwise?: number): number {
    if (otherwise !== undefined && this.isLeftOut(index)) return otherwise;
    return readNumber(this.machine.budget, this.known(index)) ?? this.expected(index, "number");
  }

  integer(index: number, otherwise?: number): number {
    return Math.trunc(this.number(index, otherwise)) || 0;
  }

  table(index: number): Table {
    const value = this.known(index);
    return value instanceof Table ? value : this.expected(index, "table");
  }

  function(index: number): Closure | Builtin {
    const value = this.known(index);
    return value instanceof Closure || value instanceof Builtin ? value : this.expected(index, "function");
  }

  expected(index: number, type: string): never {
    return this.refuse(
      index,
      `${type} expected, got ${index < this.values.length ? typeOf(this.at(index)) : "no value"}`,
    );
  }

  refuse(index: number, reason: string): never {
    return this.fail(`bad argument #${index + 1} to '${this.name}' (${reason})`, this.at(index));
  }

  fail(message: string, culprit?: Value): never {
    this.machine.fail(message, culprit);
    throw NOT_KNOWN;
  }

  private isLeftOut(index: number): boolean {
    // Nil would do here, so an unknown value is not relied on.
    if (this.at(index) instanceof Unknown) throw NOT_KNOWN;
    return isNil(this.at(index));
  }
}
