import { statSync } from "node:fs";
import { join } from "node:path";
import { asInputError, InputError, type Warning } from "../../errors.js";
import { isInsideFolder, realPath } from "../../tree/paths.js";
import { ClientError, withoutCredentials } from "../programs/client.js";
import { cachedSnapshot, cacheFolder, type Snapshot, trimCache } from "./cache.js";
import type { ExternalEntry, FetchedExternal } from "./external.js";
import type { Request } from "./request.js";
import { identityOf, type Source, sourceOf } from "./source.js";

export interface FetchOptions {
  /** Use the cache alone. */
  readonly offline: boolean;
  /** When offline, leave out what is not cached instead of failing. */
  readonly skipUncached?: boolean | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

type Outcome = PromiseSettledResult<Snapshot>;

const PARALLEL_FETCHES = 8;

/** Brings the externals into the cache, and returns them in the order given. */
export async function fetchExternals(
  entries: readonly ExternalEntry[],
  options: FetchOptions,
): Promise<FetchedExternal[]> {
  const requests = new Map<string, Request>();
  const wanted = entries.map((entry) =>
    blaming(entry, () => {
      const { source, path } = sourceOf(entry);
      const request = requests.get(identityOf(source)) ?? requestFor(entry, source, options);
      requests.set(identityOf(source), request);
      return { entry, path, request };
    }),
  );

  const outcomes = await askServers(
    options.offline ? [] : [...requests.values()].filter(({ cached }) => !cached?.pinned),
  );
  return wanted.flatMap(({ entry, path, request }) =>
    blaming(entry, () => {
      const outcome = outcomes.get(request);
      if (outcome?.status === "rejected") throw explained(outcome.reason, request);
      const snapshot = outcome?.value ?? request.cached;
      if (!snapshot && options.skipUncached) return [];
      if (!snapshot) throw new InputError("it is not in the cache", { fix: "Build once without --offline." });
      checkSubfolder(snapshot.root, path);
      return [{ entry, root: snapshot.root, path, history: snapshot.history }];
    }),
  );
}

function requestFor({ folder, file, line }: ExternalEntry, source: Source, options: FetchOptions): Request {
  return {
    source,
    cached: cachedSnapshot(source),
    report: (progress) => options.onProgress?.(`${folder}: ${progress} (${withoutCredentials(source.url)})`),
    warn: (message) => options.onWarning?.({ message: `external ${folder} ${message}`, file, line }),
  };
}

async function askServers(requests: readonly Request[]): Promise<Map<Request, Outcome>> {
  const outcomes = new Map<Request, Outcome>();
  const jobs = (await jobsFor(requests)).values();
  const worker = async (): Promise<void> => {
    for (const job of jobs) for (const [request, outcome] of await job()) outcomes.set(request, outcome);
  };
  await Promise.all(Array.from({ length: PARALLEL_FETCHES }, worker));
  const grew = [...outcomes].some(
    ([{ cached }, outcome]) => outcome.status === "fulfilled" && outcome.value !== cached,
  );
  if (grew) trimCache();
  return outcomes;
}

/** One job for each git or hg source, and one for each group of svn sources. Loads only the clients in use. */
async function jobsFor(requests: readonly Request[]): Promise<(() => Promise<Map<Request, Outcome>>)[]> {
  const jobs = [];
  const svnGroups = new Map<string, Request[]>();
  for (const request of requests) {
    const { source } = request;
    if (source.kind === "svn") {
      const { fetchSvn, neighbourhoodOf } = await import("./fetch-svn.js");
      const group = svnGroups.get(neighbourhoodOf(source)) ?? [];
      svnGroups.set(neighbourhoodOf(source), group);
      if (group.push(request) === 1) jobs.push(() => fetchSvn(group));
    } else {
      const fetch =
        source.kind === "git" ? (await import("./fetch-git.js")).fetchGit : (await import("./fetch-hg.js")).fetchHg;
      jobs.push(async () => new Map([[request, (await Promise.allSettled([fetch(request)]))[0]]]));
    }
  }
  return jobs;
}

function checkSubfolder(root: string, path: string): void {
  const folder = realPath(join(root, path));
  const fix = "Name a folder inside it, with the same letter case.";
  if (!isInsideFolder(folder, realPath(root)))
    throw new InputError(`its path "${path}" leaves the repository`, { fix });
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`the repository has no folder "${path}"`, { fix });
  }
}

function explained(error: unknown, { source, cached }: Request): unknown {
  if (!(error instanceof ClientError)) return error;
  if (/no space left on device|disk quota exceeded|not enough space on the disk|disk is full/i.test(error.message)) {
    const fix = "Free some space, or move the cache with ADDONSMITH_CACHE.";
    return new InputError("the disk is full", { file: cacheFolder(), fix });
  }
  const fix = cached
    ? "Check the URL and the connection, or build with --offline to use the cached copy."
    : "Check the URL, its `type`, and your access to it.";
  return new InputError(`cannot fetch ${withoutCredentials(source.url)}: ${error.message}`, { fix });
}

/** Places any fault of `work` at the entry's line. */
function blaming<T>({ folder, file, line }: ExternalEntry, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const fault = asInputError(error);
    if (!fault) throw error;
    const cause = fault.file === undefined ? fault.message : `${fault.file}: ${fault.message}`;
    throw new InputError(`external ${folder}: ${cause}`, { file, line, fix: fault.fix });
  }
}
