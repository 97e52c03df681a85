import { readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { asInputError, errorCode, InputError } from "../errors.js";
import { clearLeftoversBeside, writeFileAtomically, writeFilesAtomically } from "../tree/atomic-write.js";
import { removeIfEmpty } from "../tree/leftovers.js";
import { withLock } from "../tree/lock.js";
import { ancestorsOf, confinedPath, isInsideFolder, realPath } from "../tree/paths.js";
import { type DocsFinding, reporter } from "./findings.js";
import type { DocsFormat } from "./render.js";

/** Lists the files that each format wrote, so that no other file is ever replaced or removed. */
const RECORD = ".addonsmith-docs.json";

type Written = Partial<Record<DocsFormat, readonly string[]>>;

/** With the line ends that we write, since git may have converted them. */
function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8").replaceAll("\r\n", "\n");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw asInputError(error, path) ?? error;
  }
}

function parseRecord(text: string): Written | undefined {
  try {
    const { version, files } = JSON.parse(text) as { version: unknown; files: Record<string, string[]> };
    const isSound = Object.values(files).every((paths) => paths.every((path) => confinedPath(path) === path));
    return version === 1 && isSound ? files : undefined;
  } catch {
    return undefined;
  }
}

function readRecord(folder: string): Written {
  const file = join(folder, RECORD);
  const text = readIfPresent(file);
  const written = text === undefined ? {} : parseRecord(text);
  if (written) return written;
  throw new InputError("is damaged, or comes from a newer addonsmith", {
    file,
    fix: "Delete it and the generated pages.",
  });
}

export interface FolderPlan {
  readonly folder: string;
  readonly format: DocsFormat;
  readonly files: ReadonlyMap<string, string>;
  readonly written: Written;
  /** `before` is undefined for a file that is not there yet. */
  readonly changed: readonly { readonly path: string; readonly before: string | undefined; readonly after: string }[];
  /** Pages of an earlier run that have lost their source. */
  readonly obsolete: readonly string[];
}

export function planFolder(folder: string, format: DocsFormat, files: ReadonlyMap<string, string>): FolderPlan {
  const written = readRecord(folder);
  const compared = Array.from(files, ([path, after]) => ({ path, before: readIfPresent(join(folder, path)), after }));
  const isLeftOver = (path: string): boolean =>
    !files.has(path) &&
    isInsideFolder(realPath(join(folder, path)), realPath(folder)) &&
    readIfPresent(join(folder, path)) !== undefined;
  const changed = compared.filter(({ before, after }) => before !== after);
  return { folder, format, files, written, changed, obsolete: (written[format] ?? []).filter(isLeftOver) };
}

export function findStalePages({ folder, changed, obsolete }: FolderPlan): DocsFinding[] {
  const findings: DocsFinding[] = [];
  for (const { path, before, after } of changed) {
    const [old, current] = [before?.split("\n") ?? [], after.split("\n")];
    const differing = current.findIndex((line, index) => line !== old[index]);
    const line = differing < 0 ? current.length : differing + 1;
    reporter(findings, join(folder, path))("stale-page", line, before === undefined ? "missing" : "out of date");
  }
  for (const path of obsolete) reporter(findings, join(folder, path))("stale-page", 1, "no longer generated");
  return findings;
}

function applyFolderPlan({ folder, format, files, written, changed, obsolete }: FolderPlan): void {
  const earlier = written[format] ?? [];
  const ours = new Set(earlier.map((path) => path.toLowerCase()));
  const foreign = changed.find(({ path, before }) => before !== undefined && !ours.has(path.toLowerCase()));
  if (foreign) {
    throw new InputError("is in the way of a page, and addonsmith did not write it", {
      file: join(folder, foreign.path),
      fix: "Move or delete it, or choose another folder with -o.",
    });
  }
  const record = (paths: Iterable<string>): void => {
    const text = `${JSON.stringify({ version: 1, files: { ...written, [format]: [...new Set(paths)].sort() } }, null, 2)}\n`;
    if (readIfPresent(join(folder, RECORD)) !== text) writeFileAtomically(join(folder, RECORD), text);
  };
  const isInside = (path: string): boolean => isInsideFolder(realPath(join(folder, dirname(path))), realPath(folder));
  const dropped = earlier.filter((path) => !files.has(path) && isInside(path));
  clearLeftoversBeside([RECORD, ...dropped, ...files.keys()].map((path) => join(folder, path)));
  // Recorded first, so that the pages of an interrupted run are still known as ours.
  record([...earlier, ...files.keys()]);
  // Where letter case is ignored, an obsolete page may be the very file that a renamed one was compared with.
  for (const path of obsolete) rmSync(join(folder, path), { force: true });
  for (const ancestor of dropped.flatMap((path) => ancestorsOf(path).reverse())) removeIfEmpty(join(folder, ancestor));
  const removed = new Set(obsolete.map((path) => path.toLowerCase()));
  const differs = new Set(changed.map(({ path }) => path));
  const due = [...files].filter(([path]) => differs.has(path) || removed.has(path.toLowerCase()));
  writeFilesAtomically(due.map(([path, text]) => [join(folder, path), text]));
  record(files.keys());
}

/** Brings the folder up to date. Runs for other formats share its list, so they take turns. */
export function updateFolder(
  folder: string,
  format: DocsFormat,
  files: ReadonlyMap<string, string>,
): Promise<FolderPlan> {
  return withLock(folder, { purpose: "docs", doing: "writing these pages", waitMs: 60_000 }, async () => {
    const plan = planFolder(folder, format, files);
    applyFolderPlan(plan);
    return plan;
  });
}
