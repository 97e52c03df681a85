import type { DetailDoc, Example, Passage, ResultDoc } from "../model.js";
import { matchTitle } from "../signature.js";
import { type CommentLine, dedent, joinLines } from "./comment.js";
import { type LooseValue, readLooseValue } from "./loose-value.js";
import type { DescribedArgument, FunctionComment } from "./sections.js";
import type { Title } from "./title.js";
import { readUsage, startsLikeLua } from "./usage.js";

/** The function that a comment stands above. Only its names tell an argument's line from any other. */
export interface Subject {
  readonly name: string;
  readonly parameters: readonly string[];
  /** The signature in the comment, if that is to be the heading. */
  readonly title?: Title | undefined;
}

const LABEL =
  /^\s*#*\s*\**(?:(?<list>arg(?:ument)?s?|param(?:eter)?s?|inputs?)|(?<result>returns?(?: values?)?|outputs?)|(?<example>Example)|(?<other>[A-Za-z]+))\**(?::\**(?:\s+|$)|$)/i;
const BULLET = /^\s*(?:[*+-]|\d+[.)])\s/;
/** A line this long was probably wrapped, so the next goes on with its sentence. */
const WRAPPED = 60;

const indentOf = (text: string): number => text.replaceAll("\t", "    ").search(/\S|$/);

/** Markdown would run the lines together, though they are often a list without bullets. */
export function asMarkdown(lines: readonly Passage[]): Passage[] {
  const own = dedent(lines);
  let inFence = false;
  const marked = own.map(({ text, line }, index) => {
    if (/^\s*```/.test(text)) inFence = !inFence;
    const next = own[index + 1]?.text ?? "";
    const startsAnew = startsLikeLua(next) || /^\s*(?:[\w.]+\s*(?::|-\s)|[^\w\s("'])/.test(next);
    const goesOn = !startsAnew && !text.endsWith(":") && (text.length >= WRAPPED || /^\s*[a-z(]/.test(next));
    return { text: inFence || goesOn || text === "" || next === "" || BULLET.test(next) ? text : `${text}  `, line };
  });
  return joinLines(marked);
}

interface Item {
  readonly value: LooseValue;
  readonly lines: Passage[];
}

function valueIn({ value, lines }: Item): ResultDoc {
  const [first = { text: "", line: 0 }, ...rest] = lines;
  const [description = first] = asMarkdown([first, ...dedent(rest)]);
  return { type: value.type, description };
}

interface Parts {
  readonly prose: Passage[];
  readonly described: Item[];
  readonly results: Item[];
  readonly example: Passage[];
}

function sortLines(lines: readonly Passage[], names: ReadonlySet<string>): Parts {
  const parts: Parts = { prose: [], described: [], results: [], example: [] };
  let part: "prose" | "list" | "result" | "example" = "prose";
  let open: { item: Item; indent: number } | undefined;
  let inFence = false;
  for (const { text: whole, line } of lines) {
    const label = inFence || names.has(whole.trim().split(":")[0] ?? "") ? null : LABEL.exec(whole);
    const { list, result, example, other } = label?.groups ?? {};
    const endsPart = other !== undefined && label?.[0].includes(":") && !open && /^[A-Z]/.test(whole.trim());
    if (list || result || example || endsPart) {
      part = list ? "list" : result ? "result" : example ? "example" : "prose";
      open = undefined;
    }
    const text = list || result || example ? whole.slice(label?.[0].length) : whole;
    if (/^\s*```/.test(text)) inFence = !inFence;
    if (part === "example") {
      parts.example.push({ text, line });
      continue;
    }
    if (text === "" && (part !== "result" || open)) [part, open] = [whole === "" ? "prose" : part, undefined];
    const value = inFence ? undefined : readLooseValue(text, part === "list" ? "listed" : "anywhere");
    const isDeeper = open !== undefined && indentOf(text) > open.indent;
    const isArgument =
      part !== "result" &&
      value !== undefined &&
      names.has(value.name ?? "") &&
      !parts.described.some((item) => item.value.name === value.name);
    const isResult = part === "result" && text !== "" && !isDeeper;
    if (isArgument || isResult) {
      const own = (isArgument ? value : readLooseValue(text, "result")) ?? { text: text.trim(), optional: false };
      const item = { value: own, lines: [{ text: own.text, line }] };
      (isArgument ? parts.described : parts.results).push(item);
      open = { item, indent: result ? indentOf(whole) : indentOf(text) };
    } else if (open && (isDeeper || (!value && /^\s*[a-z]/.test(text)))) open.item.lines.push({ text, line });
    else {
      open = undefined;
      parts.prose.push({ text, line });
    }
  }
  return parts;
}

/** Reads a comment that has neither tags nor Autodoc's sections: prose, perhaps with a line for each argument. */
export function readPlainComment(all: readonly CommentLine[], { name, parameters, title }: Subject): FunctionComment {
  const lines = all.map(({ text, line, rule }) => ({ text: rule || line === title?.line ? "" : text, line }));
  const first = title ? undefined : lines.find(({ text }) => text !== "");
  const {
    call,
    list = title?.list ?? "",
    result,
    rest = "",
    badges = "",
  } = (first && matchTitle(first.text, name)) ?? {};
  const details: DetailDoc[] = [];
  const returns: ResultDoc[] = [];
  if (first && call !== undefined) {
    first.text = rest;
    details.push({ label: "Called as", description: { text: `\`${call}\` ${badges}`.trim(), line: first.line } });
    if (result) returns.push({ description: { text: result, line: first.line } });
  }
  const named = list.match(/\w+|\.\.\./g) ?? [];
  const bracketed = new Set(list.match(/(?<=\[.*)\w+/g));
  const parts = sortLines(lines, new Set([...parameters, ...named]));
  const described = parts.described.map(
    (item): DescribedArgument => ({
      name: item.value.name ?? "",
      optional: item.value.optional || bracketed.has(item.value.name ?? ""),
      line: item.lines[0]?.line ?? 0,
      values: [valueIn(item)],
    }),
  );
  const usage: { examples: Example[]; notes: Passage[] } = readUsage(parts.example);
  return {
    markup: "markdown",
    notes: [...asMarkdown(parts.prose), ...usage.notes],
    examples: usage.examples,
    seeAlso: [],
    details,
    arguments: described,
    returns: [...returns, ...parts.results.map((item) => ({ name: item.value.name, ...valueIn(item) }))],
  };
}

/** Whether the lines are a function or statements that were commented out, and so describe nothing. */
export function isDisabledCode(lines: readonly Passage[], name: string): boolean {
  const filled = lines.map(({ text }) => text.trim()).filter((text) => text !== "");
  const isFunction =
    /^(?:local\s+)?function\s+[\w.:]+\s*\(/.test(filled[0] ?? "") && /\bend;?$/.test(filled.at(-1) ?? "");
  const isAssignment = (text: string): boolean =>
    /^(?:local\s+[\w, ]+|\w+[.[]\S+)\s*=\s/.test(text) && !text.includes(name);
  return isFunction || filled.every(isAssignment);
}
