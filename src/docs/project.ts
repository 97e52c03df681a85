import { isUtf8 } from "node:buffer";
import { InputError, type Warning } from "../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import { decodeText, detectWideEncoding } from "../tree/text.js";
import { type DocsFinding, inReadingOrder, reporter } from "./findings.js";
import { type DocsModel, type DocsPage, qualifiedName } from "./model.js";
import { LINE_BREAK } from "./read/comment.js";
import { readGuide } from "./read/guide.js";
import { MAY_REGISTER } from "./read/libraries.js";
import { readLuaFile } from "./read/lua-file.js";
import { splitPreamble } from "./signature.js";
import { sourceUrlsOf } from "./source-links.js";
import { findSources, type Source } from "./sources.js";

export interface ReadDocsOptions {
  /** The `Addon` of `API_Docs/Addon/File.lua`. Default: the name of the TOC, else of the folder. */
  readonly name?: string | undefined;
  /** List every function that its comment does not hide, local ones included. */
  readonly all?: boolean | undefined;
  /** The web address of the repository's top, for links to the source. False for none. Default: from the git remote. */
  readonly sourceUrl?: string | false | undefined;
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

interface ReadFile {
  readonly pages: readonly DocsPage[];
  readonly findings: readonly DocsFinding[];
}

/** The files that register a library are read first, since any other may add to it. */
async function readFiles(
  sources: readonly Source[],
  { name, all = false }: ReadDocsOptions,
): Promise<Map<Source, ReadFile>> {
  const read = new Map<Source, ReadFile>();
  const librariesOf = new Map(sources.map(({ addon }) => [addon, new Map<string, string>()]));
  for (const registering of [true, false]) {
    for (const source of sources.filter((each) => !read.has(each))) {
      const text = await textOf(source);
      if (registering && !MAY_REGISTER.test(text)) continue;
      const findings: DocsFinding[] = [];
      const report = reporter(findings, source.origin);
      const file = { addon: name ?? source.addon, source: source.path, all, libraries: librariesOf.get(source.addon) };
      const pages =
        source.role === "guide" ? [readGuide(text, file.addon, file.source)] : readLuaFile(text, file, report);
      const guessed = pages.length > 0 && lineOfGuess(source.file.read(), text, pages);
      if (guessed) report("not-utf8", guessed);
      read.set(source, { pages, findings });
    }
  }
  return read;
}

export async function readProject(paths: readonly string[], options: ReadDocsOptions = {}): Promise<Project> {
  const warnings: Warning[] = [];
  const origins = new Map<DocsPage, string>();

  const sources = findSources(paths, warnings);
  const documented = sources.filter(({ role }) => role !== "library");
  if (documented.length === 0) {
    const fault = warnings[0] ?? { file: paths[0], message: "holds no Lua to document", fix: "Check the path." };
    throw new InputError(fault.message, fault);
  }
  const files = documented.map(({ origin }) => origin);
  const [urls, read] = await Promise.all([
    options.sourceUrl === false ? undefined : sourceUrlsOf(files, options.sourceUrl),
    readFiles(documented, options),
  ]);
  for (const source of documented) {
    const { origin } = source;
    for (const page of read.get(source)?.pages ?? []) origins.set({ ...page, sourceUrl: urls?.get(origin) }, origin);
  }
  const findings = documented.flatMap((source) => read.get(source)?.findings ?? []);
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
