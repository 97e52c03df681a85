import { buffer } from "node:stream/consumers";
import { InputError, UsageError } from "../../errors.js";
import { findLineMaps } from "../../merge/find-line-maps.js";
import { bundlesNamedIn, traceText } from "../../merge/trace.js";
import { decodeText } from "../../tree/text.js";
import { note, print } from "../output.js";

export interface TraceFlags {
  readonly from?: string;
}

async function errorText(words: readonly string[]): Promise<string> {
  if (words.length > 0) return words.join(" ");
  const text = process.stdin.isTTY ? "" : await decodeText(await buffer(process.stdin));
  if (text.trim() !== "") return text.replace(/\r?\n$/, "");
  throw new UsageError("there is no error to trace", { fix: "Give its text in quotes, or on standard input." });
}

export async function runTrace(words: readonly string[], { from = "." }: TraceFlags): Promise<void> {
  const text = await errorText(words);
  const wanted = bundlesNamedIn(text);
  if (wanted.size === 0) {
    print(text);
    note("This text names no line of a merged file (such as merged-1a2b3c4d.lua:812), so it is unchanged.");
    return;
  }
  const map = await findLineMaps(from, wanted);
  print(traceText(text, map));
  const unknown = [...wanted].filter((name) => !map.has(name));
  if (unknown.length === 0) return;
  throw new InputError(`found no line map for ${unknown.join(", ")}`, {
    file: from,
    fix: "Point --from at the very release that gave the error: each build's merged files have their own names.",
  });
}
