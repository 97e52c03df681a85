import { member } from "../net/reply.js";
import { matchGameVersions } from "./game-versions.js";
import { formOf, type Site } from "./site.js";

const BAD_TOKEN = "Check CF_API_KEY, and that its owner may upload to the project.";

export const curseforge: Site = {
  name: "curseforge",
  title: "CurseForge",
  idFlag: "-p",
  needsTag: false,
  takesEveryZip: false,
  page: (projectId) => `https://wow.curseforge.com/projects/${projectId}`,
  describe: ({ releaseType, changelog }) => ({ releaseType, notes: changelog.text }),

  async prepare(upload) {
    const { release, projectId, baseUrl, client, zips } = upload;
    const headers = { "x-api-token": upload.token };
    const reply = await client.send({ url: `${baseUrl}/api/game/wow/versions`, headers });
    if (reply.status === 401 || reply.status === 403) throw client.refusal(reply, BAD_TOKEN);
    const listed = client.jsonOf(reply);
    if (!Array.isArray(listed)) throw client.refusal(reply);
    const known = listed
      .map((entry) => ({
        id: Number(member(entry, "id")),
        version: String(member(entry, "name")),
        type: member(entry, "gameVersionTypeID"),
      }))
      .sort((a, b) => b.id - a.id);
    const versions = matchGameVersions(upload, ({ flavour }) =>
      known.filter(({ type }) => type === flavour.sites?.curseforge),
    );

    const projects = Object.entries(release.relations).map(([slug, type]) => ({ slug, type }));
    const metadata = JSON.stringify({
      displayName: zips[0].label,
      gameVersions: versions.map(({ id }) => id),
      releaseType: release.releaseType,
      changelog: release.changelog.text,
      changelogType: release.changelog.markup,
      relations: projects.length ? { projects } : undefined,
    });
    const send = (): Promise<void> =>
      upload.submit(
        {
          url: `${baseUrl}/api/projects/${projectId}/upload-file`,
          headers,
          body: formOf({ metadata }, "file", zips[0]),
        },
        [200],
        { 302: BAD_TOKEN, 401: BAD_TOKEN, 403: BAD_TOKEN, 404: `There is no project ${projectId}. Check the id.` },
      );
    return { gameVersions: versions.map(({ version }) => version), send };
  },
};
