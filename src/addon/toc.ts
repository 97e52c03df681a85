import { type Line, splitLines } from "../tree/lines.js";
import { decodeByteString, detectWideEncoding } from "../tree/text.js";
import { perFile } from "../tree/tree.js";

export interface Condition {
  /** In lower case, as are the values. */
  readonly name: string;
  readonly values: readonly string[];
  /** As written, brackets included. */
  readonly text: string;
}

export interface Directive {
  readonly line: Line;
  readonly name: string;
  /** Less its conditions. */
  readonly value: string;
  readonly conditions: readonly Condition[];
}

/** A line that names a file. */
export interface TocEntry {
  readonly line: Line;
  /** As written, less its conditions. It may hold variables. */
  readonly path: string;
  readonly conditions: readonly Condition[];
}

export interface Toc {
  readonly lines: readonly Line[];
  readonly directives: readonly Directive[];
  readonly entries: readonly TocEntry[];
}

/** The client drops the rest of a longer line. */
export const TOC_LINE_LIMIT = 1024;

const CONDITION =
  /\[(AllowLoad(?:GameType|TextLocale|Environment)?|ExcludeLoadGameType|LoadIntoEnvironment|Bootstrap)(?:[: \t]([^[\]]*))?\]/gi;

export function parseCondition(name: string, list: string, text: string): Condition {
  const values = list.toLowerCase().split(/[\s,]+/);
  return { name: name.toLowerCase(), values: values.filter(Boolean), text };
}

function splitConditions(text: string): { rest: string; conditions: Condition[] } {
  const conditions = Array.from(text.matchAll(CONDITION), ([whole, name = "", list = ""]) =>
    parseCondition(name, list, whole),
  );
  return { rest: text.replace(CONDITION, "").trim(), conditions };
}

/** Reads a TOC, given as a byte string, the way the client does. */
export function parseToc(text: string): Toc {
  const lines = splitLines(text);
  const directives: Directive[] = [];
  const entries: TocEntry[] = [];
  for (const line of lines) {
    const content = decodeByteString(line.text);
    const colon = content.indexOf(":");
    if (content.startsWith("##") && colon > 0) {
      const { rest, conditions } = splitConditions(content.slice(colon + 1));
      directives.push({ line, name: content.slice(2, colon).trim(), value: rest, conditions });
    } else if (!content.startsWith("#") && content.trim() !== "") {
      const { rest, conditions } = splitConditions(content);
      entries.push({ line, path: rest, conditions });
    }
  }
  return { lines, directives, entries };
}

/** The client gets nothing out of a UTF-16 TOC. */
export const tocOf = perFile((file) => parseToc(detectWideEncoding(file.read()) ? "" : file.text()));

export function directivesNamed(toc: Toc, name: RegExp): Directive[] {
  return toc.directives.filter((directive) => name.test(directive.name));
}

/** Blizzard's own TOCs list addons with nothing but spaces between them. */
const LISTS_ADDONS = /^((Required|Optional)?Dep|LoadWith$|LoadManagers$)/i;

export function listValues({ name, value }: Directive): string[] {
  return value
    .split(LISTS_ADDONS.test(name) ? /[\s,]/ : ",")
    .map((item) => item.trim())
    .filter(Boolean);
}

export const INTERFACE = /^Interface$/i;
export const REQUIRED_DEPENDENCIES = /^(Required)?Dep/i;
export const OPTIONAL_DEPENDENCIES = /^OptionalDeps?$/i;

/** The well-formed numbers on an Interface line. */
export function numbersOn(directive: Directive): number[] {
  return listValues(directive)
    .filter((value) => /^\d+$/.test(value))
    .map(Number);
}

/** The numbers on all the TOC's Interface lines, whichever client reads them. */
export function interfaceNumbers(toc: Toc): number[] {
  return directivesNamed(toc, INTERFACE).flatMap(numbersOn);
}

/** The addons that load before this one, if they are installed. */
export function dependenciesOf(toc: Toc): string[] {
  return [REQUIRED_DEPENDENCIES, OPTIONAL_DEPENDENCIES]
    .flatMap((name) => directivesNamed(toc, name))
    .flatMap(listValues);
}

/** A line that was meant as a comment or a directive, which the client takes for a file. */
export function misreadAsFile({ line }: TocEntry): "indented" | "foreign-comment" | undefined {
  if (/^\s+#/.test(line.text)) return "indented";
  return /^\s*(--|\/\/|;|<!--)/.test(line.text) ? "foreign-comment" : undefined;
}
