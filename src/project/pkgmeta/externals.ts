import type { Warning } from "../../errors.js";
import { suggestion } from "../../suggest.js";
import type { ExternalEntry } from "../externals/external.js";
import { externalFolder, withoutLeadingSlash } from "./paths.js";
import type { Pair } from "./sections.js";

export const EXTERNAL_KEYS = ["url", "tag", "branch", "commit", "type", "curse-slug", "path"];

interface Group {
  readonly head: Pair;
  readonly details: Pair[];
}

function entryOf({ head, details }: Group, file: string): ExternalEntry {
  const value = (key: string): string | undefined => details.findLast((pair) => pair.key === key)?.value || undefined;
  const chosen = details.findLast(({ key }) => key === "tag" || key === "branch" || key === "commit");
  return {
    folder: externalFolder(withoutLeadingSlash(head.key), file, head.line),
    url: value("url") ?? head.value,
    type: value("type"),
    selector: chosen?.value ? { kind: chosen.key as "tag" | "branch" | "commit", name: chosen.value } : undefined,
    curseSlug: value("curse-slug"),
    path: value("path"),
    file,
    line: head.line,
  };
}

/** Tells an unknown key, such as `homepage: URL`, from a next external that is indented too far. */
function isMeantAsDetail({ key, value, depth }: Pair, { head, details }: Group): boolean {
  if (depth <= head.depth || value === "" || /[/\\]/.test(key)) return false;
  if (!value.includes("/")) return true;
  if (/^lib|\d\.\d/i.test(key)) return false;
  return /^[a-z_-]+$|[Uu]rl|URL/.test(key) || details.some((detail) => detail.depth === depth);
}

/** As in release.sh, indentation does not count: any key but those of an external starts the next one. */
export function readExternals(pairs: readonly Pair[], file: string, warnings: Warning[]): ExternalEntry[] {
  const groups: Group[] = [];
  for (const pair of pairs) {
    const group = groups.at(-1);
    if (group && EXTERNAL_KEYS.includes(pair.key)) group.details.push(pair);
    else if (!group || !isMeantAsDetail(pair, group)) groups.push({ head: pair, details: [] });
    else
      warnings.push({
        file,
        line: pair.line,
        message: `unknown key "${pair.key}" in an external`,
        fix: suggestion(pair.key, EXTERNAL_KEYS),
      });
  }
  const entries = groups.map((group) => entryOf(group, file));
  for (const { folder, line } of entries.filter(({ url }) => url === "")) {
    warnings.push({ file, line, message: `external ${folder} has no URL and is skipped`, fix: 'Add "url:" under it.' });
  }
  return entries.filter(({ url }) => url !== "");
}
