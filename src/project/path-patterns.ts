import type { Warning } from "../errors.js";
import { isWithin } from "../tree/paths.js";
import type { Item } from "./pkgmeta/sections.js";

export type PathMatcher = (path: string) => boolean;

const NAMED_CLASSES: ReadonlyMap<string, string> = new Map([
  ["alpha", "A-Za-z"],
  ["digit", "0-9"],
  ["alnum", "A-Za-z0-9"],
  ["upper", "A-Z"],
  ["lower", "a-z"],
  ["space", "\\s"],
  ["xdigit", "0-9A-Fa-f"],
]);
const PIECE = /\*+|\[[!^]?\]?(?:\[:\w+:\]|[^\]])*\]|\\?[\s\S]/g;

function classSource(piece: string): string {
  const negated = /^\[[!^]/.test(piece);
  const members = piece
    .slice(negated ? 2 : 1, -1)
    .replace(/\[:(\w+):\]|[\\\][^]/g, (whole, name?: string) =>
      name ? (NAMED_CLASSES.get(name) ?? "") : `\\${whole}`,
    );
  const source = `[${negated ? "^" : ""}${members}]`;
  try {
    return new RegExp(source).source;
  } catch {
    // A backwards range matches nothing in the shell either.
    return "[]";
  }
}

/** The runs between a pattern's stars. Matching them one by one, leftmost first, cannot backtrack. */
function runsOf(pattern: string): string[] {
  const runs = [""];
  for (const [piece] of pattern.matchAll(PIECE)) {
    if (piece.startsWith("*")) runs.push("");
    else if (piece === "?") runs[runs.length - 1] += ".";
    else if (piece.startsWith("[") && piece.length > 2) runs[runs.length - 1] += classSource(piece);
    else runs[runs.length - 1] += piece.replace(/^\\(?=.)/s, "").replace(/[^\w]/g, "\\$&");
  }
  return runs;
}

/** Shell `case` matching, where `*` and `?` cross `/`. The pattern must fit the path or one of its folders. */
function matcherOf(pattern: string, flags: string): PathMatcher {
  const runs = runsOf(pattern);
  const steps = runs.map(
    (run, index) =>
      new RegExp(index === runs.length - 1 ? `${run}(?=/|$)` : run, `${flags}s${index === 0 ? "y" : "g"}`),
  );
  return (path) => {
    let position = 0;
    return steps.every((step) => {
      step.lastIndex = position;
      const found = step.test(path);
      position = step.lastIndex;
      return found;
    });
  };
}

/** Matches paths against `ignore` or `plain-copy` items, as release.sh does. */
export function pathMatcher(items: readonly string[], { ignoreCase = false } = {}): PathMatcher {
  const patterns = items.flatMap((item) => item.replace(/\/\*$/, "").split(":")).filter(Boolean);
  const matchers = patterns.map((pattern) => matcherOf(pattern, ignoreCase ? "i" : ""));
  return (path) => matchers.some((matches) => matches(path));
}

/** Makes a path match only itself. */
export function escapePattern(path: string): string {
  return path.replace(/[*?[\\]/g, "\\$&");
}

/** What patterns are judged against. */
export interface PatternScope {
  readonly paths: readonly string[];
  /** Folders whose files are not known yet. */
  readonly externals: readonly string[];
  /** Each folder of the zip, and where its files are in the project; empty for the root. */
  readonly places: readonly { readonly inZip: string; readonly inProject: string }[];
}

/** For a pattern that gives a path in the zip, the one that would match in the project. */
function patternInProject(pattern: string, { paths, externals, places }: PatternScope): string | undefined {
  const isInExternal = (item: string): boolean =>
    externals.some((folder) => isWithin(item, folder) || pathMatcher([item])(folder));
  if (isInExternal(pattern)) return undefined;
  return places
    .filter(({ inZip }) => isWithin(pattern, inZip))
    .map(({ inZip, inProject }) => (inProject + pattern.slice(inZip.length)).replace(/^\//, ""))
    .find((item) => paths.some(pathMatcher([item])) || isInExternal(item));
}

function whyNeverMatches(pattern: string, scope: PatternScope): string | undefined {
  const mended = pattern
    .replace(/\\(?=\w)/g, "/")
    .replace(/\/{2,}/g, "/")
    .replace(/^(\.?\/)+|\/$/g, "");
  const matchesAny = (item: string, ignoreCase: boolean): boolean =>
    scope.paths.some(pathMatcher([item], { ignoreCase }));
  if (mended !== pattern) return matchesAny(pattern, false) ? undefined : `Write "${mended}".`;
  if (scope.externals.some((folder) => folder.startsWith("../") && isWithin(pattern, folder))) return undefined;
  if (/(^|\/)\.\.(\/|$)/.test(pattern)) return "Patterns start at the project's root and cannot leave it.";
  if (matchesAny(pattern, false)) return undefined;
  const meant = patternInProject(pattern, scope);
  if (meant)
    return `Patterns start at the project's root, without the package's name and before any move: write "${meant}".`;
  if (pattern.startsWith("!")) return "There is no negation; plain-copy brings a file back.";
  if (/\{.*,.*\}/.test(pattern)) return "There are no {a,b} choices; write one item for each.";
  return matchesAny(pattern, true) ? "Patterns are case-sensitive; spell it as the file is spelled." : undefined;
}

/** Patterns that match nothing in release.sh match nothing here, so that switching drops no file. They get a warning. */
export function patternWarnings(key: string, items: readonly Item[], scope: PatternScope, file: string): Warning[] {
  return items.flatMap(({ text, line }) => {
    const fix = whyNeverMatches(text, scope);
    return fix ? [{ file, line, message: `the ${key} pattern "${text}" can never match`, fix }] : [];
  });
}
