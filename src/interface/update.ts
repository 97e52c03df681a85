import { statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { FLAVOURS, type Flavour } from "../addon/flavours.js";
import { InputError, type Warning } from "../errors.js";
import { HttpClient } from "../net/http.js";
import { readPkgmeta } from "../project/pkgmeta/pkgmeta.js";
import { findPkgmeta, findProjectRoot, otherPkgmetas } from "../project/project.js";
import { loadEnvironment } from "../project/secrets/environment.js";
import { clearLeftoversBeside, writeFilesAtomically } from "../tree/atomic-write.js";
import { isInsideFolder, realPath } from "../tree/paths.js";
import { detectWideEncoding } from "../tree/text.js";
import { TreeFile } from "../tree/tree.js";
import { interfaceLinesOf } from "./lines.js";
import type { GameNumbers } from "./numbers.js";
import { findOwnTocs } from "./own-tocs.js";
import { type InterfaceEntry, reviewLine } from "./review.js";
import { tocTextOf } from "./toc-text.js";
import { fetchGameNumbers, type Realms } from "./version-service.js";

export interface InterfaceOptions {
  /** The project's folder, or one TOC. Default: the project that holds the working folder. */
  readonly path?: string | undefined;
  readonly pkgmeta?: string | undefined;
  /** Also want the numbers of the public test realms. */
  readonly ptr?: boolean | undefined;
  readonly beta?: boolean | undefined;
  readonly write?: boolean | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
}

export interface TocStatus {
  /** From the root, with forward slashes. */
  readonly file: string;
  readonly behind: boolean;
  readonly entries: readonly InterfaceEntry[];
}

/** Also what `interface --json` prints. */
export interface InterfaceResult {
  readonly root: string;
  readonly games: readonly ({ readonly flavour: string } & GameNumbers)[];
  /** As they were found, before any was written. */
  readonly tocs: readonly TocStatus[];
  readonly written: readonly string[];
  readonly warnings: readonly Warning[];
}

async function findTocs({ path, pkgmeta }: InterfaceOptions): Promise<{ root: string; files: string[] }> {
  if (path !== undefined && !statSync(path).isDirectory()) {
    if (/\.toc$/i.test(path)) return { root: realPath(dirname(path)), files: [basename(path)] };
    throw new InputError("is not a TOC", { file: path, fix: "Name a .toc file, or the addon's folder." });
  }
  const root = path === undefined ? findProjectRoot(".", { hasOwnPkgmeta: pkgmeta !== undefined }) : realPath(path);
  const settings = pkgmeta === undefined ? [findPkgmeta(root) ?? [], otherPkgmetas(root)].flat() : [resolve(pkgmeta)];
  const files = findOwnTocs(root, await Promise.all(settings.map((file) => readPkgmeta(file))));
  if (files.length > 0) return { root, files };
  throw new InputError("there is no TOC file here", { file: root, fix: "Name the addon's folder, or a TOC." });
}

function reviewToc(
  path: string,
  games: ReadonlyMap<Flavour, GameNumbers>,
  warnings: Warning[],
): { entries: InterfaceEntry[]; updated: Buffer | undefined } {
  const bytes = TreeFile.onDisk(path, statSync(path).size).read();
  const toc = tocTextOf(bytes);
  const lines = interfaceLinesOf(toc.text);
  const wide = detectWideEncoding(bytes)?.toUpperCase();
  if (wide) warnings.push({ file: path, message: `the game does not read ${wide}`, fix: "Save the TOC as UTF-8." });
  if (lines.every(({ numbers, others }) => numbers.length + others.length === 0)) {
    warnings.push({ file: path, message: "has no Interface number to update", fix: "Add a ## Interface: line." });
  }
  for (const { line, others } of lines.filter(({ others }) => others.length > 0)) {
    warnings.push({
      file: path,
      line,
      message: `${JSON.stringify(others.join(", "))} is no number, and is left alone`,
    });
  }
  const reviews = lines.flatMap((line) => reviewLine(line, games));
  const edits = reviews.flatMap((review) => review.edits);
  return { entries: reviews.map(({ entry }) => entry), updated: edits.length > 0 ? toc.edited(edits) : undefined };
}

/** Compares the project's TOCs with the running games. With `write`, updates all that are behind, or none. */
export async function updateInterface(options: InterfaceOptions = {}): Promise<InterfaceResult> {
  const { root, files } = await findTocs(options);
  const environment = await loadEnvironment(root);
  const warnings = [...environment.warnings];
  const client = new HttpClient({ ...environment.http, onRetry: options.onProgress });
  const realms: Realms[] = ["live", ...(["ptr", "beta"] as const).filter((kind) => options[kind])];
  const games = await fetchGameNumbers(environment.urls.blizzard, client, realms);

  const tocs = files.map((file) => {
    const path = join(root, file);
    return { file, target: realPath(path), ...reviewToc(path, games, warnings) };
  });
  const changes = options.write ? tocs.flatMap(({ updated, ...toc }) => (updated ? [{ ...toc, updated }] : [])) : [];
  const stray = changes.find(({ target }) => !isInsideFolder(target, root));
  if (stray) {
    const fix = `Nothing was changed. To update that file, name it: ${stray.target}`;
    throw new InputError("is a link that leads out of the project", { file: join(root, stray.file), fix });
  }
  if (options.write) clearLeftoversBeside(tocs.map(({ target }) => target));
  writeFilesAtomically(new Map(changes.map(({ target, updated }) => [target, updated])), { durable: true });

  return {
    root,
    games: FLAVOURS.flatMap((flavour) => {
      const numbers = games.get(flavour);
      return numbers ? [{ flavour: flavour.id, ...numbers }] : [];
    }),
    tocs: tocs.map(({ file, updated, entries }) => ({ file, behind: updated !== undefined, entries })),
    written: changes.map(({ file }) => file),
    warnings,
  };
}
