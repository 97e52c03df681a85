import { randomUUID } from "node:crypto";
import { lstatSync } from "node:fs";
import { basename, join } from "node:path";
import { unescape as decodeLeniently } from "node:querystring";
import { copy } from "fs-extra/esm";
import { InputError } from "../../errors.js";
import { isWithin } from "../../tree/paths.js";
import { withoutCredentials } from "../programs/client.js";
import { once } from "../vcs/once.js";
import { svnFileCommits, svnVersion } from "../vcs/svn.js";
import { lastTag, localItems, remoteItem, type SvnTag, svnTarget } from "../vcs/svn-queries.js";
import { inWorkFolder, type Snapshot, storeSnapshot } from "./cache.js";
import { contact, NO_TAGS, type Request } from "./request.js";
import type { Source } from "./source.js";

interface Repository {
  /** Spelled as in the pkgmeta. */
  readonly url: string;
  readonly revision: string;
  readonly state: string;
  readonly newestTag: () => Promise<SvnTag | undefined>;
}

type Outcomes = Map<Request, PromiseSettledResult<Snapshot>>;

/** The folder that holds `trunk` and `tags`, and the part of the URL below `trunk`. */
function layoutOf(url: string): { project: string; subfolder: string } {
  const [, project = url, subfolder = ""] = /^(.*)\/trunk(\/.*)?$/.exec(url) ?? [];
  return { project, subfolder };
}

/** Sources with the same value are likely to be in one repository, so the server is asked about the first alone. */
export function neighbourhoodOf({ url }: Source): string {
  return /^(.*)\/(?:trunk|tags|branches)(?:\/|$)/.exec(url)?.[1] ?? url.slice(0, url.lastIndexOf("/"));
}

/** Fetches each repository once, however many of the requests are for folders in it. */
export async function fetchSvn(requests: readonly Request[]): Promise<Outcomes> {
  const [first] = requests;
  if (!first) return new Map();
  let members = [first];
  const outcomes = await inWorkFolder(async (work) => {
    const repository = await findRepository(first.source, work);
    members = requests.filter(({ source }) => isWithin(source.url, repository.url));
    return refresh(repository, members, work);
  }).catch((reason: unknown): Outcomes => new Map(members.map((member) => [member, { status: "rejected", reason }])));
  const failed = [...outcomes.values()].find(({ status }) => status === "rejected");
  const others = requests.filter((request) => !members.includes(request));
  // After a failure the build is lost, and asking an unreachable server again would only delay the news.
  return new Map([...outcomes, ...(failed ? others.map((other) => [other, failed] as const) : await fetchSvn(others))]);
}

async function findRepository(source: Source, work: string): Promise<Repository> {
  // A tag may have a folder that the trunk has lost.
  const asked = source.selector === undefined ? source.url : layoutOf(source.url).project;
  const { location, repositoryId, revision } = await remoteItem(asked, work);
  const depth = location.split("/").filter(Boolean).length;
  const url = depth === 0 ? asked : asked.split("/").slice(0, -depth).join("/");
  const newestTag = once(() => lastTag(`${url}/tags`, revision, work));
  return { url, revision, state: `${repositoryId}@${revision}`, newestTag };
}

/** The folders from the top of the repository to the one that the request selects. */
async function routeOf(request: Request, repository: Repository): Promise<string[]> {
  const { url, selector } = request.source;
  const { project, subfolder } = layoutOf(url);
  let tag = selector === "latest" ? undefined : selector?.name;
  if (selector === "latest") {
    tag = project === repository.url ? (await repository.newestTag())?.name : undefined;
    if (tag === undefined) request.warn(NO_TAGS);
  }
  const selected = tag === undefined ? url : `${project}/tags/${tag}${subfolder}`;
  return decodeLeniently(selected.slice(repository.url.length)).split("/").filter(Boolean);
}

async function refresh(repository: Repository, requests: readonly Request[], work: string): Promise<Outcomes> {
  const outcomes: Outcomes = new Map();
  const routes = new Map<Request, string[]>();
  for (const request of requests) {
    if (request.cached?.state === repository.state) {
      outcomes.set(request, { status: "fulfilled", value: request.cached });
    } else {
      routes.set(request, await routeOf(request, repository));
    }
  }
  if (routes.size === 0) return outcomes;

  const checkout = checkOut(repository, routes, work);
  for (const [request, route] of routes) {
    const spare = join(work, String(outcomes.size));
    const stored = checkout.then((folderOf) => store(request, repository, route, folderOf(route), spare));
    outcomes.set(request, (await Promise.allSettled([stored]))[0]);
  }
  return outcomes;
}

/** Makes one working copy that holds the wanted folders and nothing else, and returns where a route leads in it. */
async function checkOut(
  repository: Repository,
  routes: ReadonlyMap<Request, string[]>,
  work: string,
): Promise<(route: string[]) => string> {
  const [request, route] = routes.entries().next().value as [Request, string[]];
  const firstDifference = route.findIndex((part, index) => [...routes.values()].some((other) => other[index] !== part));
  const shared = firstDifference < 0 ? route : route.slice(0, firstDifference);
  const subfolders = [...new Set([...routes.values()].map((each) => each.slice(shared.length).join("/")))];
  const whole = subfolders.includes("");

  for (const each of routes.keys()) each.report("fetching");
  const folder = join(work, "checkout");
  const url = `${[repository.url, ...shared.map(encodeURIComponent)].join("/")}@${repository.revision}`;
  const depth = whole ? "infinity" : "empty";
  await contact(request, ["checkout", "--quiet", `--depth=${depth}`, "--", url, "checkout"], work, folder);
  if (!whole) {
    const options = ["--quiet", "--parents", "--set-depth=infinity", `--revision=${repository.revision}`];
    await contact(request, ["update", ...options, "--", ...subfolders.map((path) => svnTarget(`./${path}`))], folder);
  }
  return (each) => join(folder, ...each.slice(shared.length));
}

async function store(
  { source }: Request,
  repository: Repository,
  route: readonly string[],
  folder: string,
  spare: string,
): Promise<Snapshot> {
  if (!lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${withoutCredentials(repository.url)} has no folder "${route.join("/")}"`, {
      fix: "Check the URL. In svn, a `tag`, `branch` or `commit` names a folder under `tags`.",
    });
  }
  const [own, all] = await Promise.all([localItems(folder), localItems(folder, "--include-externals")]);
  const history = {
    version: () => svnVersion(own, repository.newestTag),
    lastCommits: async (paths: readonly string[]) => svnFileCommits(all, paths),
  };
  await copy(folder, spare, { filter: (path) => basename(path) !== ".svn" });
  // svn:externals can change while this repository does not.
  const state = all.length > own.length ? randomUUID() : repository.state;
  const pinned = source.selector !== "latest" && route.slice(0, -1).includes("tags") && !route.includes("trunk");
  return storeSnapshot(source, spare, history, { state, pinned });
}
