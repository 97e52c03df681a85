import type { DocsPage } from "../model.js";
import { addonsOf, wikiIndexBlocks } from "../overview.js";
import type { Sheet, Site } from "../site.js";
import { type Block, type Inline, isWebAddress, plainText, type Target } from "../text/blocks.js";

/** Whatever MediaWiki would expand, link or restyle in the middle of a line. */
const MARKUP =
  /\{[{|]|\}\}|\[\[|\]\]|''|[<&]|~~~|__|-\{|\[\/\/|:\/\/|\b(?:ISBN|RFC|PMID)\s|\b(?:bitcoin|geo|magnet|mailto|matrix|news|sips?|sms|tel|urn|xmpp):/i;

const entity = (character: string): string => `&#${character.charCodeAt(0)};`;

function literal(text: string): string {
  return MARKUP.test(text) ? `<nowiki>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</nowiki>` : text;
}

/** MediaWiki would make these spaces no-break ones, even in code, and Lua copied from the page would not compile. */
function keepSpaces(code: string): string {
  return code.replace(/ (?=[?:;!%»›](?!\w))|(?<=[«‹]) /g, entity);
}

/** Also guards the ends, which could form markup with their neighbours, and the bars that would split a cell. */
function escapeText(text: string): string {
  const flat = text.replaceAll("\n", " ");
  if (MARKUP.test(flat)) return literal(flat);
  return flat.replace(/^'|['[]$|\|(?=\|)|!(?=!)/g, entity);
}

/** One part of a title, without what titles and file names cannot hold. */
function titlePart(part: string): string {
  return (
    part
      .replace(/[#<>[\]|{}\\:*?"\p{Cc}]|%(?=[\da-f]{2})|&(?=\w+;)|~(?=~~)|^\.(?=\.?$)/giu, "-")
      .replace(/[\s_]+/g, "_") || "-"
  );
}

export function wikiTitle(addon: string, name?: string): string {
  return ["API_Docs", ...[addon, ...(name?.split("/") ?? [])].map(titlePart)].join("/");
}

class WikiWriter {
  private page: DocsPage | undefined;

  constructor(
    private readonly site: Site,
    private readonly sheet?: Sheet,
  ) {}

  blocks(blocks: readonly Block[]): string {
    const parts = blocks.map((block, index) => {
      const previous = blocks[index - 1];
      // A method's sections follow each other closely; anything else gets a blank line.
      const isClose = block.type === "heading" ? block.level > 3 : previous?.type === "heading";
      return (previous ? (isClose ? "\n" : "\n\n") : "") + this.block(block);
    });
    return parts.join("");
  }

  private block(block: Block): string {
    switch (block.type) {
      case "heading": {
        if (block.subject && "addon" in block.subject) this.page = block.subject;
        const marks = "=".repeat(block.level);
        return `${marks} ${this.inlines(block.children)} ${marks}`;
      }
      case "paragraph":
        return this.inlines(block.children).replace(/^[*#;:= -]/, entity);
      case "code":
        return block.text
          .split("\n")
          .map((line) => ` ${keepSpaces(literal(line))}`)
          .join("\n");
      case "list":
      case "terms":
        return this.list(block, "").join("\n");
      case "quote":
        return `<blockquote>\n${this.blocks(block.blocks)}\n</blockquote>`;
      case "table": {
        const cell = (inlines: readonly Inline[]): string => `<span>${this.inlines(inlines)}</span>`;
        const rows = block.rows.map((row, index) =>
          row.map((inlines) => `${index === 0 ? "!" : "|"} | ${cell(inlines)}`).join("\n"),
        );
        return `{| class="wikitable"\n${rows.join("\n|-\n")}\n|}`;
      }
      case "rule":
        return "----";
      case "wikitext":
        return this.verbatim(block.source);
    }
  }

  private list(block: Extract<Block, { type: "list" | "terms" }>, outer: string): string[] {
    if (block.type === "list")
      return block.items.flatMap((item) => this.item(item, outer + (block.ordered ? "#" : "*")));
    return block.items.flatMap(({ term, details }) => [
      `${outer}; ${this.inlines(term).replaceAll(":", entity)}`,
      ...details.flatMap((detail) => this.item(detail, `${outer}:`)),
    ]);
  }

  /** A list item ends with its line, so code in one is a `pre` element with its line breaks as entities. */
  private item(blocks: readonly Block[], marks: string): string[] {
    return blocks.flatMap((block, index) => {
      if (block.type === "list" || block.type === "terms") return this.list(block, marks);
      if (block.type === "quote") return this.item(block.blocks, `${marks}:`);
      const lead = index === 0 || marks.endsWith(":") ? marks : `${marks}:`;
      if (block.type === "code") return [`${lead} <pre>${keepSpaces(block.text.replace(/[&<\n]/g, entity))}</pre>`];
      return [`${lead} ${"children" in block ? this.inlines(block.children) : this.block(block)}`];
    });
  }

  private inlines(inlines: readonly Inline[]): string {
    const merged: Inline[] = [];
    for (const inline of inlines) {
      const previous = merged.at(-1);
      if (typeof inline === "string" && typeof previous === "string") merged[merged.length - 1] = previous + inline;
      else merged.push(inline);
    }
    const parts = merged.map((inline) => this.inline(inline)).filter((part) => part !== "");
    const touches = (part: string, index: number) => part.startsWith("'") && parts[index - 1]?.endsWith("'");
    return parts.map((part, index) => (touches(part, index) ? `<nowiki/>${part}` : part)).join("");
  }

  private inline(inline: Inline): string {
    if (typeof inline === "string") return escapeText(inline);
    if (inline.type === "code") return `<code>${escapeText(inline.text)}</code>`;
    if (inline.type === "break") return "<br>";
    if (inline.type === "wikitext") return this.verbatim(inline.source);
    const text = this.inlines(inline.children);
    if (inline.type === "reference") return `[[${this.address(inline.target)}|${text.replace(/\]$/, entity)}]]`;
    if (!("address" in inline)) return inline.type === "strong" ? `'''${text}'''` : `''${text}''`;
    if (!isWebAddress(inline.address)) return text;
    return `[${inline.address.replace(/[[\]<>"'{}|~]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`)} ${text.replaceAll("]", entity)}]`;
  }

  private address(target: Target): string {
    const { sheet, heading } = this.site.locate(target);
    const [page] = sheet.pages;
    const title = page && !(heading && sheet === this.sheet) ? wikiTitle(page.addon, page.name) : "";
    return heading ? `${title}#${plainText(heading.children).replace(/[[\]{}|<>%]/g, encodeURIComponent)}` : title;
  }

  /** The author's own wikitext, with links to our pages completed. Saving would turn `~~~` into a signature. */
  private verbatim(source: string): string {
    const { page } = this;
    const pattern = /<(nowiki|pre|source|syntaxhighlight)\b.*?(?:<\/\1>|$)|\[\[([^[\]|]+)(\|[^[\]]*)?\]\]|~(?=~~)/gis;
    return source.replace(pattern, (whole: string, _tag, name?: string, label?: string) => {
      if (whole === "~") return entity(whole);
      if (name && isWebAddress(name.trim())) return `[${name.trim()} ${label?.slice(1) || name}]`;
      const target =
        page && name && !name.startsWith("#") ? this.site.catalog.findTarget(name.trim(), page) : undefined;
      return target ? `[[${this.address(target)}${label ?? `|${name}`}]]` : whole;
    });
  }

  /** A wiki shows the page's name itself, so a lone page goes without its title. */
  sheetText({ pages, blocks }: Sheet): string {
    this.page = pages[0];
    return `${this.blocks(pages.length === 1 ? blocks.slice(1) : blocks)}\n`;
  }
}

export function wikiSheet(site: Site, sheet: Sheet): string {
  return new WikiWriter(site, sheet).sheetText(sheet);
}

/** Title to wikitext: every page, and an index for each addon. */
export function wikiPages(site: Site): Map<string, string> {
  const pages = new Map<string, string>();
  for (const sheet of site.sheets) {
    for (const { addon, name } of sheet.pages) pages.set(wikiTitle(addon, name), wikiSheet(site, sheet));
  }
  for (const addon of addonsOf(site.pages)) {
    const own = site.pages.filter((page) => page.addon === addon);
    pages.set(wikiTitle(addon), `${new WikiWriter(site).blocks(wikiIndexBlocks(own))}\n`);
  }
  return pages;
}
