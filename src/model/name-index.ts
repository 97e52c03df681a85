import type { Call, Outline, Read, Routine, Store } from "../lua/outline/types.js";
import { calleeName, is, withAddonName } from "../lua/outline/values.js";
import type { CodeFile } from "./code-file.js";
import { GlobalDefinitions } from "./global-definitions.js";
import { append, lazily } from "./maps.js";

/** No name is longer, and hashing every phrase of every language would be slow. */
const LONGEST_NAME = 64;

/** The code of some files, by name. Each part is made when it is first asked for. */
export class NameIndex {
  readonly fileOf = new Map<Outline, CodeFile>();

  constructor(readonly files: readonly CodeFile[]) {
    for (const file of files) for (const outline of file.outlines) this.fileOf.set(outline, file);
  }

  readonly stores = lazily(() => {
    const stores = new Map<string, Store[]>();
    for (const [outline, { addon }] of this.fileOf) {
      for (const store of outline.stores)
        if (typeof store.key === "string") append(stores, withAddonName(store.key, addon), store);
    }
    return stores;
  });

  readonly storesOfFunctions = lazily(() => {
    const stores = new Map<Routine, Store[]>();
    for (const outline of this.fileOf.keys())
      for (const store of outline.stores) if (is(store.value, "function")) append(stores, store.value, store);
    return stores;
  });

  /** Those whose key is worked out. */
  readonly unnamedStores = lazily(() =>
    [...this.fileOf.keys()].flatMap(({ stores }) => stores.filter(({ key }) => typeof key === "object")),
  );

  readonly globalReads = lazily(() => this.readsByKey("globalReads"));
  readonly memberReads = lazily(() => this.readsByKey("memberReads"));

  readonly calls = lazily(() => {
    const calls = new Map<string, Call[]>();
    for (const outline of this.fileOf.keys())
      for (const call of outline.calls) append(calls, calleeName(call) ?? "", call);
    return calls;
  });

  /** The short strings that the code holds as values. */
  readonly texts = lazily(() => {
    const texts = new Set<string>();
    for (const outline of this.fileOf.keys()) {
      for (const text of outline.texts) if (text.length <= LONGEST_NAME) texts.add(text);
      for (const { value } of outline.stores)
        if (typeof value === "string" && value.length <= LONGEST_NAME) texts.add(value);
    }
    return texts;
  });

  readonly xmlKeys = lazily(() => new Set(this.files.flatMap(({ xml }) => xml?.keys ?? [])));

  /** The last part of each name in a `mixin` attribute. */
  readonly xmlMixins = lazily(() => {
    const mixins = this.files.flatMap(({ xml }) => xml?.references.filter(({ kind }) => kind === "mixin") ?? []);
    return new Set(mixins.map(({ name }) => name.slice(name.lastIndexOf(".") + 1)));
  });

  readonly aliased = lazily(() => {
    const keys = new Set<string>();
    for (const { stores, locals } of this.fileOf.keys()) {
      for (const { key, value } of stores) if (is(value, "read") && value.key !== key) keys.add(value.key);
      for (const { assignments } of locals)
        for (const { value } of assignments) if (is(value, "read")) keys.add(value.key);
    }
    return keys;
  });

  readonly unfollowed = lazily(() => this.files.filter(({ isFollowed }) => !isFollowed));

  readonly globals = lazily(() => new GlobalDefinitions(this.files));

  private readsByKey(list: "globalReads" | "memberReads"): Map<string, Read[]> {
    const reads = new Map<string, Read[]>();
    for (const outline of this.fileOf.keys()) for (const read of outline[list]) append(reads, read.key, read);
    return reads;
  }
}
