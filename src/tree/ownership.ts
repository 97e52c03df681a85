import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Warning } from "../errors.js";
import { LIMITS } from "../limits.js";
import { digestAsWritten, digestOf } from "./authorship.js";
import type { Account } from "./ledger.js";
import { ancestorsOf } from "./paths.js";

/*
 * The rule for a folder that is built anew. A file is deleted only if a build provably made it. Any other file stays
 * where it is, unless it is in the way or may be an earlier build's: then it is set aside.
 */

/** In the output folder. Nothing in it is ever deleted. */
export const KEPT_FOLDER = ".addonsmith-kept";

/** What addons are made of. A file of another kind is taken for its owner's unless the ledger lists it. */
const ADDON_FILE = /(^|\/)[^./]+$|\.(lua|xml|toc|md|txt|html?|xsd|tga|blp|png|jpe?g|ogg|mp3|wav|[ot]tf|m2)$/i;

/** By path from the output folder. A link, or anything else that no build writes, has no digest. */
export type Found = ReadonlyMap<string, string | undefined>;

export interface Verdict {
  /** Path to digest. These may be deleted. */
  readonly made: ReadonlyMap<string, string>;
  readonly setAside: readonly string[];
  readonly staying: readonly string[];
}

export interface Evidence {
  /** The digests of what is about to be written. */
  readonly wanted: ReadonlyMap<string, string>;
  readonly account: Account | undefined;
  /** Whether `account` covers all that the last build made, so that any other file was put there by someone. */
  readonly isComplete: boolean;
}

export const isHidden = (path: string): boolean => /(^|\/)\./.test(path);
export const isAddonToc = (path: string): boolean => /^[^/]+\/[^/]+\.toc$/i.test(path);
export const isAddonFile = (path: string): boolean => !isHidden(path) && ADDON_FILE.test(path);

/**
 * What is at `start`, or under it. Links are not followed, and a hidden folder stands as one entry. A file that `account`
 * lists keeps its digest through a change of line ends.
 */
export function findFiles(output: string, start: string, account?: Account): Found {
  const found = new Map<string, string | undefined>();
  function visit(path: string): void {
    const onDisk = join(output, path);
    const stats = lstatSync(onDisk, { throwIfNoEntry: false });
    if (stats?.isDirectory() && !isHidden(path)) {
      for (const name of readdirSync(onDisk).sort()) visit(`${path}/${name}`);
    } else if (stats) {
      const mayBeBuilt = stats.isFile() && stats.size <= LIMITS.fileBytes && !isHidden(path);
      const bytes = mayBeBuilt ? readFileSync(onDisk) : undefined;
      found.set(path, bytes && (digestAsWritten(bytes, account?.made.get(path) ?? []) ?? digestOf(bytes)));
    }
  }
  visit(start);
  return found;
}

/** False once something that keeps no ledger, such as release.sh, has built over the folder. */
export function isCurrent(account: Account | undefined, found: Found): boolean {
  if (!account) return false;
  const tocs = [...found].filter(([path]) => isAddonToc(path) && account.made.has(path));
  return tocs.every(([path, digest]) => account.unsure.has(path) || account.made.get(path)?.includes(digest ?? ""));
}

/** Letter case is ignored, as it is on Windows and macOS. */
function obstacleTest(wanted: Iterable<string>): (path: string) => boolean {
  const files = new Set(Array.from(wanted, (path) => path.toLowerCase()));
  const folders = new Set([...files].flatMap(ancestorsOf));
  return (written) => {
    const path = written.toLowerCase();
    return folders.has(path) || [path, ...ancestorsOf(path)].some((place) => files.has(place));
  };
}

export function judge(found: Found, { wanted, account, isComplete }: Evidence): Verdict {
  const verdict = { made: new Map<string, string>(), setAside: [] as string[], staying: [] as string[] };
  const isInTheWay = obstacleTest(wanted.keys());
  for (const [path, digest] of found) {
    const isListed = account?.made.has(path) || account?.unsure.has(path);
    if (digest && (wanted.get(path) === digest || account?.made.get(path)?.includes(digest)))
      verdict.made.set(path, digest);
    else if (isListed || isInTheWay(path) || (!isComplete && digest && isAddonFile(path))) verdict.setAside.push(path);
    else verdict.staying.push(path);
  }
  return verdict;
}

/** What the ledger must say before the change begins, for a run that is stopped halfway to be understood. */
export function accountDuring({ made, setAside }: Verdict, after: Account): Account {
  const both = new Map(after.made);
  for (const [path, digest] of made)
    if (!after.unsure.has(path)) both.set(path, [...(after.made.get(path) ?? []), digest]);
  return { made: both, unsure: new Set([...after.unsure, ...setAside]) };
}

/** An unused place for a file that is set aside, from the output folder. */
export function keptPathFor(output: string, path: string): string {
  const isFolder = (place: string): boolean | undefined =>
    lstatSync(join(output, place), { throwIfNoEntry: false })?.isDirectory();
  for (let number = 1; ; number++) {
    const kept = `${KEPT_FOLDER}/${number}/${path}`;
    const isBlocked = ancestorsOf(kept)
      .slice(1)
      .some((ancestor) => isFolder(ancestor) === false);
    if (!isBlocked && isFolder(kept) === undefined) return kept;
  }
}

/** At most one warning for the files that were set aside, and one for those that stay. */
export function ownershipWarnings(
  output: string,
  { setAside, staying }: Pick<Verdict, "setAside" | "staying">,
): Warning[] {
  const about = ([first, ...others]: readonly string[], fact: string, fix: string): Warning[] => {
    const subject = others.length === 0 ? "this" : `this and ${others.length} more`;
    return first === undefined ? [] : [{ file: join(output, first), message: fact.replace("%", subject), fix }];
  };
  return [
    ...about(
      setAside,
      `moved % to ${KEPT_FOLDER}, not deleted: nothing proves that a build made it`,
      `Take what you need from ${join(output, KEPT_FOLDER)}, and delete it.`,
    ),
    ...about(
      staying.filter((path) => !isHidden(path)),
      "left % in place: not made by a build, and not part of this one",
      "Move what belongs to the addon into the project.",
    ),
  ];
}
