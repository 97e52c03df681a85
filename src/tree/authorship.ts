import { createHash } from "node:crypto";
import { InputError } from "../errors.js";
import { BOM, fromByteString, toByteString, withoutBom } from "./text.js";

/*
 * Whatever we generate and someone then changes is theirs. Every command asks here, with the digest that it kept of what
 * it wrote: in a list beside the file, or as a seal in the file itself.
 */

/** For a file that is written in pieces. */
export function digester(): { add(bytes: Buffer): void; end(): string } {
  const hash = createHash("sha1");
  return { add: (bytes) => void hash.update(bytes), end: () => hash.digest("hex").slice(0, 20) };
}

export function digestOf(bytes: Buffer): string {
  const digest = digester();
  digest.add(bytes);
  return digest.end();
}

/** The file, and what it may have been before git or an editor changed its line ends or its byte-order mark. */
function* formsOf(bytes: Buffer): Generator<Buffer> {
  yield bytes;
  if (bytes.includes(0)) return;
  const text = toByteString(withoutBom(bytes));
  for (const lines of [text, text.replace(/\r\n?/g, "\n"), text.replace(/\r\n?|\n/g, "\r\n")])
    yield* [fromByteString(lines), fromByteString(BOM + lines)];
}

/** Which of `digests` the file had when it was written, or undefined if it has been edited since. */
export function digestAsWritten(bytes: Buffer, digests: readonly (string | undefined)[]): string | undefined {
  if (!digests.some(Boolean)) return undefined;
  for (const form of formsOf(bytes)) {
    const digest = digestOf(form);
    if (digests.includes(digest)) return digest;
  }
  return undefined;
}

export function isUnedited(bytes: Buffer, digests: readonly (string | undefined)[]): boolean {
  return digestAsWritten(bytes, digests) !== undefined;
}

const NOTICE = "Do not edit.";
const SEAL = /(?<=Do not edit\.) Digest: (\w*)/;

export const withoutSeal = (text: string): string => text.replace(SEAL, "");

/** For a file that has no list beside it: puts its digest after the first "Do not edit." */
export function sealed(text: string): string {
  const bare = withoutSeal(text);
  return bare.replace(NOTICE, `${NOTICE} Digest: ${digestOf(Buffer.from(bare))}`);
}

/** False for a file with no seal, as earlier releases wrote them. */
export function hasBrokenSeal(text: string): boolean {
  const digest = SEAL.exec(text)?.[1];
  return digest !== undefined && !isUnedited(Buffer.from(withoutSeal(text)), [digest]);
}

/** Throws if there are any. `remedy` is what to do instead of editing them. */
export function refuseEdited(
  [file, ...others]: readonly string[],
  remedy = "Move what you want to keep elsewhere",
): void {
  if (file === undefined) return;
  const rest = others.length > 0 ? ` The same goes for ${others.join(", ")}.` : "";
  throw new InputError("was edited after addonsmith wrote it, so nothing was changed", {
    file,
    fix: `${remedy}, then run again with --force, which discards the edit.${rest}`,
  });
}
