import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { flavourOfInterface } from "../../addon/flavours.js";
import { InputError } from "../../errors.js";
import { GENERATED_CHANGELOG, generateChangelog } from "../../project/changelog.js";
import { firstDirective } from "../../project/project-tocs.js";
import type { Environment } from "../../project/secrets/environment.js";
import { isInsideFolder, realPath } from "../../tree/paths.js";
import { fromByteString } from "../../tree/text.js";
import { type FileTree, TreeFile } from "../../tree/tree.js";
import type { Recipe } from "../recipe.js";
import { movedPath } from "./move-folders.js";
import { lineEndingOf } from "./project-files.js";
import { withEnding } from "./text.js";

export type Changelog =
  | {
      readonly kind: "manual";
      readonly path: string;
      readonly source: TreeFile;
      readonly markup: "markdown" | "html" | "text";
    }
  | { readonly kind: "generated"; readonly file: TreeFile; readonly bbcode: TreeFile }
  | { readonly kind: "none" };

/** A flag beats the TOC, and 0 means none. */
export function siteId({ allTocs }: Recipe, flag: string | undefined, directive: string): string | undefined {
  const id = flag || firstDirective(allTocs, directive)?.replace(/[ \t]/g, "");
  return id === "0" ? undefined : id;
}

export function curseforgeId(recipe: Recipe): string | undefined {
  return siteId(recipe, recipe.options.curseforgeId, "X-Curse-Project-ID");
}

export async function makeChangelog(recipe: Recipe, environment: Environment): Promise<Changelog> {
  const { project, history, version, title, warn } = recipe;
  const { root, boundary, pkgmeta, checkout } = project;
  const manual = pkgmeta.manualChangelog;
  if (manual) {
    const path = join(root, manual.path);
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && !isInsideFolder(realPath(path), boundary)) {
      throw new InputError("the manual changelog is a link to a file outside the project", {
        file: path,
        fix: "Replace the link with a copy.",
      });
    }
    if (stats?.isFile()) return { kind: "manual", ...manual, source: TreeFile.onDisk(path, stats.size) };
    warn({
      file: pkgmeta.file,
      message: `the manual changelog ${manual.path} does not exist`,
      fix: "Create it, or remove manual-changelog.",
    });
  }
  if (!checkout || !history || pkgmeta.changelog === "none") return { kind: "none" };
  const linkReleases = environment.tokens.github !== undefined;
  const { markdown, bbcode } = await generateChangelog({
    checkout,
    version: { ...history, version },
    title,
    linkReleases,
  });
  const asFile = (text: string): TreeFile => withEnding(TreeFile.of(fromByteString(text)), lineEndingOf(recipe));
  return { kind: "generated", file: asFile(markdown), bbcode: asFile(bbcode) };
}

/** The licence from the project's page, if the settings ask for one that the checkout lacks. Failure is only a warning. */
export async function fetchedLicense(recipe: Recipe, environment: Environment): Promise<FileTree> {
  const { root, pkgmeta } = recipe.project;
  const id = curseforgeId(recipe);
  if (!pkgmeta.licenseOutput || !id || existsSync(join(root, pkgmeta.licenseOutput))) return new Map();
  try {
    if (recipe.options.offline) throw new InputError("--offline makes no request");
    const { fetchLicense } = await import("../../project/curseforge/license.js");
    return new Map([[pkgmeta.licenseOutput, TreeFile.of(await fetchLicense(id, environment))]]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    recipe.warn({
      file: pkgmeta.file,
      message: `${pkgmeta.licenseOutput} is left out: ${error.message}`,
      fix: "Commit the licence file instead.",
    });
    return new Map();
  }
}

/** A file of the author's whose place in the zip differs from that of `path` only in letter case. */
function caseTwinOf(path: string, own: FileTree, { packageName, project }: Recipe): string | undefined {
  const placeOf = (other: string): string => movedPath(`${packageName}/${other}`, project.pkgmeta.moves);
  const place = placeOf(path);
  return [...own.keys()].find(
    (other) => placeOf(other).toLowerCase() === place.toLowerCase() && placeOf(other) !== place,
  );
}

/** The changelog and licence that join the package. Each gives way to a file that it would overwrite on Windows. */
export function generatedFiles(recipe: Recipe, own: FileTree, changelog: Changelog, license: FileTree): FileTree {
  const { project, history, purpose, warn } = recipe;
  const files = new Map([...license].filter(([path]) => !caseTwinOf(path, own, recipe)));
  const twin = caseTwinOf(GENERATED_CHANGELOG, own, recipe);
  if (changelog.kind === "generated" && !twin) files.set(GENERATED_CHANGELOG, changelog.file);
  const { manualChangelog, changelog: mode } = project.pkgmeta;
  const wouldGenerate = purpose === "inspection" && history !== undefined && !manualChangelog && mode !== "none";
  if (twin && (changelog.kind === "generated" || wouldGenerate)) {
    warn({
      file: join(project.root, twin),
      message: `this ships in place of the generated ${GENERATED_CHANGELOG}, which the sites still get`,
      fix: "Name it under manual-changelog to send it to them too, or add it to ignore.",
    });
  }
  return files;
}

export async function generatedPrices(recipe: Recipe): Promise<FileTree> {
  const { root, pkgmeta } = recipe.project;
  if (!pkgmeta.prices) return new Map();
  const { generateConfiguredPrices } = await import("../../prices/settings.js");
  const { files, warnings } = await generateConfiguredPrices(pkgmeta.prices.value, {
    root,
    pkgmetaFile: pkgmeta.file,
    line: pkgmeta.prices.line,
    games: recipe.gameType
      ? [recipe.gameType]
      : [...new Set(recipe.interfaces.map((value) => flavourOfInterface(value).type))],
  });
  warnings.forEach(recipe.warn);
  return new Map(
    Array.from(files, ([path, bytes]) => [
      path,
      withEnding(TreeFile.of(bytes, join(root, path)), lineEndingOf(recipe)),
    ]),
  );
}

export async function localizedFiles(files: FileTree, recipe: Recipe, environment: Environment): Promise<FileTree> {
  if (files.size === 0 || recipe.options.skipLocalization) return new Map();
  const { localize } = await import("../../project/curseforge/localization.js");
  const result = await localize(files, {
    projectId: curseforgeId(recipe),
    environment,
    offline: recipe.options.offline === true,
  });
  result.warnings.forEach(recipe.warn);
  return new Map(Array.from(result.files, ([path, file]) => [path, withEnding(file, lineEndingOf(recipe))]));
}
