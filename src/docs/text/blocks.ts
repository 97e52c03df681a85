import type { DocsPage, FunctionDoc, TableDoc } from "../model.js";

/** Something that has a heading, and so can be linked to. */
export type Subject = DocsPage | FunctionDoc | TableDoc;

export interface Target {
  readonly subject: Subject;
  /** The slug of a heading in the subject, which is then a page. */
  readonly section?: string | undefined;
}

/** Text between the readers and the formats. A string is plain text, which each format escapes. */
export type Inline =
  | string
  | { readonly type: "code"; readonly text: string }
  | { readonly type: "break" }
  | { readonly type: "strong" | "emphasis"; readonly children: readonly Inline[] }
  /** `address` is as written: a URL, a file or a page's name. */
  | { readonly type: "link"; readonly address: string; readonly children: readonly Inline[] }
  | { readonly type: "image"; readonly address: string; readonly children: readonly Inline[] }
  | { readonly type: "reference"; readonly target: Target; readonly children: readonly Inline[] }
  /** Wiki pages get `source` as it is, templates included; the other formats use `children`. */
  | { readonly type: "wikitext"; readonly source: string; readonly children: readonly Inline[] };

export interface Heading {
  readonly type: "heading";
  readonly level: number;
  readonly children: readonly Inline[];
  readonly subject?: Subject;
  /** Whether it is a signature or a name from the code. */
  readonly literal?: boolean;
}

export interface Term {
  readonly term: readonly Inline[];
  /** Shown after the term, and fainter. */
  readonly type?: readonly Inline[];
  readonly details: readonly (readonly Block[])[];
}

/** What a block is for. An index or a source only repeats or points, and so is not searched. */
export type Role = "aside" | "source" | "index" | "values";

export type Block =
  | Heading
  | { readonly type: "paragraph"; readonly children: readonly Inline[]; readonly role?: Role }
  /** `line` is that of the first line of code, counted from 0 in the text that held it. */
  | { readonly type: "code"; readonly text: string; readonly language?: string; readonly line?: number }
  | { readonly type: "list"; readonly ordered: boolean; readonly items: readonly (readonly Block[])[] }
  | { readonly type: "terms"; readonly items: readonly Term[]; readonly role?: Role }
  | { readonly type: "quote"; readonly blocks: readonly Block[] }
  /** The first row is the header. */
  | { readonly type: "table"; readonly rows: readonly (readonly (readonly Inline[])[])[] }
  | { readonly type: "rule" }
  | { readonly type: "wikitext"; readonly source: string; readonly blocks: readonly Block[] };

export const paragraph = (...children: readonly Inline[]): Block => ({ type: "paragraph", children });

export const code = (text: string): Inline => ({ type: "code", text });

export function plainText(inlines: readonly Inline[]): string {
  return inlines
    .map((inline) => {
      if (typeof inline === "string") return inline;
      return inline.type === "code" ? inline.text : inline.type === "break" ? " " : plainText(inline.children);
    })
    .join("");
}

/** Every block, outer ones first. */
export function* allBlocks(blocks: readonly Block[]): Generator<Block> {
  for (const block of blocks) {
    yield block;
    if ("blocks" in block) yield* allBlocks(block.blocks);
    else if (block.type === "list") yield* allBlocks(block.items.flat());
    else if (block.type === "terms") yield* allBlocks(block.items.flatMap(({ details }) => details.flat()));
  }
}

/** Only these can be followed safely from a page on any host. */
export function isWebAddress(address: string): boolean {
  return /^(?:https?:\/\/|ftp:\/\/|mailto:)\S+$/i.test(address);
}
