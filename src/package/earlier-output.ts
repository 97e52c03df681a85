import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { VALUE_KEYWORD } from "../addon/keywords.js";
import { asInputError, InputError } from "../errors.js";
import { LIMITS } from "../limits.js";
import { GENERATED_CHANGELOG } from "../project/changelog.js";
import { findRepository, openCheckout } from "../project/vcs/open.js";
import { digestAsWritten, digestOf } from "../tree/authorship.js";
import type { Account, Ledger } from "../tree/ledger.js";
import {
  type Found,
  findFiles,
  isAddonFile,
  isAddonToc,
  isCurrent,
  isHidden,
  judge,
  type Verdict,
} from "../tree/ownership.js";
import { isWithin } from "../tree/paths.js";
import type { FileTree } from "../tree/tree.js";
import { readZip } from "../tree/zip-read.js";
import { finalPath } from "./assemble.js";
import { formOfZip } from "./earlier-zip.js";
import type { Recipe } from "./recipe.js";

/* Tells what earlier builds left in the release folder from what people put there. */

const GENERATED_CHANGELOG_HEAD = /^# .*\r?\n\r?\n## .* \(\d{4}-\d\d-\d\d\)\r?\n/;
const LINE_MAP_HEAD = /^\{"version":\d+,"bundles":/;

interface Output {
  readonly tree: FileTree;
  /** The digests of the tree's files, and of `names`. */
  readonly wanted: ReadonlyMap<string, string>;
  readonly folders: readonly string[];
  /** Of the zips and line maps. */
  readonly names: readonly string[];
}

const hasKeyword = (text: string): boolean => text.search(VALUE_KEYWORD) >= 0;

function refusal(file: string, message: string): InputError {
  return new InputError(message, { file, fix: "Move it away, or choose another release folder with -r." });
}

async function filesOfZip(path: string): Promise<FileTree> {
  try {
    return (await readZip(path)).files;
  } catch (error) {
    if (asInputError(error)) return new Map();
    throw error;
  }
}

/** The files of `folder` that a zip holds too, byte for byte; and whether that is all that the zip has there. */
async function compareWithZip(zip: string, folder: string, found: Found): Promise<{ same: string[]; isAll: boolean }> {
  const entries = [...(await filesOfZip(zip))].filter(([path]) => isWithin(path, folder));
  try {
    const same = entries.filter(([path, file]) => found.has(path) && digestOf(file.read()) === found.get(path));
    return { same: same.map(([path]) => path), isAll: same.length > 0 && same.length === entries.length };
  } catch (error) {
    if (asInputError(error)) return { same: [], isAll: false };
    throw error;
  }
}

/** release.sh keeps no ledger, but its zips say what it made. */
async function accountFromZips(
  releaseDir: string,
  folder: string,
  found: Found,
  stale: Account | undefined,
): Promise<{ account: Account; isComplete: boolean }> {
  const zips = readdirSync(releaseDir)
    .filter((name) => name.endsWith(".zip"))
    .map((name) => ({ path: join(releaseDir, name), stats: lstatSync(join(releaseDir, name)) }))
    .filter(({ stats }) => stats.isFile())
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  const [made, unsure] = [new Map(stale?.made), new Set(stale?.unsure)];
  let isComplete = false;
  for (const zip of zips) {
    const { same, isAll } = await compareWithZip(zip.path, folder, found);
    // The zip may also be someone's backup of the folder, artwork and all.
    for (const path of same) {
      if (isAddonFile(path) && !stale?.unsure.has(path)) made.set(path, [found.get(path) ?? ""]);
      else unsure.add(path);
    }
    isComplete ||= isAll;
    if (isAll && same.length === found.size) break;
  }
  return { account: { made, unsure }, isComplete };
}

async function isUnderVersionControl(folder: string): Promise<boolean> {
  if (!findRepository(folder)) return false;
  return openCheckout(folder, { offline: true }).then(Boolean, () => true);
}

interface Survey {
  readonly folder: string;
  readonly found: Found;
  readonly verdict: Verdict;
  /** The files that the ledger or a zip vouches for. */
  readonly proven: readonly string[];
  /** Whether the last build in the folder was one that kept the ledger. */
  readonly isRecorded: boolean;
  /** `sure`: the ledger, a zip or a generated changelog says so. `likely`: it could also be a copy of the sources. */
  readonly built: "sure" | "likely" | "unknown" | "no";
}

async function surveyFolder(recipe: Recipe, folder: string, ledger: Ledger, { tree, wanted }: Output): Promise<Survey> {
  const { releaseDir, project } = recipe;
  const recorded = ledger.accountOf(folder);
  const found = findFiles(releaseDir, folder, recorded);
  const textOf = (path: string): string => (found.get(path) ? readFileSync(join(releaseDir, path), "latin1") : "");
  const tocs = [...tree].filter(([path]) => isAddonToc(path) && found.get(path));
  const isRecorded = isCurrent(recorded, found);
  const isSource = tocs.some(([path, file]) => hasKeyword(textOf(path)) && !hasKeyword(file.text()));
  const { account, isComplete } =
    isRecorded || isSource || found.size === 0
      ? { account: recorded, isComplete: true }
      : await accountFromZips(releaseDir, folder, found, recorded);
  const verdict = judge(found, { wanted, account, isComplete });
  const proven = [...verdict.made].flatMap(([path, digest]) => (account?.made.get(path)?.includes(digest) ? path : []));

  function signsOfBuild(): Survey["built"] {
    if (isRecorded) return "sure";
    if (isSource) return "no";
    if (proven.length > 0 || GENERATED_CHANGELOG_HEAD.test(textOf(`${folder}/${GENERATED_CHANGELOG}`))) return "sure";
    const externals = project.pkgmeta.externals.map((external) => finalPath(recipe, external.folder));
    const isLikely =
      verdict.made.size > 0 ||
      tocs.some(([path, file]) => textOf(path).includes("\r\n") === file.text().includes("\r\n")) ||
      [...found.keys()].every((path) => externals.some((external) => isWithin(path, external)));
    return isLikely ? "likely" : "unknown";
  }
  return { folder, found, verdict, proven, isRecorded, built: signsOfBuild() };
}

/** A folder that no build made is most likely a slip in `-r`, and building into it would mix the two. */
async function requireBuilt({ releaseDir, options }: Recipe, surveys: readonly Survey[]): Promise<void> {
  const isAnySure = surveys.some(({ built }) => built === "sure");
  for (const { folder, found, verdict, built } of surveys) {
    const target = join(releaseDir, folder);
    const checkout = [...found.keys()].find((path) => /\/\.(git|svn|hg)$/.test(path));
    if (checkout) throw refusal(join(releaseDir, checkout, ".."), "is a checkout, and the build would replace it");
    const isLink = lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
    if (options.releaseDir === undefined || built === "sure" || isLink) continue;
    if (isAnySure && built !== "no" && !found.has(folder)) continue;
    const isLikely = built === "likely";
    const others = [...verdict.setAside, ...(isLikely ? [] : verdict.staying)].filter((path) => !isHidden(path));
    if (others.length === 0 || (options.keepExisting && built !== "no" && !found.has(folder))) continue;
    if (!isLikely) throw refusal(target, `was not made by a build, which would replace it (it holds ${others[0]})`);
    if (await isUnderVersionControl(target))
      throw refusal(target, "holds files under version control, and the build would replace it");
  }
}

/** release.sh leaves the folders that it zipped. */
async function isZipOfFolders(zip: string, surveys: readonly Survey[]): Promise<boolean> {
  const unrecorded = surveys.filter(({ isRecorded, built }) => !isRecorded && built !== "no");
  let matches = 0;
  for (const { folder, found } of unrecorded) matches += (await compareWithZip(zip, folder, found)).same.length;
  return matches > 0 && matches === (await filesOfZip(zip)).size;
}

/** The digest of a zip or a line map that a build made, and that nobody has changed since. */
async function digestIfBuilt(
  path: string,
  { recorded, wanted }: { recorded: readonly string[] | undefined; wanted: string | undefined },
  surveys: readonly Survey[],
): Promise<string | undefined> {
  const stats = lstatSync(path);
  if (!stats.isFile() || stats.size >= LIMITS.zipExpandedBytes) return undefined;
  const bytes = readFileSync(path);
  const known = digestAsWritten(bytes, [...(recorded ?? []), wanted]);
  if (known) return known;
  const form = path.endsWith(".zip") ? await formOfZip(path) : undefined;
  const isUnlisted = !recorded && (form ? form === "ours" : LINE_MAP_HEAD.test(bytes.toString("latin1", 0, 40)));
  return isUnlisted || (form === "like release.sh" && (await isZipOfFolders(path, surveys)))
    ? digestOf(bytes)
    : undefined;
}

/** What `-o` took over from the release folder is no more ours than it was. */
function accountAfter({ releaseDir, options }: Recipe, { tree, wanted }: Output, proven: ReadonlySet<string>): Account {
  const isTakenOver = (path: string): boolean => tree.get(path)?.origin === join(releaseDir, path) && !proven.has(path);
  const unsure = new Set(options.keepExisting ? [...wanted.keys()].filter(isTakenOver) : []);
  const made = [...wanted].filter(([path]) => !unsure.has(path));
  return { made: new Map(made.map(([path, digest]) => [path, [digest]])), unsure };
}

/** What becomes of each file that is where the output goes, and what the ledger is to say afterwards. */
export async function judgeEarlierOutput(
  recipe: Recipe,
  ledger: Ledger,
  output: Output,
): Promise<{ verdict: Verdict; after: Account }> {
  const surveys: Survey[] = [];
  for (const folder of output.folders) surveys.push(await surveyFolder(recipe, folder, ledger, output));
  await requireBuilt(recipe, surveys);
  const made = new Map(surveys.flatMap(({ verdict }) => [...verdict.made]));
  const inTheWay: string[] = [];
  for (const name of output.names) {
    const path = join(recipe.releaseDir, name);
    if (!lstatSync(path, { throwIfNoEntry: false })) continue;
    const digests = { recorded: ledger.accountOf(name)?.made.get(name), wanted: output.wanted.get(name) };
    const digest = await digestIfBuilt(path, digests, surveys);
    if (digest) made.set(name, digest);
    else inTheWay.push(name);
  }
  return {
    verdict: {
      made,
      setAside: [...surveys.flatMap(({ verdict }) => verdict.setAside), ...inTheWay],
      staying: surveys.flatMap(({ verdict }) => verdict.staying),
    },
    after: accountAfter(recipe, output, new Set(surveys.flatMap(({ proven }) => proven))),
  };
}
