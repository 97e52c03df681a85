import { posix } from "node:path";
import { readableTitle } from "./layout/page.js";
import { introductionOf, SENTENCE_END, summaryOf } from "./layout/summary.js";
import { heading } from "./layout/writer.js";
import type { DocsPage } from "./model.js";
import { type Block, type Inline, paragraph, plainText } from "./text/blocks.js";

export function addonsOf(pages: readonly DocsPage[]): string[] {
  return [...new Set(pages.map(({ addon }) => addon))];
}

export const isLibraryPage = (page: DocsPage): boolean => page.kind === "module" && page.library !== undefined;

interface Entry {
  readonly page: DocsPage;
  readonly label: string;
}

export interface PageGroup {
  readonly title: string;
  readonly entries: readonly Entry[];
}

/** Pages that share a title go by their paths. */
function labelled(pages: readonly DocsPage[], titleOf: (page: DocsPage) => string): Entry[] {
  const uses = new Map<string, number>();
  for (const page of pages) uses.set(titleOf(page), (uses.get(titleOf(page)) ?? 0) + 1);
  return pages.map((page) => ({ page, label: uses.get(titleOf(page)) === 1 ? titleOf(page) : page.name }));
}

const inOrder = (a: string, b: string): number => (a.toLowerCase() < b.toLowerCase() ? -1 : 1);
const byTitle = (pages: readonly DocsPage[]): DocsPage[] =>
  pages.toSorted((a, b) => inOrder(readableTitle(a), readableTitle(b)));
const isNamesake = (page: DocsPage): boolean => readableTitle(page).toLowerCase().startsWith(page.addon.toLowerCase());

/** The registered libraries, then the guides, then the other pages folder by folder. */
export function groupPages(pages: readonly DocsPage[]): PageGroup[] {
  const severalAddons = addonsOf(pages).length > 1;
  const folders = new Map<string, DocsPage[]>();
  for (const page of pages.filter((each) => each.kind === "module" && !isLibraryPage(each))) {
    const folder = posix.join(severalAddons ? page.addon : ".", posix.dirname(page.source));
    if (!folders.get(folder)?.push(page)) folders.set(folder, [page]);
  }
  // An addon's own library comes before any that it only carries along.
  const libraries = byTitle(pages.filter(isLibraryPage)).sort((a, b) => Number(isNamesake(b)) - Number(isNamesake(a)));
  const groups: [string, DocsPage[]][] = [
    [libraries.length === 1 ? "Library" : "Libraries", libraries],
    ["Guides", pages.filter(({ kind }) => kind === "guide")],
    ...[...folders]
      .sort(([a], [b]) => inOrder(a, b))
      .map(([folder, members]): [string, DocsPage[]] => [folder === "." ? "API" : `${folder}/`, byTitle(members)]),
  ];
  return groups
    .filter(([, members]) => members.length > 0)
    .map(([title, members]) => ({ title, entries: labelled(members, readableTitle) }));
}

const linkTo = ({ page, label }: Entry): Inline => ({
  type: "reference",
  target: { subject: page },
  children: [label],
});

export function indexBlocks(groups: readonly PageGroup[]): Block[] {
  return groups.flatMap(({ title, entries }): Block[] => {
    const items = entries.map((entry) => {
      const summary = summaryOf(entry.page);
      return { term: [linkTo(entry)], details: summary ? [[paragraph(summary)]] : [] };
    });
    return [heading(2, title), { type: "terms", items, role: "index" }];
  });
}

export function sidebarBlocks(groups: readonly PageGroup[]): Block[] {
  return groups.flatMap(({ title, entries }): Block[] => [
    heading(3, title),
    { type: "list", ordered: false, items: entries.map((entry) => [paragraph(linkTo(entry))]) },
  ]);
}

function wikiSummaryOf(page: DocsPage): string | undefined {
  if (page.kind === "guide") return undefined;
  const [first] = introductionOf(page);
  return first?.type === "paragraph" ? plainText(first.children).split(SENTENCE_END)[0] : page.summary;
}

/** One addon's guides, then its API. */
export function wikiIndexBlocks(pages: readonly DocsPage[]): Block[] {
  return (["guide", "module"] as const).flatMap((kind): Block[] => {
    const members = pages.filter((page) => page.kind === kind);
    const items = labelled(members, ({ title }) => title).map((entry) => {
      const summary = wikiSummaryOf(entry.page);
      return [paragraph(linkTo(entry), summary ? ` - ${summary}` : "")];
    });
    const title = heading(2, kind === "guide" ? "Guides" : "API");
    return items.length > 0 ? [title, { type: "list", ordered: false, items }] : [];
  });
}
