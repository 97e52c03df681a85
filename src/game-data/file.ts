import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { asInputError, InputError } from "../errors.js";
import { cacheFolder } from "../project/externals/cache.js";
import { toByteString, withoutBom } from "../tree/text.js";
import type { NameTable } from "./table.js";

export const FORMAT = 1;
export const KIND = "addonsmith-game-data";
const MAX_BYTES = 2 ** 26;

/** What a table says of a name on one client. */
export const MARK = {
  function: "f",
  table: "t",
  present: "y",
  /** It exists once a load-on-demand addon has loaded, or some function has run. */
  sometimes: "s",
  unknown: "?",
  /** An older build of this client had it, or no client has it any more. */
  removed: "r",
  /** Another client has it, so a later build of this one may gain it. */
  elsewhere: "e",
} as const;

/** All but `globals`, `events` and the part of a method after its dot are in lower case. An XML attribute starts with @. */
export const TABLES = ["globals", "events", "templates", "methods", "xml"] as const;
export type TableName = (typeof TABLES)[number];

export interface ClientRecord {
  /** A flavour's id. */
  readonly flavour: string;
  /** As "12.1.0.65000". */
  readonly build: string;
  readonly interfaceNumber: number;
  /** Blizzard's UI for this build was read, and no file that it lists was missing. */
  readonly wholeUi: boolean;
}

export interface GameDataFile {
  readonly kind: typeof KIND;
  readonly format: typeof FORMAT;
  /** In the order of the tables' marks. */
  readonly clients: readonly ClientRecord[];
  /** Some source held Blizzard's XML schema, which also names what Blizzard's own files do not use. */
  readonly hasXmlSchema: boolean;
  readonly tables: Readonly<Record<TableName, NameTable>>;
}

export function cachedGameDataPath(): string {
  return join(dirname(cacheFolder()), `game-data-v${FORMAT}.json.gz`);
}

export function encodeGameData(data: GameDataFile): Buffer {
  return gzipSync(JSON.stringify(data), { level: 9 });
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
    data.format === FORMAT &&
    Array.isArray(data.clients) &&
    data.clients.every(isClient) &&
    TABLES.every((name) => typeof data.tables?.[name] === "string");
  if (isWhole) return data as GameDataFile;
  throw new InputError("this is not game data, or it is damaged", {
    file,
    fix: "Make it again with `addonsmith game-data`.",
  });
}
