import { flavourNamed } from "../addon/flavours.js";

/* Finds one version's part of a hand-written changelog, in Markdown, HTML or plain text. */

interface Heading {
  /** The index of its line. */
  readonly at: number;
  /** 1 to 6. A line of plain text that names a version has PLAIN. */
  readonly level: number;
  /** Those that it names, without a `v`. */
  readonly versions: readonly string[];
  /** It starts another release's section, whatever its level. */
  readonly isRelease: boolean;
}

const PLAIN = 7;
const LONGEST_HEADING = 500;
const UNRELEASED = "unreleased";
const VERSION = /(?<![a-z\d.])(?:v\.?|r)?(\d[a-z\d]*(?:[-+._][a-z\d]+)*)|\b(unreleased)\b/g;
const DATE = /^(\d{4}([-.])\d\d?\2\d\d?|\d\d?([-.])\d\d?\3\d{4})$/;
const LIST_ITEM = /^\s*([-*+•]|\d+[.)])\s/;
const RULE = /^\s*([-=~_*])\1{2,}\s*$/;
const FENCE = /^\s{0,3}(`{3,}|~{3,})/;
const LINK_DEFINITION = /^ {0,3}(\[[^\]]+\]):\s+\S/;
const LEADING_DATE = /^(\d{4}([-./])\d\d?\2\d\d?|\d\d?([-./])\d\d?\3\d{4})[\s\p{P}]+(?=\w)/u;
const LABELLED =
  /^[\s:_-]*((?:change[sd] (?:in|for) )?(?:(?:version|ver|release|revision|build)\b[\s:.]*)?(?:v\.? ?|r)?)(\d[-+.\w]*|unreleased\b)(.*)/;

function wordsOf(line: string): string {
  return line
    .replace(/\]\([^)]*\)|<[^>]*>|\[\/?(?:b|u|size|color|url)\b[^\]]*\]|\\/gi, "")
    .toLowerCase()
    .replace(/^[\s\p{P}\p{S}]+/u, "");
}

/** Dates come last, since a version may look like one. */
function versionsIn(words: string): string[] {
  const found = Array.from(words.matchAll(VERSION), ([, number, word]) => number ?? word ?? "");
  return [...found.filter((version) => !DATE.test(version)), ...found.filter((version) => DATE.test(version))];
}

/** What follows the version that the words start with, a date or the addon's name aside. Undefined if there is none. */
function afterVersion(words: string, names: readonly string[]): string | undefined {
  const undated = words.replace(LEADING_DATE, "");
  const name = names.find((own) => undated.startsWith(own)) ?? "";
  const [, label, number, rest = ""] = LABELLED.exec(undated.slice(name.length)) ?? [];
  if (number === undefined) return undefined;
  // A bare whole number more often starts a sentence, as in "2 new options", or a date.
  const isWhole = name === "" && label === "" && !/^\d+\.\d|^unreleased/.test(number);
  return isWhole && (DATE.test(number) || !/^(?!\/)[\s\p{P}]*(\d|$)/u.test(rest)) ? undefined : rest;
}

/** Words after the version make a line prose, as in "11.0.2 support", unless they are a date or an opening title. */
function readsAsRelease(line: string, startsBlock: boolean, names: readonly string[]): boolean {
  const rest = afterVersion(wordsOf(line), names);
  if (rest === undefined) return false;
  const isTitle = startsBlock && /\d\S*\s+\p{Lu}/u.test(line) && !/\.\s*$/.test(line);
  return isTitle || !/^[\s,]+\p{L}/u.test(rest) || /\b(19|20)\d\d\b/.test(rest);
}

const isBreak = (line = ""): boolean => line.trim() === "" || RULE.test(line);

function levelAt(lines: readonly string[], at: number): number {
  const [line = "", after = ""] = [lines[at], lines[at + 1]];
  const [, hashes, tag] = /^ {0,3}(?:(#{1,6})(?!#)(?:\s|v?\d+\.|\[)|<h([1-6])\b)/i.exec(line) ?? [];
  if (hashes || tag) return hashes?.length ?? Number(tag);
  const underline = /^ {0,3}(=|-)\1+\s*$/.exec(after)?.[1];
  if (!underline || !isBreak(lines[at - 1]) || LIST_ITEM.test(line) || line.trim() === "") return PLAIN;
  return underline === "=" ? 1 : 2;
}

function headingsOf(lines: readonly string[], names: readonly string[]): Heading[] {
  const headings: Heading[] = [];
  let fence: string | undefined;
  for (const [at, line] of lines.entries()) {
    const marks = FENCE.exec(line)?.[1];
    if (fence !== undefined) fence = marks?.startsWith(fence) ? undefined : fence;
    // Under a line of text, tildes are an underline.
    else if (marks && !(RULE.test(line) && headings.at(-1)?.at === at - 1)) fence = marks;
    else if (!LINK_DEFINITION.test(line)) {
      const [level, start] = [levelAt(lines, at), line.slice(0, LONGEST_HEADING)];
      const isRelease = readsAsRelease(start, isBreak(lines[at - 1]), names);
      const isTitleLine =
        isRelease && !LIST_ITEM.test(line.replace(/^([-*]) (.*) \1\s*$/, "$2")) && !/^(\t| {2})/.test(line);
      if (level < PLAIN || isTitleLine) headings.push({ at, level, versions: versionsIn(wordsOf(start)), isRelease });
    }
  }
  return headings;
}

/** `Kettle-v1.2-classic` may be written as 1.2-classic, or as 1.2. */
function spellingsOf(version: string): string[] {
  const [number] = versionsIn(version.toLowerCase());
  const [, bare, game = ""] = /^(.+)-([a-z]+)$/.exec(number ?? "") ?? [];
  return number === undefined ? [] : [number, ...(bare && flavourNamed(game) ? [bare] : [])];
}

/** The outermost heading that is about the version. One that only mentions it after another comes second. */
function headingFor(spellings: readonly string[], headings: readonly Heading[]): Heading | undefined {
  const ranked = headings.toSorted((a, b) => Number(b.isRelease) - Number(a.isRelease) || a.level - b.level);
  const found = spellings.flatMap((spelling) => [
    ranked.find(({ versions }) => versions[0] === spelling),
    ranked.find(({ versions, isRelease }) => !isRelease && versions.includes(spelling)),
  ]);
  return found.find(Boolean);
}

export interface Wanted {
  readonly version: string;
  /** An untagged build has no heading of its own, and takes "Unreleased". */
  readonly isTagged: boolean;
  /** What the addon is called, which a plain heading may start with. */
  readonly names: readonly string[];
}

/** The version's heading and what stands under it, with LF. Undefined if there is no such heading, or nothing under it. */
export function changelogSection(text: string, { version, isTagged, names }: Wanted): string | undefined {
  const lines = text.replaceAll("@project-version@", () => version).split(/\r*\n|\r/);
  const headings = headingsOf(
    lines,
    names.map((name) => name.toLowerCase()),
  );
  const start = headingFor([...spellingsOf(version), ...(isTagged ? [] : [UNRELEASED])], headings);
  if (!start) return undefined;
  // Where releases have real headings, a plain line that names a version is prose.
  const hasMarkedReleases = headings.some(
    (other) => other !== start && other.level < PLAIN && other.versions.length > 0,
  );
  const end = headings.find(({ at, level, isRelease }) => {
    if (at <= start.at) return false;
    if (start.level === PLAIN) return isRelease;
    return level <= start.level || (isRelease && (level < PLAIN || !hasMarkedReleases));
  });
  const own = lines.slice(start.at, end?.at).filter((line) => !LINK_DEFINITION.test(line));
  const last = own.findLastIndex((line) => !isBreak(line));
  if (last < 1) return undefined;
  const section = own.slice(0, last + 1).join("\n");
  const links = lines.filter((line) => {
    const label = LINK_DEFINITION.exec(line)?.[1];
    return label !== undefined && section.toLowerCase().includes(label.toLowerCase());
  });
  return `${[section, ...(links.length > 0 ? ["", ...links] : [])].join("\n")}\n`;
}
