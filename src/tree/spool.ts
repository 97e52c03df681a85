import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { temporaryIn } from "./leftovers.js";

/** Keeps bytes for later: the first in memory, and the rest in a temporary file that has no name, so none is left. */
export class Spool {
  private descriptor: number | undefined;
  private length = 0;

  constructor(private bytesToHold: number) {}

  /** Returns a way to get the bytes back, until the spool is closed. They stay in memory if the disk has no room. */
  keep(bytes: Buffer): () => Buffer {
    this.bytesToHold -= bytes.length;
    const start = this.length;
    return this.bytesToHold < 0 && this.append(bytes) ? this.reader(start, bytes.length) : inMemory(bytes);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    [this.descriptor, this.bytesToHold] = [undefined, Number.POSITIVE_INFINITY];
  }

  private append(bytes: Buffer): boolean {
    try {
      if (this.descriptor === undefined) {
        const path = temporaryIn(tmpdir());
        this.descriptor = openSync(path, "wx+", 0o600);
        rmSync(path);
      }
      if (writeSync(this.descriptor, bytes, 0, bytes.length, this.length) < bytes.length) return false;
    } catch {
      return false;
    }
    this.length += bytes.length;
    return true;
  }

  private reader(start: number, length: number): () => Buffer {
    return () => {
      const bytes = Buffer.allocUnsafe(length);
      if (this.descriptor === undefined || readSync(this.descriptor, bytes, 0, length, start) < length)
        throw new Error("the spool has lost its data");
      return bytes;
    };
  }
}

/** A copy, since the bytes may be a small view of a large buffer. */
function inMemory(bytes: Buffer): () => Buffer {
  const copy = Buffer.from(bytes);
  return () => copy;
}
