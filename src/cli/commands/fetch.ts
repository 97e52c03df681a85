import { join } from "node:path";
import { type FetchOptions, type FetchResult, fetchIntoCheckout } from "../../fetch/fetch.js";
import { FETCHED_LIST } from "../../project/fetched.js";
import { findRepository } from "../../project/vcs/open.js";
import { count, displayPath, note, print, printJson, reportProgress, warn } from "../output.js";

/** The files by their folders, cut at two levels: `Libs/LibStub (3 files)`. */
function byFolder(paths: readonly string[], root: string): string[] {
  const groups = new Map<string, string[]>();
  for (const path of paths) {
    const folder = path.split("/", 2).join("/");
    groups.set(folder, [...(groups.get(folder) ?? []), path]);
  }
  return Array.from(groups, ([folder, [first = "", ...others]]) =>
    others.length === 0
      ? displayPath(join(root, first))
      : `${displayPath(join(root, folder))} (${count(others.length + 1, "file")})`,
  );
}

function printResult({ root, dryRun, written, removed, unchanged, kept }: FetchResult): void {
  for (const place of byFolder(written, root)) print(`${dryRun ? "Would write" : "Wrote"} ${place}`);
  for (const place of byFolder(removed, root)) print(`${dryRun ? "Would remove" : "Removed"} ${place}`);
  if (unchanged.length > 0) print(`Up to date: ${count(unchanged.length, "file")}`);
  else if (written.length + removed.length + kept.length === 0)
    print("Nothing to fetch: the settings name no externals and no generated files.");
  else if (written.length > 0 && !dryRun && findRepository(root))
    note(`There is no need to commit these files or ${FETCHED_LIST}: a build takes them from their sources.`);
}

export async function runFetch({ json, ...flags }: FetchOptions & { json?: boolean }): Promise<void> {
  const result = await fetchIntoCheckout({ ...flags, onProgress: reportProgress, onWarning: warn });
  if (json) printJson(result);
  else printResult(result);
}
