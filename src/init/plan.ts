import { existsSync, lstatSync } from "node:fs";
import { basename, join } from "node:path";
import { FLAVOURS, type Flavour, flavourNamed } from "../addon/flavours.js";
import { tocOf } from "../addon/toc.js";
import { codesOffByDefault } from "../check/catalogue.js";
import { InputError, UsageError, type Warning } from "../errors.js";
import { isFolderName } from "../project/pkgmeta/paths.js";
import { runForText } from "../project/programs/client.js";
import {
  findPkgmeta,
  findProjectRoot,
  openProject,
  otherPkgmetas,
  type Project,
  tocNamesIn,
} from "../project/project.js";
import { packageNameOf } from "../project/project-tocs.js";
import { findRepository } from "../project/vcs/open.js";
import { suggestion } from "../suggest.js";
import { readFolder } from "../tree/folder.js";
import { isInsideFolder, realPath, treePathOf } from "../tree/paths.js";
import type { FileTree } from "../tree/tree.js";
import { unloadedCode } from "./existing-code.js";
import * as templates from "./templates.js";
import { chooseAction, type MissingWorkflow, missingWorkflows } from "./workflow.js";

export interface InitOptions {
  readonly name?: string | undefined;
  /** A comma list of games. */
  readonly game?: string | undefined;
  /** `OWNER/REPOSITORY@TAG`, for the workflow. */
  readonly action?: string | undefined;
  readonly onWarning: (warning: Warning) => void;
}

export interface InitPlan {
  readonly root: string;
  /** The files that the addon lacks, by their paths on disk. No file that exists is among them. */
  readonly files: ReadonlyMap<string, string>;
  readonly hasRepository: boolean;
  /** The workflows that the repository lacks. They are among the files, unless no action is known to write them for. */
  readonly workflows: readonly MissingWorkflow["job"][];
  readonly lacksAction: boolean;
}

function parseGames(written = "retail"): Flavour[] {
  const ids = FLAVOURS.map(({ id }) => id);
  const flavours = written.split(",").map((name) => {
    const flavour = flavourNamed(name.trim());
    if (!flavour) throw new UsageError(`"${name}" is not a game`, { fix: suggestion(name, ids) });
    return flavour;
  });
  if (flavours.length > 1 && flavours.some(({ family }) => !family))
    throw new UsageError("an old client reads only one Interface number", { fix: "Name that game alone." });
  return [...new Set(flavours)];
}

async function gitUserName(root: string): Promise<string> {
  try {
    const name = await runForText("git", ["config", "user.name"], { cwd: existsSync(root) ? root : "." });
    return name.replace(/\s+/g, " ").trim();
  } catch (error) {
    if (error instanceof InputError) return "";
    throw error;
  }
}

/** A Lua name that is unlikely to be another addon's. */
function savedVariableFor(name: string): string {
  const letters = name.replace(/\P{ASCII}/gu, (letter) => `_${letter.codePointAt(0)?.toString(16)}`).replace(/\W/g, "");
  return `${letters.replace(/^(?=\d|$)/, "_")}DB`;
}

/** The files that make an addon of a folder that has no TOC, by their names. */
async function newAddon(
  root: string,
  name: string,
  files: FileTree,
  options: InitOptions,
): Promise<Map<string, string>> {
  const flavours = parseGames(options.game);
  const { own, libraries } = unloadedCode(files);
  const created = new Map<string, string>();
  // What code that is there already saves, only its author knows.
  const savedVariable = own.length === 0 ? savedVariableFor(name) : "";
  if (own.length === 0) created.set("Core.lua", templates.coreTemplate(savedVariable, !flavours[0]?.family));
  if (own.length + libraries.length > 1) {
    const file = join(root, `${name}.toc`);
    options.onWarning({ file, message: "the load order is a guess", fix: "Put each file after those that it needs." });
  }
  const toc = templates.tocTemplate({
    name,
    interfaces: flavours.map(({ currentInterface }) => currentInterface),
    author: await gitUserName(root),
    savedVariable,
    files: ["embeds.xml", ...own, ...created.keys()],
  });
  return created.set(`${name}.toc`, toc);
}

