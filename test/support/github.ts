// A loopback stand-in for GitHub's releases: drafts, immutable releases, tags, "Latest" and paged lists.
import { createHash } from "node:crypto";
import { reply, serve } from "./server.js";

const invalid = (error) => reply(422, { message: "Validation Failed", errors: [error] });
const EXISTS = invalid({ code: "already_exists" });
const PAGE = 2;

function paged({ origin, pathname, searchParams }, all) {
  const page = Number(searchParams.get("page") ?? 1);
  const link = `<${origin}${pathname}?page=${page + 1}>; rel="next"`;
  return reply(200, all.slice((page - 1) * PAGE, page * PAGE), all.length > page * PAGE ? { link } : {});
}

/** Serves downloads from a second origin, as the real one does. */
export async function startGithub(name, token) {
  const releases = [];
  const assets = [];
  const repository = {
    /** The setting that locks each release as it is published. */
    immutable: false,
    latest: undefined,
    /** From a tag to its commit. */
    tags: {},
    spentTags: [],
    unpushedCommits: [],
    /** From `BASE...HEAD` to its status, where that is not "diverged". */
    comparisons: {},
  };
  const base = `/repos/${name}`;
  let lastId = 0;
  const storage = await serve(({ url }) => reply(200, assets.find(({ id }) => url.pathname === `/${id}`).bytes));
  const described = ({ bytes, ...asset }) => ({ ...asset, size: bytes.length });
  const withId = (id) => releases.find((release) => release.id === +id);
  const published = (tag) => releases.find(({ tag_name, draft }) => tag_name === tag && !draft);
  const ok = (found) => found && reply(200, found);

  function addRelease(fields) {
    const id = ++lastId;
    const upload_url = `${server.url}/uploads${base}/releases/${id}/assets{?name,label}`;
    releases.push({ id, upload_url, name: null, body: null, draft: false, immutable: false, ...fields });
    return releases.at(-1);
  }

  function addAsset(release, name, contents, state = "uploaded") {
    const bytes = Buffer.from(contents);
    const digest = `sha256:${createHash("sha256").update(bytes).digest("hex")}`;
    assets.push({ id: ++lastId, release, name, state, digest, bytes });
    return assets.at(-1);
  }

  function refusalOf(fields, old) {
    const { tag_name, body, draft, prerelease, make_latest, target_commitish } = { ...old, ...fields };
    if (!tag_name || body?.length > 125_000) return invalid({ code: "invalid" });
    if (![undefined, "true", "false", "legacy"].includes(make_latest)) return invalid({ field: "make_latest" });
    if (make_latest === "true" && (draft || prerelease)) return invalid({ field: "make_latest" });
    if (repository.unpushedCommits.includes(target_commitish)) return invalid({ field: "target_commitish" });
    // What a workflow's token gets for a commit that is not the tip of a branch.
    if (fields.target_commitish && repository.tags[tag_name] && !old?.immutable) {
      return reply(403, { message: "Resource not accessible by integration" });
    }
    if (draft) return undefined;
    if (repository.spentTags.includes(tag_name))
      return invalid({ message: "tag_name was used by an immutable release" });
    return published(tag_name) && published(tag_name) !== old ? EXISTS : undefined;
  }

  function publish(release) {
    repository.tags[release.tag_name] ??= release.target_commitish ?? "the default branch";
    release.immutable = repository.immutable;
    if (!release.prerelease && release.make_latest !== "false") repository.latest = release.tag_name;
  }

  const routes = {
    "GET /git/ref/tags/(.+)": (_, tag) => ok(repository.tags[tag] && { object: { sha: repository.tags[tag] } }),
    "GET /compare/(.+)": (_, range) => ok({ status: repository.comparisons[range] ?? "diverged" }),
    "GET /releases": ({ url }) => paged(url, releases.toReversed()),
    "GET /releases/latest": () => ok(repository.latest && { tag_name: repository.latest }),
    "GET /releases/tags/([^/]+)": (_, tag) => ok(published(tag)),
    "GET /releases/(\\d+)": (_, id) => ok(withId(id)),
    "POST /releases": ({ body }) => {
      const fields = JSON.parse(body);
      const refusal = refusalOf(fields);
      if (refusal) return refusal;
      const release = addRelease(fields);
      if (!release.draft) publish(release);
      return reply(201, release);
    },
    "PATCH /releases/(\\d+)": ({ body }, id) => {
      const [release, fields] = [withId(id), JSON.parse(body)];
      const refusal = refusalOf(fields, release);
      if (refusal) return refusal;
      const wasDraft = release.draft;
      Object.assign(release, fields);
      if (wasDraft && !release.draft) publish(release);
      return ok(release);
    },
    "DELETE /releases/(\\d+)": (_, id) => {
      assets.splice(0, assets.length, ...assets.filter(({ release }) => release !== +id));
      return withId(id) && releases.splice(releases.indexOf(withId(id)), 1) && reply(204);
    },
    "GET /releases/(\\d+)/assets": ({ url }, id) =>
      paged(url, assets.filter(({ release }) => release === +id).map(described)),
    "GET /releases/assets/(\\d+)": ({ headers }, id) =>
      headers.accept === "application/octet-stream" ? reply(302, "", { location: `${storage.url}/${id}` }) : undefined,
    "DELETE /releases/assets/(\\d+)": (_, id) => {
      const index = assets.findIndex((asset) => asset.id === +id);
      if (index < 0) return undefined;
      if (withId(assets[index].release).immutable) return invalid({ message: "The release is immutable" });
      return assets.splice(index, 1) && reply(204);
    },
    "POST /uploads/releases/(\\d+)/assets": ({ url, headers, body }, id) => {
      const name = url.searchParams
        .get("name")
        .replace(/[^\w.-]/g, ".")
        .replace(/^\.+/, "");
      if (headers["content-type"] !== `application/${name.split(".").at(-1)}`)
        return reply(400, { message: "Bad type" });
      if (withId(id).immutable) return reply(422, { message: "Cannot upload assets to an immutable release." });
      if (assets.some((asset) => asset.release === +id && asset.name === name)) return EXISTS;
      return reply(201, described(addAsset(+id, name, body)));
    },
  };

  const server = await serve((request) => {
    const { authorization, "user-agent": agent } = request.headers;
    if (authorization !== `token ${token}` || !agent) return reply(401, { message: "Bad credentials" });
    if (!request.route.includes(base)) return undefined;
    for (const [pattern, handle] of Object.entries(routes)) {
      const match = new RegExp(`^${pattern}$`).exec(request.route.replace(base, ""));
      if (match) return handle(request, decodeURIComponent(match[1]));
    }
    return undefined;
  });
  const asset = (wanted) => assets.find(({ name }) => name === wanted)?.bytes;
  return { ...server, repository, releases, assets, storage, addRelease, addAsset, asset };
}
