import { nearest } from "../suggest.js";
import { type Choice, NO_PATCH, type Replacement, readChoices, readReplacement } from "./details.js";
import { type ClientRecord, MARK, type MarkTableName, MENTION, type TextTableName } from "./file.js";
import type { Lookup } from "./lookup.js";
import { BETWEEN_TEXTS } from "./table.js";

/** "absent" only if this client's data is whole, and another flavour or an older build has the name. */
export type Presence = "present" | "absent" | "unknown";

const TABLE_OF = {
  global: "globals",
  template: "templates",
  event: "events",
  string: "strings",
  member: "members",
} as const;
export type NameKind = keyof typeof TABLE_OF;

/** How global strings are written. */
const CAPITALS = /^[A-Z][A-Z\d_]+$/;
const PRESENT: ReadonlySet<string | undefined> = new Set([MARK.function, MARK.table, MARK.present, MARK.forbidden]);

/** One letter off. A later patch may well add a name that differs from an old one by a number or a plural. */
function isPlainSlip(name: string, near: string | undefined): boolean {
  if (near === undefined || !nearest(name, [near], 1)) return false;
  return name.replace(/[sS\d]/g, "") !== near.replace(/[sS\d]/g, "");
}

/** The names that one client has. */
export class ClientNames {
  /** As "12.1.0.65000". */
  readonly build: string;
  readonly interfaceNumber: number;
  /** False for data of format 1, which knows nothing of strings, members, arguments, constants or fallbacks. */
  readonly hasDetails: boolean;
  /** The global strings of this very patch are known. */
  readonly hasStrings: boolean;
  /** The data has the details and the whole UI, and is not older than the TOC. */
  readonly isWhole: boolean;
  readonly isTestRealm: boolean;
  /** The test realm's build, if the data has one that is ahead of this. */
  readonly next: ClientNames | undefined;
  private readonly column: number;
  private readonly choices = new Map<string, Choice[][]>();

  constructor(
    private readonly lookup: Lookup,
    private readonly client: ClientRecord,
    /** Every Interface number of the TOC for this client is newer than the data. */
    readonly isOutdated: boolean,
  ) {
    const { clients } = lookup.data;
    this.build = client.build;
    this.interfaceNumber = client.interfaceNumber;
    this.hasDetails = client.hasDetails === true;
    this.hasStrings = client.hasStrings === true;
    this.isWhole = this.hasDetails && client.wholeUi && !isOutdated;
    this.isTestRealm = client.isTest === true;
    this.column = clients.indexOf(client);
    const test = clients.find(({ flavour, isTest }) => isTest && !client.isTest && flavour === client.flavour);
    this.next = test && new ClientNames(lookup, test, false);
  }

  private mark(table: MarkTableName, name: string): string | undefined {
    return this.lookup.row(table, table === "templates" ? name.toLowerCase() : name)?.[this.column];
  }

  private text(table: TextTableName, name: string): string | undefined {
    return this.lookup.row(table, name)?.split(BETWEEN_TEXTS)[this.column] || undefined;
  }

  private presence(mark: string | undefined): Presence {
    if (PRESENT.has(mark)) return "present";
    return mark === MARK.removed || (mark === MARK.elsewhere && !this.isOutdated) ? "absent" : "unknown";
  }

  /**
   * At login. Also takes the members of the game's own namespaces: "C_AddOns.GetAddOnMetadata", "Enum.X.Y". What a
   * load-on-demand addon defines is unknown, and so are global strings.
   */
  readonly global = (name: string): Presence => this.presence(this.mark("globals", name));

  /** Whether this client defines the global at some time, if only once a load-on-demand addon has loaded. */
  mayHave(name: string): boolean {
    return this.global(name) === "present" || this.mark("globals", name) === MARK.sometimes;
  }

  /** Only where it is certain. */
  readonly globalType = (name: string): "function" | "table" | undefined => {
    const mark = this.mark("globals", name);
    return mark === MARK.function ? "function" : mark === MARK.table ? "table" : undefined;
  };

  readonly globalString = (name: string): Presence => this.presence(this.mark("strings", name));
  readonly event = (name: string): Presence => this.presence(this.mark("events", name));
  /** Whether any widget, mixin or other table of this client has a method or field of this name. */
  readonly member = (word: string): Presence => this.presence(this.mark("members", word));
  /** A template or font, in any letter case. */
  readonly template = (name: string): Presence => this.presence(this.mark("templates", name));

  /** Its own or inherited. The type may be in any letter case. Methods that a mixin adds are not known. */
  readonly method = (widgetType: string, name: string): Presence =>
    this.presence(this.mark("methods", `${widgetType.toLowerCase()}.${name}`));

  /**
   * An element or script, in any letter case. Here a name that no client ever had is absent too: the schema seldom
   * grows, so it also judges a TOC that is newer than the data.
   */
  readonly xmlElement = (name: string): Presence => {
    const mark = this.mark("xml", name.toLowerCase());
    return mark === undefined && this.lookup.data.hasXmlSchema ? "absent" : this.presence(mark);
  };

