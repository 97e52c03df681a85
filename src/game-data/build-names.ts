import type { Choice } from "./details.js";
import type { Fallback } from "./fallbacks.js";

/** A `constant` is one of the game's own, which its API lists in full; a `number` or `value` is one that Lua sets. */
export type GlobalKind = "function" | "table" | "frame" | "constant" | "number" | "value";

/** What tells where one of the UI's functions went, once a patch has taken its name. */
export interface Body {
  /** Its constants, which stay the same when it is only renamed. */
  readonly print: string;
  /** The method of its first argument, if it only calls that. */
  readonly wraps: string | undefined;
}

/** What the sources say of one build, spelled as in the data file's tables. */
export class BuildNames {
  readonly globals = new Map<string, GlobalKind>();
  readonly events = new Set<string>();
  readonly templates = new Set<string>();
  readonly methods = new Set<string>();
  /** Without their types. */
  readonly widgetMethods = new Set<string>();
  readonly xml = new Set<string>();
  /** The globals that the client's own code offers. */
  readonly api = new Set<string>();
  /** The globals that exist at login. */
  readonly atLogin = new Set<string>();
  /** Names that Blizzard's UI reads, whether or not a source defines them. */
  readonly read = new Set<string>();
  /** Names that it holds as strings, and may look up or give to a frame. */
  readonly held = new Set<string>();
  /** Names that may be defined in files that could not be read. */
  readonly doubtful = new Set<string>();
  /** Tables of the API that the UI sets, and whose members it may fill in unseen. */
  readonly rebuilt = new Set<string>();
  readonly strings = new Set<string>();
  readonly forbiddenEvents = new Set<string>();
  /** The names of the methods and fields of all widgets, mixins and other tables. */
  readonly members = new Set<string>();
  /** Globals that are called, or listed as part of Lua. Unlike others in lower case, they are no stray variables. */
  readonly called = new Set<string>();
  /** The names of each documented function's arguments, up to the last that is required. */
  readonly required = new Map<string, readonly string[]>();
  /** For a method's name, the constants that each type with such a method takes. */
  readonly choices = new Map<string, (readonly Choice[])[]>();
  /** What Blizzard's files of deprecated names define. */
  readonly fallbacks = new Map<string, Fallback>();
  /** The globals that the UI defines in its other files. */
  readonly lasting = new Set<string>();
  /** The UI's global functions, and those of its global tables, by dotted path. Methods are left out. */
  readonly bodies = new Map<string, Body>();
  /** What Blizzard's guides, in comments, give as a name's successor. */
  readonly advice = new Map<string, string>();
  hasXmlSchema = false;

  addGlobal(name: string, kind: GlobalKind, atLogin = true): void {
    if ((this.globals.get(name) ?? "value") === "value") this.globals.set(name, kind);
    if (atLogin) this.atLogin.add(name);
  }

  /** A name of the API, which may be dotted, with the tables that hold it. */
  addApi(path: string, kind: GlobalKind): void {
    for (const { index } of path.matchAll(/\./g)) this.addApi(path.slice(0, index), "table");
    this.addGlobal(path, kind);
    this.api.add(path);
  }

  /** Takes each widget type's own methods, and the types that it inherits from. */
  addWidgets(types: ReadonlyMap<string, { inherits: readonly string[]; methods: readonly string[] }>): void {
    for (const type of types.keys()) {
      const lineage = new Set([type]);
      for (const ancestor of lineage) {
        const { inherits = [], methods = [] } = types.get(ancestor) ?? {};
        for (const parent of inherits) lineage.add(parent);
        for (const method of methods) {
          this.methods.add(`${type.toLowerCase()}.${method}`);
          this.widgetMethods.add(method);
          this.members.add(method);
        }
      }
    }
  }
}
