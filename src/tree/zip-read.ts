import { closeSync, openSync, readSync, statSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import yauzl from "yauzl";
import { asInputError, InputError } from "../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import { confinedPath } from "./paths.js";
import { decodeByteString, toByteString } from "./text.js";
import { fileTooLarge, TreeFile } from "./tree.js";

export interface ZipContents {
  readonly files: Map<string, TreeFile>;
  /** Entries whose names are at fault. Those with backslashes are in `files` all the same. */
  readonly oddEntries: { readonly name: string; readonly fault: "backslash" | "unsafe" | "repeated" }[];
}

const STORED = 0;
const DEFLATED = 8;
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0]);
const LOCAL_HEADER_BYTES = 30;
const READ_AHEAD_BYTES = 2 ** 18;

/** Shorter than asked if the file ends first. */
function readRange(path: string, position: number, length: number): Buffer {
  const descriptor = openSync(path, "r");
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}

/** yauzl asks for each entry's header in two small reads, which this answers from a few large ones. */
class ReadAhead extends yauzl.RandomAccessReader {
  private start = Number.POSITIVE_INFINITY;
  private window: Buffer = Buffer.alloc(0);

  constructor(private readonly path: string) {
    super();
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      if (position < this.start || position + length > this.start + this.window.length)
        [this.start, this.window] = [position, readRange(this.path, position, Math.max(length, READ_AHEAD_BYTES))];
      process.nextTick(
        done,
        null,
        this.window.copy(target, offset, position - this.start, position - this.start + length),
      );
    } catch (error) {
      process.nextTick(done, error);
    }
  }
}

function listEntries(path: string, refuse: (cause: string) => InputError): Promise<yauzl.Entry[]> {
  return new Promise((resolve, reject) => {
    const options = { decodeStrings: false };
    yauzl.fromRandomAccessReader(new ReadAhead(path), statSync(path).size, options, (error, zip) => {
      if (error) return reject(asInputError(error, path) ?? refuse("is not a zip file, or is cut short"));
      if (zip.entryCount > LIMITS.zipEntries) return reject(refuse(`has more than ${LIMITS.zipEntries} entries`));
      const entries: yauzl.Entry[] = [];
      zip.on("entry", (entry: yauzl.Entry) => entries.push(entry));
      zip.on("error", (fault: Error) => reject(refuse(`is damaged: ${fault.message}`)));
      zip.on("end", () => resolve(entries));
    });
  });
}

function unpack(path: string, entry: yauzl.Entry): Buffer {
  const header = readRange(path, entry.relativeOffsetOfLocalHeader, LOCAL_HEADER_BYTES);
  const start = entry.relativeOffsetOfLocalHeader + header.length + header.readUInt16LE(26) + header.readUInt16LE(28);
  const data = readRange(path, start, Math.min(entry.compressedSize, 2 * entry.uncompressedSize + 1024));
  // A gzip stream ends in the same checksum and size, so zlib can verify them.
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(entry.crc32, 0);
  trailer.writeUInt32LE(entry.uncompressedSize, 4);
  if (entry.compressionMethod === STORED) {
    if (gzipSync(data, { level: 0 }).subarray(-trailer.length).equals(trailer)) return data;
    throw new Error("wrong checksum");
  }
  return gunzipSync(Buffer.concat([GZIP_HEADER, data, trailer]), { maxOutputLength: entry.uncompressedSize + 1 });
}

/** Lists a zip. Each file is unpacked only when it is read. */
export async function readZip(zipPath: string): Promise<ZipContents> {
  const refuse = (cause: string): InputError =>
    new InputError(cause, { file: zipPath, fix: "Download or build the zip again." });
  const entries = await listEntries(zipPath, refuse);
  if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > LIMITS.zipExpandedBytes) {
    throw refuse(`unpacks to more than the limit of ${mebibytes(LIMITS.zipExpandedBytes)}`);
  }
  const { files, oddEntries }: ZipContents = { files: new Map(), oddEntries: [] };
  for (const entry of entries) {
    const name = decodeByteString(toByteString(entry.fileNameRaw));
    if (/[\\/]$/.test(name)) continue;
    if (entry.isEncrypted() || ![STORED, DEFLATED].includes(entry.compressionMethod)) {
      throw new InputError(`${name} is encrypted, or packed by a method other than deflate`, {
        file: zipPath,
        fix: "Build the zip with ordinary settings.",
      });
    }
    const path = confinedPath(name);
    if (path === undefined) oddEntries.push({ name, fault: "unsafe" });
    else if (files.has(path)) oddEntries.push({ name, fault: "repeated" });
    else if (name.includes("\\")) oddEntries.push({ name, fault: "backslash" });
    const read = (): Buffer => {
      if (entry.uncompressedSize > LIMITS.fileBytes) throw fileTooLarge(name, entry.uncompressedSize);
      try {
        return unpack(zipPath, entry);
      } catch {
        throw refuse(`is damaged: ${name} does not unpack to its stated size and checksum`);
      }
    };
    if (path !== undefined) files.set(path, TreeFile.lazy(entry.uncompressedSize, read));
  }
  return { files, oddEntries };
}
