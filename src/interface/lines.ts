import { findBlocks } from "../addon/block-markers.js";
import { type Directive, listValues, parseToc } from "../addon/toc.js";

/** A number, and its span in the TOC's byte string. */
export interface WrittenNumber {
  readonly value: number;
  readonly start: number;
  readonly end: number;
}

export interface InterfaceLine {
  readonly line: number;
  readonly numbers: readonly WrittenNumber[];
  /** Values that are not numbers, such as another tool's placeholders. */
  readonly others: readonly string[];
  /** What stands between two values. */
  readonly separator: string;
}

const INTERFACE_OF_ANY_GAME = /^Interface(-\w+)?$/i;

function locate(directive: Directive, line: number, offset: number): InterfaceLine {
  const { text } = directive.line;
  const values = listValues(directive);
  const isNumber = (value: string): boolean => /^\d+$/.test(value);
  // Conditions are blanked, so that no digit or comma in one is taken for the list's.
  const list = text.replace(/^[^:]*:|\[[^\]]*\]/g, (part) => " ".repeat(part.length));
  const numbers = Array.from(list.matchAll(/(?<=(?:^|,)[^!-~]*)\d+(?=[^!-~]*(?:,|$))/g))
    .filter(([digits]) => values.includes(digits))
    .map(({ 0: digits, index }) => ({
      value: Number(digits),
      start: offset + index,
      end: offset + index + digits.length,
    }));
  const separator = /\d([ \t]*,[ \t]*)\d/.exec(text)?.[1] ?? ", ";
  return { line, numbers, others: values.filter((value) => !isNumber(value)), separator };
}

/** Every `## Interface:` and `## Interface-Game:` line, also those that a `#@non-…@` block keeps in a comment. */
export function interfaceLinesOf(text: string): InterfaceLine[] {
  const waiting = findBlocks(text, "toc").flatMap(({ negated, opener, closer }) =>
    negated && opener && closer ? [{ from: opener.end, to: closer.start }] : [],
  );
  return parseToc(text).lines.flatMap((line) => {
    const isWaiting = waiting.some(({ from, to }) => line.start > from && line.start < to);
    const comment = (isWaiting && /^#[ \t]*(?=##)/.exec(line.text)?.[0]) || "";
    return parseToc(line.text.slice(comment.length))
      .directives.filter(({ name }) => INTERFACE_OF_ANY_GAME.test(name))
      .map((directive) => locate(directive, line.number, line.start + comment.length + directive.line.start));
  });
}
