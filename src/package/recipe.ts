import { join, resolve } from "node:path";
import { flavourOfInterface, type GameType } from "../addon/flavours.js";
import { Findings, type Severities, severitiesOf } from "../check/finding.js";
import { InputError, UsageError, type Warning } from "../errors.js";
import type { MergeMode } from "../merge/modes.js";
import { type PathMatcher, pathMatcher } from "../project/path-patterns.js";
import { openProject, type Project } from "../project/project.js";
import { findProjectTocs, firstDirective, type ProjectToc, packageNameOf, titleOf } from "../project/project-tocs.js";
import type { ProjectVersion, ReleaseType } from "../project/vcs/checkout.js";
import { isForeignTag, releaseTypeOfTag } from "../project/vcs/tags.js";
import { realPath } from "../tree/paths.js";
import { type GameOption, parseGameOption, sharedType } from "./game-option.js";
import { checkGameIsOffered, readInterfaces, type TocInterfaces } from "./interfaces.js";
import { mergeModeOf } from "./merge-option.js";
import type { PackageOptions } from "./options.js";
import { selectionOf, untrackedTest, withheldPatterns } from "./selection.js";
import type { Switches } from "./steps/blocks.js";
import { commitValues, type KeywordValues, timeValues } from "./steps/keywords.js";

/** A `release` is shipped. An `inspection` is only looked at, and `development` keeps debug code and untracked files. */
export type Purpose = "release" | "inspection" | "development";

/** All that is decided before any file is processed. */
export interface Recipe {
  readonly options: PackageOptions;
  readonly purpose: Purpose;
  readonly project: Project;
  readonly releaseDir: string;
  readonly packageName: string;
  readonly title: string;
  /** With those that do not ship, which may still hold the title and the sites' ids. */
  readonly allTocs: readonly ProjectToc[];
  /** Those that ship, which decide the games. */
  readonly tocs: ReadonlyMap<ProjectToc, TocInterfaces>;
  readonly splitsTocs: boolean;
  readonly merge: MergeMode | undefined;
  readonly game: GameOption;
  /** Undefined in a build for several games. */
  readonly gameType: GameType | undefined;
  /** The Interface numbers that the build supports. */
  readonly interfaces: readonly number[];
  readonly version: string;
  readonly releaseType: ReleaseType;
  /** Undefined without version control. */
  readonly history: ProjectVersion | undefined;
  readonly buildKeywords: KeywordValues;
  readonly keywords: KeywordValues;
  /** The blocks that do not depend on the game. */
  readonly switches: Switches;
  /** Unix seconds, for the zips' entries. */
  readonly fileTime: number;
  readonly severities: Severities;
  /** Faults in the TOCs' Interface lines. */
  readonly findings: Findings;
  readonly warn: (warning: Warning) => void;
}

function sourceDateEpoch(): number | undefined {
  const written = process.env.SOURCE_DATE_EPOCH?.trim();
  if (!written) return undefined;
  if (/^\d{1,11}$/.test(written)) return Number(written);
  throw new UsageError(`SOURCE_DATE_EPOCH is "${written}"`, { fix: "Set it to a time in Unix seconds, or unset it." });
}

function versionFromToc(tocs: readonly ProjectToc[], purpose: Purpose): string {
  const version = firstDirective(tocs, "Version");
  if (version && !/@[\w-]+@/.test(version)) return version;
  if (purpose !== "release") return "dev";
  throw new InputError("the version is unknown: there is no commit to take it from, and the TOC does not state it", {
    file: tocs[0]?.file.origin,
    fix: 'Pass --project-version 1.0.0, or write "## Version: 1.0.0" in the TOC.',
  });
}

function supportedInterfaces(offered: readonly TocInterfaces[], game: GameOption, splits: boolean): number[] {
  if (game.versions.length > 0) return game.versions.map((version) => version.interface);
  const numbers = offered.flatMap(({ base, byType }) => (splits || game.type ? [...byType.values()].flat() : base));
  return [...new Set(numbers)].filter((value) => !game.type || flavourOfInterface(value).type === game.type);
}

function withoutExternals(project: Project, isWithheld: PathMatcher): Project {
  const externals = project.pkgmeta.externals.filter(({ folder }) => !isWithheld(folder));
  return { ...project, pkgmeta: { ...project.pkgmeta, externals } };
}

