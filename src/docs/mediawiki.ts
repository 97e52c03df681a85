import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, UsageError } from "../errors.js";
import { HttpClient } from "../net/http.js";
import { items, member } from "../net/reply.js";
import { refuseEdited } from "../tree/authorship.js";

export interface WikiAccount {
  /** The address of api.php. */
  readonly url: string;
  /** As Special:BotPasswords gives them: `Name@Bot`, and its password. */
  readonly user: string;
  readonly password: string;
}

export type EditOutcome = "created" | "updated" | "unchanged";

export interface PublishOptions {
  readonly onPage: (title: string, outcome: EditOutcome) => void;
  /** Also replaces the pages that someone has edited since they were published. */
  readonly force?: boolean | undefined;
  readonly onRetry?: (message: string) => void;
  /** The pause when the wiki asks for one without saying how long. Default 20 s: its limits are per minute. */
  readonly throttleMs?: number;
}

const SUMMARY = "Generated from the source by addonsmith docs";
const TITLES_PER_QUERY = 50;
/** The wiki turns us away when its replicas are more seconds behind than this. MediaWiki advises this value. */
const MAX_LAG = "5";
const LONGEST_PAUSE_MS = 120_000;
/** Refusals that pass, with the reason to give and how often to try. */
const PASSING = new Map([
  ["ratelimited", { reason: "limits how fast pages may be edited", attempts: 5 }],
  ["maxlag", { reason: "is busy", attempts: 25 }],
  ["readonly", { reason: "is read-only for now", attempts: 10 }],
]);
const LATER_FIX = "Run the command again later; it goes on where this run stopped.";
const GRANTS_FIX = 'At Special:BotPasswords, grant the bot "Create, edit, and move pages".';

/** Reads the account from the environment. The password must not cross a network in the clear. */
export function wikiAccount(
  url: string,
  { MEDIAWIKI_USER: user, MEDIAWIKI_PASSWORD: password }: NodeJS.ProcessEnv,
): WikiAccount {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  const isLoopback = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/.test(address?.hostname ?? "");
  if (
    !address ||
    address.username ||
    address.password ||
    !(address.protocol === "https:" || (address.protocol === "http:" && isLoopback))
  ) {
    throw new UsageError("--publish takes an https address, without a name or password in it", {
      fix: "Give the address of the wiki's api.php, such as https://wiki.example.org/w/api.php.",
    });
  }
  if (user && password) return { url: address.origin + address.pathname, user, password };
  throw new InputError("--publish needs MEDIAWIKI_USER and MEDIAWIKI_PASSWORD in the environment", {
    fix: "Create a bot password at the wiki's Special:BotPasswords.",
  });
}

const at = (value: unknown, ...path: string[]): unknown => path.reduce(member, value);

class Session {
  private readonly http: HttpClient;
  private readonly cookies = new Map<string, string>();

  constructor(
    private readonly account: WikiAccount,
    private readonly options: PublishOptions,
  ) {
    this.http = new HttpClient({ secrets: [account.password], onRetry: options.onRetry });
  }

  /** Every call may be repeated: an edit that has already arrived changes nothing the second time. */
  async call(parameters: Readonly<Record<string, string>>): Promise<unknown> {
    for (let attempt = 1; ; attempt += 1) {
      const response = await this.http.send({
        url: this.account.url,
        method: "POST",
        headers: { cookie: [...this.cookies.values()].join("; ") },
        body: new URLSearchParams({ format: "json", formatversion: "2", maxlag: MAX_LAG, ...parameters }),
        repeatable: true,
      });
      for (const [pair = ""] of response.headers.getSetCookie().map((cookie) => cookie.split(";"))) {
        this.cookies.set(pair.slice(0, pair.indexOf("=")), pair);
      }
      if (response.status >= 300 || !/json/.test(response.headers.get("content-type") ?? "")) {
        throw this.http.refusal(
          response,
          "Check that this is the address of the wiki's api.php; Special:Version shows it.",
        );
      }
      const reply = this.http.jsonOf(response);
      const code = at(reply, "error", "code");
      if (code === undefined) return reply;
      const passing = PASSING.get(String(code));
      if (!passing || attempt >= passing.attempts) {
        const fix = passing ? LATER_FIX : /denied|cantcreate|protected/.test(String(code)) ? GRANTS_FIX : undefined;
        const cause = [at(reply, "error", "info"), at(reply, "error", "readonlyreason")].filter(Boolean).join(" ");
        throw this.fault(parameters.title ?? "the request", `${cause} (${code})`, fix);
      }
      const asked = Number(response.headers.get("retry-after")) * 1000;
      const pause = asked > 0 ? Math.min(asked, LONGEST_PAUSE_MS) : (this.options.throttleMs ?? 20_000);
      this.options.onRetry?.(`the wiki ${passing.reason}; waiting ${Math.ceil(pause / 1000)} s`);
      await sleep(pause);
    }
  }