/** The folder itself, unless the one addon of a repository lies below it. */
function rootFor(folder: string): string {
  const found = findProjectRoot(folder);
  return isInsideFolder(found, folder) ? found : folder;
}

/** The setting decides alone. Otherwise a version may stand by itself, or after what the last one did, as in `Kettle-1.2`. */
async function tagPrefixesOf(project: Project | undefined, name: string): Promise<string[]> {
  if (project?.tagRule.prefix !== undefined) return [project.tagRule.prefix];
  const { tag, previousTag } = (await project?.checkout?.version()) ?? {};
  const habit = /^(.*?)v?\d+(?:\.\d|$)/.exec(tag ?? previousTag ?? "")?.[1] ?? "";
  const isVersionLike =
    habit.toLowerCase().startsWith(name.toLowerCase()) || /^((release|version)\W?)?[rv]?$/i.test(habit);
  const isOneOfSeveral = (project?.tagRule.otherNames?.length ?? 0) > 0;
  // git allows no space in a tag, and GitHub none in a pattern.
  return [...new Set(["", isVersionLike ? habit : "", isOneOfSeveral && !/[ ~^[]/.test(name) ? `${name}-` : ""])];
}

export async function planInit(target: string, options: InitOptions): Promise<InitPlan> {
  const action = chooseAction(options.action);
  const folder = realPath(target);
  const project = existsSync(folder) ? await openProject({ root: rootFor(folder) }) : undefined;
  const root = project?.root ?? folder;
  const hasToc = project !== undefined && (tocNamesIn(root).length > 0 || project.pkgmeta.moves.length > 0);
  const name = hasToc ? packageNameOf(project) : (project?.pkgmeta.packageAs ?? options.name ?? basename(root));
  if (!isFolderName(name))
    throw new UsageError(`"${name}" cannot be an addon's name`, { fix: "Pass one with --name." });

  const files: FileTree = project ? readFolder(root).files : new Map();
  const wanted = hasToc ? new Map<string, string>() : await newAddon(root, name, files, options);
  // In an addon that exists, an embeds.xml that no TOC loads would only mislead.
  const entries = [...files].flatMap(([path, file]) => (/^[^/]+\.toc$/i.test(path) ? tocOf(file).entries : []));
  const isEmbeds = (path: string): boolean => path.toLowerCase() === "embeds.xml";
  if ((!hasToc || entries.some(({ path }) => isEmbeds(path))) && ![...files.keys()].some(isEmbeds))
    wanted.set("embeds.xml", templates.embedsTemplate(unloadedCode(files).libraries));
  if (!project || (!findPkgmeta(root) && otherPkgmetas(root).length === 0))
    wanted.set(
      ".pkgmeta",
      (project?.impliedPkgmeta ?? templates.pkgmetaTemplate(name)) + templates.rulesTemplate(codesOffByDefault()),
    );
  if (!hasToc) wanted.set(".gitignore", templates.GITIGNORE_TEMPLATE);

  const planned = Array.from(wanted, ([path, text]) => [join(root, path), text] as const);
  const repository = findRepository(root);
  const top = realPath(repository?.top ?? root);
  const workflows = missingWorkflows(top, options.onWarning);
  if (action) {
    const facts = { action, folder: treePathOf(root, top), tagPrefixes: await tagPrefixesOf(project, name) };
    for (const { path, write } of workflows) planned.push([path, write(facts)]);
  }
  return {
    root,
    // lstat, since a link that leads nowhere is the user's too.
    files: new Map(planned.filter(([path]) => !lstatSync(path, { throwIfNoEntry: false }))),
    hasRepository: repository !== undefined,
    workflows: workflows.map(({ job }) => job),
    lacksAction: workflows.length > 0 && action === undefined,
  };
}
