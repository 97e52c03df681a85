import { beforeEach, describe, expect, it } from "vitest";
import { IDS, reply, type Sites, serve, startSites } from "../support/sites.js";
import { build, bytesOf, COMMIT, publishTo } from "./build.js";

let sites: Sites;
beforeEach(async () => {
  sites = await startSites();
});

const publish = (built, options) =>
  publishTo(sites, built, { skip: ["curseforge", "wowinterface", "wago"], ...options });
const asDraft = () => ({ environment: { ...sites.environment, githubDraft: true } });
const releaseJson = () => JSON.parse(sites.github.asset("release.json")).releases;
const assetNames = () => sites.github.assets.map(({ name }) => name).sort();
const forGame = (game) => build({ stem: `Addon-v1.0-${game}`, variants: ["full"] });

describe("assets", () => {
  const earlier = JSON.stringify({
    releases: [
      { filename: "Z.zip", extra: 1 },
      { filename: "Addon-v1.0.zip", version: "old" },
    ],
  });

  function existingRelease(manifest = earlier) {
    const { id } = sites.github.addRelease({ tag_name: "v1.0", body: "old" });
    for (const name of ["a.txt", "b.txt", "Z.zip", "Addon-v1.0.zip"]) sites.github.addAsset(id, name, "old");
    sites.github.addAsset(id, "release.json", manifest);
    return id;
  }

  it("updates a release, replacing assets on later pages and merging release.json", async () => {
    existingRelease();
    const built = build({ variants: ["full"] });
    await publish(built);
    expect(sites.github.releases).toMatchObject([{ body: built.release.changelog.text }]);
    expect(assetNames()).toEqual(["Addon-v1.0.zip", "Z.zip", "a.txt", "b.txt", "release.json"]);
    expect(sites.github.asset("Addon-v1.0.zip")).toEqual(bytesOf("Addon-v1.0.zip"));
    expect(releaseJson()).toMatchObject([{ version: "v1.0" }, { filename: "Z.zip", extra: 1 }]);
    expect(sites.github.storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  it("keeps other builds' entries when the new release.json fails to go up at first", async () => {
    const id = existingRelease();
    sites.github.assets.splice(3, 1);
    sites.github.addAsset(id, "Addon-v1.0.zip", bytesOf("Addon-v1.0.zip"));
    sites.github.fail(/POST \/uploads/, reply(500), { times: 4 });
    const built = build({ variants: ["full"] });
    expect((await publish(built)).github.status).toBe("failed");
    expect(sites.github.asset("release.json")).toBeUndefined();
    await publish(built);
    expect(releaseJson().map(({ filename }) => filename)).toEqual(["Addon-v1.0.zip", "Z.zip"]);
  });

  it("leaves a release.json that it cannot download, and replaces one that is not JSON", async () => {
    existingRelease("<oops>");
    sites.github.storage.fail(/GET/, reply(403));
    const built = build();
    expect((await publish(built)).github.status).toBe("failed");
    expect(String(sites.github.asset("release.json"))).toBe("<oops>");
    expect((await publish(built)).github.warnings).toEqual([expect.stringContaining("could not be understood")]);
    expect(releaseJson()).toHaveLength(2);
  });

  it.each([/POST \/repos/, /POST \/uploads/])("looks before it repeats a %s whose reply was lost", async (pattern) => {
    sites.github.fail(pattern, "drop", { after: true });
    expect((await publish(build())).github.status).toBe("uploaded");
    expect(sites.github.releases).toHaveLength(1);
    expect(sites.github.count(/POST/)).toBe(4);
  });

  it("joins a release that another job has just created, and clears the stump of an upload", async () => {
    const { id } = sites.github.addRelease({ tag_name: "v1.0" });
    sites.github.addAsset(id, "Addon-v1.0.zip", bytesOf("Addon-v1.0.zip"), "starter");
    sites.github.fail(/GET .*releases.tags/, reply(404));
    sites.github.fail(/GET .*releases$/, reply(200, []));
    expect((await publish(build())).github.status).toBe("uploaded");
    expect(sites.github.assets.map(({ state }) => state)).toEqual(Array(3).fill("uploaded"));
    expect(sites.github.releases).toMatchObject([{ id }]);
  });

  it("finds and lists an asset under the name that GitHub gave it", async () => {
    const built = build({ stem: "!Addon", variants: ["full"] });
    await publish(built);
    expect((await publish(built, { force: ["github"] })).github.status).toBe("uploaded");
    expect(assetNames()).toEqual(["Addon.zip", "release.json"]);
    expect(releaseJson()).toMatchObject([{ filename: "Addon.zip" }]);
  });

  it("cuts notes that are too long", async () => {
    const { github } = await publish(build({ changelog: { text: "x".repeat(130_000), markup: "text" } }));
    expect(github).toMatchObject({ status: "uploaded", warnings: [expect.stringContaining("cut to 125000")] });
  });

  it("says which permission a refused token needs", async () => {
    sites.github.fail(/POST/, reply(403, { message: "Resource not accessible by integration" }));
    expect((await publish(build())).github.fix).toContain("contents: write");
    expect(sites.github.count(/POST/)).toBe(1);
  });

  it("takes the token to no other host that a reply names", async () => {
    const other = await serve(() => reply(200, []));
    const built = build();
    sites.github.fail(/GET .*assets/, reply(200, [], { link: `<${other.url}/next>; rel="next"` }));
    expect((await publish(built)).github.reason).toContain("where the token may not go");
    sites.github.releases[0].upload_url = `${other.url}/assets{?name}`;
    expect((await publish(built)).github.reason).toContain("where the token may not go");
    expect(other.requests).toEqual([]);
  });
});

describe("with immutable releases", () => {
  beforeEach(() => {
    sites.github.repository.immutable = true;
  });

  it("every file is there before the release is published", async () => {
    expect((await publish(build())).github).toMatchObject({ status: "uploaded", warnings: [] });
    expect(sites.github.releases).toMatchObject([{ draft: false, immutable: true }]);
    expect(assetNames()).toEqual(["Addon-v1.0-nolib.zip", "Addon-v1.0.zip", "release.json"]);
  });

  it("a failed upload does not spend the tag, and leaves no stale notes", async () => {
    sites.github.fail(/POST .uploads/, reply(400));
    expect((await publish(build())).github.status).toBe("failed");
    expect([sites.github.releases[0].draft, sites.github.repository.tags]).toEqual([true, {}]);
    await publish(build({ changelog: { text: "Newer", markup: "text" } }));
    expect(sites.github.releases).toMatchObject([{ draft: false, body: "Newer" }]);
  });

  it("a run that never heard of its success can be repeated", async () => {
    await publish(build());
    expect((await publish(build())).github.status).toBe("uploaded");
    expect(sites.github.count(/POST|DELETE/)).toBe(4);
  });

  it("a later build is told what to do, and changes nothing", async () => {
    await publish(forGame("classic"));
    const before = sites.github.count(/POST|PATCH|DELETE/);
    expect((await publish(forGame("mists"))).github).toMatchObject({
      status: "failed",
      reason: "the release is published and immutable, so it cannot take Addon-v1.0-mists.zip",
      fix: expect.stringContaining("ADDONSMITH_GITHUB_DRAFT=1"),
    });
    expect(sites.github.count(/POST|PATCH|DELETE/)).toBe(before);
  });

  it("several builds gather in a draft, which the last publishes", async () => {
    const first = await publish(forGame("classic"), asDraft());
    expect(first.github.warnings).toEqual([expect.stringContaining("still a draft")]);
    await publish(forGame("mists"));
    expect(sites.github.releases).toMatchObject([{ draft: false, immutable: true }]);
    expect(releaseJson().map(({ filename }) => filename)).toEqual(["Addon-v1.0-classic.zip", "Addon-v1.0-mists.zip"]);
  });

  it("the same build can publish the draft that it left", async () => {
    const built = build();
    await publish(built, asDraft());
    expect(sites.github.releases).toMatchObject([{ draft: true, body: built.release.changelog.text }]);
    expect((await publish(built)).github.status).toBe("uploaded");
    expect(sites.github.releases).toMatchObject([{ draft: false }]);
  });

  it("a tag that a deleted release has spent is explained", async () => {
    sites.github.repository.spentTags.push("v1.0");
    expect((await publish(build())).github.fix).toContain("Release under a new tag");
  });
});

describe("drafts", () => {
  it("an author's is found on a later page, and keeps its title and notes", async () => {
    const { id } = sites.github.addRelease({ tag_name: "v1.0", draft: true, name: "Winter", body: "By hand" });
    for (const tag_name of ["a", "b", "c"]) sites.github.addRelease({ tag_name, draft: true });
    await publish(build());
    expect(sites.github.releases.filter(({ draft }) => !draft)).toMatchObject([
      { id, name: "Winter", body: "By hand" },
    ]);
    expect(sites.github.releases).toHaveLength(4);
  });

  it("of two jobs that start together become one release", async () => {
    const results = [];
    sites.github.fail(/POST .repos/, async () => results.push(await publish(forGame("classic"), asDraft())));
    results.push(await publish(forGame("mists")));
    expect(results.map(({ github }) => github.status)).toEqual(["uploaded", "uploaded"]);
    expect(sites.github.releases).toMatchObject([{ draft: false }]);
    expect(releaseJson()).toHaveLength(2);
  });

  it("give way to a release that is published meanwhile", async () => {
    sites.github.fail(/PATCH/, () => sites.github.addRelease({ tag_name: "v1.0" }));
    expect((await publish(build())).github.status).toBe("uploaded");
    expect(sites.github.releases).toHaveLength(1);
    expect(sites.github.assets.map(({ release }) => release)).toEqual(Array(3).fill(sites.github.releases[0].id));
  });

  it("are not deleted once another job has published them", async () => {
    const { releases, addRelease, fail } = sites.github;
    fail(/POST .repos/, () => addRelease({ tag_name: "v1.0", draft: true }));
    fail(/(GET|DELETE) .*releases.2$/, () => Object.assign(releases[1], { draft: false }));
    expect((await publish(build())).github.status).toBe("uploaded");
    expect(releases.filter(({ draft }) => !draft)).toMatchObject([{ id: 2 }]);
  });

  it("that an author made are never deleted", async () => {
    sites.github.addRelease({ tag_name: "v1.0", draft: true, body: "By hand" });
    sites.github.fail(/PATCH/, () => sites.github.addRelease({ tag_name: "v1.0" }));
    await publish(build());
    expect(sites.github.releases).toMatchObject([{ draft: true, body: "By hand" }, { draft: false }]);
  });
});

describe("the tag", () => {
  it.each([false, true])("is made at the commit that was built (from a draft: %s)", async (hasDraft) => {
    if (hasDraft) sites.github.addRelease({ tag_name: "a/1", draft: true, target_commitish: "main" });
    await publish(build({ tag: "a/1" }));
    expect(sites.github.repository.tags).toEqual({ "a/1": COMMIT });
  });

  it("needs no commit once it is pushed", async () => {
    sites.github.repository.tags["a/1"] = COMMIT;
    expect((await publish(build({ tag: "a/1" }))).github.status).toBe("uploaded");
  });

  it("is asked for when the commit is not there", async () => {
    sites.github.repository.unpushedCommits.push(COMMIT);
    expect((await publish(build())).github).toMatchObject({ status: "failed", fix: expect.stringMatching(/^Push/) });
  });

  it("of an older build record, which names no commit, is released", async () => {
    expect((await publish(build({ commit: undefined }))).github.status).toBe("uploaded");
  });
});

it.each([
  ["v1.10", "v1.9", "diverged", "release", true],
  ["v1.9.1", "v1.10", "diverged", "release", false],
  ["Ace3-v1.9", "v2.0", "behind", "release", false],
  ["r99", "r100", "behind", "release", false],
  ["v1.0", "11.0.2-4", "ahead", "release", true],
  ["v3.0-beta", "v2.0", "ahead", "beta", false],
])("%s after %s (%s, %s) takes Latest: %s", async (tag, latest, status, releaseType, takes) => {
  Object.assign(sites.github.repository, { latest, comparisons: { [`${latest}...${COMMIT}`]: status } });
  expect((await publish(build({ tag, releaseType }))).github.status).toBe("uploaded");
  expect(sites.github.repository.latest).toBe(takes ? tag : latest);
});

it("blames a rate limit, not the token", async () => {
  const headers = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Math.floor(Date.now() / 1000) + 1790) };
  sites.github.fail(/GET/, reply(403, { message: "API rate limit exceeded" }, headers));
  expect((await publish(build())).github.fix).toBe("The site asks for a pause of 30 minutes.");
  expect(sites.github.requests).toHaveLength(1);
});

describe("a remote on another host", () => {
  const on = (host) => build({ ids: {}, remote: { host, repository: IDS.github } });

  it("is served when the API's address names that host", async () => {
    const url = `https://127.0.0.1/${IDS.github}/releases/tag/v1.0`;
    expect((await publish(on("127.0.0.1"))).github).toMatchObject({ status: "uploaded", url });
  });

  it("is otherwise explained, to someone who has set the token", async () => {
    const { github } = await publish(on("git.example.invalid"));
    expect(github.warnings).toEqual([expect.stringMatching(/remote is on git.example.invalid.*ADDONSMITH_GITHUB_URL/)]);
    const environment = { ...sites.environment, tokens: {} };
    expect((await publish(on("git.example.invalid"), { environment })).github.warnings).toEqual([]);
    expect(sites.github.requests).toEqual([]);
  });
});
