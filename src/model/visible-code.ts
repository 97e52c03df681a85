import { awaitsPhrases } from "../addon/keywords.js";
import type { Call, Outline, Read, Site, Store, Variable } from "../lua/outline/types.js";
import { globalName, is, outlineAt } from "../lua/outline/values.js";
import { holdsWord } from "../tree/words.js";
import type { CodeFile } from "./code-file.js";
import { fits, patternOf } from "./global-definitions.js";
import { lazily, remembering } from "./maps.js";
import type { NameIndex } from "./name-index.js";

const NONE: readonly never[] = [];

/** All the code that an addon can see, on any client, looked up by name. */
export class VisibleCode {
  /** The first holds the addon's own files. */
  constructor(
    readonly indexes: readonly NameIndex[],
    private readonly owners: ReadonlyMap<Outline, CodeFile>,
  ) {}

  private gather<Item>(listIn: (index: NameIndex) => readonly Item[] | undefined): readonly Item[] {
    let found: readonly Item[] = NONE;
    for (const index of this.indexes) {
      const list = listIn(index);
      if (list) found = found.length === 0 ? list : [...found, ...list];
    }
    return found;
  }

  readonly files = lazily(() => this.gather(({ files }) => files));

  fileOf(outline: Outline): CodeFile {
    const file = this.owners.get(outline);
    if (!file) throw new Error("an outline belongs to no file");
    return file;
  }

  fileAt(site: Site): CodeFile {
    return this.fileOf(outlineAt(site));
  }

  /** In any table, that of the globals too. */
  storesNamed(key: string): readonly Store[] {
    return this.gather((index) => index.stores().get(key));
  }

  readonly unnamedStores = lazily(() => this.gather((index) => index.unnamedStores()));

  readonly methods = lazily(() => this.gather((index) => index.methods()));

  private readonly keyPatterns = lazily(() => {
    const patterns = this.unnamedStores().flatMap((store) => patternOf(store.key, this.fileAt(store)) ?? []);
    return [...new Map(patterns.map((pattern) => [`${pattern.start} ${pattern.end}`, pattern])).values()];
  });

  /** Whether a member that no Lua sets by name may be set all the same: by XML, a key that is worked out, or code that was not followed. */
  readonly maySetUnnamed = remembering(
    (key: string): boolean =>
      this.hasXmlKey(key) ||
      this.hasText(key) ||
      this.keyPatterns().some((pattern) => fits(key, pattern)) ||
      this.unfollowedWith(key).length > 0,
  );

  /** Whether a `@localization@` keyword is still there, so that a release will have phrases which are not. */
  readonly awaitsPhrases = lazily(() => this.files().some(({ file, isLibrary }) => !isLibrary && awaitsPhrases(file)));

  /** Whether any code asks if a table has a member of this name. */
  testsMember(key: string): boolean {
    return this.memberReadsNamed(key).some(({ isTested }) => isTested);
  }

  /** At the top of a file that is no library's. */
  topLocalsNamed(name: string): readonly Variable[] {
    return this.indexes[0]?.topLocals().get(name) ?? NONE;
  }

  globalReadsNamed(name: string): readonly Read[] {
    return this.gather((index) => index.globalReads().get(name));
  }

  memberReadsNamed(key: string): readonly Read[] {
    return this.gather((index) => index.memberReads().get(key));
  }

  /** Of functions and methods alike. */
  callsNamed(name: string): readonly Call[] {
    return this.gather((index) => index.calls().get(name));
  }

  /** Whether some string is just this name. */
  hasText(name: string): boolean {
    return this.indexes.some((index) => index.texts().has(name));
  }

  /** The reads of a global or a member of this name. */
  readsNamed(key: string): readonly Read[] {
    return [...this.globalReadsNamed(key), ...this.memberReadsNamed(key)];
  }

  /** Whether what is read under this key is somewhere stored under another, or put in a variable. */
  hasAlias(key: string): boolean {
    return this.readsNamed(key).some(({ isAliased }) => isAliased);
  }

  isXmlMixin(key: string): boolean {
    return this.indexes.some((index) => index.xmlMixins().has(key));
  }

  hasXmlKey(key: string): boolean {
    return this.indexes.some((index) => index.xmlKeys().has(key));
  }

  /** The files that could not be followed and hold this word. Ask last: it searches their text. */
  readonly unfollowedWith = remembering((word: string) =>
    this.gather((index) => index.unfollowed()).filter(({ file }) => holdsWord(file, word)),
  );

  /** The files that surely define a global, or a member of one of the game's namespaces. */
  definersOf(name: string): readonly CodeFile[] {
    return this.gather((index) => index.globals().named.get(name));
  }

  /** The files that may define it: by a name that is put together too, or in code that could not be followed. */
  readonly possibleDefinersOf = remembering((name: string): readonly CodeFile[] => [
    ...this.definersOf(name),
    ...this.gather((index) => index.globals().patterns).flatMap((pattern) => (fits(name, pattern) ? pattern.file : [])),
    ...this.unfollowedWith(name.slice(name.lastIndexOf(".") + 1)),
  ]);

  /** The keys under which the addons' own code stores functions. */
  readonly functionNames = lazily(() => {
    const stores = this.methods().flatMap((routine) => routine.stores);
    return new Set(
      stores.flatMap((store) => (typeof store.key === "string" && !this.fileAt(store).isLibrary ? store.key : [])),
    );
  });

  readonly globalNames = lazily(() => this.indexes.flatMap((index) => [...index.globals().named.keys()]));

  definersOfTemplate(name: string): readonly CodeFile[] {
    return this.gather((index) => index.globals().templates.get(name.toLowerCase()));
  }

  /** Whether the name starts with that of one of the addons' frames, as the names of `$parent` do. */
  mayNameChildFrame(name: string): boolean {
    const starts = Array.from({ length: name.length - 1 }, (_, at) => name.slice(0, at + 1));
    return this.indexes.some((index) => starts.some((start) => index.globals().frames.has(start)));
  }

  /** Whether a chunk gives itself another table of globals. */
  hasOwnEnvironment(outline: Outline): boolean {
    return this.withOwnEnvironment().has(outline);
  }

  private readonly withOwnEnvironment = lazily(() => {
    const isOfCaller = ({ args: [target] }: Call): boolean =>
      !is(target, "function") && !is(target, "read") && !is(target, "call");
    const calls = [...this.callsNamed("module"), ...this.callsNamed("setfenv").filter(isOfCaller)];
    return new Set(calls.filter(({ value }) => globalName(value)).map(outlineAt));
  });

  /** Whether the addons' own code runs functions with globals of its own making. */
  readonly makesEnvironments = lazily(() => this.callsNamed("setfenv").some((call) => !this.fileAt(call).isLibrary));

  /** Whether the addons' own code sets globals by names that cannot be told, as when it copies a table into `_G`. */
  readonly copiesToGlobals = lazily(() =>
    this.indexes.some((index) => [...index.globals().exporters].some(({ isLibrary }) => !isLibrary)),
  );

  /** Whether the addons' own code, and not a library's, gives any table a member of this name. */
  hasOwnMember(key: string): boolean {
    return this.storesNamed(key).some((store) => !this.fileAt(store).isLibrary);
  }

  /** Whether a member of the addons' may become a global, through `setfenv` or a copy. */
  mayExport(name: string): boolean {
    return this.hasOwnMember(name) && (this.makesEnvironments() || this.copiesToGlobals());
  }

  /** Whether a global's name that the code puts together may be this one. */
  fitsPattern(name: string): boolean {
    return this.indexes.some((index) => index.globals().patterns.some((pattern) => fits(name, pattern)));
  }
}