/** If none would ship, all count: a library may leave its TOC out, and any other cause is reported with the files. */
async function shippedTocs(
  tocs: readonly ProjectToc[],
  { project, releaseType, purpose }: Pick<Recipe, "project" | "releaseType" | "purpose">,
): Promise<readonly ProjectToc[]> {
  const { isLeftOut, isPlainCopy } = selectionOf({ project, releaseType });
  const untracked = purpose === "development" ? undefined : await project.checkout?.untrackedPaths();
  const isUntracked = untrackedTest(project, untracked ?? new Set());
  const shipped = tocs.filter(({ path }) => !isLeftOut(path) && (isPlainCopy(path) || !isUntracked(path)));
  return shipped.length > 0 ? shipped : tocs;
}

/** A tag in one addon's name suggests that the addons of a folder are not meant to share a zip. */
function separateReleaseWarnings({ impliedPkgmeta, pkgmeta }: Project, version: string): Warning[] {
  const names = impliedPkgmeta === undefined ? [] : pkgmeta.moves.map(({ to }) => to);
  const rule = { ownNames: [pkgmeta.packageAs ?? ""], otherNames: names };
  if (!isForeignTag(version, rule)) return [];
  const message = `the version ${version} names one addon, but the zip holds all ${names.length}`;
  return [{ message, fix: "To release one by itself, name its folder with -t." }];
}

export async function prepareRecipe(options: PackageOptions, purpose: Purpose, opened?: Project): Promise<Recipe> {
  const game = parseGameOption(options.game);
  const fixedTime = sourceDateEpoch();
  if (options.projectVersion !== undefined && !/^\P{Cc}+$/u.test(options.projectVersion)) {
    throw new UsageError("the project version is empty, or holds a control character", {
      fix: "Pass one such as 1.0.0.",
    });
  }
  const warn = (warning: Warning): void => options.onWarning?.(warning);
  const project = opened ?? (await openProject(options));
  const { root, pkgmeta, checkout } = project;
  pkgmeta.warnings.forEach(warn);
  const severities = severitiesOf(pkgmeta);
  const packageName = packageNameOf(project);
  const projectTocs = findProjectTocs(project, packageName);

  // Asked for now, so that the two questions run side by side.
  const [history] = await Promise.all([checkout?.version(), purpose !== "development" && checkout?.untrackedPaths()]);
  const version = options.projectVersion ?? history?.version ?? versionFromToc(projectTocs, purpose);
  const tag = options.projectVersion ?? (history ? history.tag : version);
  const releaseType = purpose === "development" || tag === undefined ? "alpha" : releaseTypeOfTag(tag, project.tagRule);
  separateReleaseWarnings(project, version).forEach(warn);
  const isWithheld = pathMatcher(withheldPatterns(project, releaseType));
  const switches = new Map([
    ["debug", purpose === "development"],
    ["alpha", releaseType === "alpha"],
  ]);

  const findings = new Findings(root, severities);
  const allTocs = projectTocs.filter(({ path }) => !isWithheld(path));
  const shipped = await shippedTocs(allTocs, { project, releaseType, purpose });
  const tocs = new Map(shipped.map((toc) => [toc, readInterfaces(toc, switches, game.type, findings)]));
  if (game.type) checkGameIsOffered(tocs, game.type, findings);
  const splitsTocs = options.splitToc === true || pkgmeta.splitsTocs;
  const interfaces = supportedInterfaces([...tocs.values()], game, splitsTocs);
  const buildKeywords = timeValues("build", fixedTime ?? Math.floor(Date.now() / 1000));
  return {
    options,
    purpose,
    project: withoutExternals(project, isWithheld),
    releaseDir: realPath(
      options.releaseDir === undefined ? join(root, ".release") : resolve(options.cwd ?? ".", options.releaseDir),
    ),
    packageName,
    title: pkgmeta.changelogTitle ?? titleOf(projectTocs) ?? packageName,
    allTocs,
    tocs,
    splitsTocs,
    merge: mergeModeOf(options, pkgmeta),
    game,
    gameType: game.type ?? sharedType(interfaces),
    interfaces,
    version,
    releaseType,
    history,
    buildKeywords,
    keywords: { ...buildKeywords, ...commitValues("project", history?.commit), "project-version": version },
    switches,
    fileTime: fixedTime ?? history?.commit.timestamp ?? 0,
    severities,
    findings,
    warn,
  };
}
