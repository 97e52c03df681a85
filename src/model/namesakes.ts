import type { Read, Variable } from "../lua/outline/types.js";
import { is, isBare, outlineAt } from "../lua/outline/values.js";
import { nearest } from "../suggest.js";
import type { AddonModel } from "./addon-model.js";
import { isAlias, isInScope, localsByName } from "./locals.js";
import { append, lazily } from "./maps.js";

/** A shorter name is one letter from too many others. */
const SHORTEST_TO_MISSPELL = 4;

/** What a global that nothing defines may have been meant for. */
export class Namesakes {
  constructor(private readonly addon: AddonModel) {}

  private readonly atTopOfFiles = lazily(() => {
    const named = new Map<string, Variable[]>();
    for (const { locals } of this.addon.ownFiles.flatMap(({ outlines }) => outlines))
      for (const variable of locals) if (!variable.scope.routine.madeAt) append(named, variable.local.name, variable);
    return named;
  });

  /** Locals of this name in the same file, which are out of scope here. */
  inFile(read: Read): Variable[] {
    const locals = isBare(read) ? (localsByName(outlineAt(read)).get(read.key) ?? []) : [];
    return locals.some(isAlias) ? [] : [...locals];
  }

  /** Locals of this name at the top of the addon's other files. */
  inOtherFiles(read: Read): Variable[] {
    const locals = isBare(read) ? (this.atTopOfFiles().get(read.key) ?? []) : [];
    return locals.some(isAlias) ? [] : locals.filter((local) => outlineAt(local) !== outlineAt(read));
  }

  /** A local in scope whose name is one letter from it. */
  nearLocal(read: Read): string | undefined {
    if (!isBare(read) || read.key.length < SHORTEST_TO_MISSPELL) return undefined;
    const inScope = [...localsByName(outlineAt(read))].filter(([, locals]) =>
      locals.some((local) => isInScope(local, read)),
    );
    return nearest(
      read.key,
      inScope.map(([name]) => name),
      1,
    );
  }

  /** A global of the addon's whose name is one letter from it. */
  nearGlobal({ key }: Read): string | undefined {
    if (key.length <= SHORTEST_TO_MISSPELL) return undefined;
    const { code, savedVariables } = this.addon;
    const near = nearest(key, [...savedVariables, ...code.globalNames()], 1);
    // KettleRow1 and KettleRow2 are no slips for each other.
    return near?.replace(/\d+/g, "") === key.replace(/\d+/g, "") ? undefined : near;
  }

  /** Whether the code takes a member from the global which the addon has put in this local's table. */
  isUsedLike(read: Read, local: Variable): boolean {
    const table = local.assignments.length > 0 ? local : local.value;
    const members = outlineAt(read).memberReads.filter(({ owner }) => is(owner, "read") && owner.key === read.key);
    return members.length > 0 && members.every(({ key }) => this.addon.origins.storesInto(table, key).length > 0);
  }
}
