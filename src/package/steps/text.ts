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
  /** Hears early of each finished file. */
  readonly onReady?: ReadyListener | undefined;
  readonly warn: (warning: Warning) => void;
}

/** Past these, a file is read and processed again whenever it is needed, so that memory does not grow with the addon. */
const MOST_BYTES_HELD = 16 * 2 ** 20;
const LARGEST_FILE_HELD = 2 * 2 ** 20;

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

export function withEnding(file: TreeFile, ending: LineEnding): TreeFile {
  return file.withEndings((bytes) => withLineEndings(bytes, ending));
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
  let bytesToHold = MOST_BYTES_HELD;
  const results = new Map<string, FileTree>();
  const awaitingHistory = new Map<string, FileTree>();
  const withinBudget = (file: TreeFile): TreeFile => {
    if (file.size > Math.min(bytesToHold, LARGEST_FILE_HELD)) return file.released();
    bytesToHold -= file.size;
    return file;
  };
  const finish = (path: string, outcome: FileTree, keywords?: KeywordValues): void => {
    const finished = new Map<string, TreeFile>();
    for (const [name, file] of outcome) {
      const filled = keywords ? replaceKeywords(file, syntaxOfPath(path), keywords) : file;
      finished.set(name, withinBudget(withEnding(filled, rules.lineEnding)));
    }
    results.set(path, finished);
    if (rules.onReady) finished.forEach(rules.onReady);
  };

  const breathe = breather();
  for (const [path, source] of files) {
    const file = source.held();
    const bytes = file.read();
    // Line endings cannot be changed bytewise in UTF-16.
    if (detectWideEncoding(bytes)) {
      results.set(path, new Map([[path, source]]));
      continue;
    }
    if (bytes.includes(0)) {
      rules.warn({
        file: file.origin,
        message: "zero bytes are dropped from this text file",
        fix: "List it under plain-copy to keep them.",
      });
    }
    if (!rules.alwaysFiltered?.has(path) && !hasMarkers(bytes)) finish(path, new Map([[path, file]]));
    else if (!bytes.includes("@file-")) finish(path, rules.filter(path, file), rules.keywords);
    else {
      history ??= startOnHistory(files, rules);
      awaitingHistory.set(path, new Map(Array.from(rules.filter(path, file), ([name, own]) => [name, own.released()])));
    }
    await breathe();
  }
  const commits = await history;
  for (const [path, outcome] of awaitingHistory)
    finish(path, outcome, { ...rules.keywords, ...commitValues("file", commits?.get(path)) });
  return results;
}
