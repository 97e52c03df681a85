// Loopback stand-ins for the upload sites. Each refuses what its site's documentation rules out.
import { startGithub } from "./github.js";
import { reply, serve } from "./server.js";
import { startVersionService } from "./version-service.js";

export { reply, serve };

export const TOKENS = {
  CF_API_KEY: "cf-5f0c1d7e-secret",
  WOWI_API_TOKEN: "wowi-91ab33c0-secret",
  WAGO_API_TOKEN: "wago-c4e2f8aa-secret",
  GITHUB_OAUTH: "gh-07d6b5e9-secret",
};
export const IDS = { curseforge: "1234", wowinterface: "5678", wago: "aB3dE6gH", github: "owner/Addon" };

export const ERROR_PAGE = "<!DOCTYPE html>\n<html><head><title>Just a moment</title></head><body></body></html>";
export const LICENSE_PAGE = '\n\n<div class="module">\n\t<p>\n\t\tThe licence.\n\n  Its terms.\n\t</p>\n</div>\n\n';

/** The fields of a multipart request, or undefined unless it has a zip in `fileField` and no field beyond `allowed`. */
async function formOf({ body, headers }, fileField, allowed) {
  const form = await new Response(body, { headers: { "content-type": headers["content-type"] } }).formData();
  const { [fileField]: file, ...fields } = Object.fromEntries(form);
  if (!headers["content-length"] || !file?.name?.endsWith(".zip")) return undefined;
  if (Object.keys(fields).some((name) => !allowed.includes(name))) return undefined;
  return { ...fields, name: file.name, zip: Buffer.from(await file.arrayBuffer()) };
}

const CURSEFORGE_VERSIONS = [
  [101, "11.0.2", 517],
  [102, "12.0.7", 517],
  [103, "12.1.5", 517],
  [201, "1.15.9", 67408],
  [202, "1.15.10", 67408],
  [301, "5.5.4", 79434],
  [401, "1.60.1", 88568],
].map(([id, name, gameVersionTypeID]) => ({ id, name, gameVersionTypeID, slug: name.replaceAll(".", "-") }));

function isCurseForgeMetadata({ changelog, changelogType, gameVersions, releaseType, relations }) {
  const relationTypes = ["embeddedLibrary", "incompatible", "optionalDependency", "requiredDependency", "tool"];
  return (
    typeof changelog === "string" &&
    ["text", "html", "markdown"].includes(changelogType) &&
    ["alpha", "beta", "release"].includes(releaseType) &&
    gameVersions.length > 0 &&
    new Set(gameVersions).size === gameVersions.length &&
    gameVersions.every((id) => CURSEFORGE_VERSIONS.some((version) => version.id === id)) &&
    (!relations || (relations.projects.length > 0 && relations.projects.every((p) => relationTypes.includes(p.type))))
  );
}

async function startCurseForge() {
  const uploads = [];
  /** From a locale to its export. */
  const exports = {};
  const project = `/api/projects/${IDS.curseforge}`;
  const server = await serve(async (request) => {
    const token = request.headers["x-api-token"];
    if (token !== TOKENS.CF_API_KEY) return reply(401, { errorCode: 401, errorMessage: `Bad token ${token}` });
    if (request.route === "GET /api/game/wow/versions") return reply(200, CURSEFORGE_VERSIONS);
    if (request.route === `GET ${project}/localization/export`) {
      const text = exports[request.url.searchParams.get("lang")];
      return text === undefined ? reply(400, { errorCode: 400, errorMessage: "Unknown language" }) : reply(200, text);
    }
    if (request.route !== `POST ${project}/upload-file`) return undefined;
    const form = await formOf(request, "file", ["metadata"]);
    const metadata = form && JSON.parse(form.metadata);
    if (!form || !isCurseForgeMetadata(metadata)) return reply(400, { errorCode: 1002, errorMessage: "Bad metadata" });
    return reply(200, { id: uploads.push({ ...form, metadata }) });
  });
  return { ...server, uploads, exports };
}

