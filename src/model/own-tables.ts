import type { Call, Expression, Outline, Routine, Store, Value } from "../lua/outline/types.js";
import { calleeName, is, isExpression, lineAt } from "../lua/outline/values.js";
import { append, lazily, remembering } from "./maps.js";
import type { Identity, Origins } from "./origins.js";
import type { VisibleCode } from "./visible-code.js";

/**
 * Where one of the addon's tables may get members that its code does not name: a `closed` one nowhere, an `ace` one from
 * the libraries that it embeds, and an `open` one from anywhere, as a frame or a table with a metatable does.
 */
export type Openness = "closed" | "ace" | "open";

const MAKES_ACE_OBJECT = ["NewAddon", "NewModule"];
const MAKES_OBJECT = new Set(["CreateFrame", "CreateFromMixins"]);
const ONLY_READS = /^(i?pairs|next|type|print|tostring|wipe|sort|unpack|concat)$/;

/** Whether a function was written as `function Table:Name()`. Only such a statement is put on the function's first line. */
function isDeclaredIn({ prototype, outline }: Routine, store: Store): boolean {
  return !store.isField && lineAt(store) === outline.firstLine + prototype.firstLine - 1;
}

/** Tells the tables that the addon makes from all others. */
export class OwnTables {
  private readonly verdicts = new Map<Identity, Openness>();

  constructor(
    private readonly code: VisibleCode,
    private readonly origins: Origins,
  ) {}

  /** Undefined if the value may be anything but a table of the addon's. */
  opennessOf(value: Value): Openness | undefined {
    // What some function has made is the addon's too, if the addon gives it methods.
    const isMade = (origin: Value): boolean => is(value, "parameter") && is(origin, "call");
    const kinds = this.origins
      .of(value)
      .map((origin) => this.opennessOfOrigin(origin) ?? (isMade(origin) ? "open" : undefined));
    if (kinds.length === 0 || kinds.includes(undefined)) return undefined;
    if (is(value, "parameter") && this.mayHaveAnotherSelf(value.routine)) return "open";
    return kinds.includes("ace") ? "ace" : kinds.includes("open") ? "open" : "closed";
  }

  private readonly aceObjects = lazily(() => {
    const calls = MAKES_ACE_OBJECT.flatMap((name) => this.code.callsNamed(name));
    return new Set(calls.flatMap((call) => this.origins.identitiesOf(call)));
  });

  private readonly mixedInto = lazily(() => {
    const calls = ["Mixin", "setmetatable"].flatMap((name) => this.code.callsNamed(name));
    return new Set(calls.flatMap(({ args }) => this.origins.identitiesOf(args[0])));
  });

  /** Whether the addon's objects embed nothing but Ace libraries, whose methods are known by their names. */
  readonly embedsOnlyAce = lazily(() => {
    const { code, origins } = this;
    const calls = [...MAKES_ACE_OBJECT, "SetDefaultModuleLibraries", "Embed"].flatMap((name) => code.callsNamed(name));
    const named = calls
      .filter((call) => !code.fileAt(call).isLibrary)
      .flatMap(({ args }) => [origins.libraryOf(args[0]), ...args]);
    return named.every((name) => typeof name !== "string" || !/-\d/.test(name) || name.startsWith("Ace"));
  });

  private opennessOfOrigin(origin: Value): Openness | undefined {
    const [identity] = this.origins.identitiesOf(origin);
    if (identity === undefined) return undefined;
    if (this.aceObjects().has(identity)) return this.mixedInto().has(identity) ? "open" : "ace";
    if (is(origin, "call")) return MAKES_OBJECT.has(calleeName(origin) ?? "") ? "open" : undefined;
    if (!is(origin, "table") && !is(origin, "addon-table")) return undefined;
    if (!this.verdicts.has(identity)) this.verdicts.set(identity, this.judge(origin, identity));
    return this.verdicts.get(identity);
  }

