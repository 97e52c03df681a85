import type { BlockSyntax } from "../../addon/block-markers.js";
import { VALUE_KEYWORD } from "../../addon/keywords.js";
import type { Commit } from "../../project/vcs/checkout.js";
import { encodeByteString } from "../../tree/text.js";
import type { TreeFile } from "../../tree/tree.js";
import { escapedValue } from "./keyword-escaping.js";

/** By name, without the `@` signs. A value that is slow to find is a function. */
export type KeywordValues = Readonly<Record<string, string | (() => string)>>;

/** A keyword that is not listed is empty. */
export function keywordValue(values: KeywordValues, name: string): string {
  const value = (Object.hasOwn(values, name) && values[name]) || "";
  return typeof value === "string" ? value : value();
}

export function timeValues(prefix: string, seconds: number): KeywordValues {
  const iso = new Date(seconds * 1000).toISOString().replace(/\.\d+/, "");
  return {
    [`${prefix}-date`]: iso.slice(0, 10),
    [`${prefix}-date-iso`]: iso,
    [`${prefix}-date-integer`]: iso.replace(/\D/g, ""),
    [`${prefix}-timestamp`]: String(seconds),
  };
}

export function commitValues(prefix: "project" | "file", commit: Commit | undefined): KeywordValues {
  if (!commit) return {};
  return {
    [`${prefix}-revision`]: () => commit.revision,
    [`${prefix}-hash`]: commit.hash,
    [`${prefix}-abbreviated-hash`]: commit.abbreviatedHash,
    [`${prefix}-author`]: commit.author,
    ...timeValues(prefix, commit.timestamp),
  };
}

export function replaceKeywords(file: TreeFile, syntax: BlockSyntax | undefined, values: KeywordValues): TreeFile {
  const text = file.text();
  return file.edit(
    Array.from(text.matchAll(VALUE_KEYWORD), ({ 0: whole, 1: name = "", index: start }) => ({
      start,
      end: start + whole.length,
      text: escapedValue(encodeByteString(keywordValue(values, name)), syntax, {
        before: text.slice(0, start),
        after: text.slice(start + whole.length),
      }),
    })),
  );
}
