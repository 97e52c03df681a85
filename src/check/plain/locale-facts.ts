import { keyOf, tagOf } from "../../lua/skim.js";
import { append, type Here, tagged, type Value } from "./values.js";

/** The keys under which addons share their phrases between files, as in `ns.L`. */
const HOLDERS = new Set(["L", "locale", "Locale", "LOCALE", "l10n"]);
const DEFAULT_LOCALE = tagged({ is: "locale" });
const TRANSLATION = tagged({ is: "locale" });

/** A call of NewLocale. */
export interface Registration {
  /** Undefined if the name is worked out. */
  readonly application: string | undefined;
  /** Its phrases may be there for players of the default language. */
  readonly mayBeDefault: boolean;
  /** It may tell AceLocale not to complain of missing keys. */
  readonly mayBeSilent: boolean;
}

export interface PhraseRead {
  readonly key: string;
  readonly line: number;
  readonly from: { readonly application: string } | { readonly holder: string };
}

function applicationOf(value: Value): string | undefined {
  const tag = tagOf(value);
  return tag?.is === "phrases" ? tag.application : undefined;
}

/** What one file does with AceLocale. */
export class LocaleFacts {
  readonly registrations: Registration[] = [];
  readonly reads: PhraseRead[] = [];
  /** The application whose phrases each holder is given; undefined for anything else. */
  readonly holders = new Map<string, (string | undefined)[]>();
  /** Keys that it may add to a default locale. */
  readonly keys = new Set<string>();
  /** It may add keys that cannot be seen. */
  addsUnseenKeys = false;
  private fillsDefault = false;

  read(table: Value, key: Value, here: Here): void {
    if (typeof key !== "string") return;
    const [application, holder = ""] = [applicationOf(table), keyOf(table)];
    if (application !== undefined) this.reads.push({ key, line: here.site().line, from: { application } });
    else if (HOLDERS.has(holder)) this.reads.push({ key, line: here.site().line, from: { holder } });
  }

  store(table: Value, key: Value, value: Value): void {
    if (typeof key === "string" && HOLDERS.has(key)) append(this.holders, key, applicationOf(value));
    if (value === DEFAULT_LOCALE) this.addsUnseenKeys = true;
    // The skim loses a value where branches meet, so after NewLocale every table may be the locale.
    const mayBeLocale = this.fillsDefault || applicationOf(table) !== undefined || HOLDERS.has(keyOf(table) ?? "");
    if (!mayBeLocale || table === TRANSLATION) return;
    if (typeof key === "string") this.keys.add(key);
    else this.addsUnseenKeys = true;
  }

  /** Returns the result of a call that concerns AceLocale. */
  call(name: string, library: string | undefined, args: readonly Value[]): Value {
    const [first, named, language, isDefault, silent] = args;
    const application = typeof named === "string" ? named : undefined;
    if (name === "NewLocale") {
      const mayBeDefault =
        (isDefault !== undefined && isDefault !== false) || language === "enUS" || typeof language !== "string";
      this.registrations.push({ application, mayBeDefault, mayBeSilent: silent !== undefined && silent !== false });
      this.fillsDefault ||= mayBeDefault;
      return mayBeDefault ? DEFAULT_LOCALE : TRANSLATION;
    }
    if (name === "GetLocale" && library === "AceLocale-3.0" && application)
      return tagged({ is: "phrases", application });
    if (args.includes(DEFAULT_LOCALE)) this.addsUnseenKeys = true;
    if ((name === "rawset" || name === "setmetatable") && (applicationOf(first) ?? HOLDERS.has(keyOf(first) ?? "")))
      this.addsUnseenKeys = true;
    return null;
  }
}
