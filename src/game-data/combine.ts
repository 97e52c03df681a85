import type { BuildNames, GlobalKind } from "./build-names.js";
import { type ClientRecord, FORMAT, type GameDataFile, KIND, MARK, type TableName } from "./file.js";
import { writeTable } from "./table.js";

export interface Build {
  readonly flavour: string;
  readonly names: BuildNames;
}

export interface CurrentBuild extends Build, ClientRecord {
  /** The UI may have gaps, but none among the files that stand in for what the API has lost. */
  readonly hasFallbacks: boolean;
}

/** The game's API lists these in full, so none is made out of sight. */
const API_NAMESPACE = /^(C_\w+|Enum|Constants)(\.|$)/;

/** Whether the client may have a global that its sources do not define. */
function mayBeUnlisted(name: string, kind: GlobalKind | undefined, names: BuildNames): boolean {
  const { globals, read, doubtful, rebuilt } = names;
  if (/^Enum\.\w+Meta\b/.test(name) || doubtful.has(name)) return true;
  if (Array.from(name.matchAll(/\./g)).some(({ index }) => rebuilt.has(name.slice(0, index)))) return true;
  if (kind === "function" || kind === "constant" || API_NAMESPACE.test(name)) return false;
  // Strings and colours come from the game's database, and numbered frames from loops.
  if (read.has(name) || !/^[A-Z].*[a-z]/.test(name) || /\d/.test(name)) return true;
  // A template names its children after their parent.
  const isChild = Array.from(name.matchAll(/[A-Z_]/g)).some(
    ({ index }) => globals.get(name.slice(0, index)) === "frame",
  );
  return isChild && !name.endsWith("Mixin");
}

function markOfOwn(table: TableName, name: string, { globals, atLogin }: BuildNames): string {
  if (table !== "globals") return MARK.present;
  if (!atLogin.has(name)) return MARK.sometimes;
  const kind = globals.get(name);
  if (kind === "function") return MARK.function;
  return kind === "table" || kind === "frame" ? MARK.table : MARK.present;
}

/** Whether the client's sources would show the name, if it had it. */
function wouldShow(table: TableName, name: string, client: CurrentBuild, owners: readonly Build[]): boolean {
  const { names, wholeUi } = client;
  switch (table) {
    case "events":
      return names.events.size > 0;
    case "methods":
      // Sources disagree on the names of abstract types, but all know that a type has GetObjectType.
      return names.methods.has(name.replace(/\..*/, ".GetObjectType"));
    case "templates":
      return wholeUi && !names.doubtful.has(name);
    case "xml":
      return wholeUi && names.hasXmlSchema && !names.doubtful.has(name);
    case "globals":
      return owners.some(({ names: { api, globals, atLogin } }) => {
        // Addons wait for a load-on-demand addon before they use its names, so its loss is no error.
        if (!atLogin.has(name)) return false;
        const isSeen = wholeUi || (client.hasFallbacks && api.has(name) && !names.read.has(name));
        return isSeen && !mayBeUnlisted(name, globals.get(name), names);
      });
  }
}

/** Judges each name that any build has, for each current client. */
export function combineBuilds(current: readonly CurrentBuild[], older: readonly Build[]): GameDataFile {
  const builds = [...current, ...older];

  function judge(table: TableName): string {
    const rows = new Map<string, string>();
    for (const name of new Set(builds.flatMap(({ names }) => [...names[table].keys()]))) {
      const owners = builds.filter(({ names }) => names[table].has(name));
      const marks = current.map((client) => {
        if (owners.includes(client)) return markOfOwn(table, name, client.names);
        if (!wouldShow(table, name, client, owners)) return MARK.unknown;
        const keepers = current.filter((other) => owners.includes(other));
        // Classic clients gain and lose hollow copies of retail's features, which were never really theirs.
        const wasOwn =
          owners.some(({ flavour }) => flavour === client.flavour) &&
          keepers.every(({ flavour }) => flavour !== "retail");
        return wasOwn || keepers.length === 0 ? MARK.removed : MARK.elsewhere;
      });
      rows.set(name, marks.join(""));
    }
    return writeTable(rows);
  }

  return {
    kind: KIND,
    format: FORMAT,
    clients: current.map(({ flavour, build, interfaceNumber, wholeUi }) => ({
      flavour,
      build,
      interfaceNumber,
      wholeUi,
    })),
    hasXmlSchema: builds.some(({ names }) => names.hasXmlSchema),
    tables: {
      globals: judge("globals"),
      events: judge("events"),
      templates: judge("templates"),
      methods: judge("methods"),
      xml: judge("xml"),
    },
  };
}
