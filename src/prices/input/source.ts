import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { errorCode, InputError } from "../../errors.js";
import { LIMITS, mebibytes } from "../../limits.js";
import { detectWideEncoding, withoutBom } from "../../tree/text.js";
import { withoutLeadingComments } from "./format.js";

/** A path, or a stream with the name that messages call it by. */
export type PriceSource = string | { readonly name: string; readonly stream: AsyncIterable<Uint8Array | string> };

/** A stream whose start has been read, to see what it holds. */
export interface Peeked {
  readonly head: Buffer;
  /** Whether the head is all there is. */
  readonly complete: boolean;
  readonly rest: AsyncIterable<Buffer>;
}

const HEAD_BYTES = 64 * 1024;
const LF = 10;
const CR = 13;

const GZIP = "1f8b";
const UNPACK = "Unpack it; only gzip is read as it is.";
const OTHER_FORMATS: readonly (readonly [signature: string, kind: string, fix: string])[] = [
  ["504b0304", "a zip archive or a spreadsheet", "Unpack it, or save the sheet as CSV."],
  ["d0cf11e0", "an Excel workbook", "Save the sheet as CSV."],
  ["fd377a58", "compressed with xz", UNPACK],
  ["425a6839", "compressed with bzip2", UNPACK],
  ["28b52ffd", "compressed with zstd", UNPACK],
  ["377abcaf", "a 7z archive", UNPACK],
  ["1b4c7561", "compiled Lua", "Name its source."],
];

export function nameOf(source: PriceSource): string {
  return typeof source === "string" ? source : source.name;
}

async function peek(chunks: AsyncGenerator<Buffer>, headBytes = HEAD_BYTES): Promise<Peeked> {
  const read: Buffer[] = [];
  for (let size = 0; size < headBytes; ) {
    const next = await chunks.next();
    if (next.done) return { head: Buffer.concat(read), complete: true, rest: chunks };
    read.push(next.value);
    size += next.value.length;
  }
  // Cut to a fixed size, so that what is made of a file does not depend on how it arrives.
  const bytes = Buffer.concat(read);
  return { head: bytes.subarray(0, headBytes), complete: false, rest: join(bytes.subarray(headBytes), chunks) };
}

export async function* join(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

async function* asBuffers(stream: AsyncIterable<Uint8Array | string>): AsyncGenerator<Buffer> {
  for await (const chunk of stream) yield Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
}

function startsWith({ head }: Peeked, signature: string): boolean {
  return head.toString("hex", 0, 4).startsWith(signature);
}

async function* gunzip({ head, rest }: Peeked, file: string): AsyncGenerator<Buffer> {
  try {
    // Errors reach the reader through the last stream.
    yield* pipeline(join(head, rest), createGunzip({ chunkSize: HEAD_BYTES }), () => {});
  } catch (error) {
    if (!errorCode(error)?.startsWith("Z_")) throw error;
    const message = `the gzip data is damaged or cut short: ${(error as Error).message}`;
    throw new InputError(message, { file, fix: "Download or compress it again." });
  }
}

function refuseOtherFormats(bytes: Peeked, file: string): void {
  if (bytes.head.toString("latin1", 257, 263).match(/^ustar[ \0]/) && bytes.head.includes(0)) {
    throw new InputError("this is a tar archive", { file, fix: UNPACK });
  }
  const other = OTHER_FORMATS.find(([signature]) => startsWith(bytes, signature));
  if (other) throw new InputError(`this is ${other[1]}`, { file, fix: other[2] });
}

/** UTF-16 and UTF-32 become UTF-8. Other encodings agree on digits and separators, and stay as they are. */
async function* narrow({ head, rest }: Peeked): AsyncGenerator<Buffer> {
  const wide = detectWideEncoding(head);
  if (!wide) return yield* join(withoutBom(head), rest);
  const { default: iconv } = await import("iconv-lite");
  const decoder = iconv.getDecoder(wide);
  for await (const chunk of join(head, rest)) yield Buffer.from(decoder.write(chunk));
  yield Buffer.from(decoder.end() ?? "");
}

async function* withLineFeeds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let afterReturn = false;
  for await (const whole of chunks) {
    if (whole.length === 0) continue;
    const chunk: Buffer = afterReturn && whole[0] === LF ? whole.subarray(1) : whole;
    afterReturn = whole.at(-1) === CR;
    yield chunk.includes(CR) ? Buffer.from(chunk.toString("latin1").replace(/\r\n?/g, "\n"), "latin1") : chunk;
  }
}

/** Passes the source to `use` as unpacked bytes without a BOM, with LF line ends, and closes it afterwards. */
export async function withText<T>(source: PriceSource, use: (text: Peeked) => Promise<T>): Promise<T> {
  const chunks = asBuffers(typeof source === "string" ? createReadStream(source) : source.stream);
  try {
    let raw = await peek(chunks);
    if (startsWith(raw, GZIP)) raw = await peek(gunzip(raw, nameOf(source)));
    refuseOtherFormats(raw, nameOf(source));
    let text = await peek(withLineFeeds(narrow(raw)));
    const isMostlyComments = ({ head }: Peeked): boolean =>
      withoutLeadingComments(head.toString("latin1")).length < HEAD_BYTES / 2;
    while (!text.complete && text.head.length < LIMITS.luaBytes && isMostlyComments(text))
      text = await peek(join(text.head, text.rest), text.head.length * 2);
    return await use(text);
  } finally {
    await chunks.return(undefined);
  }
}

/** Lua cannot be streamed, so it is bounded. */
export async function wholeLua({ head, rest }: Peeked, file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of join(head, rest)) {
    size += chunk.length;
    if (size > LIMITS.luaBytes) {
      const message = `the Lua is over the limit of ${mebibytes(LIMITS.luaBytes)}`;
      throw new InputError(message, { file, fix: "Split it, or export the prices as CSV or JSON." });
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
