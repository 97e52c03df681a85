import { resolve } from "node:path";
import { asInputError, type InputError, UsageError } from "../errors.js";
import type { PackageOptions } from "../package/options.js";
import { openProject, requireFolder } from "../project/project.js";
import { isInsideFolder, treePathOf } from "../tree/paths.js";
import { changesIn } from "./changes.js";
import { type Checked, DevelopmentBuild } from "./development-build.js";
import { type Changes, Installation } from "./installation.js";

export interface WatchOptions extends PackageOptions {
  /** The game's AddOns folder. */
  readonly install: string;
  readonly force?: boolean | undefined;
}

export type WatchEvent =
  | ({ readonly kind: "installed"; readonly milliseconds: number } & Changes)
  | ({ readonly kind: "checked"; readonly root: string } & Checked)
  | { readonly kind: "failed"; readonly error: InputError };

/** Keeps a development build in the game's folder. A fault at the start is thrown; a later one is an event. */
export async function* watchAddon(given: WatchOptions): AsyncGenerator<WatchEvent> {
  const addonsDir = requireFolder(resolve(given.cwd ?? ".", given.install));
  const { root, pkgmeta } = await openProject(given);
  if (addonsDir === root)
    throw new UsageError("--install names the project's own folder", { fix: "Name the game's Interface/AddOns." });
  const options = { ...given, root, releaseDir: addonsDir };
  const installation = new Installation(addonsDir, root, given.force === true, (warning) => given.onWarning?.(warning));
  const isOutput = (path: string): boolean => isInsideFolder(addonsDir, root) && isInsideFolder(path, addonsDir);
  const isIgnored = (path: string): boolean =>
    path !== pkgmeta.file && (/(^|\/)\.[^.]|^node_modules$/.test(treePathOf(path, root)) || isOutput(path));

  let build: DevelopmentBuild | undefined;
  let externalsAreCached = false;
  const outside = isInsideFolder(pkgmeta.file, root) ? [] : [pkgmeta.file];
  for await (const { changed, isOvertaken } of changesIn([root, ...outside], isIgnored)) {
    const started = performance.now();
    const paths = changed.map((path) => treePathOf(path, root));
    try {
      if (changed.includes(pkgmeta.file)) externalsAreCached = false;
      if (build && !paths.some(build.isRecipeInput, build)) await build.update(paths);
      else build = await DevelopmentBuild.create({ ...options, offline: given.offline || externalsAreCached });
      externalsAreCached = true;
      const changes = await installation.sync(build.tree);
      yield { kind: "installed", ...changes, milliseconds: performance.now() - started };
      const checked = await build.check(isOvertaken);
      if (checked) yield { kind: "checked", root, ...checked };
    } catch (fault) {
      const error = asInputError(fault);
      if (!error || changed.length === 0) throw fault;
      // It may be half updated, so the next change starts afresh.
      build = undefined;
      yield { kind: "failed", error };
    }
  }
}
