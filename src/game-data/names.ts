import { resolve } from "node:path";
import type { Flavour } from "../addon/flavours.js";
import { InputError } from "../errors.js";
import { cachedGameDataPath, type GameDataFile, MARK, readGameData, type TableName } from "./file.js";
import { marksIn } from "./table.js";

/** "absent" only if this client's data is whole, and another flavour or an older build has the name. */
export type Presence = "present" | "absent" | "unknown";

/** The names that one client has. */
export interface ClientNames {
  /** As "12.1.0.65000". */
  readonly build: string;
  readonly interfaceNumber: number;
  /**
   * At login. Also takes the members of the game's own namespaces: "C_AddOns.GetAddOnMetadata", "Enum.X.Y". What a
   * load-on-demand addon defines is unknown.
   */
  global(name: string): Presence;
  /** Only where it is certain. */
  globalType(name: string): "function" | "table" | undefined;
  event(name: string): Presence;
  /** A template or font, in any letter case. */
  template(name: string): Presence;
  /** Its own or inherited. The type may be in any letter case. Methods that a mixin adds are not known. */
  method(widgetType: string, name: string): Presence;
  /** An element or script, in any letter case. Here a name that no client ever had is absent too. */
  xmlElement(name: string): Presence;
  /** On any element; otherwise as `xmlElement`. */
  xmlAttribute(name: string): Presence;
  /** Whether the name is absent, and not just a feature of another client. */
  wasRemoved(kind: "global" | "template", name: string): boolean;
  /** Whether any client has or had the name. */
  everHad(kind: "global" | "template", name: string): boolean;
  /**
   * No client ever had the name, and this one's data is whole and current, so an addon has to define it. Of globals,
   * ask only about functions and mixins: strings, colours and many frames are in no source.
   */
  surelyNotBlizzards(kind: "global" | "template", name: string): boolean;
}

export interface GameData {
  /** Undefined for a client that no source covers. A TOC newer than the data makes names that may be new unknown. */
  namesFor(flavour: Flavour, tocInterface?: number): ClientNames | undefined;
  /** Whether the global is absent on any client. */
  mayBeAbsent(name: string): boolean;
}

function clientNames(data: GameDataFile, column: number, isOutdated: boolean): ClientNames | undefined {
  const client = data.clients[column];
  if (!client) return undefined;

  function marksOf(table: TableName): (name: string) => string | undefined {
    const seen = new Map<string, string | undefined>();
    return (name) => {
      if (!seen.has(name)) seen.set(name, marksIn(data.tables[table], name)?.[column]);
      return seen.get(name);
    };
  }
  const [globals, events, templates] = [marksOf("globals"), marksOf("events"), marksOf("templates")];
  const [methods, xml] = [marksOf("methods"), marksOf("xml")];

  function presence(mark: string | undefined): Presence {
    if (mark === MARK.function || mark === MARK.table || mark === MARK.present) return "present";
    return mark === MARK.removed || (mark === MARK.elsewhere && !isOutdated) ? "absent" : "unknown";
  }
  // The schema seldom grows, so it also judges a TOC that is newer than the data.
  const inSchema = (name: string): Presence => {
    const mark = xml(name.toLowerCase());
    return mark === undefined && data.hasXmlSchema ? "absent" : presence(mark);
  };
  const markOf = (kind: "global" | "template", name: string): string | undefined =>
    kind === "global" ? globals(name) : templates(name.toLowerCase());

  return {
    build: client.build,
    interfaceNumber: client.interfaceNumber,
    global: (name) => presence(globals(name)),
    globalType: (name) => (["function", "table"] as const).find((type) => MARK[type] === globals(name)),
    event: (name) => presence(events(name)),
    template: (name) => presence(templates(name.toLowerCase())),
    method: (widgetType, name) => presence(methods(`${widgetType.toLowerCase()}.${name}`)),
    xmlElement: inSchema,
    xmlAttribute: (name) => inSchema(`@${name}`),
    wasRemoved: (kind, name) => markOf(kind, name) === MARK.removed,
    everHad: (kind, name) => markOf(kind, name) !== undefined,
    surelyNotBlizzards: (kind, name) => client.wholeUi && !isOutdated && markOf(kind, name) === undefined,
  };
}

export function gameDataOf(data: GameDataFile): GameData {
  const made = new Map<string, ClientNames | undefined>();
  const lacked = new Map<string, boolean>();
  return {
    mayBeAbsent(name) {
      let isLacked = lacked.get(name);
      if (isLacked === undefined) {
        const marks = marksIn(data.tables.globals, name) ?? "";
        isLacked = marks.includes(MARK.removed) || marks.includes(MARK.elsewhere);
        lacked.set(name, isLacked);
      }
      return isLacked;
    },
    namesFor({ id }, tocInterface = 0) {
      const column = data.clients.findIndex(({ flavour }) => flavour === id);
      const isOutdated = tocInterface > (data.clients[column]?.interfaceNumber ?? 0);
      const key = `${id} ${isOutdated}`;
      if (!made.has(key)) made.set(key, clientNames(data, column, isOutdated));
      return made.get(key);
    },
  };
}

const loaded = new Map<string, GameData>();

/**
 * The file that ADDONSMITH_GAME_DATA names, else the cache. Makes no request. A named file that cannot be used is an
 * error; a damaged cache counts as none.
 */
export function loadGameData(): GameData | undefined {
  const named = process.env.ADDONSMITH_GAME_DATA;
  const file = named ? resolve(named) : cachedGameDataPath();
  try {
    if (!loaded.has(file)) loaded.set(file, gameDataOf(readGameData(file)));
  } catch (error) {
    if (named || !(error instanceof InputError)) throw error;
  }
  return loaded.get(file);
}

const NAMESPACE = /^(?:C_\w+|(?:Enum|Constants)(?:\.\w+)?|string|table|math|bit)$/;

/** Whether this is a table of the game's API. The data lists the members of no other. */
export function isNamespace(path: string): boolean {
  return NAMESPACE.test(path);
}
