import type { Catalog } from "../catalog.js";
import { Linker } from "../links.js";
import type { Description, DocsPage, FunctionDoc, GuidePage, Markup, Passage, ResultDoc, ValueDoc } from "../model.js";
import { type Block, code, type Heading, type Inline, paragraph, type Subject } from "../text/blocks.js";
import { parseCommentMarkdown, parseMarkdown } from "../text/from-markdown.js";
import { parseWikitext, parseWikitextLine } from "../text/from-wikitext.js";

export const heading = (level: number, text: string): Heading => ({ type: "heading", level, children: [text] });

export function section(level: number, title: string, blocks: readonly Block[]): Block[] {
  return blocks.length > 0 ? [heading(level, title), ...blocks] : [];
}

/** Pushes headings down until the highest is at `level`. */
export function below(level: number, blocks: readonly Block[]): Block[] {
  const top = blocks.reduce((least, block) => (block.type === "heading" ? Math.min(least, block.level) : least), level);
  return blocks.map((block) =>
    block.type === "heading" ? { ...block, level: Math.min(block.level + level - top, 6) } : block,
  );
}

export function parseGuide({ markup, body }: GuidePage): Block[] {
  return (markup === "wikitext" ? parseWikitext : parseMarkdown)(body.text);
}

/** Lays out the text of one function, table, field or introduction. */
export class Writer {
  private readonly linker: Linker;
  private readonly markup: Markup;

  constructor(
    private readonly catalog: Catalog,
    private readonly page: DocsPage,
    private readonly doc: Description,
    subject?: Subject,
  ) {
    this.linker = new Linker(catalog, page, subject);
    this.markup = doc.markup;
  }

  prose(passages: readonly Passage[], level = 5): Block[] {
    const texts = passages.map(({ text }) => text).filter((text) => text !== "");
    if (texts.length === 0) return [];
    if (this.markup === "markdown") return this.linker.blocks(below(level, texts.flatMap(parseCommentMarkdown)));
    const source = texts.join("\n");
    return [{ type: "wikitext", source, blocks: this.linker.blocks(below(level, parseWikitext(source))) }];
  }

  /** `type - description`, after any `lead`. */
  value({ type, description }: ValueDoc, lead: readonly Inline[] = []): Block[] {
    const source = description.text.replaceAll("\n", " ");
    const blocks =
      this.markup === "wikitext" && source !== ""
        ? [paragraph({ type: "wikitext", source, children: this.linker.inlines(parseWikitextLine(source)) })]
        : this.prose([description]);
    const [first, ...rest] = blocks;
    const opening = first?.type === "paragraph" ? first.children : [];
    const parts = [lead, this.linker.type(type ?? ""), opening].filter(({ length }) => length > 0);
    const line = paragraph(...parts.flatMap((part) => [" - ", ...part]).slice(1));
    return parts.length === 0 ? blocks : [line, ...(first?.type === "paragraph" ? rest : blocks)];
  }

  /** What a reader must know before the description: that the function is deprecated, or only another name. */
  standing({ deprecated, aliasOf, line }: FunctionDoc): Block[] {
    const lead: Inline = { type: "strong", children: ["Deprecated"] };
    return [
      ...(deprecated === undefined ? [] : this.value({ description: { text: deprecated, line } }, [lead])),
      ...(aliasOf === undefined ? [] : [paragraph("Another name for ", ...this.linker.inlines([code(aliasOf)]), ".")]),
    ];
  }

  details(): Block[] {
    return (this.doc.details ?? []).flatMap(({ label, description }): Block[] => {
      const blocks = this.linker.blocks(below(5, parseCommentMarkdown(description.text)));
      const [first, ...rest] = blocks;
      const [children, others] =
        first?.type === "paragraph" ? [[`${label}: `, ...first.children], rest] : [[label], blocks];
      return [{ type: "paragraph", children, role: "aside" }, ...others];
    });
  }

  results(results: readonly ResultDoc[]): Block[] {
    const items = results.map((result) =>
      result.type === undefined && result.name === undefined
        ? this.prose([result.description])
        : this.value(result, result.name ? [code(result.name)] : []),
    );
    return items.length > 1 ? [{ type: "list", ordered: false, items }] : items.flat();
  }

  examples(): Block[] {
    return this.doc.examples.flatMap(({ text, caption = "" }): Block[] => [
      ...this.linker.blocks(below(5, parseCommentMarkdown(caption))),
      { type: "code", language: "lua", text: this.markup === "wikitext" ? text.replace(/\n{2,}/g, "\n") : text },
    ]);
  }

  seeAlso(): Block[] {
    const items = this.doc.seeAlso.flatMap(({ text, line }): Block[][] => {
      const find = (name: string) => this.catalog.findTarget(name, this.page);
      const reference = (name: string): Inline[] => {
        const target = find(name);
        return target ? [{ type: "reference", target, children: [name] }] : [];
      };
      const names = find(text) ? [text] : text.split(/,\s*/);
      if (names.every(find)) return names.map((name) => [paragraph(...reference(name))]);
      // LuaLS lets a remark follow the name.
      const [, first = "", remark = text] = /^(\S+)\s+(.*)/s.exec(text) ?? [];
      const lead = this.markup === "markdown" ? reference(first) : [];
      return [this.value({ description: { text: lead.length > 0 ? remark : text, line } }, lead)];
    });
    return items.length > 0 ? [{ type: "list", ordered: false, items }] : [];
  }

  closing(level: number): Block[] {
    return [...section(level, "Example", this.examples()), ...section(level, "See also", this.seeAlso())];
  }
}
