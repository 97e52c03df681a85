import type { Call, Outline, Read, Routine, Site, Store } from "../lua/outline/types.js";
import { globalName, is, outlineAt } from "../lua/outline/values.js";
import { holdsWord } from "../tree/words.js";
import type { CodeFile } from "./code-file.js";
import { fits } from "./global-definitions.js";
import { lazily, remembering } from "./maps.js";
import type { NameIndex } from "./name-index.js";

const NONE: readonly never[] = [];

/** All the code that an addon can see, on any client, looked up by name. */
export class VisibleCode {
  /** The first holds the addon's own files. */
  constructor(readonly indexes: readonly NameIndex[]) {}

  private gather<Item>(listIn: (index: NameIndex) => readonly Item[] | undefined): readonly Item[] {
    let found: readonly Item[] = NONE;
    for (const index of this.indexes) {
      const list = listIn(index);
      if (list) found = found.length === 0 ? list : [...found, ...list];
    }
    return found;
  }

  get files(): readonly CodeFile[] {
    return this.gather(({ files }) => files);
  }

  fileOf(outline: Outline): CodeFile {
    for (const { fileOf } of this.indexes) {
      const file = fileOf.get(outline);
      if (file) return file;
    }
    throw new Error("an outline belongs to no visible file");
  }

  fileAt(site: Site): CodeFile {
    return this.fileOf(outlineAt(site));
  }

  /** In any table, that of the globals too. */
  storesNamed(key: string): readonly Store[] {
    return this.gather((index) => index.stores().get(key));
  }

  storesOf(routine: Routine): readonly Store[] {
    return this.gather((index) => index.storesOfFunctions().get(routine));
  }

  unnamedStores(): readonly Store[] {
    return this.gather((index) => index.unnamedStores());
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

  /** Whether what is read under this key is somewhere stored under another, or put in a variable. */
  hasAlias(key: string): boolean {
    return this.indexes.some((index) => index.aliased().has(key));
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
    const stores = this.indexes.flatMap((index) => [...index.storesOfFunctions().values()].flat());
    return new Set(
      stores.flatMap((store) => (typeof store.key === "string" && !this.fileAt(store).isLibrary ? store.key : [])),
    );
  });

  globalNames(): string[] {
    return this.indexes.flatMap((index) => [...index.globals().named.keys()]);
  }

  definersOfTemplate(name: string): readonly CodeFile[] {
    return this.gather((index) => index.globals().templates.get(name.toLowerCase()));
  }

  /** Whether the name starts with that of one of the addons' frames, as the names of `$parent` do. */
  mayNameChildFrame(name: string): boolean {
    const starts = Array.from({ length: name.length - 1 }, (_, at) => name.slice(0, at + 1));
    return this.indexes.some((index) => starts.some((start) => index.globals().frames.has(start)));
  }

  /** Whether a chunk gives itself another table of globals. */
  readonly hasOwnEnvironment = remembering((outline: Outline): boolean =>
    outline.calls.some((call) => {
      const name = globalName(call.value);
      return (
        name === "module" ||
        (name === "setfenv" && !is(call.args[0], "function") && !is(call.args[0], "read") && !is(call.args[0], "call"))
      );
    }),
  );

  /** Whether the addons' own code runs functions with globals of its own making. */
  readonly makesEnvironments = lazily(() => this.callsNamed("setfenv").some((call) => !this.fileAt(call).isLibrary));

  /** Whether the code may make a global of a member or a string: through `setfenv`, or by copying into `_G`. */
  mayExport(name: string): boolean {
    return this.makesEnvironments()
      ? this.hasText(name) || this.storesNamed(name).length > 0
      : this.mayCopyToGlobals(name);
  }

  /** Whether the addons' own code has a member of this name, and sets globals by names that cannot be told. */
  mayCopyToGlobals(name: string): boolean {
    const isOwn = (file: CodeFile): boolean => !file.isLibrary;
    const copies = this.indexes.some((index) => [...index.globals().exporters].some(isOwn));
    return copies && this.storesNamed(name).some((store) => isOwn(this.fileAt(store)));
  }

  /** Whether a global's name that the code puts together may be this one. */
  fitsPattern(name: string): boolean {
    return this.indexes.some((index) => index.globals().patterns.some((pattern) => fits(name, pattern)));
  }
}