async function startWowinterface() {
  const uploads = [];
  const games = {
    "11.0.2": "Retail",
    "12.1.5": "Retail",
    "1.15.9": "Classic",
    "4.4.2": "Cata-Classic",
    "2.5.6": "Classic",
  };
  const server = await serve(async (request) => {
    if (request.route === "GET /addons/compatible.json") {
      return reply(
        200,
        Object.entries(games).map(([id, game]) => ({ id, game })),
      );
    }
    if (request.route !== "POST /addons/update") return undefined;
    if (request.headers["x-api-token"] !== TOKENS.WOWI_API_TOKEN) return reply(403, { ERROR: "Bad token" });
    const form = await formOf(request, "updatefile", ["id", "version", "compatible", "changelog", "archive"]);
    if (!form?.version || !form.compatible.split(",").every((id) => id in games))
      return reply(400, { ERROR: "Bad form" });
    if (form.id !== IDS.wowinterface) return reply(401, { ERROR: "No such addon" });
    uploads.push(form);
    return reply(202, [{ id: form.id, version: form.version }]);
  });
  return { ...server, uploads, games };
}

async function startWago() {
  const uploads = [];
  const patches = { retail: ["12.1.5", "11.0.2"], classic: ["1.15.9", "1.15.10"], mop: ["5.5.4"], forever: ["1.60.1"] };
  const isMetadata = ({ label, stability, changelog, ...lists }) =>
    label.length <= 255 &&
    ["stable", "beta", "alpha"].includes(stability) &&
    typeof changelog === "string" &&
    Object.keys(lists).length > 0 &&
    Object.entries(lists).every(([field, list]) =>
      list.every((patch) => patches[/^supported_(\w+)_patches$/.exec(field)?.[1]]?.includes(patch)),
    );
  const server = await serve(async (request) => {
    if (request.route === "GET /api/data/game") return reply(200, { patches });
    if (request.route !== `POST /api/projects/${IDS.wago}/version`) return undefined;
    if (request.headers.authorization !== `Bearer ${TOKENS.WAGO_API_TOKEN}`) return reply(401, { message: "Who?" });
    const form = await formOf(request, "file", ["metadata"]);
    const metadata = form && JSON.parse(form.metadata);
    if (!form || !isMetadata(metadata)) return reply(422, { message: "Bad metadata" });
    return reply(201, { id: uploads.push({ ...form, metadata }) });
  });
  return { ...server, uploads };
}

/** All the sites. `urls` points every request at them, and `env` adds the tokens. */
export async function startSites() {
  const sites = {
    curseforge: await startCurseForge(),
    wowinterface: await startWowinterface(),
    wago: await startWago(),
    github: await startGithub(IDS.github, TOKENS.GITHUB_OAUTH),
    blizzard: await startVersionService(),
    wowace: await serve(({ route }) =>
      route === `GET /project/${IDS.curseforge}/license` ? reply(200, LICENSE_PAGE) : undefined,
    ),
  };
  const each = (name) => Object.fromEntries(Object.entries(sites).map(([site, { url }]) => [name(site), url]));
  const urls = each((site) => `ADDONSMITH_${site.toUpperCase()}_URL`);
  const tokens = Object.fromEntries(Object.keys(IDS).map((site, index) => [site, Object.values(TOKENS)[index]]));
  return {
    ...sites,
    urls,
    env: { ...urls, ...TOKENS },
    /** What `loadEnvironment` gives for `env`, but with short pauses. */
    environment: { tokens, urls: each(String), http: { secrets: Object.values(TOKENS), backoffMs: 1 }, warnings: [] },
    requestCount: () => Object.values(sites).reduce((sum, { requests }) => sum + requests.length, 0),
  };
}

export type Sites = Awaited<ReturnType<typeof startSites>>;
