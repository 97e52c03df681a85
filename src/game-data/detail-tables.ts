import type { Build, CurrentBuild } from "./combine.js";
import { NO_PATCH, writeChoices, writeReplacement } from "./details.js";
import type { Fallback } from "./fallbacks.js";
import type { TextTableName } from "./file.js";
import { isDeprecated, Successors } from "./successors.js";
import { BETWEEN_TEXTS, type NameTable, writeTable } from "./table.js";

type Cells = Iterable<readonly [name: string, cell: string]>;

/** The patch that is to remove a fallback. Blizzard has let many outlive their date, and those have none. */
function removalOf({ removal, since }: Fallback, { flavour, build }: CurrentBuild): string {
  const isExpansion = removal === "next" && flavour === "retail";
  const patch = isExpansion ? `${Number.parseInt(since ?? build, 10) + 1}.0.0` : removal;
  const isAhead = patch !== undefined && patch !== "next" && patch.localeCompare(build, "en", { numeric: true }) > 0;
  return isAhead ? patch : NO_PATCH;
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
