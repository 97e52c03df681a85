import { htmlFiles, htmlSheet } from "./formats/html.js";
import { markdownFiles, markdownSheet } from "./formats/markdown.js";
import { wikiPages, wikiSheet } from "./formats/wiki.js";
import type { DocsModel } from "./model.js";
import { Site } from "./site.js";

export type DocsFormat = "wiki" | "markdown" | "html" | "json";

const asJson = (model: DocsModel): string => `${JSON.stringify(model, null, 2)}\n`;

function siteOf({ pages }: DocsModel, format: DocsFormat, joined: boolean): Site {
  return new Site(pages, { layout: format === "wiki" ? "autodoc" : "readable", joined });
}

/** Title to wikitext. */
export function renderWikiPages(model: DocsModel): Map<string, string> {
  return wikiPages(siteOf(model, "wiki", false));
}

/** The files of an output folder: forward-slash path to contents. */
export function renderDocs(model: DocsModel, format: DocsFormat = "wiki"): Map<string, string> {
  if (format === "json") return new Map([["docs.json", asJson(model)]]);
  if (format === "wiki") return new Map(Array.from(renderWikiPages(model), ([title, text]) => [`${title}.wiki`, text]));
  return (format === "html" ? htmlFiles : markdownFiles)(siteOf(model, format, false));
}

/** Everything as one page. */
export function renderOnePage(model: DocsModel, format: DocsFormat): string {
  if (format === "json") return asJson(model);
  const site = siteOf(model, format, true);
  const render = { wiki: wikiSheet, markdown: markdownSheet, html: htmlSheet }[format];
  return site.sheets.map((sheet) => render(site, sheet)).join("");
}
