import type { Call, Expression, Parameter, Read, Routine, Store, Value } from "../lua/outline/types.js";
import { calleeName, is, isExpression, withAddonName, writtenName } from "../lua/outline/values.js";
import { nearest } from "../suggest.js";
import { append } from "./maps.js";
import type { VisibleCode } from "./visible-code.js";

/** What tells one table from another: the expression that makes it, or a name that holds in every file. */
export type Identity = Expression | string;

const UNKNOWN: readonly Value[] = [null];
const MOST_ORIGINS = 8;
const MOST_DEPTH = 60;
const RETURN_THEIR_FIRST = new Set(["setmetatable", "Mixin", "assert", "wipe"]);
/** Functions that give the same table for the same name, by the kind of thing that they give. */
const REGISTRIES = new Map([
  ["LibStub", "library"],
  ["GetLibrary", "library"],
  ["NewLibrary", "library"],
  ["NewAddon", "ace-addon"],
  ["GetAddon", "ace-addon"],
  ["NewModule", "ace-module"],
  ["GetModule", "ace-module"],
]);

/** Follows values across files: through locals, globals, members, the addon's table, `self` and LibStub. */
export class Origins {
  private readonly storesByOwner = new Map<string, Map<Identity, Store[]>>();
  /** For a variable, a parameter or the stores of one member. While it is being worked out, it is empty. */
  private readonly known = new Map<object, readonly Value[]>();
  private depth = 0;

  constructor(private readonly code: VisibleCode) {}

  /**
   * Where a value may come from, nil and false left out. Null among them means that there may be more. A look-up
   * stands for itself where no code sets what it reads.
   */
  of(value: Value): readonly Value[] {
    if (!isExpression(value)) return value === undefined || value === false ? [] : [value];
    if (this.depth >= MOST_DEPTH) return UNKNOWN;
    this.depth++;
    const origins = this.follow(value);
    this.depth--;
    return origins;
  }

  /** The one thing that a value is, unless it is nil. */
  sole(value: Value): Value {
    const [first = null, second] = this.of(value);
    return second === undefined ? first : null;
  }

  /** The name under which a value was got from LibStub. */
  libraryOf(value: Value): string | undefined {
    const origin = this.sole(value);
    const name = is(origin, "call") ? this.registeredName(origin) : undefined;
    return name?.startsWith("library ") ? name.slice("library ".length) : undefined;
  }

  identitiesOf(value: Value): Identity[] {
    return this.of(value)
      .filter(isExpression)
      .map((origin) => this.identityOf(origin));
  }

  /** Where this very member is set, under any name of its table. */
  storesInto(owner: Value, key: string): readonly Store[] {
    return this.listsOfStores(this.of(owner), key).flat();
  }

  /** Whether a value is surely one of the tables that the code itself makes. */
  isKnownTable(value: Value): boolean {
    const all = this.of(value);
    return (
      all.length > 0 && all.every((origin) => is(origin, "table") || is(origin, "addon-table") || is(origin, "globals"))
    );
  }

  /** The member of a table whose name is most like this one. */
  nearestKey(table: Value, key: string, tolerance: number): string | undefined {
    if (this.identitiesOf(table).length === 0) return undefined;
    const keys = this.code.indexes.flatMap((index) => [...index.stores().keys()]);
    const alike = keys.filter(
      (other) => Math.abs(other.length - key.length) <= tolerance && nearest(key, [other], tolerance),
    );
    return nearest(
      key,
      alike.filter((other) => this.storesInto(table, other).length > 0),
      tolerance,
    );
  }

  /** The tables of which a function is a member. */
  ownersOf(routine: Routine): readonly Value[] {
    return this.union(routine.stores.map(({ owner }) => owner));
  }

  private listsOfStores(owners: readonly Value[], key: string): Store[][] {
    const byOwner = this.storesNamed(key);
    return owners
      .map((owner) => (isExpression(owner) ? byOwner.get(this.identityOf(owner)) : undefined))
      .filter((stores) => stores !== undefined);
  }

  private storesNamed(key: string): Map<Identity, Store[]> {
    let byOwner = this.storesByOwner.get(key);
    if (byOwner) return byOwner;
    byOwner = new Map();
    this.storesByOwner.set(key, byOwner);
    for (const store of this.code.storesNamed(key))
      for (const owner of this.of(store.owner)) if (isExpression(owner)) append(byOwner, this.identityOf(owner), store);
    return byOwner;
  }

  private identityOf(origin: Expression): Identity {
    if (origin.kind === "globals") return "";
    if (origin.kind === "addon-table") return this.code.fileOf(origin.outline).addon;
    if (origin.kind === "call") return this.registeredName(origin) ?? origin;
    if (origin.kind !== "read") return origin;
    // What no code sets is known by its path, if that starts at something with a name.
    let root: Value = origin;
    while (is(root, "read")) root = root.owner;
    const start = isExpression(root) ? this.identityOf(root) : undefined;
    return typeof start === "string" ? `${start}.${writtenName(origin)}` : origin;
  }

  private registeredName(call: Call): string | undefined {
    const registry = REGISTRIES.get(calleeName(call) ?? "");
    const name = registry && call.args.slice(0, 3).find((argument) => typeof argument === "string");
    return name ? `${registry} ${withAddonName(name, this.code.fileAt(call).addon)}` : undefined;
  }

  private follow(value: Expression): readonly Value[] {
    switch (value.kind) {
      case "read":
        return this.followRead(value);
      case "variable":
        return this.once(value, () => this.union([value.value, ...value.assignments.map((later) => later.value)]));
      case "choice":
        return this.once(value, () => this.union(value.options));
      case "parameter":
        return this.followParameter(value);
      case "call":
        return this.followCall(value);
      default:
        return [value];
    }
  }

  private followRead(read: Read): readonly Value[] {
    if (this.storesNamed(read.key).size === 0) return [read];
    const owners = this.of(read.owner);
    const found = this.listsOfStores(owners, read.key).map((stores) =>
      this.once(stores, () => this.union(stores.map(({ value }) => value))),
    );
    if (found.length === 0) return [read];
    // A table that came from elsewhere, such as a saved one, may have had the member already.
    const isForeign = (owner: Value): boolean => owner === null || is(owner, "read") || is(owner, "parameter");
    if (owners.some(isForeign)) found.push(UNKNOWN);
    return found.length > 1 ? [...new Set(found.flat())] : (found[0] ?? []);
  }

  private followParameter(parameter: Parameter): readonly Value[] {
    const { routine } = parameter;
    if (routine.self !== parameter) return [parameter];
    const owners = this.once(parameter, () => this.ownersOf(routine).filter((owner) => !is(owner, "globals")));
    return owners.length > 0 ? owners : [parameter];
  }

  private followCall(call: Call): readonly Value[] {
    const name = calleeName(call) ?? "";
    if (RETURN_THEIR_FIRST.has(name) && !call.hasColon) return this.of(call.args[0]);
    // AceAddon makes an addon of a table that it is given.
    return name === "NewAddon" && isExpression(call.args[1]) ? [call, ...this.of(call.args[1])] : [call];
  }

  private once(key: object, compute: () => readonly Value[]): readonly Value[] {
    let origins = this.known.get(key);
    if (origins) return origins;
    this.known.set(key, []);
    origins = compute();
    this.known.set(key, origins);
    return origins;
  }

  private union(values: readonly Value[]): readonly Value[] {
    const all = new Set<Value>();
    for (const value of values) {
      for (const origin of this.of(value)) all.add(origin);
      if (all.size > MOST_ORIGINS) return UNKNOWN;
    }
    return [...all];
  }
}
