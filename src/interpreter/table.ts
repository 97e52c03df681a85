import type { Moment, Site } from "./sites.js";
import type { Missing, Unknown, Value } from "./values.js";

export type Key = Exclude<Value, undefined | Missing | Unknown>;

/** A name that was looked for in a table, and was not there. */
export interface Gap {
  readonly table: Table;
  readonly name: string;
  /** The stage of the latest look-up. */
  askedAt: number;
  /** The nil that was assigned to it. */
  cause?: Missing;
  /** The host has found that code which did not run may have filled it. */
  isDoubted?: boolean;
  /** When it first got a value. */
  filled?: { readonly moment: Moment; readonly value: Value; readonly askedFirst: boolean };
}

export const NO_GAPS: readonly Gap[] = [];

/** The name of the one gap that stands for all keys which are not strings. */
export const ITEM = "[]";

/** Stands for a part that a table does not have yet, and is never added to. */
const NONE: never[] = [];

/** A table's raw contents. The operators add metamethods and guesses. */
export class Table {
  readonly type = "table";
  metatable: Table | undefined;
  /** It may hold more than is known. */
  isOpen = false;
  /** Answers for names that are not in it. The host sets this on a table that stands for one too large to list. */
  beyond: ((name: string) => Value) | undefined;
  gaps: Map<string, Gap> | undefined;
  /** It no longer knows the places of some removed keys. */
  hasDroppedKeys = false;

  /** The values of the keys from 1 up. The last is never nil. */
  private list: Value[] = NONE;
  /** Each other key's place in `keys` and `values`. A removed key keeps its place, so that `next` can go on from it. */
  private places: Map<Key, number> | undefined;
  private keys: Key[] = NONE;
  private values: Value[] = NONE;
  private removed = 0;

  constructor(
    /** The machine's clock when the table was made. */
    readonly born: number = 0,
    readonly madeAt?: Site,
  ) {}

  get isWhole(): boolean {
    return !this.isOpen && !this.beyond;
  }

  /** Its entries, and the empty places among them. */
  get capacity(): number {
    return this.list.length + this.keys.length;
  }

  get length(): number {
    return this.list.length;
  }

  get(key: Key): Value {
    if (typeof key === "number" && this.isInList(key)) return this.list[key - 1];
    const place = this.places?.get(key);
    return place === undefined ? undefined : this.values[place];
  }

  /** Nil must be given as `undefined`. */
  set(key: Key, value: Value): void {
    const { list } = this;
    if (typeof key === "number" && this.isInList(key)) {
      list[key - 1] = value;
      while (list.length > 0 && list[list.length - 1] === undefined) list.pop();
    } else if (key === list.length + 1 && value !== undefined) this.append(value);
    else this.setOther(key, value);
  }

  /** Sets a constructor's items. The nils among them count towards the length, as they do in Lua. */
  setItems(first: number, items: readonly Value[]): void {
    const last = items.findLastIndex((item) => item !== undefined);
    items.forEach((item, offset) => {
      if (offset < last && first + offset === this.list.length + 1) this.append(item);
      else this.set(first + offset, item);
    });
  }

  /** The place of the entry after `key`, for `entryFrom`. Undefined if the table never had that key. */
  placeAfter(key: Key | undefined): number | undefined {
    if (key === undefined) return 0;
    if (typeof key === "number" && this.isInList(key)) return key;
    const place = this.places?.get(key);
    if (place !== undefined) return this.list.length + place + 1;
    // A traversal that clears the list's last item makes it shorter.
    return Number.isInteger(key) ? this.list.length : undefined;
  }

  /** The first entry at or after a place, and the number of empty places before it. */
  entryFrom(start: number): { key: Key | undefined; value: Value; skipped: number } {
    const { list, keys, values } = this;
    const end = list.length + values.length;
    for (let place = start; place < end; place++) {
      const other = place - list.length;
      const value = other < 0 ? list[place] : values[other];
      if (value !== undefined) return { key: other < 0 ? place + 1 : keys[other], value, skipped: place - start };
    }
    return { key: undefined, value: undefined, skipped: end - start };
  }

  entries(): [Key, Value][] {
    const listed = this.list.map((value, index): [Key, Value] => [index + 1, value]);
    const others = this.keys.map((key, place): [Key, Value] => [key, this.values[place]]);
    return [...listed, ...others].filter(([, value]) => value !== undefined);
  }

  private isInList(key: number): boolean {
    return key >= 1 && key <= this.list.length && Number.isInteger(key);
  }

  /** Keys that follow on from the new item move into the list. */
  private append(value: Value): void {
    if (this.list === NONE) this.list = [];
    const { list } = this;
    if (this.places) this.setOther(list.length + 1, undefined);
    list.push(value);
    for (let next = this.get(list.length + 1); next !== undefined; next = this.get(list.length + 1)) {
      this.setOther(list.length + 1, undefined);
      list.push(next);
    }
  }

  private setOther(key: Key, value: Value): void {
    const place = this.places?.get(key);
    if (place !== undefined) {
      this.removed += Number(value === undefined) - Number(this.values[place] === undefined);
      this.values[place] = value;
    } else if (value !== undefined) {
      if (this.removed * 2 > this.keys.length) this.dropRemoved();
      if (!this.places) [this.places, this.keys, this.values] = [new Map(), [], []];
      this.places.set(key, this.keys.length);
      this.keys.push(key);
      this.values.push(value);
    }
  }

  private dropRemoved(): void {
    this.keys = this.keys.filter((_, place) => this.values[place] !== undefined);
    this.values = this.values.filter((value) => value !== undefined);
    this.places = new Map(this.keys.map((key, place) => [key, place]));
    this.removed = 0;
    this.hasDroppedKeys = true;
  }
}
