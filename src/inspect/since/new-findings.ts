import { posix } from "node:path";
import { type Finding, identityOf, isError } from "../../check/finding.js";
import { splitLines } from "../../tree/lines.js";
import { perFile } from "../../tree/tree.js";
import { findRenames } from "./renames.js";
import type { Snapshot } from "./snapshot.js";

/** What stays the same of a finding while code moves around it. */
interface Traits {
  readonly finding: Finding;
  readonly cause: string;
  /** Under its name of today. */
  readonly file: string;
  /** That, and the files of the other places that it stands for. */
  readonly files: readonly string[];
  /** Its line of the source, without spaces. */
  readonly text: string;
  /** Its cause holds the name of a file or folder that was renamed. */
  readonly namesRenamed: boolean;
}

/** The ways in which two findings of one rule can be the same, the surest first. Those that share a key are. */
const LIKENESSES: readonly ((traits: Traits) => readonly (readonly string[])[])[] = [
  ({ cause, file, text }) => [[cause, file, text]],
  // The line was edited, or the first of several places has changed.
  ({ cause, files }) => files.map((file) => [cause, file]),
  ({ file, text, namesRenamed }) => (namesRenamed ? [[file, text]] : []),
  // The code went to another file. Line 1 can stand for a whole file, and then says nothing.
  ({ cause, text, finding }) => (finding.line > 1 && text !== "" ? [[cause, text]] : []),
];

const linesOf = perFile((file) => splitLines(file.text()));

/** `renames` leads from each renamed path, as the snapshot has it, to the name of today. */
function traitsIn({ findings, code }: Snapshot, renames: ReadonlyMap<string, string>): Traits[] {
  const renamed = [...new Set(Array.from(renames.keys(), (path) => posix.basename(path)))];
  return findings.map((finding) => {
    const source = code.get(finding.file);
    const cause = identityOf(finding);
    const files = [finding, ...(finding.related ?? [])].map(({ file }) => renames.get(file) ?? file);
    const text = (source && linesOf(source)[finding.line - 1]?.text.replace(/\s+/g, "")) ?? "";
    return {
      finding,
      cause,
      file: files[0] ?? "",
      files,
      text,
      namesRenamed: renamed.some((name) => cause.includes(name)),
    };
  });
}

export interface Difference {
  /** Those that are new, or have become errors. */
  readonly arisen: readonly Finding[];
  readonly known: readonly Finding[];
  readonly gone: number;
}

/** Pairs the findings of two times by their causes. Each old one accounts for one new one at most. */
export function compareFindings(before: Snapshot, now: Snapshot): Difference {
  const renames = findRenames(before.code, now.code);
  const old = new Set(traitsIn(before, renames));
  const unpaired = new Set(traitsIn(now, new Map(Array.from(renames.values(), (path) => [path, path]))));
  const known = new Set<Finding>();
  for (const likeness of LIKENESSES) {
    const keysOf = (traits: Traits): string[] =>
      likeness(traits).map((key) => [traits.finding.code, ...key].join("\n"));
    const byKey = new Map<string, Traits[]>();
    for (const traits of old)
      for (const key of keysOf(traits)) byKey.get(key)?.push(traits) ?? byKey.set(key, [traits]);
    for (const traits of unpaired) {
      const twin = keysOf(traits)
        .flatMap((key) => byKey.get(key) ?? [])
        .find((other) => old.has(other));
      if (!twin) continue;
      old.delete(twin);
      unpaired.delete(traits);
      if (isError(twin.finding) || !isError(traits.finding)) known.add(traits.finding);
    }
  }
  return { arisen: now.findings.filter((finding) => !known.has(finding)), known: [...known], gone: old.size };
}
