import { items, member } from "../net/reply.js";
import { matchGameVersions, newestFirst } from "./game-versions.js";
import type { Release } from "./release.js";
import { formOf, type Site } from "./site.js";

const BAD_TOKEN = "Check WAGO_API_TOKEN, and that its owner may upload to the project.";
const LABEL_LENGTH = 255;

const stabilityOf = ({ releaseType }: Release): string => (releaseType === "release" ? "stable" : releaseType);

export const wago: Site = {
  name: "wago",
  title: "Wago",
  idFlag: "-a",
  needsTag: false,
  takesEveryZip: false,
  page: (projectId) => `https://addons.wago.io/addons/${encodeURIComponent(projectId)}`,
  describe: (release) => ({ releaseType: stabilityOf(release), notes: release.changelog.text }),

  async prepare(upload) {
    const { release, projectId, baseUrl, client, zips } = upload;
    const accept = "application/json";
    const patches = member(await client.json({ url: `${baseUrl}/api/data/game`, headers: { accept } }), "patches");
    const known = Object.entries(patches ?? {})
      .flatMap(([game, versions]) => items(versions).map((version) => ({ game, version: String(version) })))
      .sort((a, b) => newestFirst(a.version, b.version));
    const versions = matchGameVersions(upload, ({ flavour }) =>
      known.filter(({ game }) => game === flavour.sites?.wago),
    );

    const supported: Record<string, string[]> = {};
    for (const { game, version } of versions) {
      const field = `supported_${game}_patches`;
      supported[field] = [...(supported[field] ?? []), version];
    }
    const metadata = JSON.stringify({
      label: zips[0].label.slice(0, LABEL_LENGTH),
      ...supported,
      stability: stabilityOf(release),
      changelog: release.changelog.text,
    });
    const send = (): Promise<void> =>
      upload.submit(
        {
          url: `${baseUrl}/api/projects/${encodeURIComponent(projectId)}/version`,
          headers: { authorization: `Bearer ${upload.token}`, accept },
          body: formOf({ metadata }, "file", zips[0]),
        },
        [200, 201],
        { 302: BAD_TOKEN, 401: BAD_TOKEN, 403: BAD_TOKEN, 404: `There is no project ${projectId}. Check the id.` },
      );
    return { gameVersions: versions.map(({ version }) => version), send };
  },
};
