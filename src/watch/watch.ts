import { resolve } from "node:path";
import { type Finding, Findings } from "../check/finding.js";
import { asInputError, type InputError, UsageError, type Warning } from "../errors.js";
import { isRecipeInput } from "../inspect/live-build.js";
import type { PackageOptions } from "../package/options.js";
import { openProject, requireFolder } from "../project/project.js";
import { treePathOf } from "../tree/paths.js";
import type { LoginCoverage } from "../trial/coverage.js";
import { changesInAddon } from "./changes.js";
import { buildsFor, needsOwnBuild } from "./client-builds.js";
import { type Client, clientsIn } from "./clients.js";
import type { DevelopmentBuild } from "./development-build.js";
import { type Changes, IN_PLACE_ADVICE, Installation } from "./installation.js";

export interface WatchOptions extends PackageOptions {
  /** The game's folder, one client's, or an AddOns folder. */
  readonly install?: string | undefined;
  readonly force?: boolean | undefined;
}

interface Checked {
  readonly findings: readonly Finding[];
  readonly login: readonly LoginCoverage[];
}

export type WatchEvent =
  | ({ readonly kind: "installed"; readonly client: string | undefined; readonly milliseconds: number } & Changes)
  | ({ readonly kind: "checked"; readonly root: string } & Checked)
  | { readonly kind: "failed"; readonly error: InputError };

type Builds = ReadonlyMap<Client, DevelopmentBuild>;

/** Takes changed files into the builds. False if the change calls for new ones. */
async function tryUpdating(builds: Builds, paths: readonly string[]): Promise<boolean> {
  for (const build of new Set(builds.values())) {
    if (paths.some((path) => isRecipeInput(build.recipe, path))) return false;
    await build.update(paths);
  }
  return builds.size > 0 && ![...builds].some(([client, build]) => needsOwnBuild(client, build));
}

/** Gives up as soon as it is overtaken by a change, so that installing that one does not have to wait. */
async function checkAll(builds: Builds, isOvertaken: () => Promise<boolean>): Promise<Checked | undefined> {
  let findings: Findings | undefined;
  const login: LoginCoverage[] = [];
  for (const build of new Set(builds.values())) {
    findings ??= new Findings(build.recipe.project.root, build.recipe.severities);
    const coverage = await build.check(findings, isOvertaken);
    if (!coverage) return undefined;
    login.push(...coverage);
  }
  return { findings: findings?.list() ?? [], login };
}

/** Keeps a development build in the game's folder. A fault at the start is thrown; a later one is an event. */
export async function* watchAddon(given: WatchOptions): AsyncGenerator<WatchEvent> {
  if (given.install === undefined) {
    throw new UsageError("watch needs --install, with the game's folder", {
      fix: `If the checkout is in the AddOns folder already, there is nothing to install. ${IN_PLACE_ADVICE}`,
    });
  }
  const destination = requireFolder(resolve(given.cwd ?? ".", given.install));
  const { root, pkgmeta } = await openProject(given);
  if (destination === root)
    throw new UsageError("--install names the project's own folder", { fix: "Name the game's folder." });
  const options = { ...given, root, releaseDir: destination };
  const clients = clientsIn(destination);
  const warn = (warning: Warning): void => given.onWarning?.(warning);
  const installations = clients.map(
    (client) => [client, new Installation(client.addonsDir, root, given.force === true, warn)] as const,
  );

  let builds: Builds = new Map();
  let externalsAreCached = false;
  for await (const { changed, isOvertaken } of changesInAddon(root, { also: [pkgmeta.file], outputs: [destination] })) {
    const started = performance.now();
    const paths = changed.map((path) => treePathOf(path, root));
    try {
      if (changed.includes(pkgmeta.file)) externalsAreCached = false;
      if (!(await tryUpdating(builds, paths)))
        builds = await buildsFor(clients, { ...options, offline: given.offline || externalsAreCached });
      externalsAreCached = true;
      for (const [client, installation] of installations) {
        const tree = builds.get(client)?.tree;
        const changes = tree && (await installation.sync(tree));
        if (changes)
          yield { kind: "installed", client: client.name, ...changes, milliseconds: performance.now() - started };
      }
      const checked = await checkAll(builds, isOvertaken);
      if (checked) yield { kind: "checked", root, ...checked };
    } catch (fault) {
      const error = asInputError(fault);
      if (!error || changed.length === 0) throw fault;
      // They may be half updated, so the next change starts afresh.
      builds = new Map();
      yield { kind: "failed", error };
    }
  }
}
