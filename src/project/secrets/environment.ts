import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type FaultDetails, InputError, type Warning } from "../../errors.js";
import { decodeText } from "../../tree/text.js";
import { type Assignment, parseDotenv } from "./dotenv.js";

export type SiteName = "curseforge" | "wowinterface" | "wago" | "github";

export interface Environment {
  readonly tokens: Readonly<Partial<Record<SiteName, string>>>;
  /** Base URLs, without a final slash. */
  readonly urls: Readonly<Record<SiteName | "wowace" | "blizzard", string>>;
  /** A GitHub release is left as a draft, for another build to add to. */
  readonly githubDraft?: boolean;
  /** For `new HttpClient`. */
  readonly http: { readonly secrets: readonly string[]; readonly timeoutMs?: number; readonly backoffMs?: number };
  /** Lines of .env that were meant for us and could not be used. */
  readonly warnings: readonly Warning[];
}

/** The first that is not empty wins. */
export const TOKEN_VARIABLES: Readonly<Record<SiteName, readonly string[]>> = {
  curseforge: ["CF_API_KEY", "CF_API_TOKEN"],
  wowinterface: ["WOWI_API_TOKEN"],
  wago: ["WAGO_API_TOKEN"],
  github: ["GITHUB_OAUTH", "GITHUB_API_TOKEN"],
};

export const SITE_NAMES = Object.keys(TOKEN_VARIABLES) as readonly SiteName[];

/** Whether a variable holds a token or password of ours. Windows ignores the letter case of these names. */
export function isSecretVariable(name: string): boolean {
  const upper = name.toUpperCase();
  return Object.values(TOKEN_VARIABLES).flat().includes(upper) || upper === "MEDIAWIKI_PASSWORD";
}

const USUAL_URLS: Environment["urls"] = {
  curseforge: "https://wow.curseforge.com",
  wowinterface: "https://api.wowinterface.com",
  wago: "https://addons.wago.io",
  github: "https://api.github.com",
  wowace: "https://www.wowace.com",
  blizzard: "https://us.version.battle.net",
};

/** For work that talks to no site, and so should not stumble over a fault in .env. */
export const NO_ENVIRONMENT: Environment = { tokens: {}, urls: USUAL_URLS, http: { secrets: [] }, warnings: [] };

interface Setting {
  readonly name: string;
  readonly value: string;
  /** Has a file only if the setting comes from .env. */
  readonly place: FaultDetails;
}

async function readDotenv(root: string, cwd: string): Promise<{ file?: string; assignments: Map<string, Assignment> }> {
  // A folder of this name is somebody's Python environment.
  const file = [resolve(root, ".env"), resolve(cwd, ".env")].find((path) =>
    statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
  return file ? { file, assignments: parseDotenv(await decodeText(readFileSync(file))) } : { assignments: new Map() };
}

function baseUrl({ name, value, place }: Setting, token: Setting | undefined): string {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw new InputError(`${name} is not a base URL`, {
      ...place,
      fix: "Write it as https://host or https://host/path, without a user name or a query.",
    });
  }
  // Anyone who can commit a .env could otherwise collect the tokens of a CI job.
  if (place.file && token && !token.place.file) {
    throw new InputError(`${name} would send ${token.name}, which comes from the environment, to another server`, {
      ...place,
      fix: "Set both in .env, or set the URL in the environment.",
    });
  }
  return url.href.replace(/\/$/, "");
}

function checkedToken({ name, value, place }: Setting): string {
  if (/^[ -~]+$/.test(value)) return value;
  throw new InputError(`${name} holds a character that no token has, such as a curly quote or a line break`, {
    ...place,
    fix: "Copy the token from the site again.",
  });
}

function timeLimit(setting: Setting | undefined): { timeoutMs?: number } {
  if (!setting) return {};
  const timeoutMs = Number(setting.value) * 1000;
  if (timeoutMs > 0) return { timeoutMs };
  throw new InputError(`${setting.name} is not a number of seconds`, { ...setting.place, fix: "Try 60." });
}

function isOn(setting: Setting | undefined): boolean {
  if (!setting || /^(0|false|no|off)$/i.test(setting.value)) return false;
  if (/^(1|true|yes|on)$/i.test(setting.value)) return true;
  throw new InputError(`${setting.name} is neither on nor off`, { ...setting.place, fix: "Write 1 or 0." });
}

/** The process's environment, overlaid with `.env` from the root or else the working folder. */
export async function loadEnvironment(root: string, cwd = "."): Promise<Environment> {
  const { file, assignments } = await readDotenv(root, cwd);
  const warnings: Warning[] = [];

  function setting(name: string): Setting | undefined {
    const { value: written, line } = assignments.get(name) ?? {};
    if (line !== undefined && written === undefined) {
      const fix = "The file is read, not run. Write the value itself, in single quotes, or set it in the environment.";
      warnings.push({ file, line, message: `${name} is not a plain value, so this line is ignored`, fix });
    }
    const value = (written ?? process.env[name])?.trim();
    return value ? { name, value, place: written === undefined ? {} : { file, line } } : undefined;
  }

  const found = new Map<string, Setting | undefined>(
    SITE_NAMES.map((site) => [site, TOKEN_VARIABLES[site].map(setting).find(Boolean)]),
  );
  const tokens = Object.fromEntries(
    [...found].flatMap(([site, token]) => (token ? [[site, checkedToken(token)]] : [])),
  );

  function urlOf(site: keyof Environment["urls"]): string {
    const chosen = setting(`ADDONSMITH_${site.toUpperCase()}_URL`);
    return chosen ? baseUrl(chosen, found.get(site)) : USUAL_URLS[site];
  }

  return {
    tokens,
    urls: {
      curseforge: urlOf("curseforge"),
      wowinterface: urlOf("wowinterface"),
      wago: urlOf("wago"),
      github: urlOf("github"),
      wowace: urlOf("wowace"),
      blizzard: urlOf("blizzard"),
    },
    ...(isOn(setting("ADDONSMITH_GITHUB_DRAFT")) && { githubDraft: true }),
    http: { secrets: Object.values(tokens), ...timeLimit(setting("ADDONSMITH_HTTP_TIMEOUT")) },
    warnings,
  };
}
