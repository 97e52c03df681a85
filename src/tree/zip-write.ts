import { ZipArchive } from "archiver";
import type { Compressed, Compressor } from "./compressor.js";
import { ancestorsOf } from "./paths.js";
import type { FileTree } from "./tree.js";

/**
 * The private parts of archiver's zip engine that let it write data which is deflated already, which is why its version
 * is pinned. Through its public API packing takes a tenth to a half more CPU time, and deflates on one core.
 */
interface ZipEngine {
  _appendBuffer(entry: EngineEntry, source: Buffer, done: (error: Error | null) => void): void;
  _writeLocalFileHeader(entry: EngineEntry): void;
  _afterAppend(entry: EngineEntry): void;
  write(chunk: Buffer | string): void;
  offset: number;
}

interface EngineEntry {
  getName(): string;
  setMethod(method: number): void;
  setCrc(crc: number): void;
  setSize(size: number): void;
  setCompressedSize(size: number): void;
  setVersionNeededToExtract(version: number): void;
}

const BATCH_BYTES = 2 ** 18;
const DEFLATE_METHOD = 8;
const DEFLATE_VERSION = 20;
/** Zip times run from 1980 to 2107. */
const EARLIEST = Date.UTC(1980, 0, 2);
const LATEST = Date.UTC(2107, 0, 1);

/** archiver deflates one entry at a time, and again for every zip. This gives it the finished data instead. */
function supplyCompressed(engine: ZipEngine, entries: ReadonlyMap<string, Compressed>): void {
  const appendItself = engine._appendBuffer.bind(engine);
  engine._appendBuffer = (entry, source, done) => {
    const compressed = entries.get(entry.getName());
    if (!compressed) return appendItself(entry, source, done);
    if (compressed.deflated) {
      entry.setMethod(DEFLATE_METHOD);
      entry.setVersionNeededToExtract(DEFLATE_VERSION);
    }
    const data = compressed.read();
    entry.setCrc(compressed.crc);
    entry.setSize(compressed.size);
    entry.setCompressedSize(data.length);
    engine._writeLocalFileHeader(entry);
    engine.write(data);
    engine._afterAppend(entry);
    done(null);
  };
}

/**
 * archiver writes each field of each header by itself, through two streams. This takes them directly, and hands them
 * on in batches. Returns what hands on the last, and throws if any could not be written.
 */
function divertOutput(engine: ZipEngine, write: (bytes: Buffer) => void): () => void {
  const pieces: Buffer[] = [];
  let written = 0;
  let failure: unknown;
  const flush = (): void => {
    const batch = Buffer.concat(pieces.splice(0));
    written = engine.offset;
    try {
      if (!failure) write(batch);
    } catch (error) {
      // Thrown from within archiver, it would reach nobody.
      failure = error;
    }
  };
  engine.write = (piece) => {
    pieces.push(Buffer.isBuffer(piece) ? piece : Buffer.from(piece));
    engine.offset += pieces.at(-1)?.length ?? 0;
    if (engine.offset - written >= BATCH_BYTES) flush();
  };
  return () => {
    flush();
    if (failure) throw failure;
  };
}

/** The same tree and time give the same bytes: entries are sorted, and carry nothing of the machine. */
export async function zipTree(
  tree: FileTree,
  unixSeconds: number,
  compressor: Compressor,
  write: (bytes: Buffer) => void,
): Promise<void> {
  const date = new Date(Math.min(Math.max(unixSeconds * 1000, EARLIEST), LATEST));
  const folders = new Set([...tree.keys()].flatMap(ancestorsOf).map((folder) => `${folder}/`));
  const entries = new Map<string, Compressed>();
  for (const [name, file] of tree) entries.set(name, await compressor.compressed(file));
  const archive = new ZipArchive({ store: true });
  const { engine } = (archive as unknown as { _module: { engine: ZipEngine } })._module;
  supplyCompressed(engine, entries);
  const finish = divertOutput(engine, write);
  for (const name of [...folders, ...tree.keys()].sort())
    archive.append(Buffer.alloc(0), { name, date, mode: tree.has(name) ? 0o644 : 0o755 });
  await archive.resume().finalize();
  finish();
}
