import { curseSlugOf } from "../project/externals/source.js";
import type { RelationType, Release, ReleaseZip } from "../publish/release.js";
import { decodeText } from "../tree/text.js";
import type { Ingredients } from "./ingredients.js";
import type { Recipe } from "./recipe.js";
import { curseforgeId, siteId } from "./steps/generated.js";

async function changelogOf({ changelog, own }: Ingredients): Promise<Release["changelog"]> {
  if (changelog.kind === "none") return { text: "", markup: "text" };
  if (changelog.kind === "generated") return { text: await decodeText(changelog.file.read()), markup: "markdown" };
  return { text: await decodeText((own.get(changelog.path) ?? changelog.source).read()), markup: changelog.markup };
}

async function wowinterfaceChangelog(
  { project }: Recipe,
  { changelog }: Ingredients,
  { text, markup }: Release["changelog"],
): Promise<string | undefined> {
  const { createsChangelog, convertsChangelog } = project.pkgmeta.wowinterface;
  if (changelog.kind === "none" || (changelog.kind === "generated" && !createsChangelog)) return undefined;
  if (markup !== "markdown" || !convertsChangelog) return text;
  if (changelog.kind === "generated") return decodeText(changelog.bbcode.read());
  const { markdownToBbcode } = await import("../publish/bbcode.js");
  return markdownToBbcode(text);
}

function relationsOf(
  { project }: Recipe,
  { notes, externals: fetched }: Ingredients,
  zips: readonly ReleaseZip[],
): Record<string, RelationType> {
  const { relations, externals } = project.pkgmeta;
  const embedded = zips[0]?.variant === "full" ? fetched.map(({ folder }) => folder) : [];
  const fetchedSlugs = externals
    .filter(({ folder }) => embedded.includes(folder))
    .flatMap((entry) => curseSlugOf(entry)?.toLowerCase() ?? []);
  return Object.fromEntries([
    ...relations,
    ...[...notes.embeddedSlugs, ...fetchedSlugs].map((slug) => [slug, "embeddedLibrary"]),
  ]);
}

/** What the sites are told, now or by a later `publish`. */
export async function describeRelease(
  recipe: Recipe,
  ingredients: Ingredients,
  zips: readonly ReleaseZip[],
): Promise<Release> {
  const { packageName, title, version, releaseType, interfaces, game, history, options, project } = recipe;
  const changelog = await changelogOf(ingredients);
  const wowinterface = siteId(recipe, options.wowinterfaceId, "X-WoWI-ID");
  return {
    packageName,
    title,
    version,
    tag: history?.tag,
    commit: history?.commit.hash,
    remote: history?.remote,
    releaseType,
    interfaces,
    gameVersions: game.versions,
    zips,
    changelog,
    wowinterfaceChangelog:
      wowinterface && history?.tag ? await wowinterfaceChangelog(recipe, ingredients, changelog) : undefined,
    wowinterfaceArchivesPrevious: project.pkgmeta.wowinterface.archivesPrevious,
    relations: relationsOf(recipe, ingredients, zips),
    ids: {
      curseforge: curseforgeId(recipe),
      wowinterface,
      wago: siteId(recipe, options.wagoId, "X-Wago-ID"),
      github: history?.githubRepository,
    },
  };
}
