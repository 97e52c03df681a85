import type { Description, FieldDoc, Passage, ResultDoc, TableDoc, ValueDoc } from "../model.js";
import { type CommentLine, dedent, joinLines } from "./comment.js";

type SectionKind = "preamble" | "arguments" | "notes" | "returns" | "example" | "seeAlso" | "field";

interface Section {
  readonly kind: SectionKind;
  /** What follows the header's colon. */
  readonly opening: Passage;
  readonly lines: Passage[];
}

const HEADERS: Readonly<Record<string, SectionKind>> = {
  Arguments: "arguments",
  Args: "arguments",
  Notes: "notes",
  Note: "notes",
  Remarks: "notes",
  Returns: "returns",
  Example: "example",
  "See also": "seeAlso",
  "See Also": "seeAlso",
  Field: "field",
};
/** The look-ahead keeps a call such as `Note:Play()` in its example. */
const HEADER = new RegExp(`^\\s*(${Object.keys(HEADERS).join("|")}):(?!\\w+[({"'])(.*)`, "s");

export function headerIn(text: string): string | undefined {
  const word = HEADER.exec(text)?.[1];
  return word === "Field" ? undefined : word;
}

function splitSections(lines: readonly Passage[], isOpen: (kind: SectionKind) => boolean): Section[] {
  let current: Section = { kind: "preamble", opening: { text: "", line: 0 }, lines: [] };
  const sections = [current];
  for (const { text, line } of lines) {
    const [, word = "", rest = ""] = HEADER.exec(text) ?? [];
    const kind = HEADERS[word];
    if (kind && isOpen(kind)) {
      current = { kind, opening: { text: rest.trim(), line }, lines: [] };
      sections.push(current);
    } else current.lines.push({ text, line });
  }
  return sections;
}

function filledLines(sections: readonly Section[], kind: SectionKind): Passage[] {
  return sections
    .filter((section) => section.kind === kind)
    .flatMap(({ opening, lines }) => [opening, ...lines])
    .map(({ text, line }) => ({ text: text.trim(), line }))
    .filter(({ text }) => text !== "");
}

/** Trims each line outside a code element. A leading space makes a line code instead of a numbered item. */
function readNotes({ opening, lines }: Section): Passage[] {
  let inCode = false;
  const trimmed = [opening, ...dedent(lines)].map(({ text, line }) => {
    const kept = inCode ? text : text.trim().replace(/^#/, " #");
    for (const [, slash] of text.matchAll(/<(\/?)(?:pre|source|syntaxhighlight)\b/g)) inCode = !slash;
    return { text: kept, line };
  });
  return joinLines(trimmed);
}

function describe(sections: readonly Section[]): Description {
  const ofKind = (kind: SectionKind): Section[] => sections.filter((section) => section.kind === kind);
  return {
    markup: "wikitext",
    notes: sections.flatMap((section) => {
      if (section.kind === "preamble") return joinLines(dedent(section.lines));
      return section.kind === "notes" ? readNotes(section) : [];
    }),
    examples: joinLines(ofKind("example").flatMap(({ opening, lines }) => [opening, ...dedent(lines)])),
    seeAlso: filledLines(sections, "seeAlso").map(({ text, line }) => ({ text: text.replace(/^\*\s*/, ""), line })),
  };
}

/** An argument as a comment gives it, before it is matched with the definition. */
export interface DescribedArgument {
  /** Autodoc gives none: it goes by position. */
  readonly name?: string;
  readonly optional: boolean;
  readonly line: number;
  readonly values: ValueDoc[];
  /** The other reading of `@param string text`, whose first word may be a type and no name. */
  readonly typeFirst?: { readonly optional: boolean; readonly value: ValueDoc } | undefined;
}

function readValue(text: string, line: number): ValueDoc {
  const dash = text.search(/\s-(?:\s|$)/);
  const type = text.slice(0, Math.max(dash, 0));
  // A type is shown as plain text, so one that holds markup stays in the description.
  if (type === "" || /''|[<&]|\[\[|\{\{|^[*#]/.test(type)) return { description: { text, line } };
  return { type, description: { text: text.slice(dash + 3), line } };
}

function readArguments(lines: readonly Passage[]): DescribedArgument[] {
  const described: DescribedArgument[] = [];
  for (const { text, line } of lines) {
    const previous = described.at(-1);
    const bare = text.replace(/^\[optional\]\s*/, "");
    if (previous && /^or\s\S.*\s-\s/.test(text)) previous.values.push(readValue(text.slice(3), line));
    else described.push({ optional: bare !== text, line, values: [readValue(bare, line)] });
  }
  return described;
}

export interface FunctionComment extends Omit<Description, "plain"> {
  readonly arguments: readonly DescribedArgument[];
  readonly returns: readonly ResultDoc[];
}

export function readFunctionSections(lines: readonly Passage[], keepPreamble: boolean): FunctionComment {
  const sections = splitSections(lines, (kind) => kind !== "field").slice(keepPreamble ? 0 : 1);
  return {
    ...describe(sections),
    arguments: readArguments(filledLines(sections, "arguments")),
    returns: joinLines(filledLines(sections, "returns")).map((description) => ({ description })),
  };
}

/** The text above the first header. Its lines are trimmed, as those of the notes are. */
export function readPreamble(lines: readonly CommentLine[]): Passage[] {
  const unruled = lines.map(({ text, line, rule }) => ({ text: rule ? "" : text, line }));
  return splitSections(unruled, (kind) => kind !== "field")
    .slice(0, 1)
    .flatMap(readNotes);
}

const describesProse = (kind: SectionKind): boolean => kind !== "arguments" && kind !== "returns";

/** Reads an `#AUTODOC_MODULE` comment. */
export function readIntroduction(lines: readonly Passage[]): Description {
  return describe(splitSections(lines, (kind) => describesProse(kind) && kind !== "field"));
}

function readField([head, ...rest]: readonly [Section, ...Section[]]): FieldDoc {
  const described = readArguments(filledLines([{ ...head, opening: { text: "", line: 0 } }], "field"));
  return {
    name: head.opening.text,
    line: head.opening.line,
    optional: described[0]?.optional ?? false,
    values: described
      .flatMap(({ values }) => values)
      .reduce<ValueDoc[]>((values, value) => {
        // Fields have no positions to keep, so a line without a type continues the one above.
        const previous = value.type === undefined ? values.pop() : undefined;
        const [description = value.description] = previous ? joinLines([previous.description, value.description]) : [];
        values.push({ ...(previous ?? value), description });
        return values;
      }, []),
    ...describe(rest),
  };
}

/** Reads an `#AUTODOC_TABLE` comment: its own text, then one `Field:` after another. */
export function readTable(name: string, line: number, lines: readonly Passage[]): TableDoc {
  const own: Section[] = [];
  const fields: [Section, ...Section[]][] = [];
  for (const section of splitSections(lines, describesProse)) {
    if (section.kind === "field") fields.push([section]);
    else (fields.at(-1) ?? own).push(section);
  }
  return { name, line, ...describe(own), fields: fields.map(readField) };
}
