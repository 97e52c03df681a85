import type * as skim from "../../lua/skim.js";

/** What the plain rules know of a value, beyond what the skim does. */
export type Tag =
  /** It depends on which client runs the code, or on whether the `global` exists. */
  | { readonly is: "client"; readonly global?: string }
  | { readonly is: "library"; readonly name: string }
  /** A string that is put together, of which only the end is known. */
  | { readonly is: "built"; readonly ending: string }
  /** What AceLocale's GetLocale returns. */
  | { readonly is: "phrases"; readonly application: string }
  /** What NewLocale returns. */
  | { readonly is: "locale" };

export type Value = skim.Value<Tag>;
export type Scope = skim.Scope<Tag>;
export type Site = skim.Site<Tag>;
export type Here = skim.Here<Tag>;
export type Routine = skim.Routine<Tag>;

export const tagged = (tag: Tag): Value => ({ kind: "tagged", tag });

/** Stands for the first value of a file's `...` in strings, since what is known of a file is shared between addons. */
export const ADDON_NAME = "\0";

export function withAddonName(text: string, addon: string): string {
  return text.replaceAll(ADDON_NAME, addon);
}

/** A name, and where the code relies on it. */
export interface Use {
  readonly name: string;
  readonly site: Site;
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