  /** On any element; otherwise as `xmlElement`. */
  readonly xmlAttribute = (name: string): Presence => this.xmlElement(`@${name}`);

  /** Whether the name is absent, and not just a feature of another client. */
  wasRemoved(kind: NameKind, name: string): boolean {
    return this.mark(TABLE_OF[kind], name) === MARK.removed;
  }

  /** Whether any client has or had the name. */
  everHad(kind: NameKind, name: string): boolean {
    return this.mark(TABLE_OF[kind], name) !== undefined;
  }

  /**
   * No client ever had the name, and this one's data is whole and current, so an addon has to define it. Of globals,
   * ask only about functions and mixins; `surelyUnknown` takes any.
   */
  surelyNotBlizzards(kind: "global" | "template", name: string): boolean {
    return this.client.wholeUi && !this.isOutdated && !this.everHad(kind, name);
  }

  /**
   * Whether any client or older build may have this global: it is defined, a global string, a colour, a numbered frame,
   * a frame named after its parent, or just used by Blizzard's UI.
   */
  knows(name: string): boolean {
    return this.lookup.knows(name);
  }

  /**
   * The game does not know this global or member of a namespace, and the data would show it. Without this patch's
   * global strings, that never holds for a name in capitals. If the TOC is newer than the data, any name may be new, so
   * it holds only for a plain slip.
   */
  surelyUnknown(name: string): boolean {
    if (!this.hasDetails || !this.client.wholeUi || this.knows(name)) return false;
    if (this.isOutdated && !isPlainSlip(name, this.nearestGlobal(name))) return false;
    if (!name.includes(".")) return this.hasStrings || !CAPITALS.test(name);
    const holder = name.slice(0, name.lastIndexOf("."));
    return this.global(holder) === "present" && this.lookup.row("mentions", holder) !== MENTION.open;
  }

  /** As `surelyUnknown`. */
  surelyUnknownEvent(name: string): boolean {
    return !this.everHad("event", name) && (!this.isOutdated || isPlainSlip(name, this.nearestEvent(name)));
  }

  /** As `surelyUnknown`. */
  surelyUnknownMember(word: string): boolean {
    if (!this.hasDetails || !this.client.wholeUi || this.isMember(word)) return false;
    return !this.isOutdated || isPlainSlip(word, this.nearestMethod(word));
  }

  /** Whether some widget type has or had a method of this name, on any client. */
  isWidgetMethod(word: string): boolean {
    return this.lookup.widgetMethods.has(word);
  }

  /** Whether any widget, mixin or other table of the game has or had this method or field. Needs `hasDetails`. */
  isMember(word: string): boolean {
    return this.isWidgetMethod(word) || this.lookup.row("members", word) !== undefined;
  }

  /** The global, global string or member of a namespace, on this client, that `name` is most likely a slip for. */
  nearestGlobal(name: string): string | undefined {
    const { lookup } = this;
    const isMentioned = (each: string): boolean =>
      lookup.row("mentions", each) !== MENTION.held && this.global(each) !== "absent";
    return (
      lookup.nearest("globals", name, (each) => this.global(each) === "present") ??
      lookup.nearest("mentions", name, isMentioned) ??
      (CAPITALS.test(name)
        ? lookup.nearest("strings", name, (each) => this.globalString(each) !== "absent")
        : undefined)
    );
  }

  nearestEvent(name: string): string | undefined {
    return this.lookup.nearest("events", name, (each) => this.event(each) === "present");
  }

  /** Without a type, among the methods of all widgets. */
  nearestMethod(word: string, widgetType?: string): string | undefined {
    return this.lookup.nearestMethod(word, (each) => !widgetType || this.method(widgetType, each) === "present");
  }

  /** The event exists, but an addon that registers it is blocked. */
  isForbiddenEvent(name: string): boolean {
    return this.mark("events", name) === MARK.forbidden;
  }

  /** The names of the arguments that a function needs. Empty if it is not documented. */
  requiredArguments(name: string): readonly string[] {
    return this.text("arguments", name)?.split(" ") ?? [];
  }

  /** The constants that a method of this name takes: a list for each of its forms. Empty if any form takes all. */
  choicesOf(method: string): readonly (readonly Choice[])[] {
    const cell = this.text("choices", method);
    if (cell && !this.choices.has(method)) this.choices.set(method, readChoices(cell));
    return this.choices.get(method) ?? [];
  }

  /** Set if the global or member exists only as a deprecated fallback. */
  deprecation(name: string): { readonly removedIn: string | undefined } | undefined {
    const cell = this.text("deprecated", name);
    return cell ? { removedIn: cell === NO_PATCH ? undefined : cell } : undefined;
  }

  /** What to write on this client for a global or member that is absent or deprecated. */
  replacement(name: string): Replacement | undefined {
    const cell = this.text("replacements", name);
    return cell ? readReplacement(cell) : undefined;
  }
}
