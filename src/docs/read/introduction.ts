import type { Description, Passage } from "../model.js";
import { type Comment, dedent, joinLines } from "./comment.js";
import { asMarkdown } from "./plain.js";

/* What a comment without tags or directives says of its whole file. */

const HEADING = /^\s*#{1,3} +([A-Za-z].*?)[ #]*$/;
const FIELD = /^\s*([A-Z][\w ()-]{1,24}):(?:\s+(.*)|$)/;
const KNOWN_FIELD =
  /^(?:Name|Description|Authors?|Author\(s\)|Revision|Version|Website|Documentation|SVN|Dependencies|Licen[cs]e)$/;
const LICENCE =
  /copyright|all rights reserved|free software|permission is hereby|warrant(?:y|ies)|public licen[cs]e|redistribution/i;
/** `.smoothing - which method to use` */
const OPTION = /^(\.?\w[\w.[\]]*) +- /;

export function plainDescription(notes: readonly Passage[]): Description {
  return { markup: "markdown", notes, examples: [], seeAlso: [], plain: true };
}

/** A block comment that opens with a Markdown heading, as `# Element: Health Bar`. */
export function readHeaded({ lines, blockAt }: Comment): { title: Passage; introduction: Description } | undefined {
  const at = lines.findIndex(({ text, rule }, index) => index >= (blockAt ?? lines.length) && text !== "" && !rule);
  const [, title] = HEADING.exec(lines[at]?.text ?? "") ?? [];
  if (title === undefined) return undefined;
  let inFence = false;
  const body = dedent(lines.slice(at + 1)).map(({ text, line }) => {
    if (/^\s*```/.test(text)) inFence = !inFence;
    // Markdown would run such lines together.
    return { text: inFence ? text : text.replace(OPTION, "- `$1` - "), line };
  });
  return { title: { text: title, line: lines[at]?.line ?? 1 }, introduction: plainDescription(joinLines(body)) };
}

function paragraphsOf(lines: readonly Passage[]): Passage[][] {
  const paragraphs: Passage[][] = [];
  for (const each of lines) {
    const open = paragraphs.at(-1);
    if (open?.at(-1)?.line === each.line - 1) open.push(each);
    else paragraphs.push([each]);
  }
  return paragraphs;
}

/** A header of `Name:`, `Description:` and the like. It has an introduction if it says more than those lines. */
export function readHeader({ lines }: Comment): { summary: string; introduction: Description | undefined } | undefined {
  const [description, prose]: [Passage[], Passage[]] = [[], []];
  let field: { name: string; indent: number } | undefined;
  for (const { text, line, rule } of lines) {
    const [, name, value = ""] = FIELD.exec(text) ?? [];
    const indent = text.search(/\S/);
    if (text === "" || rule) field = undefined;
    else if (name !== undefined && (KNOWN_FIELD.test(name) || field || description.length === 0)) {
      field = { name, indent };
      if (name === "Description") description.push({ text: value, line });
    } else if (field?.name === "Description") description.push({ text: text.trim(), line });
    else if (description.length > 0 && !(field && (indent > field.indent || /^\s*[a-z]/.test(text)))) {
      field = undefined;
      prose.push({ text, line });
    }
  }
  const summary = description.find(({ text }) => text !== "")?.text;
  if (summary === undefined) return undefined;
  const kept = paragraphsOf(prose).filter((paragraph) => !paragraph.some(({ text }) => LICENCE.test(text)));
  const notes = [...asMarkdown(description), ...asMarkdown(kept.flat())];
  return { summary, introduction: kept.length > 0 || description.length > 1 ? plainDescription(notes) : undefined };
}
