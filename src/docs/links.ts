import { type Catalog, MENTION } from "./catalog.js";
import type { DocsPage } from "./model.js";
import { type Block, code, type Inline, isWebAddress, plainText, type Subject } from "./text/blocks.js";

const BARE_URL = /(\bhttps?:\/\/[^\s[\]<>"']*[^\s[\]<>"'.,;:!?)])/;

function linkMatches(text: string, pattern: RegExp, find: (match: RegExpExecArray) => Subject | undefined): Inline[] {
  const inlines: Inline[] = [];
  let done = 0;
  for (const match of text.matchAll(pattern)) {
    const subject = find(match);
    if (!subject) continue;
    inlines.push(text.slice(done, match.index), { type: "reference", target: { subject }, children: [match[0]] });
    done = match.index + match[0].length;
  }
  return [...inlines, text.slice(done)].filter((inline) => inline !== "");
}

/** Turns the names of documented things, in the text of one page, into references. */
export class Linker {
  constructor(
    private readonly catalog: Catalog,
    private readonly page: DocsPage,
    /** What the text is about; it does not link to itself. */
    private readonly self?: Subject,
  ) {}

  type(type: string): Inline[] {
    return linkMatches(type, /"[^"]*"|[A-Za-z_](?:[\w.-]*\w)?/g, ([name]) =>
      this.other(this.catalog.findTable(name, this.page)),
    );
  }

  typeAsCode(type: string): Inline[] {
    return this.type(type).map((part) => {
      if (typeof part === "string") return code(part);
      return part.type === "reference" ? { ...part, children: [code(plainText(part.children))] } : part;
    });
  }

  blocks(blocks: readonly Block[]): Block[] {
    return blocks.map((block): Block => {
      if (block.type === "paragraph") return { ...block, children: this.inlines(block.children) };
      if (block.type === "list") return { ...block, items: block.items.map((item) => this.blocks(item)) };
      if (block.type === "table")
        return { ...block, rows: block.rows.map((row) => row.map((cell) => this.inlines(cell))) };
      if (block.type !== "terms") return "blocks" in block ? { ...block, blocks: this.blocks(block.blocks) } : block;
      const items = block.items.map(({ term, details }) => ({
        term: this.inlines(term),
        details: details.map((detail) => this.blocks(detail)),
      }));
      return { ...block, items };
    });
  }

  inlines(inlines: readonly Inline[]): Inline[] {
    return inlines.flatMap((inline): Inline[] => {
      const { catalog, page } = this;
      if (typeof inline === "string") {
        return inline
          .split(BARE_URL)
          .flatMap((text, index): Inline[] =>
            index % 2 === 1
              ? [{ type: "link", address: text, children: [text] }]
              : linkMatches(text, MENTION, ({ groups = {} }) => this.other(catalog.findFunction(groups, page))),
          );
      }
      if (inline.type === "code") {
        const subject = this.other(catalog.findSymbol(inline.text, page));
        return [subject ? { type: "reference", target: { subject }, children: [inline] } : inline];
      }
      if (inline.type === "link") {
        // An anchor in a comment was made for some other generator's page, so its text is the better guide.
        const isForeign = page.kind === "module" && inline.address.startsWith("#");
        const named = isForeign ? catalog.findTarget(plainText(inline.children), page) : undefined;
        const target = isWebAddress(inline.address) ? undefined : (named ?? catalog.findTarget(inline.address, page));
        return [target ? { type: "reference", target, children: inline.children } : inline];
      }
      const isLeaf = inline.type === "break" || inline.type === "image" || inline.type === "reference";
      return [isLeaf ? inline : { ...inline, children: this.inlines(inline.children) }];
    });
  }

  private other(subject: Subject | undefined): Subject | undefined {
    return subject === this.self ? undefined : subject;
  }
}
