import { flavourOfType, type GameType } from "../addon/flavours.js";
import { items, member } from "../net/reply.js";
import { removeBbcodeCopy } from "./bbcode-copy.js";
import { type GameVersion, gameVersionsOf, matchGameVersions, newestFirst } from "./game-versions.js";
import type { Release } from "./release.js";
import { formOf, type Site, UploadSkipped } from "./site.js";

const GAMES_NOT_LISTED: readonly GameType[] = ["forever", "titan"];

function lacksGame(release: Release): string | undefined {
  const games = [...new Set(gameVersionsOf(release).map(({ flavour }) => flavour))];
  if (games.length === 0 || !games.every(({ type }) => GAMES_NOT_LISTED.includes(type))) return undefined;
  return `the site does not list ${games.map(({ title }) => title).join(" or ")}`;
}

export const wowinterface: Site = {
  name: "wowinterface",
  title: "WoWInterface",
  idFlag: "-w",
  gamesNotListed: GAMES_NOT_LISTED,
  needsTag: true,
  takesEveryZip: false,
  page: (projectId) => `https://www.wowinterface.com/downloads/info${encodeURIComponent(projectId)}`,
  lacksGame,
  describe: (release) => ({ releaseType: null, notes: release.wowinterfaceChangelog ?? null }),

  async prepare(upload) {
    const { release, projectId, baseUrl, client, zips } = upload;
    const known = items(await client.json({ url: `${baseUrl}/addons/compatible.json` }))
      .map((entry) => ({ version: String(member(entry, "id")), game: String(member(entry, "game")) }))
      .sort((a, b) => newestFirst(a.version, b.version));
    const ofGame = (name: string | undefined): typeof known => known.filter(({ game }) => game === name);
    const offered = ({ version, flavour }: GameVersion): typeof known => {
      // The site files some versions under another game than their own.
      const candidates = [
        ...known.filter((entry) => entry.version === version),
        ...ofGame(flavour.sites?.wowinterface),
      ];
      const standIn = flavour.type === "mists" ? ofGame(flavourOfType("cata").sites?.wowinterface) : [];
      return candidates.length ? candidates : standIn;
    };
    const lack = lacksGame(release);
    if (lack && gameVersionsOf(release).flatMap(offered).length === 0) throw new UploadSkipped(lack);
    const versions = matchGameVersions(upload, offered).map(({ version }) => version);

    const fields = {
      id: projectId,
      version: zips[0].variant === "nolib" ? `${release.version}-nolib` : release.version,
      compatible: versions.join(","),
      changelog: release.wowinterfaceChangelog,
      archive: release.wowinterfaceArchivesPrevious ? undefined : "No",
    };
    const send = async (): Promise<void> => {
      await upload.submit(
        {
          url: `${baseUrl}/addons/update`,
          headers: { "x-api-token": upload.token },
          body: formOf(fields, "updatefile", zips[0]),
        },
        [202],
        {
          401: `Check that addon ${projectId} exists and that the token's owner may upload to it.`,
          403: "Check WOWI_API_TOKEN, and that its owner may upload to the addon.",
        },
      );
      removeBbcodeCopy(upload.releaseDir, release);
    };
    return { gameVersions: versions, send };
  },
};
