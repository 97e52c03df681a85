import { readdirSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { addonNameOf, findAddons } from "../addon/addons.js";
import { CONTAINER, detectLibraries, isInLibrary } from "../addon/libraries.js";
import { loadGraphs } from "../addon/load-graph.js";
import { referencesIn } from "../addon/references.js";
import { PathResolver } from "../addon/resolve.js";
import { type TocEntry, tocOf } from "../addon/toc.js";
import type { Warning } from "../errors.js";
import type { ProjectOptions } from "../package/options.js";
import { pathMatcher } from "../project/path-patterns.js";
import { openProject, type Project } from "../project/project.js";
import { findProjectTocs, packageNameOf } from "../project/project-tocs.js";
import { openCheckout } from "../project/vcs/open.js";
import { clearLeftoversBeside, writeFilesAtomically } from "../tree/atomic-write.js";
import { lineBreakOf } from "../tree/edits.js";
import { readFolder } from "../tree/folder.js";
import { withLock } from "../tree/lock.js";
import { ancestorsOf, realPath } from "../tree/paths.js";
import { encodeByteString } from "../tree/text.js";
import { type FileTree, prefixed, type TreeFile } from "../tree/tree.js";
import { type EntryRole, libraryRuns, type MovableLine } from "./runs.js";
import { extendedEmbeds, isExtendedBy, loadsExactly, newEmbeds } from "./xml.js";

export interface FileChange {
  /** On disk. */
  readonly path: string;
  readonly before: TreeFile | undefined;
  readonly after: TreeFile;
}

const EMBEDS_NAME = /^embeds(-\w+)?\.xml$/i;

const librariesIn = (run: readonly MovableLine[]): MovableLine[] => run.filter(({ kind }) => kind === "library");
const holdsEmbeds = (run: readonly MovableLine[]): boolean => run.some(({ kind }) => kind === "embeds");

/** Equal for runs that load the same. */
function signatureOf(run: readonly MovableLine[]): string {
  const steps = run.map((item) => (item.kind === "marker" ? item.marker : item.kind === "comment" ? "" : item.path));
  return steps.filter(Boolean).join("\n").replaceAll("\\", "/").toLowerCase();
}

function withRunReplaced(toc: TreeFile, run: readonly MovableLine[], name: string): TreeFile {
  const [first, last] = [run[0]?.line, run.at(-1)?.line];
  if (!first || !last) return toc;
  return toc.edit([{ start: first.start, end: last.start + last.text.length, text: encodeByteString(name) }]);
}

/**
 * The new contents of one addon's files. XML comes first, so that a TOC never names a file that is not yet written.
 * XML that already does the job is used as it is, so a run that was stopped halfway is finished by the next.
 */
function moveLibraryLines(
  tree: FileTree,
  namesOnDisk: readonly string[],
  isLibrary: (path: string) => boolean,
  warn: (warning: Warning) => void,
): FileTree {
  const [{ name: addon = "", tocs = [] } = {}] = findAddons(tree);
  const resolver = new PathResolver(tree);
  const existing = resolver.find(`${addon}/embeds.xml`);
  const plans = tocs.flatMap((toc) => {
    const roleOf = (entry: TocEntry): EntryRole => {
      const { path } = resolver.resolve(entry.path, toc.path);
      if (path === existing) return "embeds";
      return isLibrary(path) ? "library" : undefined;
    };
    const runs = libraryRuns(toc.file, roleOf);
    const loadsEmbeds = tocOf(toc.file).entries.some(({ path }) => EMBEDS_NAME.test(path));
    const [longest] = runs.toSorted((a, b) => librariesIn(b).length - librariesIn(a).length);
    const run = loadsEmbeds ? runs.find(holdsEmbeds) : longest;
    for (const other of runs.filter((candidate) => candidate !== run)) {
      warn({
        file: toc.file.origin,
        line: librariesIn(other)[0]?.line.number,
        message: "the library lines from here stay in the TOC, since moving them would change the load order",
        fix: "If the order does not matter, put them beside the other libraries and run again.",
      });
    }
    return run ? [{ toc, run }] : [];
  });

  // The existing file may grow only if all that load it want the same additions.
  const users = [...tree].flatMap(([path, file]) =>
    referencesIn(path, file, resolver).filter(({ targets }) => targets.some((target) => target.path === existing)),
  );
  const extending = plans.filter(({ run }) => run.filter(({ kind }) => kind === "embeds").length === 1);
  const mayExtend =
    extending.length === users.length && new Set(extending.map(({ run }) => signatureOf(run))).size === 1;

  const existingFile = existing === undefined ? undefined : tree.get(existing);
  const mayReuse = ([path]: [string, TreeFile]): boolean =>
    EMBEDS_NAME.test(path.slice(addon.length + 1)) && !(path === existing && mayExtend);
  // embeds.xml last: it may have come to hold these lines only by growing for another TOC.
  const reusable = [...tree].filter(mayReuse).sort(([a], [b]) => Number(a === existing) - Number(b === existing));

  const newFiles = new Map<string, TreeFile>();
  const grownFiles = new Map<string, TreeFile>();
  // A name that a TOC loads is taken even if the file is absent, and so is one of a link that the tree leaves out.
  const named = tocs.flatMap(({ file }) => tocOf(file).entries.map(({ path }) => path));
  const taken = new Set([...namesOnDisk, ...named].map((name) => `${addon}/${name}`.toLowerCase()));
  const freePath = (suffix: string): string => {
    for (let attempt = 0; ; attempt++) {
      const path = `${addon}/embeds${attempt === 0 ? "" : `-${(attempt === 1 && suffix) || attempt + 1}`}.xml`;
      if (!taken.has(path.toLowerCase()) && !newFiles.has(path)) return path;
    }
  };
  function xmlFor({ toc, run }: (typeof plans)[number]): string {
    const [same] = [...newFiles, ...reusable].find(([, file]) => loadsExactly(file, run)) ?? [];
    if (same !== undefined) return same;
    if (existing && existingFile && extending.some((plan) => plan.run === run)) {
      if (isExtendedBy(existingFile, run)) return existing;
      if (mayExtend) {
        if (!grownFiles.has(existing)) grownFiles.set(existing, extendedEmbeds(existing, existingFile, run));
        return existing;
      }
    }
    const path = freePath(toc.suffix);
    newFiles.set(path, newEmbeds(run, lineBreakOf(toc.file.text())));
    return path;
  }
  const tocFiles = plans.map(
    (plan) => [plan.toc.path, withRunReplaced(plan.toc.file, plan.run, posix.basename(xmlFor(plan)))] as const,
  );
  return new Map([...newFiles, ...grownFiles, ...tocFiles]);
}

function libraryTest({ pkgmeta }: Project, folder: string, tree: FileTree): (path: string) => boolean {
  const externals = pkgmeta.externals.map((external) => external.folder);
  const isListed = pathMatcher(
    pkgmeta.libs.map(({ text }) => text),
    { ignoreCase: true },
  );
  const detected = detectLibraries(tree, loadGraphs(tree));
  return (path) => {
    const inAddon = path.slice(path.indexOf("/") + 1);
    const fromRoot = posix.join(folder, inAddon);
    const inContainer = ancestorsOf(inAddon).some((ancestor) => CONTAINER.test(posix.basename(ancestor)));
    return inContainer || isListed(fromRoot) || isInLibrary(fromRoot, externals) || isInLibrary(path, detected);
  };
}

/** The changes that move the library lines of each of a project's TOCs into XML. Nothing is written. */
export async function planEmbeds(options: ProjectOptions): Promise<FileChange[]> {
  const warn = (warning: Warning): void => options.onWarning?.(warning);
  const project = await openProject(options);
  const tocs = findProjectTocs(project, packageNameOf(project));
  const addons = new Map(tocs.map(({ path }) => [posix.dirname(path), addonNameOf(posix.basename(path))]));
  return [...addons].flatMap(([folder, addon]) => {
    const onDisk = join(project.root, folder);
    const tree = prefixed(readFolder(onDisk, { linkBoundary: project.boundary }).files, addon);
    const moved = moveLibraryLines(tree, readdirSync(onDisk), libraryTest(project, folder, tree), warn);
    return Array.from(moved, ([path, after]) => ({
      path: join(onDisk, path.slice(addon.length + 1)),
      before: tree.get(path),
      after,
    }));
  });
}

/** Plans and writes the changes. Runs take turns, since each must plan from what the one before it wrote. */
export async function writeEmbeds(options: ProjectOptions): Promise<FileChange[]> {
  const project = await openProject(options);
  const tocs = findProjectTocs(project, packageNameOf(project)).map(({ path }) => join(project.root, path));
  return withLock(project.root, { purpose: "embeds", doing: "changing these TOCs", waitMs: 60_000 }, async () => {
    // A run that was stopped at its very end leaves temporary files, and nothing for the next one to write.
    clearLeftoversBeside(tocs.flatMap((toc) => [toc, join(dirname(toc), "embeds.xml")]));
    const changes = await planEmbeds(options);
    writeFilesAtomically(
      changes.map(({ path, after }) => [realPath(path), after.read()]),
      { durable: true },
    );
    return changes;
  });
}

/** Once the changes are written: the XML files that their TOCs load and that version control does not know. */
export async function untrackedEmbeds(
  changes: readonly FileChange[],
): Promise<{ client: string; paths: string[] } | undefined> {
  const paths = new Set<string>();
  let client: string | undefined;
  for (const { path, after } of changes.filter((change) => /\.toc$/i.test(change.path))) {
    const checkout = await openCheckout(dirname(path), { offline: true });
    const untracked = await checkout?.untrackedPaths();
    client ??= checkout?.kind;
    for (const entry of tocOf(after).entries) {
      if (EMBEDS_NAME.test(entry.path) && untracked?.has(entry.path)) paths.add(join(dirname(path), entry.path));
    }
  }
  return client && paths.size > 0 ? { client, paths: [...paths] } : undefined;
}
