import type { BuildNames, GlobalKind } from "./build-names.js";
import { detailTables } from "./detail-tables.js";
import { type ClientRecord, FORMAT, type GameDataFile, KIND, MARK, type MarkTableName, MENTION } from "./file.js";
import { isNamespace } from "./names.js";
import { writeTable } from "./table.js";

export interface Build {
  readonly flavour: string;
  readonly names: BuildNames;
  readonly isTest?: boolean;
}

export interface CurrentBuild extends Build, ClientRecord {
  /** The UI may have gaps, but none among the files that stand in for what the API has lost. */
  readonly hasFallbacks: boolean;
}

/** The game's API lists these in full, so none is made out of sight. */
const API_NAMESPACE = /^(C_\w+|Enum|Constants)(\.|$)/;

/** Whether the client may have a global that its sources do not define. */
function mayBeUnlisted(name: string, kind: GlobalKind | undefined, names: BuildNames): boolean {
  const { globals, read, held, doubtful, rebuilt } = names;
  if (/^Enum\.\w+Meta\b/.test(name) || doubtful.has(name)) return true;
  if (Array.from(name.matchAll(/\./g)).some(({ index }) => rebuilt.has(name.slice(0, index)))) return true;
  if (kind === "function" || kind === "constant" || API_NAMESPACE.test(name)) return false;
  if (read.has(name) || held.has(name)) return true;
  if (kind === "number") return false;
  // Strings and colours come from the game's database, and numbered frames from loops.
  if (!/^[A-Z].*[a-z]/.test(name) || /\d/.test(name)) return true;
  // A template names its children after their parent.
  const isChild = Array.from(name.matchAll(/[A-Z_]/g)).some(
    ({ index }) => globals.get(name.slice(0, index)) === "frame",
  );
  return isChild && !name.endsWith("Mixin");
}

function markOfOwn(table: MarkTableName, name: string, { globals, atLogin, forbiddenEvents }: BuildNames): string {
  if (table === "events" && forbiddenEvents.has(name)) return MARK.forbidden;
  if (table !== "globals") return MARK.present;
  if (!atLogin.has(name)) return MARK.sometimes;
  const kind = globals.get(name);
  if (kind === "function") return MARK.function;
  return kind === "table" || kind === "frame" ? MARK.table : MARK.present;
}

/** Whether the client's sources would show the name, if it had it. */
function wouldShow(table: MarkTableName, name: string, client: CurrentBuild, owners: readonly Build[]): boolean {
  const { names, wholeUi } = client;
  switch (table) {
    case "events":
      return names.events.size > 0;
    case "strings":
      return wholeUi && names.strings.size > 0 && !names.globals.has(name) && !names.doubtful.has(name);
    case "methods":
      // Sources disagree on the names of abstract types, but all know that a type has GetObjectType.
      return names.methods.has(name.replace(/\..*/, ".GetObjectType"));
    case "members":
      return wholeUi && names.methods.size > 0 && !names.doubtful.has(name);
    case "templates":
      return wholeUi && !names.doubtful.has(name);
    case "xml":
      return wholeUi && names.hasXmlSchema && !names.doubtful.has(name);
    case "globals":
      return owners.some(({ names: { api, globals, atLogin } }) => {
        // Addons wait for a load-on-demand addon before they use its names, so its loss is no error.
        if (!atLogin.has(name)) return false;
        if (names.strings.has(name)) return false;
        const isSeen =
          wholeUi || (client.hasFallbacks && api.has(name) && !names.read.has(name) && !names.held.has(name));
        return isSeen && !mayBeUnlisted(name, globals.get(name), names);
      });
  }
}

/** Names in lower case are mostly variables that Blizzard forgot to make local, and would hide an addon's own slips. */
function mentionsIn(builds: readonly Build[]): Map<string, string> {
  const rows = new Map<string, string>();
  const isDefined = (name: string): boolean =>
    builds.some(({ names }) => names.atLogin.has(name) || names.strings.has(name));
  for (const { names } of builds) {
    const isUnlisted = (name: string): boolean =>
      (/^[A-Z]|\./.test(name) || names.called.has(name)) && !isDefined(name);
    for (const name of [...names.held, ...names.doubtful, ...names.called].filter(isUnlisted))
      if (!rows.has(name)) rows.set(name, MENTION.held);
    for (const name of [...names.read].filter(isUnlisted)) rows.set(name, MENTION.read);
    for (const [name, kind] of names.globals) if (kind === "frame") rows.set(name, MENTION.frame);
    for (const name of names.rebuilt) if (isNamespace(name)) rows.set(name, MENTION.open);
  }
  return rows;
}

/** Judges each name that any build has, for each current client. */
export function combineBuilds(current: readonly CurrentBuild[], older: readonly Build[]): GameDataFile {
  const builds = [...current, ...older];
  const live = current.filter(({ isTest }) => !isTest);

  function markOf(table: MarkTableName, name: string, client: CurrentBuild, all: readonly Build[]): string {
    if (all.includes(client)) return markOfOwn(table, name, client.names);
    // What a test realm has may never ship, so it is no evidence about a live client.
    const released = all.filter((owner) => !owner.isTest);
    // Without its UI, a test realm shows only what it drops from the live API.
    const isPartTest = client.isTest && !client.wholeUi;
    const owners = isPartTest ? live.filter((own) => own.flavour === client.flavour && all.includes(own)) : released;
    if (owners.length === 0 || !wouldShow(table, name, client, owners)) return MARK.unknown;
    const keepers = live.filter((other) => other.flavour !== client.flavour && owners.includes(other));
    // Classic clients gain and lose hollow copies of retail's features, which were never really theirs.
    const wasOwn =
      owners.some(({ flavour }) => flavour === client.flavour) && keepers.every(({ flavour }) => flavour !== "retail");
    return wasOwn || keepers.length === 0 ? MARK.removed : MARK.elsewhere;
  }

  function judge(table: MarkTableName): Map<string, string> {
    const rows = new Map<string, string>();
    for (const name of new Set(builds.flatMap(({ names }) => [...names[table].keys()]))) {
      const owners = builds.filter(({ names }) => names[table].has(name));
      rows.set(name, current.map((client) => markOf(table, name, client, owners)).join(""));
    }
    return rows;
  }

  return {
    kind: KIND,
    format: FORMAT,
    clients: current.map(({ flavour, build, interfaceNumber, wholeUi, isTest, isInconsistent, names }) => ({
      flavour,
      build,
      interfaceNumber,
      wholeUi,
      hasDetails: true,
      hasStrings: names.strings.size > 0,
      isTest: isTest === true,
      isInconsistent: isInconsistent === true,
    })),
    hasXmlSchema: builds.some(({ names }) => names.hasXmlSchema),
    tables: {
      globals: writeTable(judge("globals")),
      events: writeTable(judge("events")),
      templates: writeTable(judge("templates")),
      methods: writeTable(judge("methods")),
      xml: writeTable(judge("xml")),
      strings: writeTable(judge("strings")),
      ...detailTables(current, older),
      mentions: writeTable(mentionsIn(builds)),
      members: writeTable(judge("members")),
    },
  };
}
