import { ATTEMPTS } from "../net/http.js";
import { newestFirst } from "./game-versions.js";
import type { GithubApi, GithubRelease } from "./github-api.js";
import type { Upload } from "./site.js";

const NOTES_LENGTH = 125_000;

/** "2.10" for `Ace3-v2.10-classic`, and "2026.12.1" for `2026-12-1`. */
function versionIn(tag: string): string {
  return /\d+(\.\d+)+/.exec(tag)?.[0] ?? tag.match(/\d+/g)?.join(".") ?? "";
}

/** Brings a tag's release about as a draft and publishes it last, because an immutable one takes no file afterwards. */
export class TagRelease {
  private readonly tag: string;
  private readonly prerelease: boolean;
  private readonly notes: string;
  /** Drafts that this run made. Nobody else's is ever deleted. */
  private readonly ownDrafts = new Set<number>();

  constructor(
    private readonly api: GithubApi,
    private readonly upload: Upload,
  ) {
    const { tag, version, releaseType, changelog } = upload.release;
    this.tag = tag ?? version;
    this.prerelease = releaseType !== "release";
    // GitHub refuses a release with longer notes, which a first tag's changelog can be.
    this.notes = changelog.text.slice(0, NOTES_LENGTH).replace(/[\uD800-\uDBFF]$/, "");
    if (changelog.text.length > NOTES_LENGTH) {
      upload.warn(`the release notes are cut to ${NOTES_LENGTH} characters, the most that the site takes`);
    }
  }

  /** `attach` runs again if another job publishes a release for the tag meanwhile. */
  async fill(attach: (release: GithubRelease) => Promise<void>): Promise<{ draft: boolean }> {
    for (let attempt = 1; ; attempt += 1) {
      const release = await this.open();
      await attach(release);
      const updated = await this.api.updateRelease(release, await this.finalFields(release), attempt < ATTEMPTS);
      if (updated) return { draft: release.draft && this.upload.leavesDraft };
    }
  }

  private async open(): Promise<GithubRelease> {
    for (let attempt = 1; ; attempt += 1) {
      const found = await this.api.findRelease(this.tag);
      if (found) return this.choose(found);
      // It gets its notes last, so that notes on a draft are never those of a run that failed.
      const fields = { tag_name: this.tag, name: this.tag, body: "", draft: true, ...(await this.target()) };
      const created = await this.api.createRelease(fields, attempt);
      if (!created) continue;
      this.ownDrafts.add(created.id);
      // A tag can have several drafts. Jobs that made theirs at the same moment settle on one.
      return this.choose((await this.api.findRelease(this.tag, 1)) ?? created);
    }
  }

  private async choose(release: GithubRelease): Promise<GithubRelease> {
    for (const id of this.ownDrafts) {
      if (id === release.id) continue;
      await this.api.deleteDraft(id);
      this.ownDrafts.delete(id);
    }
    return release;
  }

  private async finalFields({ draft, immutable, name, body }: GithubRelease): Promise<object> {
    const { tag, prerelease } = this;
    const keeps = (written: string): boolean => draft && written.trim() !== "";
    const text = { name: keeps(name) ? name : tag, body: keeps(body) ? body : this.notes };
    if (immutable) return text;
    const fields = { ...text, tag_name: tag, prerelease, ...(draft && (await this.target())) };
    if (draft && this.upload.leavesDraft) return fields;
    return { ...fields, draft: false, make_latest: String(await this.deservesLatest()) };
  }

  /** Only for a tag that GitHub lacks: a workflow's token can be refused for naming a commit, even where it is unused. */
  private async target(): Promise<{ target_commitish?: string }> {
    const { commit } = this.upload.release;
    return commit === undefined || (await this.api.hasTag(this.tag)) ? {} : { target_commitish: commit };
  }

  /** A lower version is an older line's, unless it follows on from the latest: then the numbering has changed. */
  private async deservesLatest(): Promise<boolean> {
    if (this.prerelease) return false;
    const latest = await this.api.latestTag();
    if (latest === undefined || newestFirst(versionIn(this.tag), versionIn(latest)) <= 0) return true;
    return this.api.isAhead(this.upload.release.commit ?? this.tag, latest);
  }
}
