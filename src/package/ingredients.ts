import { Findings } from "../check/finding.js";
import { type Environment, loadEnvironment, NO_ENVIRONMENT } from "../project/secrets/environment.js";
import { refuseTokenLeaks } from "../project/secrets/token-leaks.js";
import type { FileTree, TreeFile } from "../tree/tree.js";
import type { Recipe } from "./recipe.js";
import { readSources, type Sources } from "./sources.js";
import type { ExternalFiles } from "./steps/externals.js";
import {
  type Changelog,
  fetchedLicense,
  generatedFiles,
  generatedPrices,
  localizedFiles,
  makeChangelog,
} from "./steps/generated.js";
import { processProjectText, type TextNotes } from "./steps/project-files.js";
import { isTextFile, type ReadyListener } from "./steps/text.js";

/** Everything that goes into the package, read and processed. Paths are from the package folder. */
export interface Ingredients {
  readonly environment: Environment;
  readonly sources: Sources;
  readonly own: FileTree;
  readonly notes: TextNotes;
  /** Only those that were fetched. */
  readonly externals: readonly ExternalFiles[];
  readonly generated: FileTree;
  readonly changelog: Changelog;
}

export function freshNotes({ project, severities }: Recipe): TextNotes {
  return {
    findings: new Findings(project.root, severities),
    embeddedSlugs: new Set(),
    localized: new Set(),
    hasGameBlocks: false,
  };
}

/** Turns source files into the files that ship. `onReady` hears early of each as it is finished. */
export async function processOwnFiles(
  files: FileTree,
  sources: Sources,
  recipe: Recipe,
  notes: TextNotes,
  onReady?: ReadyListener,
): Promise<Map<string, TreeFile>> {
  const own = new Map<string, TreeFile>();
  const text = new Map<string, TreeFile>();
  const tocs = new Set(Array.from(recipe.tocs.keys(), ({ path }) => path));
  for (const [path, file] of files)
    ((isTextFile(path) || tocs.has(path)) && !sources.isPlainCopy(path) ? text : own).set(path, file);
  if (onReady) own.forEach(onReady);
  for (const results of (await processProjectText(text, recipe, notes, onReady)).values()) {
    for (const [path, file] of results) own.set(path, file);
  }
  return own;
}

async function externalsOf(recipe: Recipe, findings: Findings): Promise<ExternalFiles[]> {
  if (recipe.options.skipExternals || recipe.project.pkgmeta.externals.length === 0) return [];
  const { gatherExternals } = await import("./steps/externals.js");
  return gatherExternals(recipe, findings);
}

/** Does all the reading and fetching, side by side. */
export async function gatherIngredients(recipe: Recipe, onReady?: ReadyListener): Promise<Ingredients> {
  const { options, purpose, project } = recipe;
  const isRelease = purpose === "release";
  const environment = isRelease ? await loadEnvironment(project.root, options.cwd) : NO_ENVIRONMENT;
  environment.warnings.forEach(recipe.warn);
  const notes = freshNotes(recipe);

  async function ownFiles(): Promise<{ sources: Sources; own: FileTree }> {
    const sources = await readSources(recipe);
    const own = await processOwnFiles(options.skipCopy ? new Map() : sources.shipped, sources, recipe, notes, onReady);
    const localizable = new Map([...own].filter(([path]) => isRelease && notes.localized.has(path)));
    return { sources, own: new Map([...own, ...(await localizedFiles(localizable, recipe, environment))]) };
  }

  const [externals, changelog, license, prices, { sources, own }] = await Promise.all([
    externalsOf(recipe, notes.findings),
    isRelease ? makeChangelog(recipe, environment) : ({ kind: "none" } as const),
    isRelease ? fetchedLicense(recipe, environment) : new Map<string, TreeFile>(),
    generatedPrices(recipe),
    ownFiles(),
  ]);
  const generated = new Map([...prices, ...generatedFiles(recipe, own, changelog, license)]);
  // The sites get a manual changelog even if the package leaves it out.
  const manual = new Map(changelog.kind === "manual" ? [[changelog.path, changelog.source]] : []);
  for (const tree of [own, generated, manual, ...externals.map(({ files }) => files)])
    refuseTokenLeaks(tree, environment);
  return { environment, sources, own, notes, externals, generated, changelog };
}
