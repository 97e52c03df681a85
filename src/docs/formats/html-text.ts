import { lexLua, type Token } from "../../lua/lexer.js";
import { slugOf } from "../catalog.js";
import { type DocsPage, qualifiedName } from "../model.js";
import { headingsIn, type Sheet, type Site, uniqueNamer } from "../site.js";
import {
  type Block,
  type Heading,
  type Inline,
  isWebAddress,
  plainText,
  type Role,
  type Target,
} from "../text/blocks.js";

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

const classOf = (role: Role | undefined): string => (role ? ` class="${role}"` : "");

/** The ids that the page's frame uses. */
const RESERVED_IDS = ["content", "search", "results", "menu"];

/** Gives each heading its id, and each target its address. */
export class Anchors {
  private readonly ids = new Map<Heading, string>();

  constructor(private readonly site: Site) {
    for (const { blocks } of site.sheets) {
      const unique = uniqueNamer(RESERVED_IDS);
      for (const heading of headingsIn(blocks)) {
        const { subject, children } = heading;
        // A function's id leaves out its arguments, so that links to it outlive a change to them.
        const id = subject && "signature" in subject ? qualifiedName(subject) : slugOf(plainText(children));
        this.ids.set(heading, unique(id || "section"));
      }
    }
  }

  id(heading: Heading): string | undefined {
    return this.ids.get(heading);
  }

  address(sheet: Sheet, heading: Heading | undefined, from: Sheet | undefined): string {
    const fragment = heading ? `#${encodeURI(this.id(heading) ?? "")}` : "";
    return sheet === from ? fragment || "#" : `${encodeURIComponent(sheet.name)}.html${fragment}`;
  }

  link(target: Target, html: string, from: Sheet | undefined): string {
    const { sheet, heading } = this.site.locate(target);
    return `<a href="${escapeHtml(this.address(sheet, heading, from))}">${html}</a>`;
  }
}

export class HtmlWriter {
  private page: DocsPage | undefined;

  constructor(
    private readonly site: Site,
    private readonly anchors: Anchors,
    private readonly sheet: Sheet | undefined,
  ) {}

  blocks(blocks: readonly Block[]): string {
    return blocks.map((block) => this.block(block)).join("\n");
  }

  private item(tag: string, blocks: readonly Block[]): string {
    const [first, ...rest] = blocks;
    const html = first?.type === "paragraph" ? this.inlines(first.children) + this.blocks(rest) : this.blocks(blocks);
    return `<${tag}>${html}</${tag}>`;
  }

  private block(block: Block): string {
    switch (block.type) {
      case "heading": {
        if (block.subject && "addon" in block.subject) this.page = block.subject;
        const id = this.anchors.id(block);
        // Only the name links to the heading, since the types after it have links of their own.
        const [name, rest] = [this.inlines(block.children.slice(0, 1)), this.inlines(block.children.slice(1))];
        const html =
          (block.literal && id
            ? `<a href="#${escapeHtml(encodeURI(id))}">${name.replace(":", ":<wbr>")}</a><wbr>`
            : name) + rest;
        return `<h${block.level}${id ? ` id="${escapeHtml(id)}"` : ""}>${html}</h${block.level}>`;
      }
      case "paragraph":
        return `<p${classOf(block.role)}>${this.inlines(block.children)}</p>`;
      case "code":
        return `<pre tabindex="0"><code>${block.language === "lua" ? this.lua(block.text) : escapeHtml(block.text)}</code></pre>`;
      case "list": {
        const tag = block.ordered ? "ol" : "ul";
        return `<${tag}>${block.items.map((item) => this.item("li", item)).join("\n")}</${tag}>`;
      }
      case "terms": {
        const items = block.items.map(({ term, type = [], details }) => {
          const label =
            this.inlines(term) + (type.length > 0 ? ` <span class="type">${this.inlines(type)}</span>` : "");
          const shown = block.role && details.length === 0 ? [[]] : details;
          return `<dt>${label}</dt>${shown.map((detail) => this.item("dd", detail)).join("")}`;
        });
        return `<dl${classOf(block.role)}>${items.join("\n")}</dl>`;
      }
      case "quote":
        return `<blockquote>${this.blocks(block.blocks)}</blockquote>`;
      case "table": {
        const rows = block.rows.map((row, index) => {
          const tag = index === 0 ? "th" : "td";
          return `<tr>${row.map((cell) => `<${tag}>${this.inlines(cell)}</${tag}>`).join("")}</tr>`;
        });
        return `<table>${rows.join("\n")}</table>`;
      }
      case "rule":
        return "<hr>";
      case "wikitext":
        return this.blocks(block.blocks);
    }
  }

  private inlines(inlines: readonly Inline[]): string {
    const parts = inlines.map((inline) => {
      if (typeof inline === "string") return escapeHtml(inline);
      if (inline.type === "code") return `<code>${escapeHtml(inline.text)}</code>`;
      if (inline.type === "break") return "<br>";
      const html = this.inlines(inline.children);
      if (inline.type === "reference") return this.anchors.link(inline.target, html, this.sheet);
      // An image becomes a link, so that reading the site from disk contacts nobody.
      if ("address" in inline)
        return isWebAddress(inline.address) ? `<a href="${escapeHtml(inline.address)}">${html || "image"}</a>` : html;
      return inline.type === "wikitext"
        ? html
        : inline.type === "strong"
          ? `<strong>${html}</strong>`
          : `<em>${html}</em>`;
    });
    return parts.join("");
  }

  private lua(source: string): string {
    const tokens = [...lexLua(source)];
    const parts = tokens.map((token, index) => {
      const gap = source.slice(tokens[index - 1]?.end ?? 0, token.start);
      const html = escapeHtml(token.text);
      if (token.kind === "name") return gap + this.linkCall(token, tokens[index - 1], tokens[index - 2]);
      return gap + (token.kind === "symbol" ? html : `<span class="${token.kind}">${html}</span>`);
    });
    return parts.join("");
  }

  private linkCall({ text: name }: Token, mark: Token | undefined, owner: Token | undefined): string {
    if (!this.page || (mark?.text !== ":" && mark?.text !== ".")) return name;
    const subject = this.site.catalog.findFunction({ owner: owner?.text, mark: mark.text, name }, this.page);
    return subject ? this.anchors.link({ subject }, name, this.sheet) : name;
  }
}
