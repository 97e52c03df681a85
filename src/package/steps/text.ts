import { type BlockSyntax, syntaxOfPath } from "../../addon/block-markers.js";
import type { Findings } from "../../check/finding.js";
import { checkBlocks } from "../../check/rules/markers/blocks.js";
import type { Warning } from "../../errors.js";
import type { Commit, History } from "../../project/vcs/checkout.js";
import { breather } from "../../tree/breather.js";
import { detectWideEncoding } from "../../tree/text.js";
import type { FileTree, TreeFile } from "../../tree/tree.js";
import { removeDoNotPackage, type Switches, switchBlocks } from "./blocks.js";
import { commitValues, type KeywordValues, replaceKeywords } from "./keywords.js";
import { type LineEnding, withLineEndings } from "./line-endings.js";

/** Hears that a file is final, so that slow work on it can start. */
export type ReadyListener = (file: TreeFile, path: string) => void;

/** How the text files of one source, the project or an external, are processed. */
export interface TextRules {
  readonly keywords: KeywordValues;
  readonly lastCommits: History["lastCommits"] | undefined;
  readonly lineEnding: LineEnding;
  /** Applies build blocks, and whatever else is due, to a file that has markers. It may give several files, or none. */
  readonly filter: (path: string, file: TreeFile) => FileTree;
  /** Files that go through `filter` even without markers. */
  readonly alwaysFiltered?: ReadonlySet<string>;
  /** Hears early of each file that has no markers. */
  readonly onReady?: ReadyListener | undefined;
  readonly warn: (warning: Warning) => void;
}

const MARKED = /^@(?:[\w-]{4,31}@|localization\(|curseforge-project-slug)/i;
const AT_SIGN = 64;
const LONGEST_MARKER = 33;

/** Looks only at each `@`, since turning a large data file into a string takes longer than searching it. */
function hasMarkers(bytes: Buffer): boolean {
  for (let at = bytes.indexOf(AT_SIGN); at >= 0; at = bytes.indexOf(AT_SIGN, at + 1)) {
    if (MARKED.test(bytes.toString("latin1", at, at + LONGEST_MARKER))) return true;
  }
  return false;
}

/** Only lower-case extensions count, as in release.sh. */
export function isTextFile(path: string): boolean {
  return /\.(lua|md|toc|txt|xml)$/.test(path);
}

export function withEnding(file: TreeFile, ending: LineEnding, bytes: Buffer = file.read()): TreeFile {
  const converted = withLineEndings(bytes, ending);
  return converted === bytes ? file : file.withBytes(converted);
}

/** Judges a file's markers, removes do-not-package ranges unless `keepsAll`, and switches the other blocks. */
export function applyBlocks(
  path: string,
  file: TreeFile,
  switches: Switches,
  { findings, atMost, keepsAll = false }: { findings: Findings; atMost?: "warning"; keepsAll?: boolean },
): TreeFile {
  const syntax = syntaxOfPath(path) as BlockSyntax;
  checkBlocks(path, file, syntax, findings, atMost);
  return switchBlocks(keepsAll ? file : removeDoNotPackage(file, syntax), syntax, switches);
}

/** History takes longer than all the other steps, so the first file that asks for it starts it for all. */
function startOnHistory(files: FileTree, { lastCommits }: TextRules): Promise<Map<string, Commit>> | undefined {
  const commits = lastCommits?.([...files].filter(([, file]) => file.read().includes("@file-")).map(([path]) => path));
  // Another fault may end the build before this is awaited.
  commits?.catch(() => {});
  return commits;
}

/**
 * `filter`, then keywords, then line endings. Keywords come after the blocks, so that a value is escaped for the code
 * that a block turns on. The result has, for each path given, the files that it became.
 */
export async function processText(files: FileTree, rules: TextRules): Promise<Map<string, FileTree>> {
  let history: Promise<Map<string, Commit>> | undefined;
  const results = new Map<string, FileTree>();
  const filtered = new Map<string, FileTree>();
  const breathe = breather();
  for (const [path, file] of files) {
    const bytes = file.read();
    const isWide = detectWideEncoding(bytes) !== undefined;
    if (!isWide && bytes.includes(0)) {
      rules.warn({
        file: file.origin,
        message: "zero bytes are dropped from this text file",
        fix: "List it under plain-copy to keep them.",
      });
    }
    // Line endings cannot be changed bytewise in UTF-16.
    if (isWide) results.set(path, new Map([[path, file]]));
    else if (rules.alwaysFiltered?.has(path) || hasMarkers(bytes)) {
      if (!history && bytes.includes("@file-")) history = startOnHistory(files, rules);
      filtered.set(path, rules.filter(path, file.withBytes(bytes)));
    } else {
      const finished = withEnding(file, rules.lineEnding, bytes);
      results.set(path, new Map([[path, finished]]));
      rules.onReady?.(finished, path);
    }
    await breathe();
  }
  const commits = await history;
  for (const [path, outcome] of filtered) {
    const values = { ...rules.keywords, ...commitValues("file", commits?.get(path)) };
    const finish = (file: TreeFile): TreeFile =>
      withEnding(replaceKeywords(file, syntaxOfPath(path), values), rules.lineEnding);
    results.set(path, new Map(Array.from(outcome, ([name, file]) => [name, finish(file)])));
  }
  return results;
}
