import type { Call, Read, Value } from "../lua/outline/types.js";
import { calleeName, is, withAddonName } from "../lua/outline/values.js";
import { lazily, remembering } from "./maps.js";
import type { Origins } from "./origins.js";
import type { VisibleCode } from "./visible-code.js";

/** A call of AceLocale's NewLocale. */
export interface Registration {
  readonly call: Call;
  /** Undefined if the name is worked out. */
  readonly application: string | undefined;
  readonly language: string | undefined;
  /** Its phrases may be there for players of the default language. */
  readonly mayBeDefault: boolean;
  /** It may tell AceLocale not to complain of missing keys. */
  readonly mayBeSilent: boolean;
}

const mayBeTrue = (value: Value): boolean => value !== undefined && value !== false;

/** What the code does with AceLocale. */
export class Phrases {
  constructor(
    private readonly code: VisibleCode,
    private readonly origins: Origins,
  ) {}

  readonly registrations = lazily(() =>
    this.code.callsNamed("NewLocale").map((call): Registration => {
      const [, , given, isDefault, silent] = call.args;
      const language = typeof given === "string" ? given : undefined;
      const mayBeDefault = mayBeTrue(isDefault) || language === "enUS" || language === undefined;
      return {
        call,
        application: this.applicationNamedBy(call),
        language,
        mayBeDefault,
        mayBeSilent: mayBeTrue(silent),
      };
    }),
  );

  /** The keys under which some file stores what GetLocale gave it, as in `ns.L`. */
  private readonly holders = lazily(() => {
    const outlines = new Set(this.code.callsNamed("GetLocale").map(({ scope }) => scope.routine.outline));
    const stores = [...outlines].flatMap(({ stores }) => stores.filter(({ value }) => this.askedFor(value)));
    return new Set(stores.map(({ key }) => key));
  });

  /** The application whose phrases a table is, if it is what GetLocale gives. */
  applicationOf(table: Value): string | undefined {
    if (is(table, "read")) return this.holders().has(table.key) ? this.heldIn(table) : undefined;
    return this.askedFor(is(table, "variable") ? this.origins.sole(table) : table);
  }

  private readonly heldIn = remembering(({ owner, key }: Read) => {
    const sure = this.origins.storesInto(owner, key);
    // Where the table is not known, the addon's own members of this name must all agree.
    const stores =
      sure.length > 0 ? sure : this.code.storesNamed(key).filter((store) => !this.code.fileAt(store).isLibrary);
    const applications = new Set(stores.map(({ value }) => this.askedFor(this.origins.sole(value))));
    return applications.size === 1 ? [...applications][0] : undefined;
  });

  private askedFor(value: Value): string | undefined {
    if (!is(value, "call") || calleeName(value) !== "GetLocale") return undefined;
    return this.origins.libraryOf(value.args[0]) === "AceLocale-3.0" ? this.applicationNamedBy(value) : undefined;
  }

  private applicationNamedBy(call: Call): string | undefined {
    const name = this.origins.sole(call.args[1]);
    return typeof name === "string" ? withAddonName(name, this.code.fileAt(call).addon) : undefined;
  }
}
