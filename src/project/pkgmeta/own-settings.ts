import { InputError, type Warning } from "../../errors.js";
import { suggestion } from "../../suggest.js";
import type { Item, Section } from "./sections.js";

/** What stands under the `addonsmith:` key. */
export interface OwnSettings {
  readonly libs: readonly Item[];
  readonly keepLibs: readonly Item[];
  readonly alphaOnly: readonly Item[];
  readonly tagPrefix: string | undefined;
  readonly rules: readonly { readonly code: string; readonly severity: string; readonly line: number }[];
  readonly prices: { readonly value: unknown; readonly line: number } | undefined;
}

export const OWN_KEYS = ["libs", "keep-libs", "alpha-only", "tag-prefix", "rules", "prices"];

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function readOwnSettings(sections: readonly Section[], file: string, warnings: Warning[]): OwnSettings {
  const data: Record<string, unknown> = {};
  const lineOf = (key: string): number =>
    sections.flatMap(({ pairs }) => pairs).findLast((pair) => pair.key === key)?.line ?? sections[0]?.line ?? 1;
  const refuse = (key: string, shape: string): InputError =>
    new InputError(`${key} must be ${shape}`, { file, line: lineOf(key), fix: "docs/settings.md has an example." });

  for (const section of sections) {
    if (section.data && !isRecord(section.data)) throw refuse(section.key, "a mapping");
    Object.assign(data, section.data);
  }
  for (const key of Object.keys(data).filter((name) => !OWN_KEYS.includes(name))) {
    warnings.push({
      file,
      line: lineOf(key),
      message: `unknown key "addonsmith.${key}"`,
      fix: suggestion(key, OWN_KEYS),
    });
  }
  const list = (key: string): Item[] =>
    [data[key] || []].flat().map((text: unknown) => {
      if (typeof text !== "string") throw refuse(key, "a list of names or paths");
      return { text, line: lineOf(key) };
    });
  const rules = data.rules || {};
  if (!isRecord(rules)) throw refuse("rules", 'a mapping of "code: error", "code: warning" or "code: off"');
  const tagPrefix = data["tag-prefix"];
  if (tagPrefix !== undefined && typeof tagPrefix !== "string") throw refuse("tag-prefix", "text, such as Kettle-");
  return {
    libs: list("libs"),
    keepLibs: list("keep-libs"),
    alphaOnly: list("alpha-only"),
    tagPrefix,
    rules: Object.entries(rules).map(([code, severity]) => ({ code, severity: String(severity), line: lineOf(code) })),
    prices: data.prices ? { value: data.prices, line: lineOf("prices") } : undefined,
  };
}
