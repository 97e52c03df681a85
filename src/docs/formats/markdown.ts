import { slugOf } from "../catalog.js";
import { groupPages, indexBlocks, sidebarBlocks } from "../overview.js";
import { headingsIn, type Sheet, type Site, uniqueNamer } from "../site.js";
import { type Block, code, type Heading, type Inline, isWebAddress, paragraph, plainText } from "../text/blocks.js";

const WORD = /[\p{L}\p{N}]/u;

function escapeText(text: string): string {
  return text.replaceAll("\n", " ").replace(/[\\`*[\]<~|$]|&(?=#?\w+;)|(?<![a-z\d])_|_(?![a-z\d])|!$/gi, "\\$&");
}

function escapeLineStart(text: string): string {
  return text
    .trim()
    .replace(/^[#>+=-]/, "\\$&")
    .replace(/^(\d+)([.)])/, "$1\\$2");
}

/** More backticks than the text has in a row. */
function fenceFor(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

function codeSpan(text: string): string {
  // Markdown takes a space off each end only if both have one.
  const padding = /^`|`$|^ .* $/s.test(text) && text.trim() !== "" ? " " : "";
  return text === "" ? "" : fenceFor(text, 1) + padding + text.replaceAll("\n", " ") + padding + fenceFor(text, 1);
}

function listItem(marker: string, text: string): string {
  return marker + text.replace(/\n(?=.)/g, `\n${" ".repeat(marker.length)}`);
}

/** Two code spans in a row would read as one with backticks inside, so they are joined. */
function flattened(list: readonly Inline[]): Inline[] {
  const result: Inline[] = [];
  for (const inline of list.flatMap((each) =>
    typeof each === "object" && each.type === "wikitext" ? each.children : [each],
  )) {
    const previous = result.at(-1);
    if (
      typeof inline === "object" &&
      inline.type === "code" &&
      typeof previous === "object" &&
      previous.type === "code"
    ) {
      result[result.length - 1] = code(previous.text + inline.text);
    } else result.push(inline);
  }
  return result;
}

const EDITS_ARE_LOST = "*Generated from the source. Changes made here are lost on the next run.*";

class MarkdownWriter {
  private readonly slugs = new Map<Heading, string>();

  constructor(private readonly site: Site) {
    for (const { blocks } of site.sheets) {
      const unique = uniqueNamer();
      for (const heading of headingsIn(blocks)) this.slugs.set(heading, unique(slugOf(plainText(heading.children))));
    }
  }

  file(blocks: readonly Block[], sheet?: Sheet): string {
    return `${this.blocks(blocks, sheet)}\n`;
  }

  private blocks(blocks: readonly Block[], sheet: Sheet | undefined): string {
    return blocks.map((block) => this.block(block, sheet)).join("\n\n");
  }

  /** A blank line before a nested list would space out the whole of the outer one. */
  private item(blocks: readonly Block[], sheet: Sheet | undefined): string {
    const gap = (index: number): string => (index === 0 ? "" : blocks[index]?.type === "list" ? "\n" : "\n\n");
    return blocks.map((block, index) => gap(index) + this.block(block, sheet)).join("");
  }

  private block(block: Block, sheet: Sheet | undefined): string {
    switch (block.type) {
      case "heading": {
        const text = this.inlines(block.children, sheet).replace(/#$/, "\\#");
        return `${"#".repeat(block.level)} ${text}`;
      }
      case "paragraph":
        if (block.role === "source") return `<sub>${this.inlines(block.children, sheet)}</sub>`;
        return escapeLineStart(this.inlines(block.children, sheet));
      case "code":
        return `${fenceFor(block.text, 3)}${block.language ?? ""}\n${block.text}\n${fenceFor(block.text, 3)}`;
      case "list":
        return block.items
          .map((item, index) => listItem(block.ordered ? `${index + 1}. ` : "- ", this.item(item, sheet)))
          .join("\n");
      case "terms": {
        const items = block.items.map(({ term, type = [], details }): readonly Block[] => {
          if (term.length + type.length === 0) return details.flat();
          const name: Inline[] =
            block.role === "index" || term.length === 0 ? [...term] : [{ type: "strong", children: term }];
          const label = name.length > 0 && type.length > 0 ? [...name, " (", ...type, ")"] : [...name, ...type];
          const [first, ...rest] = details.flat();
          if (details.length === 1 && first?.type === "paragraph")
            return [paragraph(...label, ": ", ...first.children), ...rest];
          return [paragraph(...label), ...(first ? [{ type: "list", ordered: false, items: details } as const] : [])];
        });
        return items.map((item) => listItem("* ", this.item(item, sheet))).join("\n");
      }
      case "quote":
        return this.blocks(block.blocks, sheet).replace(/^/gm, "> ");
      case "table": {
        const width = block.rows.reduce((most, row) => Math.max(most, row.length), 1);
        const cell = (inlines: readonly Inline[] = []): string =>
          this.inlines(inlines, sheet).replace(/(?<!\\)\|/g, "\\|");
        const rows = block.rows.map(
          (row) => `| ${Array.from({ length: width }, (_, index) => cell(row[index])).join(" | ")} |`,
        );
        return rows.toSpliced(1, 0, `|${" --- |".repeat(width)}`).join("\n");
      }
      case "rule":
        return "___";
      case "wikitext":
        return this.blocks(block.blocks, sheet);
    }
  }

  private inlines(list: readonly Inline[], sheet: Sheet | undefined): string {
    const inlines = flattened(list);
    const parts = inlines.map((inline, index) => {
      if (typeof inline === "string") return escapeText(inline);
      if (inline.type === "code") return codeSpan(inline.text);
      if (inline.type === "break") return "<br>";
      const text = this.inlines(inline.children, sheet);
      if (inline.type === "reference") {
        const { sheet: other, heading } = this.site.locate(inline.target);
        const file = other === sheet && heading ? "" : encodeURIComponent(other.name);
        return `[${text}](${file}${heading ? `#${this.slugs.get(heading)}` : ""})`;
      }
      if ("address" in inline) {
        const address = inline.address.replace(/[<>\\]/g, encodeURIComponent).replace(/[()]/g, "\\$&");
        return isWebAddress(address) ? `${inline.type === "image" ? "!" : ""}[${text}](${address})` : text;
      }
      return emphasise(text, inline.type === "strong", inlines[index - 1], inlines[index + 1]);
    });
    return parts.join("");
  }
}

/** Asterisks do not work beside a letter or other markup; there the HTML element takes over. */
function emphasise(text: string, strong: boolean, before: Inline = "", after: Inline = ""): string {
  const inner = text.trim();
  if (inner === "") return text;
  const [lead, trail] = [text.slice(0, text.indexOf(inner)), text.slice(text.indexOf(inner) + inner.length)];
  const isFree =
    (lead !== "" || (typeof before === "string" && !WORD.test(before.slice(-1)))) &&
    (trail !== "" || (typeof after === "string" && !WORD.test(after.charAt(0))));
  const [marks, tag] = strong ? ["**", "strong"] : ["*", "em"];
  return lead + (isFree ? marks + inner + marks : `<${tag}>${inner}</${tag}>`) + trail;
}

export function markdownSheet(site: Site, sheet: Sheet): string {
  return new MarkdownWriter(site).file(sheet.blocks, sheet);
}

/** The files of a GitHub wiki, whose links leave out the extension. */
export function markdownFiles(site: Site): Map<string, string> {
  const writer = new MarkdownWriter(site);
  const title: Block = { type: "heading", level: 1, children: [site.title] };
  const groups = groupPages(site.pages);
  const fileOf = (sheet: Sheet): string =>
    writer.file(sheet.blocks, sheet) + (sheet.pages[0]?.kind === "module" ? `\n___\n\n${EDITS_ARE_LOST}\n` : "");
  return new Map([
    ...site.sheets.map((sheet) => [`${sheet.name}.md`, fileOf(sheet)] as const),
    ["Home.md", writer.file([title, ...indexBlocks(groups)])],
    ["_Sidebar.md", `[Home](Home)\n\n${writer.file(sidebarBlocks(groups))}`],
  ]);
}
