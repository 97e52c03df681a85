import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import { InputError, type Warning } from "../errors.js";
import { realPath } from "../tree/paths.js";
import { addonFoldersIn, pkgmetaForAddonFolders, subfoldersWhere, tocNamesIn } from "./addon-folders.js";
import { isFolderName } from "./pkgmeta/paths.js";
import { type Pkgmeta, parsePkgmeta, readPkgmeta } from "./pkgmeta/pkgmeta.js";
import type { Checkout } from "./vcs/checkout.js";
import { findRepository, openCheckout } from "./vcs/open.js";
import type { TagRule } from "./vcs/tags.js";

export { tocNamesIn };

export interface Project {
  /** Absolute, with links resolved. */
  readonly root: string;
  /** The top of the repository, or else the root. Links may point anywhere inside it. */
  readonly boundary: string;
  /** With no such file, the defaults, or what `impliedPkgmeta` says. */
  readonly pkgmeta: Pkgmeta;
  /** For several addon folders with no settings: the text of a `.pkgmeta` that builds them as one zip. */
  readonly impliedPkgmeta: string | undefined;
  readonly tagRule: TagRule;
  readonly checkout: Checkout | undefined;
}

const PKGMETA_NAMES = [".pkgmeta", "pkgmeta.yaml"];

export function findPkgmeta(folder: string): string | undefined {
  return PKGMETA_NAMES.map((name) => join(folder, name)).find((path) => existsSync(path));
}

/** Settings files that count only when `-m` names them, such as `.pkgmeta-classic`. */
export function otherPkgmetas(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => /^\.?pkgmeta[-_.]/.test(name) && !PKGMETA_NAMES.includes(name));
  return names
    .filter((name) => !/\.(bak|orig|swp|json)$/.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** Whether a folder holds someone's sources rather than a build. */
export function isCheckout(folder: string): boolean {
  return [".git", ".svn", ".hg", ".pkgmeta"].some((name) => existsSync(join(folder, name)));
}

export function requireFolder(path: string): string {
  if (statSync(path).isDirectory()) return realPath(path);
  throw new InputError("is not a folder", { file: path, fix: "Name the folder that holds the addon." });
}

/** A repository whose one addon sits in a subfolder, with nothing at the top to say so. */
function onlyAddonIn(folder: string): string | undefined {
  const [addon, second] = addonFoldersIn(folder);
  return addon !== undefined && second === undefined ? join(folder, addon) : undefined;
}

/** Up to the top of the repository: the nearest folder with a pkgmeta, else the outermost with a TOC. */
export function findProjectRoot(start: string, { hasOwnPkgmeta = false } = {}): string {
  const folders = [requireFolder(start)];
  const top = realPath(findRepository(start)?.top ?? start);
  for (let folder = folders[0] ?? top; folder !== top && dirname(folder) !== folder; ) {
    folder = dirname(folder);
    folders.push(folder);
  }
  const found = folders.find(findPkgmeta) ?? folders.findLast((folder) => tocNamesIn(folder).length > 0);
  return found ?? (hasOwnPkgmeta ? undefined : onlyAddonIn(top)) ?? top;
}

/** The folder that `-t` names, or its only addon. */
function namedRoot(folder: string, hasOwnPkgmeta: boolean): string {
  const isProject = hasOwnPkgmeta || findPkgmeta(folder) || tocNamesIn(folder).length > 0;
  return (isProject ? undefined : onlyAddonIn(folder)) ?? folder;
}

/** A project below the top of its repository may share that with other addons. */
function tagRuleOf(root: string, top: string, { tagPrefix, packageAs }: Pkgmeta): TagRule {
  if (tagPrefix !== undefined) return { prefix: tagPrefix };
  if (root === top) return {};
  const tocStems = tocNamesIn(root).map((name) => name.slice(0, -".toc".length));
  const beside = subfoldersWhere(dirname(root), (path) => tocNamesIn(path).length > 0 || !!findPkgmeta(path));
  return {
    ownNames: [basename(root), ...tocStems, ...(packageAs ? [packageAs] : [])],
    otherNames: beside.filter((name) => name !== basename(root)),
  };
}

/** Settings for a folder that has neither settings nor a TOC, but holds addons. */
async function withImpliedSettings(project: Project): Promise<Project> {
  const { root, checkout } = project;
  if (tocNamesIn(root).length > 0 || otherPkgmetas(root).length > 0) return project;
  const untracked = await checkout?.untrackedPaths();
  const isTracked = (folder: string): boolean => !untracked?.has(`${folder}/`);
  const addons = addonFoldersIn(root).filter((path) => isTracked(path) && isFolderName(posix.basename(path)));
  if (addons[0] === undefined) return project;

  const repositoryName = (await checkout?.version())?.githubRepository?.split("/")[1] ?? basename(root);
  const impliedPkgmeta = pkgmetaForAddonFolders(root, addons, repositoryName);
  const pkgmeta = await parsePkgmeta(impliedPkgmeta, project.pkgmeta.file);
  const container = posix.dirname(addons[0]);
  const warnings = subfoldersWhere(join(root, container), (path) => tocNamesIn(path).length > 0)
    .map((name) => posix.join(container, name))
    .filter((path) => isTracked(path) && !addons.includes(path))
    .map(
      (path): Warning => ({
        file: join(root, path),
        message: "this folder is left out, because the game would find no TOC in its name",
        fix: "Rename the folder or its TOC, if it is an addon.",
      }),
    );
  return { ...project, impliedPkgmeta, pkgmeta: { ...pkgmeta, warnings } };
}

export async function openProject(options: {
  cwd?: string | undefined;
  root?: string | undefined;
  pkgmeta?: string | undefined;
  offline?: boolean | undefined;
}): Promise<Project> {
  const cwd = resolve(options.cwd ?? ".");
  const hasOwnPkgmeta = options.pkgmeta !== undefined;
  const root =
    options.root === undefined
      ? findProjectRoot(cwd, { hasOwnPkgmeta })
      : namedRoot(requireFolder(resolve(cwd, options.root)), hasOwnPkgmeta);
  const boundary = realPath(findRepository(root)?.top ?? root);
  const file = options.pkgmeta === undefined ? findPkgmeta(root) : resolve(cwd, options.pkgmeta);
  const pkgmeta = await (file ? readPkgmeta(file) : parsePkgmeta("", join(root, ".pkgmeta")));
  const tagRule = tagRuleOf(root, boundary, pkgmeta);
  const checkout = await openCheckout(root, { offline: options.offline, tagRule });
  const project = { root, boundary, pkgmeta, impliedPkgmeta: undefined, tagRule, checkout };
  return file ? project : withImpliedSettings(project);
}
