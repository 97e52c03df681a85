import { BOM, decodeByteString, encodeByteString } from "../../tree/text.js";

/** A line holding `@localization(…)@`. Its texts are byte strings. */
export interface Keyword {
  readonly line: number;
  readonly start: number;
  /** Before the line break. */
  readonly end: number;
  /** After the line break. */
  readonly next: number;
  /** The text before the keyword, up to its first `--`. */
  readonly prefix: string;
  readonly suffix: string;
  /** The query of CurseForge's export. */
  readonly query: string;
  readonly tableName: string;
  /** Set when only one phrase is wanted. */
  readonly key: string | undefined;
  readonly problems: readonly string[];
}

const OPENING = "@localization(";
const CLOSING = ")@";
const ARGUMENT = /(?<![\w-])([\w-]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^\s,]*))/g;

const PARAMETERS = new Map([
  ["format=lua_table", "export-type=Table"],
  ["handle-unlocalized=comment", "unlocalized=ShowPrimaryAsComment"],
  ["handle-unlocalized=blank", "unlocalized=ShowBlankAsComment"],
  ["handle-unlocalized=ignore", "unlocalized=Ignore"],
  ["escape-non-ascii=true", "escape-non-ascii-characters=true"],
  ["same-key-is-true=true", "true-if-value-equals-key=true"],
  // The misspelling is CurseForge's.
  ["handle-subnamespaces=concat", "concatenante-subnamespaces=true"],
]);
const UNSUPPORTED = /^(handle-subnamespaces=subtable$|prefix-values=|namespace-delimiter=(?!\/$))/;

function inQuery(value: string): string {
  return encodeURIComponent(decodeByteString(value)).replace(/%2C|%2F/g, decodeURIComponent);
}

function parameterFor(name: string, value: string): string | undefined {
  if (name === "namespace") return `namespaces=${inQuery(value)}`;
  if (name === "table-name" && value !== "L") return `table-name=${inQuery(value)}`;
  return PARAMETERS.get(`${name}=${value}`);
}

function readArguments(text: string): Pick<Keyword, "query" | "tableName" | "key" | "problems"> {
  const values = new Map<string, string>();
  for (const [, name = "", quoted, bare = ""] of text.matchAll(ARGUMENT)) {
    // The site shows a namespace as "A / B" and takes it as "A/B".
    values.set(name, name === "key" ? (quoted ?? bare) : (quoted ?? bare).replaceAll(" ", ""));
  }
  const problems = [...values]
    .filter(([name, value]) => UNSUPPORTED.test(`${name}=${value}`))
    .map(
      ([name, value]) => `CurseForge's export has nothing for ${name}="${decodeByteString(value)}", so it is ignored`,
    );
  if (!values.get("locale")) problems.push("@localization@ names no locale, so enUS is used");
  const parameters = [...values].flatMap(([name, value]) => parameterFor(name, value) ?? []);
  return {
    query: [`lang=${inQuery(values.get("locale") || "enUS")}`, ...parameters].join("&"),
    tableName: values.get("table-name") ?? "L",
    key: values.get("key") || undefined,
    problems,
  };
}

export function findKeywords(text: string): Keyword[] {
  const keywords: Keyword[] = [];
  const skipped = text.startsWith(BOM) ? BOM.length : 0;
  let line = 0;
  for (const match of text.slice(skipped).matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    line += 1;
    const [whole, content = ""] = match;
    const opening = content.indexOf(OPENING);
    const closing = content.lastIndexOf(CLOSING);
    if (opening < 0 || closing < opening) continue;
    const start = skipped + match.index;
    keywords.push({
      line,
      start,
      end: start + content.length,
      next: start + whole.length,
      prefix: content.slice(0, opening).split("--", 1)[0] ?? "",
      suffix: content.slice(closing + CLOSING.length),
      ...readArguments(content.slice(opening + OPENING.length, closing)),
    });
  }
  return keywords;
}

/** A phrase as it is written between the quotes in an export, or undefined if it has no translation of its own. */
export function phraseIn(lines: readonly string[], key: string): string | undefined {
  // The export is UTF-8, whatever the file that holds the keyword is in.
  const wanted = encodeByteString(decodeByteString(key));
  for (const line of lines) {
    const [, name, value] = /^[ \t]*[\w.]*\["((?:\\.|[^"\\])*)"\] = "((?:\\.|[^"\\])*)"/.exec(line) ?? [];
    if (name === wanted) return value && value !== wanted ? value : undefined;
  }
  return undefined;
}
