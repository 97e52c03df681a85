import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { asInputError } from "../errors.js";
import { parseGameOption } from "../package/game-option.js";
import type { ProjectOptions } from "../package/options.js";
import {
  findPkgmeta,
  findProjectRoot,
  openProject,
  otherPkgmetas,
  type Project,
  tocNamesIn,
} from "../project/project.js";
import { findRepository } from "../project/vcs/open.js";
import { realPath } from "../tree/paths.js";
import { inspectFolder, inspectZip } from "./built.js";
import { inspectCheckout } from "./checkout.js";
import type { Inspection } from "./view.js";

export type InspectOptions = Omit<ProjectOptions, "root">;

/** Sources have a pkgmeta, or TOCs under version control. Any other folder is taken as built. */
async function projectAt(folder: string, isNamed: boolean, options: InspectOptions): Promise<Project | undefined> {
  const isTop = realPath(findRepository(folder)?.top ?? folder) === folder;
  const searches = isTop || (!isNamed && tocNamesIn(folder).length === 0);
  const root = searches ? findProjectRoot(folder, { hasOwnPkgmeta: options.pkgmeta !== undefined }) : folder;
  const open = (pkgmeta: string | undefined): Promise<Project> =>
    openProject({ ...options, root, pkgmeta, offline: true });
  if (options.pkgmeta !== undefined || findPkgmeta(root)) return open(options.pkgmeta);
  const others = otherPkgmetas(root);
  const pkgmeta = others.find((file) => options.game && basename(file).includes(options.game)) ?? others[0];
  if (pkgmeta) {
    options.onProgress?.(`Reading ${basename(pkgmeta)}; -m chooses another file`);
    return open(pkgmeta);
  }
  const repository = findRepository(root);
  const hasToc = tocNamesIn(root).length > 0;
  if (!repository || !(hasToc || searches)) return undefined;
  const project = await open(undefined);
  if (!hasToc) return project.checkout && project.impliedPkgmeta ? project : undefined;
  return project.checkout || realPath(repository.top) === root ? project : undefined;
}

/** A zip, a built folder or, with a project, sources. */
export interface Target {
  readonly path: string;
  readonly isZip: boolean;
  readonly project: Project | undefined;
}

/** Without a path, the project around `cwd`. */
export async function openTarget(written: string | undefined, options: InspectOptions): Promise<Target> {
  const path = realPath(resolve(options.cwd ?? ".", written ?? "."));
  const isZip = !statSync(path).isDirectory();
  return { path, isZip, project: isZip ? undefined : await projectAt(path, written !== undefined, options) };
}

export async function inspectTarget({ path, isZip, project }: Target, options: InspectOptions): Promise<Inspection> {
  if (project) return inspectCheckout(project, options);
  const { type } = parseGameOption(options.game);
  return isZip ? inspectZip(path, type) : inspectFolder(path, type);
}

/** Opens a checkout, a built addon, a folder of addons or a zip. */
export async function inspect(written: string | undefined, options: InspectOptions): Promise<Inspection> {
  try {
    return await inspectTarget(await openTarget(written, options), options);
  } catch (error) {
    throw asInputError(error) ?? error;
  }
}
