import type { DocsPage, ModulePage } from "../model.js";
import { allBlocks, type Block, type Inline, plainText } from "../text/blocks.js";
import { parseCommentMarkdown } from "../text/from-markdown.js";
import { parseWikitext } from "../text/from-wikitext.js";
import { parseGuide } from "./writer.js";

const LONGEST = 160;
const NAMES_SHOWN = 4;

export const SENTENCE_END = /(?<=[.!?])(?<!\b(?:e\.g|i\.e|etc|vs)\.)\s+(?=[A-Z*])/;

/** The first sentence of the first paragraph, as one line of plain text. */
export function firstSentence(blocks: readonly Block[]): string | undefined {
  for (const block of allBlocks(blocks)) {
    if (block.type !== "paragraph") continue;
    const isBreak = (inline: Inline): boolean => typeof inline !== "string" && inline.type === "break";
    // A line of a few words is a title, which does not say enough.
    const end = block.children.findIndex(
      (inline, index) =>
        isBreak(inline) && /[.!?]$|(?:\S+\s+){3}/.test(plainText(block.children.slice(0, index)).trim()),
    );
    const [sentence = ""] = plainText(end > 0 ? block.children.slice(0, end) : block.children)
      .trim()
      .split(SENTENCE_END);
    return sentence.length > LONGEST ? `${sentence.slice(0, LONGEST).replace(/\s+\S*$/, "")}…` : sentence || undefined;
  }
  return undefined;
}

export function introductionOf({ introduction }: ModulePage): Block[] {
  const { markup, notes = [] } = introduction ?? {};
  return (markup === "wikitext" ? parseWikitext : parseCommentMarkdown)(notes[0]?.text ?? "");
}

function listed(noun: string, names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ", …" : "";
  return `${names.length} ${noun}${names.length === 1 ? "" : "s"}: ${names.slice(0, NAMES_SHOWN).join(", ")}${more}`;
}

/** One line about a page: the author's own if there is one, else what it holds. */
export function summaryOf(page: DocsPage): string | undefined {
  if (page.kind === "guide") return firstSentence(parseGuide(page));
  const { functions, tables, types = [] } = page;
  const own = firstSentence(introductionOf(page)) ?? page.summary;
  if (own !== undefined || functions.length + tables.length + types.length === 0) return own;
  const sorted = functions.toSorted((a, b) => Number(b.main) - Number(a.main));
  return functions.length > 0
    ? listed(
        "function",
        sorted.map(({ name }) => name),
      )
    : listed(
        "type",
        [...tables, ...types].map(({ name }) => name),
      );
}
