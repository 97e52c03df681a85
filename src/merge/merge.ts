import { findAddons } from "../addon/addons.js";
import { isBundle } from "../addon/bundle-names.js";
import { PathResolver } from "../addon/resolve.js";
import type { Warning } from "../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import { extensionOf, topFolderOf } from "../tree/paths.js";
import { type FileTree, TreeFile } from "../tree/tree.js";
import { importedFiles } from "./imports.js";
import { joinRuns } from "./join.js";
import { formatLineMap, type Span } from "./line-map.js";
import { loadListsOf } from "./load-lists.js";
import { luaInspector } from "./lua-facts.js";
import type { MergeMode } from "./modes.js";
import { compareOpened, type OpenedFiles } from "./opened.js";
import { rewriteList } from "./rewrite.js";
import { runsOf } from "./runs.js";
import { surveyTree } from "./survey.js";

export interface MergeOptions {
  readonly mode: MergeMode;
  /** Addons to leave as they are. The files that they load from other addons stay too. */
  readonly untouched?: ReadonlySet<string>;
  /** The folders of externals that were skipped. */
  readonly unfetched?: readonly string[];
}

export interface MergeResult {
  readonly tree: FileTree;
  readonly warnings: Warning[];
  readonly opened: OpenedFiles[];
  /** The maps in the bundles' last lines, as one JSON file. Undefined if every error still names its source. */
  readonly lineMap: Buffer | undefined;
}

const TAINT_WARNING: Warning = {
  message: "on clients from 9.0, code run by loadstring is tainted as ForceTaint_Strong instead of as the addon",
  fix: "If the addon meets blocked actions or secret values, use --merge function.",
};

function sizeWarning([path, file]: [string, TreeFile]): Warning {
  return {
    file: file.origin ?? path,
    message: `is over the limit of ${mebibytes(LIMITS.luaBytes)} for Lua, so ${topFolderOf(path)} is not merged`,
    fix: "Split the file.",
  };
}

/** Joins the files that each addon of a tree loads into as few as will behave the same. */
export async function mergeTree(tree: FileTree, options: MergeOptions): Promise<MergeResult> {
  // What a file that cannot be compiled needs of the others is unknown, so its whole addon stays as it is.
  const oversized = [...tree].filter(([path, file]) => extensionOf(path) === ".lua" && file.size > LIMITS.luaBytes);
  const { mode, unfetched = [] } = options;
  const untouched = new Set([...(options.untouched ?? []), ...oversized.map(([path]) => topFolderOf(path))]);
  const resolver = new PathResolver(tree);
  const addons = findAddons(tree);
  const survey = surveyTree(tree, resolver, addons, untouched);
  const lua = await luaInspector();
  const context = { tree, resolver, survey, lua, mode, imported: importedFiles(tree, survey, lua) };

  const merged = new Map(tree);
  // An update unpacked over a merged addon, or a build into a kept folder, leaves the earlier bundles behind.
  for (const path of [...tree.keys()].filter(isBundle)) {
    if (!survey.kept.has(path) && !untouched.has(topFolderOf(path))) merged.delete(path);
  }
  const lineMap = new Map<string, readonly Span[]>();
  let taints = false;
  for (const addon of addons.filter(({ name }) => !untouched.has(name))) {
    const { lists, dissolved } = loadListsOf(addon, tree, resolver, survey, unfetched);
    const { bundles, replacements, absorbed, spared, clients } = joinRuns(addon.name, runsOf(lists), context);
    const removed = [...absorbed, ...[...dissolved].filter((path) => !spared.has(path))];
    if (removed.length <= bundles.length) continue;
    for (const path of removed) merged.delete(path);
    for (const list of lists) merged.set(list.path, rewriteList(list, replacements, resolver));
    for (const { name, bytes, spans } of bundles) {
      merged.set(`${addon.name}/${name}`, TreeFile.of(bytes));
      if (mode !== "loadstring" || name.endsWith(".xml")) lineMap.set(name, spans);
    }
    taints ||= mode === "loadstring" && clients.taint;
  }
  return {
    tree: merged,
    warnings: [...oversized.map(sizeWarning), ...(taints ? [TAINT_WARNING] : [])],
    opened: compareOpened(tree, merged),
    lineMap: lineMap.size > 0 ? Buffer.from(`${formatLineMap(lineMap)}\n`) : undefined,
  };
}
