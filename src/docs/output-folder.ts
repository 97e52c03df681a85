import { readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { asInputError, errorCode, InputError } from "../errors.js";
import { clearLeftoversBeside, writeFileAtomically, writeFilesAtomically } from "../tree/atomic-write.js";
import { digestOf, isUnedited, refuseEdited } from "../tree/authorship.js";
import { removeIfEmpty } from "../tree/leftovers.js";
import { withLock } from "../tree/lock.js";
import { ancestorsOf, confinedPath, isInsideFolder, realPath } from "../tree/paths.js";
import { withoutBom } from "../tree/text.js";
import { type DocsFinding, reporter } from "./findings.js";
import type { DocsFormat } from "./render.js";

/** Lists the files that each format wrote, so that no other file is ever replaced or removed. */
const RECORD = ".addonsmith-docs.json";

interface Written {
  /** By format. */
  readonly files: ReadonlyMap<string, readonly string[]>;
  /** By path: two while a page is being replaced, and none for a page of an earlier release. */
  readonly digests: ReadonlyMap<string, readonly string[]>;
}

const NOTHING: Written = { files: new Map(), digests: new Map() };

const digestOfText = (text: string): string => digestOf(Buffer.from(text));

/** As we would have written it, since git or an editor may have converted its line ends or added a byte-order mark. */
function readIfPresent(path: string): string | undefined {
  try {
    return withoutBom(readFileSync(path)).toString().replace(/\r\n?/g, "\n");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw asInputError(error, path) ?? error;
  }
}

function parseRecord(text: string): Written | undefined {
  try {
    const stored = JSON.parse(text) as {
      version: unknown;
      files: Record<string, string[]>;
      digests?: Record<string, string>;
    };
    const files = new Map(Object.entries(stored.files));
    const digests = new Map(Object.entries(stored.digests ?? {}).map(([path, words]) => [path, words.split(" ")]));
    const isSound = [...files.values()].every((paths) => paths.every((path) => confinedPath(path) === path));
    return stored.version === 1 && isSound ? { files, digests } : undefined;
  } catch {
    return undefined;
  }
}

function readRecord(folder: string, force: boolean): Written {
  const file = join(folder, RECORD);
  const text = readIfPresent(file);
  const written = text === undefined ? NOTHING : parseRecord(text);
  if (written || force) return written ?? NOTHING;
  throw new InputError("is damaged, or comes from a newer addonsmith", {
    file,
    fix: "Run docs -o with --force, which writes it and the pages anew.",
  });
}

function writeRecord(folder: string, { files, digests }: Written): void {
  const paths = [...files.values()].flat().sort();
  const listed = paths.flatMap((path) =>
    digests.has(path) ? [[path, [...new Set(digests.get(path))].join(" ")]] : [],
  );
  const text = `${JSON.stringify({ version: 1, files: Object.fromEntries(files), digests: Object.fromEntries(listed) }, null, 2)}\n`;
  if (readIfPresent(join(folder, RECORD)) !== text) writeFileAtomically(join(folder, RECORD), text);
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
  /** Those of `changed` and `obsolete` that someone has changed since they were written. */
  readonly edited: ReadonlySet<string>;
}

export function planFolder(
  folder: string,
  format: DocsFormat,
  files: ReadonlyMap<string, string>,
  force = false,
): FolderPlan {
  const written = readRecord(folder, force);
  const compared = Array.from(files, ([path, after]) => ({ path, before: readIfPresent(join(folder, path)), after }));
  const isLeftOver = (path: string): boolean =>
    !files.has(path) &&
    isInsideFolder(realPath(join(folder, path)), realPath(folder)) &&
    readIfPresent(join(folder, path)) !== undefined;
  const changed = compared.filter(({ before, after }) => before !== after);
  const obsolete = (written.files.get(format) ?? []).filter(isLeftOver);
  const isEdited = (path: string): boolean => {
    const digests = written.digests.get(path);
    return digests !== undefined && !isUnedited(readFileSync(join(folder, path)), digests);
  };
  const replaced = changed.filter(({ before }) => before !== undefined).map(({ path }) => path);
  return {
    folder,
    format,
    files,
    written,
    changed,
    obsolete,
    edited: new Set([...replaced, ...obsolete].filter(isEdited)),
  };
}

export function findStalePages({ folder, changed, obsolete, edited }: FolderPlan): DocsFinding[] {
  const findings: DocsFinding[] = [];
  for (const { path, before, after } of changed) {
    const [old, current] = [before?.split("\n") ?? [], after.split("\n")];
    const differing = current.findIndex((line, index) => line !== old[index]);
    const line = differing < 0 ? current.length : differing + 1;
    const state = before === undefined ? "missing" : "out of date";
    reporter(findings, join(folder, path))("stale-page", line, state, edited.has(path));
  }
  for (const path of obsolete)
    reporter(findings, join(folder, path))("stale-page", 1, "no longer generated", edited.has(path));
  return findings;
}

function requireOurs({ folder, format, written, changed, edited }: FolderPlan): void {
  const ours = new Set(written.files.get(format)?.map((path) => path.toLowerCase()));
  const foreign = changed.find(({ path, before }) => before !== undefined && !ours.has(path.toLowerCase()));
  if (foreign) {
    throw new InputError("is in the way of a page, and addonsmith did not write it", {
      file: join(folder, foreign.path),
      fix: "Move or delete it, choose another folder with -o, or replace it with --force.",
    });
  }
  refuseEdited(
    Array.from(edited, (path) => join(folder, path)),
    "Move the change into the page's comment or guide",
  );
}

function applyFolderPlan({ folder, format, files, written, changed, obsolete }: FolderPlan): void {
  const earlier = written.files.get(format) ?? [];
  const after = Array.from(files, ([path, text]): [string, string[]] => [path, [digestOfText(text)]]);
  const record = (paths: Iterable<string>, digests: Written["digests"]): void =>
    writeRecord(folder, { files: new Map(written.files).set(format, [...new Set(paths)].sort()), digests });
  const isInside = (path: string): boolean => isInsideFolder(realPath(join(folder, dirname(path))), realPath(folder));
  const dropped = earlier.filter((path) => !files.has(path) && isInside(path));
  clearLeftoversBeside([RECORD, ...dropped, ...files.keys()].map((path) => join(folder, path)));
  // Recorded first, so that the pages of an interrupted run are still known as ours.
  const during = new Map([...written.digests, ...after]);
  for (const page of changed) during.set(page.path, [page.before ?? page.after, page.after].map(digestOfText));
  record([...earlier, ...files.keys()], during);
  // Where letter case is ignored, an obsolete page may be the very file that a renamed one was compared with.
  for (const path of obsolete) rmSync(join(folder, path), { force: true });
  for (const ancestor of dropped.flatMap((path) => ancestorsOf(path).reverse())) removeIfEmpty(join(folder, ancestor));
  const removed = new Set(obsolete.map((path) => path.toLowerCase()));
  const differs = new Set(changed.map(({ path }) => path));
  const due = [...files].filter(([path]) => differs.has(path) || removed.has(path.toLowerCase()));
  writeFilesAtomically(due.map(([path, text]) => [join(folder, path), text]));
  record(files.keys(), new Map([...written.digests, ...after]));
}

/** Brings the folder up to date. Runs for other formats share its list, so they take turns. */
export function updateFolder(
  folder: string,
  format: DocsFormat,
  files: ReadonlyMap<string, string>,
  { force = false } = {},
): Promise<FolderPlan> {
  return withLock(folder, { purpose: "docs", doing: "writing these pages", waitMs: 60_000 }, async () => {
    const plan = planFolder(folder, format, files, force);
    if (!force) requireOurs(plan);
    applyFolderPlan(plan);
    return plan;
  });
}