  /** A function that is handed on, as to SetScript, or called with a dot, may get any table as its `self`. */
  private readonly mayHaveAnotherSelf = remembering((routine: Routine): boolean => {
    const { code } = this;
    const isLoose = (key: string): boolean =>
      code.memberReadsNamed(key).some(({ isHandedOn }) => isHandedOn) ||
      code.callsNamed(key).some(({ hasColon }) => !hasColon) ||
      code.hasAlias(key);
    return routine.stores.some(
      (store) => typeof store.key !== "string" || !isDeclaredIn(routine, store) || isLoose(store.key),
    );
  });

  private readonly selves = lazily(() => {
    const selves = new Map<Identity, Value[]>();
    for (const { self, stores } of this.code.methods()) {
      for (const { owner } of self ? stores : [])
        for (const identity of this.origins.identitiesOf(owner)) append(selves, identity, self);
    }
    return selves;
  });

  /** The keys under which one chunk stores each table, and the variables that it puts it in. */
  private readonly holdersIn = remembering(({ stores, locals }: Outline) => {
    const holders = new Map<Identity, Value[]>();
    const hold = (value: Value, holder: Value): void => {
      for (const identity of this.origins.identitiesOf(value)) append(holders, identity, holder);
    };
    // What some function has returned may be reached through another call of it, and so under a name that is not known.
    const isNamed = (owner: Value): boolean =>
      this.origins.isKnownTable(owner) || this.origins.identitiesOf(owner).some((each) => this.aceObjects().has(each));
    for (const { owner, key, value } of stores)
      if (isExpression(value) && value.kind !== "read" && value.kind !== "function")
        hold(value, typeof key === "string" && isNamed(owner) ? key : null);
    for (const local of locals) if (local.assignments.length > 0) hold(local, local);
    return holders;
  });

  private readonly filledByKey = lazily(() => new Set(this.code.unnamedStores().map(({ owner }) => owner)));

  private readonly takersIn = remembering(({ calls }: Outline) => {
    const takers = new Map<Value, Call[]>();
    for (const call of calls)
      for (const argument of call.args.slice(call.hasColon ? 1 : 0))
        if (isExpression(argument)) append(takers, argument, call);
    return takers;
  });

  private judge(table: Expression, identity: Identity): Openness {
    const { code, origins } = this;
    const homes = is(table, "table") ? [table.scope.routine.outline] : code.files().flatMap(({ outlines }) => outlines);
    const holders = homes.flatMap((outline) => this.holdersIn(outline).get(identity) ?? []);
    const keys = [...new Set(holders.filter((holder) => typeof holder === "string"))];
    const isMixin = (key: string): boolean =>
      /^__index$|mixin|proto/i.test(key) || code.isXmlMixin(key) || code.hasXmlKey(key) || code.hasAlias(key);
    if (holders.includes(null) || keys.some(isMixin)) return "open";
    const names = [
      ...(is(table, "table") ? [table] : homes.map(({ addonTable }) => addonTable)),
      ...keys.flatMap((key) => code.readsNamed(key)),
      ...(this.selves().get(identity) ?? []),
      ...holders,
    ].filter((name) => isExpression(name) && origins.identitiesOf(name).includes(identity));
    const kinds = new Set(names.flatMap((name) => (isExpression(name) ? this.effectsOn(name) : [])));
    return kinds.has("open") ? "open" : kinds.has("ace") ? "ace" : "closed";
  }

  /** What may be done to a table under one of its names. */
  private effectsOn(name: Expression): Openness[] {
    if (this.filledByKey().has(name)) return ["open"];
    if (!name.isHandedOn) return [];
    const outline =
      "outline" in name
        ? name.outline
        : "scope" in name
          ? name.scope.routine.outline
          : is(name, "parameter")
            ? name.routine.outline
            : undefined;
    const takers = outline && this.takersIn(outline).get(name);
    const effectOf = (call: Call): Openness => {
      if (ONLY_READS.test(calleeName(call) ?? "")) return "closed";
      return this.origins.libraryOf(call.args[0])?.startsWith("Ace") ? "ace" : "open";
    };
    return takers?.map(effectOf) ?? ["open"];
  }
}
