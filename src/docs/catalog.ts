import { posix } from "node:path";
import { classOf, type DocsPage, type FunctionDoc, type TableDoc } from "./model.js";
import { GUIDE_EXTENSION } from "./read/guide.js";
import type { Target } from "./text/blocks.js";

/** A function's name as prose gives it: `:Light`, `Lamp:Light` or `Lamp.Create`. */
export const MENTION = /(?<![\w.:/\\|])(?<owner>[A-Za-z_]\w*(?:\.\w+)*)?(?<mark>(?<=\w)\.|:)(?<name>[A-Za-z_]\w*)/g;
/** The same, or a bare name, as the whole of a text; arguments may follow. */
export const SOLE_MENTION = /^(?:(?<owner>[A-Za-z_]\w*(?:\.\w+)*)?(?<mark>[.:]))?(?<name>[A-Za-z_]\w*)(?:\(.*\))?$/;

export function slugOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
    .replaceAll(" ", "-");
}

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** Things by name, on each page and overall. */
class Index<T> {
  private readonly byPage = new Map<string, Map<DocsPage, T>>();
  private readonly ambiguous = new Set<string>();

  add(key: string, page: DocsPage, doc: T): void {
    const pages = this.byPage.get(key) ?? new Map<DocsPage, T>();
    if (pages.size > 0) this.ambiguous.add(key);
    if (!pages.has(page)) this.byPage.set(key, pages.set(page, doc));
  }

  has(key: string): boolean {
    return this.byPage.has(key);
  }

  /** The match on the page itself, else the only one. An ambiguous name makes no link. */
  nearest(key: string, from: DocsPage): T | undefined {
    const pages = this.byPage.get(key);
    return pages?.get(from) ?? (this.ambiguous.has(key) ? undefined : pages?.values().next().value);
  }
}

const spaced = (name: string): string => name.replaceAll("_", " ");

/** Finds what a name in the text stands for. */
export class Catalog {
  /** Under `Name`, `Owner Name`, and `Class's Name`. */
  private readonly functions = new Index<FunctionDoc>();
  private readonly tables = new Index<TableDoc>();
  private readonly owners = new Set<string>();
  /** The first page with a source, a name or a title: in each addon, and in any. */
  private readonly pages = new Map<string, DocsPage>();

  /** `withBareClasses` is for a layout that gives a heading to a class that has nothing but methods. */
  constructor(pages: readonly DocsPage[], withBareClasses = true) {
    for (const page of pages.toReversed()) {
      for (const key of [`file ${page.source}`, `name ${spaced(page.name)}`, `name ${spaced(page.title)}`])
        this.pages.set(key, page).set(`${page.addon}/${key}`, page);
    }
    for (const page of pages) {
      if (page.kind !== "module") continue;
      const types = (page.types ?? []).filter(({ kind }) => withBareClasses || kind !== "class");
      for (const doc of [...page.tables, ...types]) this.tables.add(doc.name, page, doc);
      const classes = new Map([...page.tables, ...(page.types ?? [])].map(({ variable, name }) => [variable, name]));
      for (const doc of page.functions) {
        const { owner, name } = doc;
        this.functions.add(name, page, doc);
        if (owner === undefined) continue;
        this.owners.add(owner).add(classOf(owner));
        this.functions.add(`${owner} ${name}`, page, doc);
        for (const own of new Set([classOf(owner), classes.get(owner) ?? owner, doc.definedOn ?? owner]))
          this.functions.add(`${own}'s ${name}`, page, doc);
      }
    }
  }

  hasOwner(owner: string): boolean {
    return this.owners.has(owner);
  }

  hasFunction(name: string): boolean {
    return this.functions.has(name);
  }

  /** An owner that is not documented, before a colon, is taken for an object that has the method mixed in. */
  findFunction({ owner, mark, name = "" }: Partial<Record<string, string>>, from: DocsPage): FunctionDoc | undefined {
    const find = (key: string): FunctionDoc | undefined => this.functions.nearest(key, from);
    if (owner === undefined) return find(name);
    const owned = find(`${owner} ${name}`) ?? find(`${owner}'s ${name}`);
    return owned ?? (mark === ":" && !this.hasOwner(owner) ? find(name) : undefined);
  }

  findTable(name: string, from: DocsPage): TableDoc | undefined {
    return this.tables.nearest(name, from);
  }

  /** Resolves a link's address: a page's title or name, a relative file, a function or table, or LuaLS's `lua://Name`. */
  findTarget(address: string, from: DocsPage): Target | undefined {
    const symbol = /^lua:\/\/(.+)/.exec(decoded(address))?.[1]?.replace("#", ".");
    if (symbol !== undefined) {
      // A field has no heading of its own.
      const subject = this.findSymbol(symbol, from) ?? this.findTable(symbol.replace(/\.\w+$/, ""), from);
      return subject && { subject };
    }
    const [name = "", fragment] = decoded(address).split("#");
    const section = fragment ? slugOf(fragment) : undefined;
    if (name === "") return { subject: from, section };
    const keys = [
      `file ${posix.join(posix.dirname(from.source), name)}`,
      `name ${spaced(name.replace(GUIDE_EXTENSION, ""))}`,
    ];
    const page = [...keys.map((key) => `${from.addon}/${key}`), ...keys]
      .map((key) => this.pages.get(key))
      .find(Boolean);
    if (page) return { subject: page, section };
    const subject = this.findSymbol(name, from);
    return subject && { subject };
  }

  findSymbol(name: string, from: DocsPage): TableDoc | FunctionDoc | undefined {
    const mention = SOLE_MENTION.exec(name)?.groups;
    return this.findTable(name, from) ?? (mention && this.findFunction(mention, from));
  }
}
