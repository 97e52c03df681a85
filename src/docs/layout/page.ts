import type { Catalog } from "../catalog.js";
import { Linker } from "../links.js";
import type { DocsPage } from "../model.js";
import type { Block } from "../text/blocks.js";
import { autodocBlocks } from "./autodoc.js";
import { readableBlocks } from "./readable.js";
import { below, heading, parseGuide } from "./writer.js";

/** The wiki format keeps the layout of WowAce's Autodoc. */
export type Layout = "autodoc" | "readable";

/** A library's page goes by the library's name, unless its author gave it a title. */
export function readableTitle(page: DocsPage): string {
  const isFileName = `/${page.source}`.toLowerCase().endsWith(`/${page.title}.lua`.toLowerCase());
  return (page.kind === "module" && isFileName && page.library) || page.title;
}

/** A page under its title. */
export function pageBlocks(catalog: Catalog, page: DocsPage, layout: Layout): Block[] {
  const title: Block = { ...heading(1, layout === "autodoc" ? page.title : readableTitle(page)), subject: page };
  if (page.kind === "module") return [title, ...(layout === "autodoc" ? autodocBlocks : readableBlocks)(catalog, page)];
  const blocks = new Linker(catalog, page).blocks(below(2, parseGuide(page)));
  return page.markup === "wikitext"
    ? [title, { type: "wikitext", source: page.body.text, blocks }]
    : [title, ...blocks];
}
