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

interface Entry<T> {
  readonly page: DocsPage;
  readonly doc: T;
}

function append<T>(index: Map<string, T[]>, key: string, value: T): void {
  if (!index.get(key)?.push(value)) index.set(key, [value]);
}

/** The match on the page itself, else the only one. An ambiguous name makes no link. */
function nearest<T>(entries: readonly Entry<T>[], from: DocsPage): T | undefined {
  return (entries.find(({ page }) => page === from) ?? (entries.length === 1 ? entries[0] : undefined))?.doc;
}

/** Finds what a name in the text stands for. */
export class Catalog {
  private readonly functions = new Map<string, Entry<FunctionDoc>[]>();
  private readonly tables = new Map<string, Entry<TableDoc>[]>();
  private readonly owners = new Set<string>();

  /** `withBareClasses` is for a layout that gives a heading to a class that has nothing but methods. */
  constructor(
    private readonly pages: readonly DocsPage[],
    withBareClasses = true,
  ) {
    for (const page of pages) {
      if (page.kind !== "module") continue;
      const types = (page.types ?? []).filter(({ kind }) => withBareClasses || kind !== "class");
      for (const doc of [...page.tables, ...types]) append(this.tables, doc.name, { page, doc });
      for (const doc of page.functions) {
        append(this.functions, doc.name, { page, doc });
        if (doc.owner !== undefined) this.owners.add(doc.owner).add(classOf(doc.owner));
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
    const entries = this.functions.get(name) ?? [];
    if (owner === undefined || (mark === ":" && !this.hasOwner(owner))) return nearest(entries, from);
    const ownedBy = (test: (own: string) => boolean): FunctionDoc | undefined =>
      nearest(
        entries.filter(({ doc }) => test(doc.owner ?? "")),
        from,
      );
    return ownedBy((own) => own === owner) ?? ownedBy((own) => classOf(own) === owner);
  }

  findTable(name: string, from: DocsPage): TableDoc | undefined {
    return nearest(this.tables.get(name) ?? [], from);
  }

  /** Resolves a link's address: a page's title or name, a relative file, or a function or table. */
  findTarget(address: string, from: DocsPage): Target | undefined {
    const [name = "", fragment] = decoded(address).split("#");
    const section = fragment ? slugOf(fragment) : undefined;
    if (name === "") return { subject: from, section };
    const path = posix.join(posix.dirname(from.source), name);
    const bare = name.replace(GUIDE_EXTENSION, "").replaceAll("_", " ");
    const matches = this.pages.filter(
      (page) => page.source === path || [page.name, page.title].some((own) => own.replaceAll("_", " ") === bare),
    );
    const page = matches.find(({ addon }) => addon === from.addon) ?? matches[0];
    if (page) return { subject: page, section };
    const mention = SOLE_MENTION.exec(name)?.groups;
    const subject = this.findTable(name, from) ?? (mention && this.findFunction(mention, from));
    return subject && { subject };
  }
}
