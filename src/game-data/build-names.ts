/** A `constant` is one of the game's own, which its API lists in full; a `value` is anything else that Lua sets. */
export type GlobalKind = "function" | "table" | "frame" | "constant" | "value";

/** What the sources say of one build, spelled as in the data file's tables. */
export class BuildNames {
  readonly globals = new Map<string, GlobalKind>();
  readonly events = new Set<string>();
  readonly templates = new Set<string>();
  readonly methods = new Set<string>();
  readonly xml = new Set<string>();
  /** The globals that the client's own code offers. */
  readonly api = new Set<string>();
  /** The globals that exist at login. */
  readonly atLogin = new Set<string>();
  /** Names that Blizzard's UI reads or holds as strings, whether or not a source defines them. */
  readonly read = new Set<string>();
  /** Names that may be defined in files that could not be read. */
  readonly doubtful = new Set<string>();
  /** Tables of the API that the UI sets, and whose members it may fill in unseen. */
  readonly rebuilt = new Set<string>();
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
        for (const method of methods) this.methods.add(`${type.toLowerCase()}.${method}`);
      }
    }
  }
}
