import { isNamespace } from "../game-data/names.js";
import type { Call, Outline, Read, Routine, Store, Variable } from "../lua/outline/types.js";
import { globalPath, is, withAddonName } from "../lua/outline/values.js";
import type { CodeFile } from "./code-file.js";
import { GlobalDefinitions } from "./global-definitions.js";
import { append, lazily, remembering } from "./maps.js";

/** No name is longer, and hashing every phrase of every language would be slow. */
const LONGEST_NAME = 64;

const mayBeNamespace = remembering((key: string) => /^[A-Z]|^(string|table|math|bit)$/.test(key));

/** The code of one addon or of several, by name. Each part is made when it is first asked for. */
export class NameIndex {
  private readonly outlines: readonly Outline[];

  constructor(
    readonly files: readonly CodeFile[],
    /** The indexes of its addons, if it has several. */
    private readonly parts: readonly NameIndex[] = [],
  ) {
    this.outlines = files.flatMap(({ outlines }) => outlines);
  }

  private lists<Item>(
    inPart: (part: NameIndex) => ReadonlyMap<string, readonly Item[]>,
    addFrom: (outline: Outline, lists: Map<string, Item[]>, file: CodeFile) => void,
  ): () => ReadonlyMap<string, readonly Item[]> {
    return lazily(() => {
      const lists = new Map<string, Item[]>();
      for (const part of this.parts)
        for (const [key, items] of inPart(part)) for (const item of items) append(lists, key, item);
      for (const file of this.parts.length > 0 ? [] : this.files)
        for (const outline of file.outlines) addFrom(outline, lists, file);
      return lists;
    });
  }

  readonly stores: () => ReadonlyMap<string, readonly Store[]> = this.lists(
    (part) => part.stores(),
    ({ stores }, lists, { addon }) => {
      for (const store of stores)
        if (typeof store.key === "string") append(lists, withAddonName(store.key, addon), store);
    },
  );

  readonly globalReads: () => ReadonlyMap<string, readonly Read[]> = this.lists(
    (part) => part.globalReads(),
    ({ globalReads }, lists) => {
      for (const read of globalReads) append(lists, read.key, read);
    },
  );

  readonly memberReads: () => ReadonlyMap<string, readonly Read[]> = this.lists(
    (part) => part.memberReads(),
    ({ memberReads }, lists) => {
      for (const read of memberReads) append(lists, read.key, read);
    },
  );

  /** The members of the game's namespaces, by their dotted paths. */
  readonly namespaceReads: () => ReadonlyMap<string, readonly Read[]> = this.lists(
    (part) => part.namespaceReads(),
    ({ memberReads }, lists) => {
      for (const read of memberReads) {
        const holder = is(read.owner, "read") && mayBeNamespace(read.owner.key) ? globalPath(read.owner) : undefined;
        if (holder !== undefined && isNamespace(holder)) append(lists, `${holder}.${read.key}`, read);
      }
    },
  );

  readonly calls: () => ReadonlyMap<string, readonly Call[]> = this.lists(
    (part) => part.calls(),
    ({ calls }, lists) => {
      for (const call of calls) if (is(call.value, "read")) append(lists, call.value.key, call);
    },
  );

  readonly topLocals: () => ReadonlyMap<string, readonly Variable[]> = this.lists(
    (part) => part.topLocals(),
    ({ locals }, lists, { isLibrary }) => {
      for (const variable of isLibrary ? [] : locals)
        if (!variable.scope.routine.madeAt) append(lists, variable.local.name, variable);
    },
  );

  /** Those whose key is worked out. */
  readonly unnamedStores = lazily(() => this.outlines.flatMap(({ unnamedStores }) => unnamedStores));

  /** The short strings that the code holds as values. */
  readonly texts = lazily(() => {
    const texts = new Set<string>();
    for (const outline of this.outlines)
      for (const text of outline.texts) if (text.length <= LONGEST_NAME) texts.add(text);
    return texts;
  });

  /** The functions that are stored in a table or a global. */
  readonly methods = lazily((): Routine[] =>
    this.outlines.flatMap(({ routines }) => routines.filter(({ stores }) => stores.length > 0)),
  );

  readonly xmlKeys = lazily(() => new Set(this.files.flatMap(({ xml }) => xml?.keys ?? [])));

  /** The last part of each name in a `mixin` attribute. */
  readonly xmlMixins = lazily(() => {
    const mixins = this.files.flatMap(({ xml }) => xml?.references.filter(({ kind }) => kind === "mixin") ?? []);
    return new Set(mixins.map(({ name }) => name.slice(name.lastIndexOf(".") + 1)));
  });

  readonly unfollowed = lazily(() => this.files.filter(({ isFollowed }) => !isFollowed));

  readonly globals = lazily(() => new GlobalDefinitions(this.files, this.calls()));
}
