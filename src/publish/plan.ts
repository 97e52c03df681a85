import { type Environment, type SiteName, TOKEN_VARIABLES } from "../project/secrets/environment.js";
import { curseforge } from "./curseforge.js";
import { type Doubt, externalsSkipped, tokenMissing } from "./doubts.js";
import { gameVersionsOf } from "./game-versions.js";
import { github } from "./github.js";
import type { BuildRecord } from "./record.js";
import type { Release, ReleaseZip } from "./release.js";
import type { Site, SiteResult } from "./site.js";
import { wago } from "./wago.js";
import { wowinterface } from "./wowinterface.js";

export interface Selection {
  readonly environment: Environment;
  readonly skipCurseForge: boolean;
  /** Sites to leave out. */
  readonly skip?: readonly SiteName[] | undefined;
  /** Sites to upload to whatever the build record says. */
  readonly force?: readonly SiteName[] | undefined;
}

export interface PlannedUpload {
  readonly site: Site;
  readonly projectId: string | undefined;
  readonly zips: readonly ReleaseZip[];
  /** What the build record calls this upload. */
  readonly key: string;
  /** With a token, the site would get the release. */
  readonly lacksToken?: true;
  /** Final, unless its status is `planned`. */
  readonly result: SiteResult;
}

const SITES: readonly Site[] = [curseforge, wowinterface, wago, github];

export function afterUnconfirmed({ name }: Site, url: string | undefined): string {
  return `Look at ${url}. If the file is not there, run: addonsmith publish --force ${name}`;
}

/** A remote on another host counts as GitHub's when the API's address is set to that host, as for GitHub Enterprise. */
function idAt({ name }: Site, { ids, remote }: Release, { urls }: Environment): string | undefined {
  if (name !== "github" || ids.github || !remote) return ids[name];
  return [remote.host, `api.${remote.host}`].includes(new URL(urls.github).hostname) ? remote.repository : undefined;
}

/** Someone who has set GitHub's token for a tagged build expects a release there. */
function unknownRemoteWarnings({ tag, remote }: Release, { environment, skip }: Selection): string[] {
  if (tag === undefined || !environment.tokens.github || skip?.includes("github")) return [];
  if (!remote) return ["nothing is uploaded, because the project has no git remote of the form HOST/OWNER/NAME"];
  const advice = `For GitHub Enterprise, set ADDONSMITH_GITHUB_URL to https://${remote.host}/api/v3`;
  return [`nothing is uploaded, because the remote is on ${remote.host}. ${advice}`];
}

function reasonToSkip(site: Site, release: Release, selection: Selection): string | undefined {
  const { name, needsTag } = site;
  const id = idAt(site, release, selection.environment);
  if (!id) return name === "github" ? "the remote is not on GitHub" : "no project id";
  if (selection.skip?.includes(name)) return "left out by --skip";
  if (name === "curseforge" && selection.skipCurseForge && !selection.force?.includes(name)) return "left out by -L";
  if (name === "curseforge" && !/^\d+$/.test(id)) return "the project id is not a number";
  if (needsTag && release.tag === undefined) return "not a tagged build";
  // On its own it would be taken for the addon.
  return release.zips.every(({ variant }) => variant === "libs") ? "no zip of the addon was built" : undefined;
}

/** Decides what goes where, without a request. */
export function planUploads(release: Release, earlier: BuildRecord["uploads"], selection: Selection): PlannedUpload[] {
  return SITES.map((site) => {
    const id = idAt(site, release, selection.environment);
    const isGithub = site === github;
    const zips = site.takesEveryZip ? release.zips : release.zips.slice(0, 1);
    const server = selection.environment.urls[site.name];
    const stage = isGithub && selection.environment.githubDraft ? ["draft"] : [];
    const key = [site.name, server, id, ...zips.flatMap(({ name, sha256 }) => [name, sha256]), ...stage].join(" ");
    const url = id ? site.page(id, release) : undefined;
    const planned = (status: SiteResult["status"], reason?: string, fix?: string): PlannedUpload => {
      const files = status === "skipped" ? [] : zips.map(({ name }) => name);
      const gameVersions = status === "planned" ? gameVersionsOf(release).map(({ version }) => version) : [];
      const result = {
        site: site.name,
        title: site.title,
        status,
        url,
        files,
        gameVersions,
        reason,
        fix,
        warnings: isGithub && !id ? unknownRemoteWarnings(release, selection) : [],
      };
      return { site, projectId: id, zips, key, result };
    };

    const state = selection.force?.includes(site.name) ? undefined : earlier[key];
    if (state === "done") return planned("already-uploaded");
    const reason = reasonToSkip(site, release, selection);
    if (reason) return planned("skipped", reason);
    if (!selection.environment.tokens[site.name])
      return { ...planned("skipped", `${TOKEN_VARIABLES[site.name][0]} is not set`), lacksToken: true };
    if (state === undefined) return planned("planned");
    return planned("unconfirmed", "an earlier run sent this file and never heard back", afterUnconfirmed(site, url));
  });
}

export function asSkipped(result: SiteResult, reason: string): SiteResult {
  return { ...result, status: "skipped", files: [], gameVersions: [], reason };
}

/** A GitHub remote is no sign that releases are wanted there, as an id is. */
export function uploadDoubts(release: Release, plan: readonly PlannedUpload[]): Doubt[] {
  const doubts = plan.flatMap(({ site, lacksToken }) =>
    lacksToken && site.idFlag && !site.lacksGame?.(release)
      ? tokenMissing(site.title, TOKEN_VARIABLES[site.name][0] ?? "", site.idFlag)
      : [],
  );
  const { absentExternals = [] } = release;
  return absentExternals.length > 0 && hasUploads(plan) ? [externalsSkipped(absentExternals), ...doubts] : doubts;
}

export function hasUploads(plan: readonly PlannedUpload[]): boolean {
  return plan.some(({ result }) => result.status === "planned");
}

/** What a dry run expects to happen. Tokens are often kept in CI alone, so a site that lacks one has a preview too. */
export function forecast({ site, result, lacksToken }: PlannedUpload, release: Release): SiteResult {
  if (result.status !== "planned" && !lacksToken) return result;
  const lack = site.lacksGame?.(release);
  if (lack) return asSkipped(result, lack);
  const gameVersions = gameVersionsOf(release)
    .filter(({ flavour }) => !site.gamesNotListed?.includes(flavour.type))
    .map(({ version }) => version);
  return { ...result, preview: { ...site.describe(release), gameVersions } };
}
