import { isUtf8 } from "node:buffer";
import { InputError, type Warning } from "../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import { decodeText, detectWideEncoding } from "../tree/text.js";
import { type DocsFinding, inReadingOrder, reporter } from "./findings.js";
import { type DocsModel, type DocsPage, qualifiedName } from "./model.js";
import { LINE_BREAK } from "./read/comment.js";
import { readGuide } from "./read/guide.js";
import type { LibraryTables } from "./read/libraries.js";
import { type LuaFile, librariesIn, readLuaFile } from "./read/lua-file.js";
import { splitPreamble } from "./signature.js";
import { sourceUrlsOf } from "./source-links.js";
import { findSources, type Source } from "./sources.js";

export interface ReadDocsOptions {
  /** The `Addon` of `API_Docs/Addon/File.lua`. Default: the name of the TOC, else of the folder. */
  readonly name?: string | undefined;
  /** List every function that its comment does not hide, local ones included. */
  readonly all?: boolean | undefined;
  /** The web address of the repository's top, for links to the source. Default: from a git remote on GitHub or GitLab. */
  readonly sourceUrl?: string | undefined;
}

export interface Project {
  readonly model: DocsModel;
  /** The file on disk that each page comes from. */
  readonly origins: ReadonlyMap<DocsPage, string>;
  readonly sources: readonly Source[];
  readonly findings: readonly DocsFinding[];
  readonly warnings: readonly Warning[];
}

export async function textOf({ file, origin }: Pick<Source, "file" | "origin">): Promise<string> {
  if (file.size > LIMITS.luaBytes) {
    throw new InputError(
      `is ${mebibytes(file.size)}, over the limit of ${mebibytes(LIMITS.luaBytes)} for a file to document`,
      {
        file: origin,
        fix: "Split it, or name the other files.",
      },
    );
  }
  const text = await decodeText(file.read());
  if (!text.startsWith("\x1bLua")) return text;
  throw new InputError("is compiled Lua, which has no comments", { file: origin, fix: "Name its source instead." });
}

/** Where the encoding had to be guessed, the first line that puts a guessed letter on a page. */
function lineOfGuess(bytes: Buffer, text: string, pages: readonly DocsPage[]): number | undefined {
  if (isUtf8(bytes) || detectWideEncoding(bytes)) return undefined;
  const shown = JSON.stringify(pages);
  const isShown = (line: string): boolean => line.match(/[^\0-\x7f]+/g)?.some((run) => shown.includes(run)) ?? false;
  return text.split(LINE_BREAK).findIndex(isShown) + 1 || undefined;
}

function refuseSharedNames(origins: ReadonlyMap<DocsPage, string>): void {
  const taken = new Map<string, string>();
  for (const [{ addon, name }, origin] of origins) {
    const key = `${addon}/${name}`.toLowerCase().replaceAll(" ", "_");
    const other = taken.get(key);
    if (other !== undefined) {
      throw new InputError(`gives a page named ${addon}/${name}, as does ${other}`, {
        file: origin,
        fix: "Rename one, or document them in separate runs.",
      });
    }
    taken.set(key, origin);
  }
}

/** What each file registers, and for each addon all that its files do. */
async function findLibraries(sources: readonly Source[]) {
  const ofFile = new Map<Source, LuaFile["own"]>();
  const ofAddon = new Map<string, LibraryTables>();
  for (const source of sources.filter(({ role }) => role === "lua")) {
    const own = librariesIn(await textOf(source), source.path);
    ofFile.set(source, own);
    if (own?.tables.size) ofAddon.set(source.addon, new Map([...own.tables, ...(ofAddon.get(source.addon) ?? [])]));
  }
  return { ofFile, ofAddon };
}

export async function readProject(
  paths: readonly string[],
  { name, all = false, sourceUrl }: ReadDocsOptions = {},
): Promise<Project> {
  const warnings: Warning[] = [];
  const findings: DocsFinding[] = [];
  const origins = new Map<DocsPage, string>();

  const sources = findSources(paths, warnings);
  const documented = sources.filter(({ role }) => role !== "library");
  if (documented.length === 0) {
    const fault = warnings[0] ?? { file: paths[0], message: "holds no Lua to document", fix: "Check the path." };
    throw new InputError(fault.message, fault);
  }
  const [libraries, urls] = await Promise.all([
    findLibraries(documented),
    sourceUrlsOf(
      documented.map(({ origin }) => origin),
      sourceUrl,
    ),
  ]);
  for (const source of documented) {
    const { origin, path, role } = source;
    const addon = name ?? source.addon;
    const text = await textOf(source);
    const report = reporter(findings, origin);
    const file = {
      addon,
      source: path,
      all,
      libraries: libraries.ofAddon.get(source.addon),
      own: libraries.ofFile.get(source),
    };
    const pages = role === "guide" ? [readGuide(text, addon, path)] : readLuaFile(text, file, report);
    const guessed = pages.length > 0 && lineOfGuess(source.file.read(), text, pages);
    if (guessed) report("not-utf8", guessed);
    for (const page of pages) origins.set({ ...page, sourceUrl: urls.get(origin) }, origin);
  }
  refuseSharedNames(origins);
  return {
    model: { version: 1, pages: [...origins.keys()] },
    origins,
    sources,
    findings: inReadingOrder(findings),
    warnings,
  };
}

/** Names the functions whose comments say more than the wiki format shows. */
export function findTextLostInWiki({ origins }: Project): DocsFinding[] {
  const findings: DocsFinding[] = [];
  for (const [page, origin] of origins) {
    const functions = page.kind === "module" ? page.functions.filter((doc) => splitPreamble(doc).text.length > 0) : [];
    const line = functions.reduce((least, doc) => Math.min(least, doc.line), Number.POSITIVE_INFINITY);
    if (functions.length > 0) reporter(findings, origin)("before-header", line, functions.map(qualifiedName));
  }
  return findings;
}
