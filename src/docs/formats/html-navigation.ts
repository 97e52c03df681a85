import type { DocsPage } from "../model.js";
import { groupPages, type PageGroup } from "../overview.js";
import { displayName } from "../signature.js";
import { headingsIn, type Sheet, type Site } from "../site.js";
import { plainText } from "../text/blocks.js";
import { type Anchors, escapeHtml } from "./html-text.js";

/** Every page carries the menu, so listing all of a large site would make its size grow with the square. */
const MOST_PAGES = 40;
const NEIGHBOURS = 8;

/** The menu beside each page: the pages, and under the current one its headings. */
export class Navigation {
  readonly groups: readonly PageGroup[];
  private readonly places = new Map<DocsPage, { readonly group: PageGroup; readonly index: number }>();

  constructor(
    private readonly site: Site,
    private readonly anchors: Anchors,
  ) {
    this.groups = groupPages(site.pages);
    for (const group of this.groups) {
      for (const [index, { page }] of group.entries.entries()) this.places.set(page, { group, index });
    }
  }

  html(current: Sheet | undefined): string {
    const page = current?.pages.length === 1 ? current.pages[0] : undefined;
    const place = page && this.site.pages.length > MOST_PAGES ? this.places.get(page) : undefined;
    if (!place) return this.groups.map((group) => this.group(group, current, page)).join("\n");
    const { group, index } = place;
    const entries = group.entries.slice(Math.max(index - NEIGHBOURS, 0), index + NEIGHBOURS + 1);
    return `<ul><li><a href="index.html">All pages</a></li></ul>\n${this.group({ ...group, entries }, current, page)}`;
  }

  private group({ title, entries }: PageGroup, sheet: Sheet | undefined, current: DocsPage | undefined): string {
    const items = entries.map(({ page, label }) => {
      const link = this.anchors.link({ subject: page }, escapeHtml(label), sheet);
      return sheet && page === current
        ? `<li aria-current="page">${link}<ul>${this.members(sheet)}</ul></li>`
        : `<li>${link}</li>`;
    });
    return `<p>${escapeHtml(title)}</p>\n<ul>${items.join("\n")}</ul>`;
  }

  private members(sheet: Sheet): string {
    const items = headingsIn(sheet.blocks).flatMap((heading) => {
      const { subject, level, children } = heading;
      const isFunction = subject !== undefined && "signature" in subject;
      if (!isFunction && level !== 2) return [];
      const name = isFunction ? displayName({ ...subject, main: true }).replace(/^.*\./, ".") : plainText(children);
      const address = escapeHtml(this.anchors.address(sheet, heading, sheet));
      return [`<li${isFunction ? ' class="member"' : ""}><a href="${address}">${escapeHtml(name)}</a></li>`];
    });
    return items.join("\n");
  }
}
