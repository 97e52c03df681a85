import { createHash } from "node:crypto";
import { InputError } from "../errors.js";
import { ATTEMPTS, type HttpClient, HttpError, type HttpRequest, type HttpResponse } from "../net/http.js";
import { items, member } from "../net/reply.js";
import { patienceFor, type Upload } from "./site.js";

export interface GithubRelease {
  readonly id: number;
  readonly uploadUrl: string;
  readonly name: string;
  readonly body: string;
  readonly draft: boolean;
  /** Its files and tag can no longer change. */
  readonly immutable: boolean;
}

export interface Asset {
  readonly id: number;
  readonly name: string;
  /** False for the stump that a failed upload can leave. */
  readonly complete: boolean;
  readonly digest: unknown;
}

const MOST_PAGES = 100;
/** Drafts are listed among the newest releases, so a long history need not be read to its end. */
const RELEASE_PAGES = 10;
const JSON_BODY = { "content-type": "application/json" };
const IMMUTABLE =
  "Release under a new tag. To gather several builds in one release, set ADDONSMITH_GITHUB_DRAFT=1 for all but the last.";
const NOT_PUSHED = "Push the tag, then run addonsmith publish.";
const NO_ACCESS = "Check GITHUB_OAUTH. In a workflow, the job needs `permissions: contents: write`.";

/** GitHub turns unusual characters of an asset's name into dots, and trims those. */
function storedName(name: string): string {
  return name.replace(/[^\w-]+/g, ".").replace(/^\.|\.$/g, "");
}

function nextPageOf({ headers }: HttpResponse): string | undefined {
  return /<([^<>]+)>;\s*rel="next"/.exec(headers.get("link") ?? "")?.[1];
}

function encodePath(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}

function isDuplicate({ status, body }: HttpResponse): boolean {
  return status === 422 && body.includes("already_exists");
}

function adviceFor({ status, body }: HttpResponse): string | undefined {
  if (status === 422 && body.includes("immutable")) return IMMUTABLE;
  if (status === 422 && body.includes("target_commitish")) return NOT_PUSHED;
  return [401, 403, 404].includes(status) ? NO_ACCESS : undefined;
}

function assetFrom(json: unknown): Asset {
  return {
    id: Number(member(json, "id")),
    name: String(member(json, "name")),
    complete: (member(json, "state") ?? "uploaded") === "uploaded",
    digest: member(json, "digest"),
  };
}

/** The releases of one repository. Every change looks before it acts, so it is safe to repeat. */
export class GithubApi {
  private readonly client: HttpClient;
  private readonly base: URL;
  private readonly repository: string;
  private readonly releases: string;
  private readonly token: string;

  constructor({ client, baseUrl, projectId, token }: Upload) {
    this.client = client;
    this.base = new URL(baseUrl);
    this.repository = `${baseUrl}/repos/${encodePath(projectId)}`;
    this.releases = `${this.repository}/releases`;
    this.token = token;
  }

  /** The tag's published release, or else its oldest draft, which the look-up by tag does not see. */
  async findRelease(tag: string, pages = RELEASE_PAGES): Promise<GithubRelease | undefined> {
    const published = await this.lookUp(`${this.releases}/tags/${encodeURIComponent(tag)}`);
    if (published !== undefined) return this.releaseFrom(published);
    const { entries } = await this.list(this.releases, pages);
    return entries
      .filter((entry) => member(entry, "tag_name") === tag)
      .map((entry) => this.releaseFrom(entry))
      .sort((a, b) => Number(a.draft) - Number(b.draft) || a.id - b.id)[0];
  }

  /** Undefined means look again. */
  async createRelease(fields: object, attempt: number): Promise<GithubRelease | undefined> {
    const created = await this.create(
      { url: this.releases, headers: JSON_BODY, body: JSON.stringify(fields) },
      attempt,
    );
    return created && this.releaseFrom(this.jsonOf(created));
  }

  /** With `mayLose`, resolves to false if the tag has got another published release. */
  async updateRelease({ id }: GithubRelease, fields: object, mayLose: boolean): Promise<boolean> {
    const body = JSON.stringify(fields);
    const response = await this.send({ url: `${this.releases}/${id}`, method: "PATCH", headers: JSON_BODY, body });
    if (mayLose && isDuplicate(response)) return false;
    this.jsonOf(response);
    return true;
  }

  /** Leaves a release that has been published meanwhile. */
  async deleteDraft(id: number): Promise<void> {
    const url = `${this.releases}/${id}`;
    if (member(await this.lookUp(url), "draft") === true) await this.remove(url);
  }

  async hasTag(tag: string): Promise<boolean> {
    return (await this.lookUp(`${this.repository}/git/ref/tags/${encodePath(tag)}`)) !== undefined;
  }

  async latestTag(): Promise<string | undefined> {
    const tag = member(await this.lookUp(`${this.releases}/latest`), "tag_name");
    return typeof tag === "string" ? tag : undefined;
  }