  fault(subject: string, reason: string, fix?: string): InputError {
    return new InputError(this.http.redact(`the wiki refused ${subject}: ${reason}`).replace(/\p{Cc}+/gu, " "), {
      fix,
    });
  }

  private async token(type: "login" | "csrf"): Promise<string> {
    const token = at(await this.call({ action: "query", meta: "tokens", type }), "query", "tokens", `${type}token`);
    if (typeof token === "string") return token;
    throw new InputError(`${this.account.url} does not answer as MediaWiki's API does`, { fix: "Check the address." });
  }

  /** Logs in, and returns the token that edits need. */
  async logIn(): Promise<string> {
    const { user, password } = this.account;
    const reply = await this.call({
      action: "login",
      lgname: user,
      lgpassword: password,
      lgtoken: await this.token("login"),
    });
    if (at(reply, "login", "result") === "Success") return this.token("csrf");
    const reason = String(at(reply, "login", "reason") ?? at(reply, "login", "result"));
    throw this.fault(
      "the login",
      reason,
      "MEDIAWIKI_USER is the bot's whole name, as in Name@Bot. Check it and MEDIAWIKI_PASSWORD.",
    );
  }

  /** The SHA-1 of each page that exists, under the title that was asked for. */
  async checksums(titles: readonly string[]): Promise<Map<string, unknown>> {
    const checksums = new Map<string, unknown>();
    for (let start = 0; start < titles.length; start += TITLES_PER_QUERY) {
      const batch = titles.slice(start, start + TITLES_PER_QUERY);
      const reply = await this.call({ action: "query", prop: "revisions", rvprop: "sha1", titles: batch.join("|") });
      const asked = new Map(
        items(at(reply, "query", "normalized")).map((name) => [member(name, "to"), member(name, "from")]),
      );
      for (const page of items(at(reply, "query", "pages"))) {
        const [revision] = items(member(page, "revisions"));
        const title = member(page, "title");
        if (revision) checksums.set(String(asked.get(title) ?? title), member(revision, "sha1"));
      }
    }
    return checksums;
  }

  /** Whether we have published this page, and someone has made something else of it since. */
  async isEdited(title: string): Promise<boolean> {
    const reply = await this.call({
      action: "query",
      prop: "revisions",
      rvprop: "sha1|comment",
      rvlimit: "max",
      titles: title,
    });
    const revisions = items(member(items(at(reply, "query", "pages"))[0], "revisions"));
    const ours = revisions.filter((revision) => member(revision, "comment") === SUMMARY);
    return ours.length > 0 && !ours.some((revision) => member(revision, "sha1") === member(revisions[0], "sha1"));
  }
}

/** Brings a MediaWiki up to date with `pages` (title to wikitext), and edits no page that already is. */
export async function publishToWiki(
  pages: ReadonlyMap<string, string>,
  account: WikiAccount,
  options: PublishOptions,
): Promise<void> {
  const session = new Session(account, options);
  const token = await session.logIn();
  const checksums = await session.checksums([...pages.keys()]);
  // As the wiki will store them.
  const texts = new Map(Array.from(pages, ([title, wikitext]) => [title, wikitext.normalize("NFC").trimEnd()]));
  const isCurrent = (title: string, text: string): boolean =>
    checksums.get(title) === createHash("sha1").update(text).digest("hex");
  const edited: string[] = [];
  for (const [title, text] of options.force ? [] : texts) {
    if (checksums.has(title) && !isCurrent(title, text) && (await session.isEdited(title))) edited.push(title);
  }
  refuseEdited(edited, "Move the change from the wiki into the page's comment or guide");
  for (const [title, text] of texts) {
    if (isCurrent(title, text)) {
      options.onPage(title, "unchanged");
      continue;
    }
    const edit = member(
      await session.call({ action: "edit", title, text, summary: SUMMARY, bot: "1", assert: "user", token }),
      "edit",
    );
    if (member(edit, "result") !== "Success") {
      throw session.fault(
        title,
        member(edit, "captcha") ? "it asks for a CAPTCHA" : JSON.stringify(edit ?? "no reason"),
      );
    }
    options.onPage(title, member(edit, "nochange") ? "unchanged" : member(edit, "new") ? "created" : "updated");
  }
}
