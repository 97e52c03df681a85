import { requireWellFormed } from "../addon/references.js";
import { uiXmlOf } from "../addon/xml.js";
import { escapeAttribute } from "../addon/xml-syntax.js";
import { lineBreakOf } from "../tree/edits.js";
import { decodeByteString, encodeByteString, fromByteString } from "../tree/text.js";
import { TreeFile } from "../tree/tree.js";
import type { MovableLine } from "./runs.js";

function elementFor(item: MovableLine): string {
  if (item.kind === "marker") return `<!--${item.marker}-->`;
  if (item.kind !== "comment")
    return `<${/\.lua$/i.test(item.path) ? "Script" : "Include"} file="${escapeAttribute(item.path)}"/>`;
  const comment = decodeByteString(item.line.text)
    .slice(1)
    .replace(/\p{Cc}/gu, " ")
    .trim();
  return comment && `<!-- ${comment.replace(/-(?=-)/g, "- ")} -->`;
}

/** As a byte string, each line after a line break. */
function linesFor(items: readonly MovableLine[], lineBreak: string, indent = "\t"): string {
  const lines = items.map(elementFor).map((element) => lineBreak + (element && indent + element));
  return encodeByteString(lines.join(""));
}

export function newEmbeds(run: readonly MovableLine[], lineBreak: string): TreeFile {
  const root = '<Ui xmlns="http://www.blizzard.com/wow/ui/">';
  return TreeFile.of(fromByteString(`${root}${linesFor(run, lineBreak)}${lineBreak}</Ui>${lineBreak}`));
}

/** Adds the lines that stand before the TOC's embeds.xml line to the top of that file, and the rest to its end. */
export function extendedEmbeds(path: string, file: TreeFile, run: readonly MovableLine[]): TreeFile {
  requireWellFormed(path, file, "libraries can be added to it");
  const text = file.text();
  const lineBreak = lineBreakOf(text);
  const { root } = uiXmlOf(file);
  if (!root || root.contentStart === root.end)
    return newEmbeds(
      run.filter(({ kind }) => kind !== "embeds"),
      lineBreak,
    );
  const content = text.slice(root.contentStart, root.contentEnd);
  const indent = /^([ \t]*)<(Script|Include)/im.exec(content)?.[1];
  const own = run.findIndex(({ kind }) => kind === "embeds");
  const end = root.contentStart + content.trimEnd().length;
  return file.edit([
    { start: root.contentStart, end: root.contentStart, text: linesFor(run.slice(0, own), lineBreak, indent) },
    { start: end, end, text: linesFor(run.slice(own + 1), lineBreak, indent) },
  ]);
}

/** A byte string of XML without what makes no difference to loading: layout, comments other than markers, case, slashes. */
function essenceOf(xml: string): string {
  const bare = xml.replace(/<!--(?!@).*?-->/gs, "");
  return bare.replace(/>\s+/g, ">").trim().replaceAll("\\", "/").toLowerCase();
}

const stepsOf = (items: readonly MovableLine[]): string =>
  essenceOf(
    linesFor(
      items.filter(({ kind }) => kind !== "comment"),
      "\n",
    ),
  );

function contentOf(file: TreeFile): string {
  const { root } = uiXmlOf(file);
  return root ? essenceOf(file.text().slice(root.contentStart, root.contentEnd)) : "";
}

/** Whether the file loads the lines of the run, and nothing else. */
export function loadsExactly(file: TreeFile, run: readonly MovableLine[]): boolean {
  return contentOf(file) === stepsOf(run);
}

/** Whether the file has what `extendedEmbeds` would add. */
export function isExtendedBy(file: TreeFile, run: readonly MovableLine[]): boolean {
  const own = run.findIndex(({ kind }) => kind === "embeds");
  const [head, tail, content] = [stepsOf(run.slice(0, own)), stepsOf(run.slice(own + 1)), contentOf(file)];
  return content.startsWith(head) && content.slice(head.length).endsWith(tail);
}
