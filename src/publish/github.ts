import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomically } from "../tree/atomic-write.js";
import { gameVersionsOf } from "./game-versions.js";
import { GithubApi, type GithubRelease } from "./github-api.js";
import { TagRelease } from "./github-release.js";
import type { ReleaseZip } from "./release.js";
import { entriesFor, formatReleaseJson, parseReleaseJson, type ReleaseEntry } from "./release-json.js";
import type { Site, Upload } from "./site.js";

const MANIFEST = "release.json";

/** An addon manager that goes by file names passes over only those with "-nolib", and would install the libraries. */
function assetNameOf({ name, variant }: ReleaseZip): string {
  return variant === "libs" ? name.replace(/^(.*)-libs/, "$1-nolib-libs") : name;
}

function savedEntries(copy: string): ReleaseEntry[] | undefined {
  return existsSync(copy) ? parseReleaseJson(readFileSync(copy)) : undefined;
}

async function earlierEntries(api: GithubApi, target: GithubRelease, upload: Upload): Promise<ReleaseEntry[]> {
  const assets = await api.assets(target);
  const published = assets.find(({ name, complete }) => name === MANIFEST && complete);
  if (published) {
    const entries = parseReleaseJson(await api.download(published));
    if (!entries) upload.warn(`the release's ${MANIFEST} could not be understood, so it is replaced`);
    return entries ?? [];
  }
  // A run that failed between deleting the old file and uploading the new one left its entries here.
  const saved = savedEntries(join(upload.releaseDir, MANIFEST));
  return saved?.filter(({ filename }) => assets.some(({ name }) => name === filename)) ?? [];
}

async function attachFiles(api: GithubApi, target: GithubRelease, upload: Upload): Promise<void> {
  const stored: ReleaseZip[] = [];
  for (const zip of upload.zips)
    stored.push({ ...zip, name: await api.putAsset(target, assetNameOf(zip), zip.contents) });

  const manifest = formatReleaseJson(entriesFor(upload.release, stored), await earlierEntries(api, target, upload));
  const copy = join(upload.releaseDir, MANIFEST);
  const isSomeoneElses = existsSync(copy) && !savedEntries(copy)?.length;
  if (isSomeoneElses) upload.warn(`the release folder has a ${MANIFEST} that no build made, so no copy is kept there`);
  else writeFileAtomically(copy, manifest);
  await api.putAsset(target, MANIFEST, new Blob([manifest], { type: "application/json" }));
  // Workflows pick it up from here.
  if (!process.env.CI && !isSomeoneElses) rmSync(copy);
}

export const github: Site = {
  name: "github",
  title: "GitHub",
  needsTag: true,
  takesEveryZip: true,
  page(repository, { tag, remote }) {
    const releases = `https://${remote?.host ?? "github.com"}/${repository}/releases`;
    return tag === undefined ? releases : `${releases}/tag/${encodeURIComponent(tag)}`;
  },
  describe: ({ releaseType, changelog }) => ({
    releaseType: releaseType === "release" ? "release" : "pre-release",
    notes: changelog.text,
  }),

  prepare: async (upload) => ({
    gameVersions: gameVersionsOf(upload.release).map(({ version }) => version),
    async send() {
      const api = new GithubApi(upload);
      const { draft } = await new TagRelease(api, upload).fill((target) => attachFiles(api, target, upload));
      if (draft) upload.warn("the release is still a draft. A run without ADDONSMITH_GITHUB_DRAFT publishes it");
    },
  }),
};
