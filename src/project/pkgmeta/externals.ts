import type { Warning } from "../../errors.js";
import { suggestion } from "../../suggest.js";
import type { ExternalEntry } from "../externals/external.js";
import { requireConfined, withoutLeadingSlash } from "./paths.js";
import type { Pair } from "./sections.js";

export const EXTERNAL_KEYS = ["url", "tag", "branch", "commit", "type", "curse-slug", "path"];

function entryOf(head: Pair, details: readonly Pair[], file: string): ExternalEntry {
  const value = (key: string): string | undefined => details.findLast((pair) => pair.key === key)?.value || undefined;
  const chosen = details.findLast(({ key }) => key === "tag" || key === "branch" || key === "commit");
  return {
    folder: requireConfined(withoutLeadingSlash(head.key), "an external's folder", file, head.line),
    url: value("url") ?? head.value,
    type: value("type"),
    selector: chosen?.value ? { kind: chosen.key as "tag" | "branch" | "commit", name: chosen.value } : undefined,
    curseSlug: value("curse-slug"),
    path: value("path"),
    file,
    line: head.line,
  };
}

/** As in release.sh, indentation does not count: any key but those of an external starts the next one. */
export function readExternals(pairs: readonly Pair[], file: string, warnings: Warning[]): ExternalEntry[] {
  const groups: { head: Pair; details: Pair[] }[] = [];
  for (const pair of pairs) {
    const group = groups.at(-1);
    const looksLikeDetail =
      group && pair.depth > group.head.depth && pair.value !== "" && !`${pair.key}${pair.value}`.includes("/");
    if (group && EXTERNAL_KEYS.includes(pair.key)) group.details.push(pair);
    else if (!looksLikeDetail) groups.push({ head: pair, details: [] });
    else
      warnings.push({
        file,
        line: pair.line,
        message: `unknown key "${pair.key}" in an external`,
        fix: suggestion(pair.key, EXTERNAL_KEYS),
      });
  }
  const entries = groups.map(({ head, details }) => entryOf(head, details, file));
  for (const { folder, line } of entries.filter(({ url }) => url === "")) {
    warnings.push({ file, line, message: `external ${folder} has no URL and is skipped`, fix: 'Add "url:" under it.' });
  }
  return entries.filter(({ url }) => url !== "");
}