  /** Whether `head` descends from `base`. */
  async isAhead(head: string, base: string): Promise<boolean> {
    const url = `${this.repository}/compare/${encodePath(base)}...${encodePath(head)}?per_page=1`;
    return member(await this.lookUp(url), "status") === "ahead";
  }

  async assets(release: GithubRelease): Promise<Asset[]> {
    const { entries, hasMore } = await this.list(`${this.releases}/${release.id}/assets`, MOST_PAGES);
    if (hasMore) throw new InputError(`the list of assets runs to more than ${MOST_PAGES} pages`);
    return entries.map(assetFrom);
  }

  async download({ id }: Asset): Promise<Buffer> {
    const headers = { accept: "application/octet-stream" };
    const response = await this.send({ url: `${this.releases}/assets/${id}`, headers });
    if (response.status !== 200) throw this.client.refusal(response);
    return response.body;
  }

  /** Adds or replaces an asset, and resolves to the name that GitHub gave it. */
  async putAsset(release: GithubRelease, name: string, contents: Blob): Promise<string> {
    const sha256 = createHash("sha256")
      .update(new Uint8Array(await contents.arrayBuffer()))
      .digest("hex");
    const url = `${release.uploadUrl}?name=${encodeURIComponent(name)}`;
    for (let attempt = 1; ; attempt += 1) {
      const assets = await this.assets(release);
      const old =
        assets.find((asset) => asset.name === name) ??
        assets.find((asset) => storedName(asset.name) === storedName(name));
      if (old?.complete && old.digest === `sha256:${sha256}`) return old.name;
      if (release.immutable) {
        throw new InputError(`the release is published and immutable, so it cannot take ${name}`, { fix: IMMUTABLE });
      }
      if (old) await this.remove(`${this.releases}/assets/${old.id}`);
      const created = await this.create({ url, body: contents, patience: patienceFor(contents) }, attempt);
      if (created) return String(member(this.jsonOf(created), "name") ?? name);
    }
  }

  /** Undefined if there is no such thing. */
  private async lookUp(url: string): Promise<unknown> {
    const response = await this.send({ url });
    return response.status === 404 ? undefined : this.jsonOf(response);
  }

  private async list(address: string, mostPages: number): Promise<{ entries: unknown[]; hasMore: boolean }> {
    const entries: unknown[] = [];
    let url = `${address}?per_page=100`;
    for (let page = 0; page < mostPages; page += 1) {
      const response = await this.send({ url });
      entries.push(...items(this.jsonOf(response)));
      const next = nextPageOf(response);
      if (next === undefined) return { entries, hasMore: false };
      url = this.ownUrl(next);
    }
    return { entries, hasMore: true };
  }

  private async remove(url: string): Promise<void> {
    const response = await this.send({ url, method: "DELETE" });
    if (response.status >= 300 && response.status !== 404) throw this.refusal(response);
  }

  /** Undefined means look again: the POST may have arrived after all, or another job got there first. */
  private async create(request: HttpRequest, attempt: number): Promise<HttpResponse | undefined> {
    let lostRace = false;
    try {
      const response = await this.send({ ...request, method: "POST" });
      if (response.status < 300) return response;
      lostRace = isDuplicate(response);
      throw this.refusal(response);
    } catch (error) {
      if (!(error instanceof HttpError && (error.transient || lostRace)) || attempt === ATTEMPTS) throw error;
      await this.client.backOff(attempt, error);
      return undefined;
    }
  }

  private releaseFrom(json: unknown): GithubRelease {
    const id = member(json, "id");
    const template = member(json, "upload_url");
    if (typeof id !== "number" || typeof template !== "string") {
      throw new InputError(`${this.releases} answered with something that is not a release`);
    }
    return {
      id,
      uploadUrl: this.ownUrl(template.replace(/\{.*/, "")),
      name: String(member(json, "name") ?? ""),
      body: String(member(json, "body") ?? ""),
      draft: member(json, "draft") === true,
      immutable: member(json, "immutable") === true,
    };
  }

  /** A URL from a reply gets the token only if it is on the API's host or its `uploads.` twin. */
  private ownUrl(written: string): string {
    const { origin } = this.base;
    const url = URL.canParse(written, origin) ? new URL(written, origin) : undefined;
    if (url && [origin, origin.replace("//api.", "//uploads.")].includes(url.origin)) return url.href;
    throw new InputError(`${origin} pointed to ${url?.origin ?? "a malformed URL"}, where the token may not go`);
  }

  private send(request: HttpRequest): Promise<HttpResponse> {
    const usual = { accept: "application/vnd.github.v3+json", authorization: `token ${this.token}` };
    return this.client.send({ ...request, headers: { ...usual, ...request.headers } });
  }

  private jsonOf(response: HttpResponse): unknown {
    if (response.status >= 300) throw this.refusal(response);
    return this.client.jsonOf(response);
  }

  private refusal(response: HttpResponse): HttpError {
    return this.client.refusal(response, adviceFor(response));
  }
}
