import type { BuildNames } from "./build-names.js";
import type { Build, CurrentBuild } from "./combine.js";
import { NO_PATCH, type Replacement, writeChoices, writeReplacement } from "./details.js";
import type { Fallback } from "./fallbacks.js";
import type { TextTableName } from "./file.js";
import { BETWEEN_TEXTS, type NameTable, writeTable } from "./table.js";

type Cells = Iterable<readonly [name: string, cell: string]>;

const lastPart = (path: string): string => path.slice(path.lastIndexOf(".") + 1);

function isDeprecated(name: string, { fallbacks, api, lasting }: BuildNames): boolean {
  return fallbacks.has(name) && !api.has(name) && !lasting.has(name);
}

/** The patch that is to remove a fallback. Blizzard has let many outlive their date, and those have none. */
function removalOf({ removal, since }: Fallback, { flavour, build }: CurrentBuild): string {
  const isExpansion = removal === "next" && flavour === "retail";
  const patch = isExpansion ? `${Number.parseInt(since ?? build, 10) + 1}.0.0` : removal;
  const isAhead = patch !== undefined && patch !== "next" && patch.localeCompare(build, "en", { numeric: true }) > 0;
  return isAhead ? patch : NO_PATCH;
}

/** Finds what to write on one client for a name that it lacks, or keeps only as a fallback. */
class Successors {
  private readonly byLastPart = new Map<string, string[]>();

  /** `builds` are those whose fallbacks count, the most telling first. */
  constructor(
    private readonly names: BuildNames,
    private readonly builds: readonly Build[],
  ) {
    for (const path of names.api)
      if (/^C_\w+\./.test(path)) this.byLastPart.set(lastPart(path), [...this.namesakesOf(path), path]);
  }

  private namesakesOf(path: string): string[] {
    return this.byLastPart.get(lastPart(path)) ?? [];
  }

  /** The data lists the members of namespaces only, so another table's member counts if both its parts exist. */
  isCurrent(path: string): boolean {
    const { names } = this;
    if (isDeprecated(path, names)) return false;
    const [holder = "", member] = path.split(".");
    if (member === undefined || names.api.has(holder) || holder.startsWith("C_")) return names.atLogin.has(path);
    return names.atLogin.has(holder) && names.members.has(lastPart(path));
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

  /** Of several namespaces with the function, the one that its name speaks of: C_Item for GetItemInfo. */
  private namesake(name: string): string | undefined {
    // One that stood beside the name for several patches does another job.
    const retail = this.builds.filter(({ flavour }) => flavour === "retail").map(({ names }) => names.api);
    const isUnrelated = (path: string): boolean => retail.filter((api) => api.has(name) && api.has(path)).length > 2;
    const all = this.namesakesOf(name).filter((path) => path !== name && !isUnrelated(path));
    const apt = all.filter((path) => lastPart(path).includes(path.slice(2, path.indexOf(".")).replace(/s$/, "")));
    const found = all.length > 1 || name.includes(".") ? apt : all;
    return found.length === 1 ? found[0] : undefined;
  }

  of(name: string, passed: readonly string[] = [name]): Replacement | undefined {
    const shown = this.fromFallbacks(name, passed);
    if (shown) return shown;
    const advised = this.builds.map(({ names }) => names.advice.get(name)).find((path) => path && this.isCurrent(path));
    const found = advised ?? this.namesake(name);
    return found ? { name: found, differs: "unknown" } : undefined;
  }
}

export function detailTables(
  current: readonly CurrentBuild[],
  older: readonly Build[],
): Record<TextTableName, NameTable> {
  const builds = [...current, ...older.toReversed()];
  const everyName = new Set(builds.flatMap(({ names }) => [...names.atLogin, ...names.fallbacks.keys()]));

  function tableOf(cellsOf: (client: CurrentBuild) => Cells): NameTable {
    const columns = current.map((client) => new Map([...cellsOf(client)].filter(([, cell]) => cell !== "")));
    const names = new Set(columns.flatMap((column) => [...column.keys()]));
    const row = (name: string): string => columns.map((column) => column.get(name) ?? "").join(BETWEEN_TEXTS);
    return writeTable(new Map(Array.from(names, (name) => [name, row(name)])));
  }

  function* replacements(client: CurrentBuild): Cells {
    const successors = new Successors(client.names, [client, ...builds]);
    for (const name of everyName) {
      const replacement = successors.isCurrent(name) ? undefined : successors.of(name);
      if (replacement) yield [name, writeReplacement(replacement)];
    }
  }

  function* deprecated(client: CurrentBuild): Cells {
    for (const [name, fallback] of client.names.fallbacks)
      if (isDeprecated(name, client.names)) yield [name, removalOf(fallback, client)];
  }

  return {
    arguments: tableOf(({ names }) => Array.from(names.required, ([name, list]) => [name, list.join(" ")])),
    choices: tableOf(({ names }) => Array.from(names.choices, ([name, forms]) => [name, writeChoices(forms)])),
    deprecated: tableOf(deprecated),
    replacements: tableOf(replacements),
  };
}
