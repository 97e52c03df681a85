import { readableTitle } from "../layout/page.js";
import { heading } from "../layout/writer.js";
import { qualifiedName } from "../model.js";
import { indexBlocks } from "../overview.js";
import type { Sheet, Site } from "../site.js";
import { allBlocks, type Block, type Heading, plainText } from "../text/blocks.js";
import { SCRIPT, STYLE } from "./html-assets.js";
import { Navigation } from "./html-navigation.js";
import { Anchors, escapeHtml, HtmlWriter } from "./html-text.js";

function textIn(block: Block): string[] {
  if (block.type === "terms") return block.items.map(({ term }) => plainText(term));
  if (block.type === "table") return block.rows.flat().map(plainText);
  return block.type === "paragraph" ? [plainText(block.children)] : [];
}

const isSearched = (block: Block): boolean => !("role" in block) || (block.role !== "index" && block.role !== "source");

const isEntry = (block: Block): block is Heading => block.type === "heading" && block.level <= 3;

/** One row for each page, function, field and section: its name, its page, its address and its text. */
function searchScript(site: Site, anchors: Anchors, from: Sheet | undefined): string {
  const rows: [name: string, page: string, address: string, text: string][] = [];
  for (const sheet of site.sheets) {
    let page = "";
    for (const block of allBlocks(sheet.blocks.filter(isSearched))) {
      const row = rows.at(-1);
      if (isEntry(block)) {
        const { subject, children, level } = block;
        if (level === 1) page = plainText(children);
        const name = subject && "signature" in subject ? qualifiedName(subject) : plainText(children);
        rows.push([name, level === 1 ? "" : page, anchors.address(sheet, block, from), ""]);
      } else if (row)
        row[3] += textIn(block)
          .map((text) => `${text} `)
          .join("");
    }
  }
  const useful = rows.filter(([name, page]) => !page || !/^(?:Functions|Fields|Example|See also)$/.test(name));
  // Escaping `<` keeps "</script>" in a comment from ending the script.
  return `const entries = ${JSON.stringify(useful).replaceAll("<", "\\u003c")};\n${SCRIPT}`;
}

function documentOf(
  site: Site,
  anchors: Anchors,
  navigation: Navigation,
  sheet: Sheet | undefined,
  selfContained: boolean,
): string {
  const blocks = sheet?.blocks ?? [heading(1, site.title), ...indexBlocks(navigation.groups)];
  const own = sheet?.pages.length === 1 && sheet.pages[0] ? readableTitle(sheet.pages[0]) : site.title;
  const title = own === site.title ? own : `${own} - ${site.title}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
${selfContained ? `<style>${STYLE}</style>` : '<link rel="stylesheet" href="style.css">'}
</head>
<body>
<a class="skip" href="#content">Skip to the content</a>
<header>
<a class="home" href="${selfContained ? "#" : "index.html"}">${escapeHtml(site.title)}</a>
<input id="search" type="search" placeholder="Search" aria-label="Search" autocomplete="off" hidden>
<ul id="results" aria-live="polite" hidden></ul>
<details id="menu" open><summary>Contents</summary>
<nav>
${navigation.html(sheet)}
</nav>
</details>
</header>
<main id="content">
${new HtmlWriter(site, anchors, sheet).blocks(blocks)}
</main>
${selfContained ? `<script>${searchScript(site, anchors, sheet)}</script>` : '<script src="search.js"></script>'}
</body>
</html>
`;
}

export function htmlSheet(site: Site, sheet: Sheet): string {
  const anchors = new Anchors(site);
  return documentOf(site, anchors, new Navigation(site, anchors), sheet, true);
}

/** The search index is a script, because a page opened from disk may not fetch data. */
export function htmlFiles(site: Site): Map<string, string> {
  const anchors = new Anchors(site);
  const navigation = new Navigation(site, anchors);
  return new Map([
    ...site.sheets.map((sheet) => [`${sheet.name}.html`, documentOf(site, anchors, navigation, sheet, false)] as const),
    ["index.html", documentOf(site, anchors, navigation, undefined, false)],
    ["style.css", STYLE],
    ["search.js", searchScript(site, anchors, undefined)],
  ]);
}
