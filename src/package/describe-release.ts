import { changelogSection } from "../project/changelog-section.js";
import { curseSlugOf } from "../project/externals/source.js";
import type { RelationType, Release, ReleaseZip } from "../publish/release.js";
import { extensionOf, isWithinIgnoringCase } from "../tree/paths.js";
import { decodeText } from "../tree/text.js";
import { libraryPlaces } from "./assemble.js";
import type { Ingredients } from "./ingredients.js";
import type { Plan } from "./plan.js";
import type { Recipe } from "./recipe.js";
import { curseforgeId, siteId } from "./steps/generated.js";

async function changelogOf(
  { project, version, history, options, packageName, title }: Recipe,
  { changelog, own }: Ingredients,
): Promise<Pick<Release, "changelog" | "notesMissingFrom">> {
  if (changelog.kind === "none") return { changelog: { text: "", markup: "text" } };
  if (changelog.kind === "generated")
    return { changelog: { text: await decodeText(changelog.file.read()), markup: "markdown" } };
  const { path, source, markup } = changelog;
  const text = await decodeText((own.get(path) ?? source).read());
  if (project.pkgmeta.changelog !== "current") return { changelog: { text, markup } };
  const isTagged = !history || (options.projectVersion ?? history.tag) !== undefined;
  const section = changelogSection(text, { version, isTagged, names: [title, packageName] });
  return { changelog: { text: section ?? "", markup }, notesMissingFrom: section === undefined ? path : undefined };
}

/** A nolib build is meant to lack them, and `-o` or the repository may supply their files. */
function absentExternals(recipe: Recipe, { variants: [first] }: Plan): string[] {
  if (!recipe.options.skipExternals || first?.variant !== "full") return [];
  const paths = [...first.tree.keys()].filter((path) => extensionOf(path) !== ".xml");
  const isEmpty = (place: string): boolean => !paths.some((path) => isWithinIgnoringCase(path, place));
  return recipe.project.pkgmeta.externals
    .map(({ folder }) => folder)
    .filter((folder) => libraryPlaces(recipe, folder).some(isEmpty));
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

/** What the sites are told, now or by a later `publish`. The zips have no size or digest yet. */
export async function describeRelease(recipe: Recipe, ingredients: Ingredients, plan: Plan): Promise<Release> {
  const { packageName, title, version, releaseType, interfaces, game, history, options, project } = recipe;
  const { changelog, notesMissingFrom } = await changelogOf(recipe, ingredients);
  const zips = options.skipZip
    ? []
    : plan.variants.map(({ variant, name, label }) => ({ variant, name, label, size: 0, sha256: "" }));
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
    absentExternals: absentExternals(recipe, plan),
    changelog,
    notesMissingFrom,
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
