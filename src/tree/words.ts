import { perFile, type TreeFile } from "./tree.js";

const IS_WORD_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => Number(/\w/.test(String.fromCharCode(byte))));
const BYTES_PER_BIT = 4;

function forEachWordHash(bytes: Uint8Array, visit: (hash: number) => void): void {
  for (let at = 0; at < bytes.length; at++) {
    if (!IS_WORD_BYTE[bytes[at] as number]) continue;
    let hash = 0;
    for (; at < bytes.length && IS_WORD_BYTE[bytes[at] as number]; at++)
      hash = Math.imul(hash ^ (bytes[at] as number), 16777619);
    visit(hash >>> 2);
  }
}

/** One bit for each word's hash: a word whose bit is clear is not in the file. */
const wordBitsOf = perFile((file) => {
  const bits = new Uint8Array(Math.ceil(file.size / BYTES_PER_BIT / 8) + 1);
  forEachWordHash(file.readLines(), (hash) => {
    const index = (hash >>> 3) % bits.length;
    bits[index] = (bits[index] as number) | (1 << (hash & 7));
  });
  return bits;
});

/** Whether a name stands in the file as a whole word. After the first question, most are answered without reading it. */
export function holdsWord(file: TreeFile, word: string): boolean {
  const [bits, wanted] = [wordBitsOf(file), Buffer.from(word)];
  let mayHold = wanted.length > 0;
  forEachWordHash(wanted, (hash) => {
    mayHold &&= ((bits[(hash >>> 3) % bits.length] as number) & (1 << (hash & 7))) !== 0;
  });
  if (!mayHold) return false;
  const bytes = file.readLines();
  for (let at = bytes.indexOf(wanted); at >= 0; at = bytes.indexOf(wanted, at + 1))
    if (!IS_WORD_BYTE[bytes[at - 1] ?? 0] && !IS_WORD_BYTE[bytes[at + wanted.length] ?? 0]) return true;
  return false;
}
