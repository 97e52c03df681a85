import { Catalog, slugOf } from "./catalog.js";
import { type Layout, pageBlocks } from "./layout/page.js";
import type { DocsPage } from "./model.js";
import { addonsOf, isLibraryPage } from "./overview.js";
import { allBlocks, type Block, type Heading, plainText, type Subject, type Target } from "./text/blocks.js";

/** What becomes one output file: a page, or all of them in a row. */
export interface Sheet {
  /** For a folder without subfolders: unique even where letter case is ignored, and without an extension. */
  readonly name: string;
  readonly pages: readonly DocsPage[];
  readonly blocks: readonly Block[];
}

export interface Place {
  readonly sheet: Sheet;
  /** Undefined for the top of the sheet. */
  readonly heading: Heading | undefined;
}

/** Returns a function that numbers repeated names as GitHub does its anchors: `notes`, `notes-1`. */
export function uniqueNamer(reserved: readonly string[] = []): (name: string) => string {
  const uses = new Map(reserved.map((name) => [name.toLowerCase(), 0]));
  return (name) => {
    let unique = name;
    for (let number = uses.get(name.toLowerCase()) ?? 0; uses.has(unique.toLowerCase()); ) {
      number += 1;
      uses.set(name.toLowerCase(), number);
      unique = `${name}-${number}`;
    }
    uses.set(unique.toLowerCase(), 0);
    return unique;
  };
}

/** Names that an index, a GitHub wiki or Windows already uses. */
const RESERVED_NAMES = ["index", "Home", "_Sidebar", "_Footer", "con", "prn", "aux", "nul"];

function flatName({ addon, name }: DocsPage, withAddon: boolean): string {
  const parts = [...(withAddon ? [addon] : []), ...name.replace(/\.lua$/i, "").split("/")];
  const distinct = parts.filter((part, index) => !parts[index + 1]?.startsWith(part));
  return (
    distinct
      .join("-")
      .replace(/[^\p{L}\p{N}._-]+/gu, "-")
      .replace(/^[.-]+/, "")
      .slice(0, 80) || "page"
  );
}

export function headingsIn(blocks: readonly Block[]): Heading[] {
  return [...allBlocks(blocks)].filter((block) => block.type === "heading");
}

/** The laid-out pages, and where each thing in them is. */
export class Site {
  readonly catalog: Catalog;
  readonly sheets: readonly Sheet[];
  readonly title: string;
  private readonly places = new Map<Subject, Place>();
  private readonly headings = new Map<Subject, readonly Heading[]>();

  constructor(
    readonly pages: readonly DocsPage[],
    { layout, joined }: { readonly layout: Layout; readonly joined: boolean },
  ) {
    this.catalog = new Catalog(pages, layout === "readable");
    const addons = addonsOf(pages);
    this.title = addons.length === 1 ? addons.join("") : "API documentation";
    const unique = uniqueNamer(RESERVED_NAMES);
    const inOrder =
      layout === "readable" ? pages.toSorted((a, b) => Number(isLibraryPage(b)) - Number(isLibraryPage(a))) : pages;
    this.sheets = (joined ? [inOrder] : pages.map((page) => [page])).map((members) => {
      const parts = members.map((page) => ({ page, blocks: pageBlocks(this.catalog, page, layout) }));
      const name = members[0] ? unique(flatName(members[0], addons.length > 1)) : "";
      const sheet: Sheet = { name, pages: members, blocks: parts.flatMap(({ blocks }) => blocks) };
      for (const { page, blocks } of parts) {
        const headings = headingsIn(blocks);
        this.headings.set(page, headings);
        for (const heading of headings) {
          const isTop = heading.subject === page && members.length === 1;
          if (heading.subject) this.places.set(heading.subject, { sheet, heading: isTop ? undefined : heading });
        }
      }
      return sheet;
    });
  }

  locate({ subject, section }: Target): Place {
    const place = this.places.get(subject);
    if (!place) throw new Error(`${subject.name} is on no page`);
    const named = ({ children }: Heading): boolean => slugOf(plainText(children)) === section;
    return { sheet: place.sheet, heading: (section && this.headings.get(subject)?.find(named)) || place.heading };
  }
}
