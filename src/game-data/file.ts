import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, gunzipSync, gzipSync, inflateSync } from "node:zlib";
import { asInputError, InputError } from "../errors.js";
import { userCacheFolder } from "../project/user-cache.js";
import { toByteString, withoutBom } from "../tree/text.js";
import type { NameTable } from "./table.js";

export const FORMAT = 2;
export const KIND = "addonsmith-game-data";
const MAX_BYTES = 2 ** 26;

/** What a table says of a name on one client. */
export const MARK = {
  function: "f",
  table: "t",
  present: "y",
  /** It exists once a load-on-demand addon has loaded, or some function has run. */
  sometimes: "s",
  /** An event that only Blizzard's own code may register. */
  forbidden: "x",
  unknown: "?",
  /** An older build of this client had it, or no client has it any more. */
  removed: "r",
  /** Another client has it, so a later build of this one may gain it. */
  elsewhere: "e",
} as const;

/** What the table `mentions` says of a global that the sources need not define. */
export const MENTION = {
  /** Blizzard's UI reads it, so it most likely exists. */
  read: "r",
  /** The UI holds it as a string, or some list has it. */
  held: "h",
  /** Its children may be named after it. */
  frame: "f",
  /** A namespace whose members the UI may fill in unseen. */
  open: "o",
} as const;

/** Templates, widget types and XML names are in lower case. An XML attribute starts with @. */
const FORMAT_1_TABLES = ["globals", "events", "templates", "methods", "xml"] as const;
/** A row has a mark for each client. */
export const MARK_TABLES = [...FORMAT_1_TABLES, "strings", "members"] as const;
/** A row has a text for each client, as `details.ts` writes it. */
export const TEXT_TABLES = ["arguments", "choices", "deprecated", "replacements"] as const;
/** A row of `mentions` holds for the game as a whole. */
const TABLES = [...MARK_TABLES, ...TEXT_TABLES, "mentions"] as const;

export type MarkTableName = (typeof MARK_TABLES)[number];
export type TextTableName = (typeof TEXT_TABLES)[number];
export type TableName = (typeof TABLES)[number];
export type Tables = Readonly<Record<TableName, NameTable>>;

export interface ClientRecord {
  /** A flavour's id. */
  readonly flavour: string;
  /** As "12.1.0.65000". */
  readonly build: string;
  readonly interfaceNumber: number;
  /** Blizzard's UI for this build was read, and no file that it lists was missing. */
  readonly wholeUi: boolean;
  /** False for a client that comes from a file of format 1, which has only the first five tables. */
  readonly hasDetails?: boolean;
  /** The global strings of this very patch were read. */
  readonly hasStrings?: boolean;
  /** A test realm's build, newer than the live one of its flavour. */
  readonly isTest?: boolean;
  /** The UI was of another patch than the API. */
  readonly isInconsistent?: boolean;
}

export interface GameDataFile {
  readonly kind: typeof KIND;
  readonly format: number;
  /** In the order of the tables' marks. */
  readonly clients: readonly ClientRecord[];
  /** Some source held Blizzard's XML schema, which also names what Blizzard's own files do not use. */
  readonly hasXmlSchema: boolean;
  readonly tables: Tables;
}

export function cachedGameDataPath(format = FORMAT): string {
  return join(userCacheFolder(), `game-data-v${format}.json.gz`);
}

/** Each table is deflated apart, so that a build unpacks only those that it asks. The gzip adds just a checksum. */
export function encodeGameData(data: GameDataFile): Buffer {
  const tables = TABLES.map((name) => [name, deflateSync(data.tables[name], { level: 9 }).toString("base64")]);
  return gzipSync(JSON.stringify({ ...data, tables: Object.fromEntries(tables) }), { level: 0 });
}

const damaged = (file: string): InputError =>
  new InputError("this is not game data, or it is damaged", {
    file,
    fix: "Make it again with `addonsmith game-data`.",
  });

function unpackedOnDemand(packed: Tables, file: string): Tables {
  const unpack = (name: TableName): NameTable => {
    try {
      const bytes = Buffer.from(packed[name], "base64");
      return toByteString(inflateSync(bytes, { maxOutputLength: MAX_BYTES, chunkSize: 2 ** 20 }));
    } catch {
      throw damaged(file);
    }
  };
  const tables = { ...packed };
  for (const name of TABLES) {
    let table: NameTable | undefined;
    Object.defineProperty(tables, name, { get: () => (table ??= unpack(name)) });
  }
  return tables;
}

function isClient(client: Partial<ClientRecord> | null): boolean {
  return typeof client?.flavour === "string" && typeof client.build === "string" && Number(client.interfaceNumber) > 0;
}

function parsed(bytes: Buffer): Partial<GameDataFile> | undefined {
  try {
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    const json = isGzip ? gunzipSync(bytes, { maxOutputLength: MAX_BYTES, chunkSize: 2 ** 21 }) : bytes;
    // The data is all ASCII, which is decoded sooner as bytes.
    return JSON.parse(toByteString(withoutBom(json)));
  } catch {
    return undefined;
  }
}

/** Of any format. */
export function isGameDataFile(file: string): boolean {
  return parsed(readFileSync(file))?.kind === KIND;
}

/** Takes the file gzipped or not. */
export function readGameData(file: string): GameDataFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const fault = asInputError(error, file);
    if (!fault) throw error;
    throw new InputError(`cannot read the game data: ${fault.message}`, { file, fix: fault.fix });
  }
  const data = parsed(bytes);
  if (data?.kind === KIND && Number(data.format) > FORMAT) {
    throw new InputError(`this game data has format ${data.format}, from a newer addonsmith`, {
      file,
      fix: "Upgrade addonsmith, or run `addonsmith game-data` again with this version.",
    });
  }
  const isWhole =
    data?.kind === KIND &&
    (data.format === 1 || data.format === FORMAT) &&
    Array.isArray(data.clients) &&
    data.clients.every(isClient) &&
    (data.format === 1 ? FORMAT_1_TABLES : TABLES).every((name) => typeof data.tables?.[name] === "string");
  if (!isWhole) throw damaged(file);
  const whole = data as GameDataFile;
  if (whole.format === FORMAT) return { ...whole, tables: unpackedOnDemand(whole.tables, file) };
  return { ...whole, tables: { ...Object.fromEntries(TABLES.map((name) => [name, ""])), ...whole.tables } };
}

/** The first of these files that can be read. */
export function readFirstSound(files: readonly string[]): GameDataFile | undefined {
  for (const file of files.filter((each) => existsSync(each))) {
    try {
      return readGameData(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** The cache, or else what an earlier release cached. A damaged file counts as none. */
export function readCachedGameData(): GameDataFile | undefined {
  return readFirstSound([cachedGameDataPath(), cachedGameDataPath(1)]);
}
