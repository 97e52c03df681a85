import { InputError, type Warning } from "../../errors.js";
import { suggestion } from "../../suggest.js";
import type { Item, Section } from "./sections.js";

/** A value as written, for the feature that owns it to read. Every scalar in it is a string. */
export interface Setting {
  readonly value: unknown;
  readonly line: number;
}

/** What stands under the `addonsmith:` key. */
export interface OwnSettings {
  readonly libs: readonly Item[];
  readonly keepLibs: readonly Item[];
  readonly alphaOnly: readonly Item[];
  readonly tagPrefix: string | undefined;
  readonly rules: readonly { readonly code: string; readonly severity: string; readonly line: number }[];
  readonly prices: Setting | undefined;
  readonly merge: Setting | undefined;
  /** `current` sends the sites one section of a manual changelog, and `none` generates no changelog. */
  readonly changelog: (typeof CHANGELOG_MODES)[number];
}

export const OWN_KEYS = ["libs", "keep-libs", "alpha-only", "tag-prefix", "rules", "prices", "merge", "changelog"];
export const CHANGELOG_MODES = ["full", "current", "none"] as const;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function readOwnSettings(sections: readonly Section[], file: string, warnings: Warning[]): OwnSettings {
  const data = new Map<string, unknown>();
  const lineOf = (key: string): number =>
    sections.flatMap(({ pairs }) => pairs).findLast((pair) => pair.key === key)?.line ?? sections[0]?.line ?? 1;
  const refuse = (key: string, shape: string): InputError =>
    new InputError(`${key} must be ${shape}`, { file, line: lineOf(key), fix: "docs/settings.md has an example." });

  for (const section of sections) {
    if (section.data && !isRecord(section.data)) throw refuse(section.key, "a mapping");
    for (const [key, value] of Object.entries(section.data || {})) data.set(key, value);
  }
  for (const key of [...data.keys()].filter((name) => !OWN_KEYS.includes(name))) {
    warnings.push({
      file,
      line: lineOf(key),
      message: `unknown key "addonsmith.${key}"`,
      fix: suggestion(key, OWN_KEYS),
    });
  }
  const list = (key: string): Item[] =>
    [data.get(key) || []].flat().map((text: unknown) => {
      if (typeof text !== "string") throw refuse(key, "a list of names or paths");
      return { text, line: lineOf(key) };
    });
  const setting = (key: string): Setting | undefined =>
    data.get(key) ? { value: data.get(key), line: lineOf(key) } : undefined;
  const rules = data.get("rules") || {};
  if (!isRecord(rules)) throw refuse("rules", 'a mapping of "code: error", "code: warning" or "code: off"');
  const tagPrefix = data.get("tag-prefix");
  if (tagPrefix !== undefined && typeof tagPrefix !== "string") throw refuse("tag-prefix", "text, such as Kettle-");
  const written = data.get("changelog") || "full";
  const changelog = CHANGELOG_MODES.find((mode) => typeof written === "string" && mode === written.toLowerCase());
  if (!changelog) throw refuse("changelog", `full, current or none, but is ${JSON.stringify(written)}`);
  return {
    libs: list("libs"),
    keepLibs: list("keep-libs"),
    alphaOnly: list("alpha-only"),
    tagPrefix,
    rules: Object.entries(rules).map(([code, severity]) => ({
      code,
      severity: typeof severity === "string" ? severity : JSON.stringify(severity),
      line: lineOf(code),
    })),
    prices: setting("prices"),
    merge: setting("merge"),
    changelog,
  };
}
