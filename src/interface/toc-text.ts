import { applyEdits, type Edit } from "../tree/edits.js";
import { detectWideEncoding, fromByteString, toByteString } from "../tree/text.js";

/** A TOC in any encoding, seen as a byte string in which ASCII stands for itself. */
export interface TocText {
  readonly text: string;
  /** The file's bytes after these edits of `text`, which insert only ASCII. */
  edited(edits: readonly Edit[]): Buffer;
}

export function tocTextOf(bytes: Buffer): TocText {
  const raw = toByteString(bytes);
  const wide = detectWideEncoding(bytes);
  if (!wide) return { text: raw, edited: (edits) => fromByteString(applyEdits(raw, edits).text) };

  const width = wide.startsWith("utf-16") ? 2 : 4;
  const isLittle = wide.endsWith("le");
  const units = Array.from({ length: Math.floor(bytes.length / width) }, (_, index) =>
    isLittle ? bytes.readUIntLE(index * width, width) : bytes.readUIntBE(index * width, width),
  );
  const bomUnits = units[0] === 0xfeff ? 1 : 0;
  const widened = ({ start, end, text }: Edit): Edit => ({
    start: (bomUnits + start) * width,
    end: (bomUnits + end) * width,
    text: text.replace(/./gs, (ascii) => (isLittle ? ascii.padEnd(width, "\0") : ascii.padStart(width, "\0"))),
  });
  const characters = units.slice(bomUnits).map((unit) => (unit < 0x80 ? String.fromCharCode(unit) : "?"));
  return { text: characters.join(""), edited: (edits) => fromByteString(applyEdits(raw, edits.map(widened)).text) };
}
