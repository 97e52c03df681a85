import type { GameType } from "../addon/flavours.js";
import type { HttpClient, HttpRequest } from "../net/http.js";
import type { SiteName } from "../project/secrets/environment.js";
import type { Release, ReleaseZip } from "./release.js";

export interface LoadedZip extends ReleaseZip {
  readonly contents: Blob;
}

/** What one site needs for one release. */
export interface Upload {
  readonly release: Release;
  readonly releaseDir: string;
  readonly projectId: string;
  readonly token: string;
  readonly baseUrl: string;
  readonly zips: readonly [LoadedZip, ...LoadedZip[]];
  readonly client: HttpClient;
  readonly leavesDraft: boolean;
  warn(message: string): void;
  /**
   * Sends the POST that would make a duplicate if it arrived twice, and keeps track of it in the build record.
   * `fixes` holds advice by status.
   */
  submit(
    request: Omit<HttpRequest, "method">,
    success: readonly number[],
    fixes: Readonly<Record<number, string>>,
  ): Promise<void>;
}

/** What a site would be told. */
export interface Preview {
  /** In the site's own word. Null if it has no such thing. */
  readonly releaseType: string | null;
  /** Before they are matched with the site's list. */
  readonly gameVersions: readonly string[];
  readonly notes: string | null;
}

export interface Site {
  readonly name: SiteName;
  readonly title: string;
  /** The flag that gives the project's id. */
  readonly idFlag?: string;
  readonly gamesNotListed?: readonly GameType[];
  readonly needsTag: boolean;
  /** Otherwise it gets the first. */
  readonly takesEveryZip: boolean;
  /** Where a person can see the upload. */
  page(projectId: string, release: Release): string;
  /** Why the site is not expected to have a place for this release. Its own list has the last word. */
  lacksGame?(release: Release): string | undefined;
  describe(release: Release): Omit<Preview, "gameVersions">;
  /** Changes nothing at the site. `send` does, and gives it `gameVersions`. */
  prepare(upload: Upload): Promise<{ gameVersions: string[]; send(): Promise<void> }>;
}

/** Thrown by a site that turns out to have no place for the release, which is no failure. */
export class UploadSkipped extends Error {}

export interface SiteResult {
  readonly site: SiteName;
  readonly title: string;
  /** `unconfirmed`: the upload was sent, and no answer says whether it arrived. `planned`: a dry run would upload. */
  readonly status: "uploaded" | "already-uploaded" | "planned" | "skipped" | "failed" | "unconfirmed";
  /** The project's page. Undefined if the project has no id at this site. */
  readonly url: string | undefined;
  readonly files: readonly string[];
  readonly gameVersions: readonly string[];
  /** Why it was skipped, or what went wrong. */
  readonly reason: string | undefined;
  readonly fix: string | undefined;
  readonly warnings: readonly string[];
  /** In a dry run, for each site that would get the release if it had its token. */
  readonly preview?: Preview;
}

export function isFailure({ status }: SiteResult): boolean {
  return status === "failed" || status === "unconfirmed";
}

/** With the usual time limit: two minutes, and ten seconds for each megabyte. */
export function patienceFor({ size }: { readonly size: number }): number {
  return 4 + Math.floor(size / 3e6);
}

export function formOf(fields: Readonly<Record<string, string | undefined>>, name: string, zip: LoadedZip): FormData {
  const form = new FormData();
  for (const [field, value] of Object.entries(fields)) if (value !== undefined) form.append(field, value);
  form.append(name, zip.contents, zip.name);
  return form;
}
