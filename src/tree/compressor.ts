import { promisify } from "node:util";
import { gzip, gzipSync } from "node:zlib";
import { Spool } from "./spool.js";
import { Throttle } from "./throttle.js";
import { perFile, type TreeFile } from "./tree.js";

export interface Compressed {
  readonly read: () => Buffer;
  /** False if deflate did not make it smaller, and `read` gives the file itself. */
  readonly deflated: boolean;
  readonly crc: number;
  readonly size: number;
}

const MOST_BYTES_HELD = 16 * 2 ** 20;
const ZLIB_STATE_BYTES = 2 ** 18;
/** Below this, handing a file to another thread takes longer than deflating it. */
const SMALL_FILE_BYTES = 2 ** 11;
const GZIP_HEADER_BYTES = 10;
const GZIP_TRAILER_BYTES = 8;

const gzipOnThread = promisify(gzip);

async function compress(file: TreeFile, spool: Spool): Promise<Compressed> {
  const bytes = file.read();
  // gzip is deflate with the zip's checksum worked out on the same thread. A chunk that holds it all saves round trips.
  const options = { chunkSize: bytes.length + (bytes.length >> 8) + 128 };
  const packed = bytes.length < SMALL_FILE_BYTES ? gzipSync(bytes, options) : await gzipOnThread(bytes, options);
  const body = packed.subarray(GZIP_HEADER_BYTES, -GZIP_TRAILER_BYTES);
  const deflated = body.length < bytes.length;
  return {
    read: spool.keep(deflated ? body : bytes),
    deflated,
    crc: packed.readUInt32LE(packed.length - GZIP_TRAILER_BYTES),
    size: bytes.length,
  };
}

/** Deflates files on the thread pool, each once however many zips hold it. */
export class Compressor {
  private readonly throttle = new Throttle(ZLIB_STATE_BYTES);
  private readonly spool = new Spool(MOST_BYTES_HELD);

  /** The work starts at once, so it can be asked for early and awaited later. */
  readonly compressed = perFile((file) => this.throttle.run(file.size, () => compress(file, this.spool)));

  /** Drops the work that has not started, and the results. */
  close(): void {
    this.throttle.abandon();
    this.spool.close();
  }
}
