import type { BuildNames } from "./build-names.js";
import type { Build } from "./combine.js";
import type { Replacement } from "./details.js";

/** The tables to which Blizzard moves functions and constants. */
const NEW_HOMES = /^(C_\w+|\w+Util|Constants\.\w+)\.\w+$/;

const lastPart = (path: string): string => path.slice(path.lastIndexOf(".") + 1);

function grouped(paths: Iterable<string>, keyOf: (path: string) => string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) groups.set(keyOf(path), [...(groups.get(keyOf(path)) ?? []), path]);
  return groups;
}

export function isDeprecated(name: string, { fallbacks, api, lasting }: BuildNames): boolean {
  return fallbacks.has(name) && !api.has(name) && !lasting.has(name);
}

/** Finds what to write on one client for a name that it lacks, or keeps only as a fallback. */
export class Successors {
  private readonly byLastPart: ReadonlyMap<string, readonly string[]>;
  private readonly byPrint: ReadonlyMap<string, readonly string[]>;

  /** `builds` are those whose code counts, the most telling first. */
  constructor(
    private readonly names: BuildNames,
    private readonly builds: readonly Build[],
  ) {
    const { api, bodies } = names;
    this.byLastPart = grouped(
      [...new Set([...api, ...bodies.keys()])].filter((path) => NEW_HOMES.test(path)),
      lastPart,
    );
    this.byPrint = grouped(bodies.keys(), (path) => bodies.get(path)?.print ?? "");
  }

  /** The data lists the members of namespaces only, so another table's member counts if both its parts exist. */
  isCurrent(path: string): boolean {
    const { names } = this;
    if (isDeprecated(path, names)) return false;
    const [holder = "", member] = path.split(".");
    if (member === undefined || names.api.has(holder) || holder.startsWith("C_")) return names.atLogin.has(path);
    return names.atLogin.has(holder) && names.members.has(lastPart(path));
  }

  of(name: string, passed: readonly string[] = [name]): Replacement | undefined {
    return this.fromFallbacks(name, passed) ?? this.fromGuides(name) ?? this.fromOldCode(name) ?? this.namesake(name);
  }

  private fromFallbacks(name: string, passed: readonly string[]): Replacement | undefined {
    for (const { names } of this.builds) {
      for (const step of names.fallbacks.get(name)?.calls ?? []) {
        if (this.isCurrent(step.name)) return step;
        // A successor may have been replaced in its turn.
        const next = passed.includes(step.name) ? undefined : this.of(step.name, [...passed, step.name]);
        if (!next) continue;
        const changes = new Set([step.differs, next.differs].filter((differs) => differs !== "nothing"));
        const [only = "nothing"] = changes;
        return { name: next.name, differs: changes.size < 2 ? only : changes.has("unknown") ? "unknown" : "both" };
      }
    }
    return undefined;
  }

  private fromGuides(name: string): Replacement | undefined {
    const advised = this.builds.map(({ names }) => names.advice.get(name)).find((path) => path && this.isCurrent(path));
    return advised ? { name: advised, differs: "unknown" } : undefined;
  }

  /**
   * The widget's method that one of the UI's functions stood for. Else the one new function with the same code, or with
   * the same name but for a prefix such as UIParent_.
   */
  private fromOldCode(name: string): Replacement | undefined {
    for (const { names: old } of this.builds) {
      const { print, wraps } = old.bodies.get(name) ?? {};
      if (wraps && this.names.widgetMethods.has(wraps)) return { name: `:${wraps}`, differs: "unknown" };
      const isNew = (path: string): boolean => !old.bodies.has(path) && this.names.bodies.has(path);
      const twins = (print && this.byPrint.get(print)) || [];
      const unprefixed = print === undefined ? [] : [name.replace(/^\w+_/, "")];
      const [only, second] = [...new Set([...twins, ...unprefixed])].filter(isNew);
      if (only && !second) return { name: only, differs: "unknown" };
    }
    return undefined;
  }

  /** Of several tables with the name, the one that it speaks of: C_Item for GetItemInfo. */
  private namesake(name: string): Replacement | undefined {
    // One that stood beside the name for several patches does another job.
    const retail = this.builds.filter(({ flavour }) => flavour === "retail").map(({ names }) => names.api);
    const isUnrelated = (path: string): boolean => retail.filter((api) => api.has(name) && api.has(path)).length > 2;
    const all = this.byLastPart.get(lastPart(name))?.filter((path) => path !== name && !isUnrelated(path)) ?? [];
    const isApt = (path: string): boolean => lastPart(path).includes(path.replace(/^C_|s?(Util)?\..*/g, ""));
    const [only, second] = all.length > 1 || name.includes(".") ? all.filter(isApt) : all;
    return only && !second ? { name: only, differs: "unknown" } : undefined;
  }
}
