import type { Read, Store, Value, Variable } from "../lua/outline/types.js";
import { globalName, globalPath, is, isBare, keyOf, outlineAt } from "../lua/outline/values.js";
import { nearest } from "../suggest.js";
import type { AddonModel } from "./addon-model.js";
import { isInScope, localsByName, nameOf } from "./locals.js";

/** A shorter name is one letter from too many others. */
const SHORTEST_TO_MISSPELL = 4;

/** What a global that nothing defines may have been meant for. */
export class Namesakes {
  constructor(private readonly addon: AddonModel) {}

  /** Whether a local only stands for something from outside, as `local GetTime = GetTime` does. */
  private isAlias(variable: Variable): boolean {
    const { name } = variable.local;
    const isNamesake = (value: Value): boolean => {
      if (is(value, "choice")) return value.options.some(isNamesake);
      const [root] = (keyOf(value) === name && globalPath(value)?.split(".", 1)) || [];
      return root !== undefined && this.addon.code.definersOf(root).length === 0;
    };
    return [variable, ...variable.assignments].some(({ value }) => isNamesake(value));
  }

  /** A member of this name: a function that the same file puts in a table, or a table that is used as the global is. */
  member(read: Read): string | undefined {
    const isMeant = ({ value, scope }: Store): boolean =>
      is(value, "function") ? scope.routine.outline === outlineAt(read) : this.sharedMembers(read, value).length > 0;
    const store = isBare(read) ? this.addon.code.storesNamed(read.key).find(isMeant) : undefined;
    const owner = store && nameOf(store.owner, outlineAt(store));
    return owner && `${owner}.${read.key}`;
  }

  /** Locals of this name in the same file, which are out of scope here. */
  inFile(read: Read): Variable[] {
    const locals = isBare(read) ? (localsByName(outlineAt(read)).get(read.key) ?? []) : [];
    return locals.some((local) => this.isAlias(local)) ? [] : [...locals];
  }

  /** Locals of this name at the top of the addon's other files. */
  inOtherFiles(read: Read): Variable[] {
    const locals = isBare(read) ? this.addon.code.topLocalsNamed(read.key) : [];
    return locals.some((local) => this.isAlias(local))
      ? []
      : locals.filter((local) => outlineAt(local) !== outlineAt(read));
  }

  /** A local in scope whose name is one letter from it. */
  nearLocal(read: Read): string | undefined {
    if (!isBare(read) || read.key.length < SHORTEST_TO_MISSPELL) return undefined;
    const locals = localsByName(outlineAt(read));
    const isMeant = (name: string): boolean =>
      Math.abs(name.length - read.key.length) <= 1 &&
      locals.get(name)?.some((local) => isInScope(local, read)) === true;
    return nearest(read.key, [...locals.keys()].filter(isMeant), 1);
  }

  /** A global of the addon's whose name is one letter from it. */
  nearGlobal({ key }: Read): string | undefined {
    if (key.length <= SHORTEST_TO_MISSPELL) return undefined;
    const { code, savedVariables } = this.addon;
    const near = nearest(key, [...savedVariables, ...code.globalNames()], 1);
    // KettleRow1 and KettleRow2 are no slips for each other.
    return near?.replace(/\d+/g, "") === key.replace(/\d+/g, "") ? undefined : near;
  }

  /** The members that a file takes from the global, if the addon has put each of them in this table. */
  sharedMembers(read: Read, table: Value): string[] {
    const keys = outlineAt(read)
      .memberReads.filter(({ owner }) => globalName(owner) === read.key)
      .map(({ key }) => key);
    return keys.every((key) => this.addon.origins.storesInto(table, key).length > 0) ? keys : [];
  }
}
