import type { Callers } from "./callers.js";
import type { ClientModel } from "./client-model.js";
import type { ClientTests } from "./client-tests.js";
import type { CodeFile } from "./code-file.js";
import type { NameIndex } from "./name-index.js";
import type { Origins } from "./origins.js";
import type { OwnTables } from "./own-tables.js";
import type { Phrases } from "./phrases.js";
import type { VisibleCode } from "./visible-code.js";

/** What the addons of one product share. It depends on no client. */
export interface SuiteModel {
  /** Its own files, and those of its dependencies. */
  readonly code: VisibleCode;
  readonly origins: Origins;
  readonly callers: Callers;
  readonly tests: ClientTests;
  readonly phrases: Phrases;
  readonly tables: OwnTables;
  /** The names that any of those addons' TOCs save. */
  readonly savedVariables: ReadonlySet<string>;
  /** No dependency, external or listed file is absent. One that is may define anything. */
  readonly seesAllCode: boolean;
  /** A file that is absent would get the addon's table, and is no LibStub library, which would leave that alone. */
  readonly sharesTableWithUnseen: boolean;
  /** A required addon is not here. */
  readonly lacksDependency: boolean;
}

/** One addon, for all the clients that it claims. */
export interface AddonModel extends SuiteModel {
  readonly name: string;
  /** Of `files` alone, so that a rule can go through its names once, and not through each place. */
  readonly index: NameIndex;
  /** Those that any client loads, in load order. */
  readonly files: readonly CodeFile[];
  /** Without libraries. */
  readonly ownFiles: readonly CodeFile[];
  readonly clients: readonly ClientModel[];
}

/** Whether a name starts with the addon's, as KettleLid and Kettle_OnLoad do for Kettle. */
export function bearsName(name: string, addon: string): boolean {
  const plain = (text: string): string => text.replace(/[\W_]/g, "");
  const [start, whole] = [plain(addon), plain(name)];
  return (
    start.length > 2 && whole.toLowerCase().startsWith(start.toLowerCase()) && !/^[a-z]/.test(whole.slice(start.length))
  );
}
