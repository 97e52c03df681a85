import { posix } from "node:path";
import type { Report } from "../findings.js";
import type { Description, DocsPage, GuidePage, ModulePage, Passage, SectionDoc, TableDoc, TypeDoc } from "../model.js";
import { findCandidates } from "./candidates.js";
import { type Comment, dedent, findDirective, joinLines, standaloneDirective } from "./comment.js";
import { withEntriesApart } from "./entries.js";
import { NO_COMMENT, type Reading, readComment } from "./function.js";
import { plainDescription, readHeaded, readHeader } from "./introduction.js";
import { extendedTables, isInherited, type LibraryTables, MAY_REGISTER, registeredTables } from "./libraries.js";
import { readEnumMembers } from "./named-types.js";
import { asMarkdown } from "./plain.js";
import { readPath, type Scan, scanLua } from "./scan.js";
import { readIntroduction, readTable } from "./sections.js";
import { selectFunctions } from "./select.js";
import { labelledLineOf, titleOf } from "./title.js";

/** Much of an addon (locales, data) has no tag, directive, section or public function, and need not be lexed. */
const MAY_HAVE_DOCS =
  /function\s[^(]{0,200}:|@[A-Za-z]+[\s:[]|#[A-Z]{5}|(?<![-[])---(?!-)|\[--(?!-)|(?:Arg(?:ument)?s|Notes?|Remarks|Returns|Example|Description):|--\[=*\[/;
const PUBLIC_FUNCTION = /^[ \t]*(?:function\s|\w+\.[\w.]+ *=[^\r\n(]*\bfunction\b)|^\w+\.[\w.]+ *= *[A-Za-z_]/m;

export interface LuaFile {
  readonly addon: string;
  /** Its path inside the addon. */
  readonly source: string;
  /** List every function that the author did not hide. */
  readonly all: boolean;
  /** The libraries that the addon's other files register, to which this one may add. Its own are added to the map. */
  readonly libraries?: Map<string, string> | undefined;
}

const stemOf = (source: string): string => posix.basename(source).replace(/\.lua$/i, "");

function isAboutFunction({ subject, markup, arguments: list, returns }: Reading): boolean {
  return subject === "function" || (markup === "wikitext" && list.length + returns.length > 0);
}

function descriptionIn({ markup, notes, examples, seeAlso, details }: Omit<Description, "plain">): Description {
  return { markup, notes, examples, seeAlso, details: details?.length ? details : undefined };
}

function reportLostText(
  readings: ReadonlyMap<Comment, Reading>,
  attached: ReadonlySet<Comment | undefined>,
  report: Report,
): void {
  const seen = new Set<string>();
  for (const [comment, reading] of readings) {
    if (findDirective(comment, "NODOC") || !(reading.deliberate || reading.documented)) continue;
    if (!attached.has(comment) && isAboutFunction(reading)) report("detached-comment", comment.lines[0]?.line ?? 1);
    for (const { text, line } of reading.unknownTags) {
      if (!seen.has(text)) report("unknown-tag", line, text);
      seen.add(text);
    }
  }
}

/** What the comments say of anything but functions. */
interface Surroundings {
  title?: string | undefined;
  summary?: string | undefined;
  introduction?: Description | undefined;
  readonly guides: Pick<GuidePage, "title" | "body">[];
  readonly tables: TableDoc[];
  readonly types: TypeDoc[];
  readonly sections: SectionDoc[];
}

function variableBelow({ tokens }: Scan, { next }: Comment): string | undefined {
  const [path, end] = readPath(tokens, next + Number(tokens[next]?.text === "local"));
  return /^[=,]$/.test(tokens[end]?.text ?? "") ? path.join(".") : undefined;
}

function addDeclarations(found: Surroundings, scan: Scan, comment: Comment, reading: Reading): void {
  for (const table of reading.tables.filter(({ name }) => name !== "")) {
    const variable = table === reading.tables.at(-1) ? variableBelow(scan, comment) : undefined;
    const own = { ...table, ...descriptionIn(table), variable };
    if (table.fields.length + table.notes.length > 0) found.tables.push(own);
    else found.types.push({ ...own, kind: "class" });
  }
  for (const type of reading.types.filter(({ name }) => name !== "")) {
    const fields = type.kind === "enum" ? readEnumMembers(scan.tokens, comment.next) : type.fields;
    found.types.push({ ...type, ...descriptionIn(type), fields });
  }
  if (reading.opens !== undefined) {
    const text = descriptionIn(reading.subject === "other" && reading.markup === "markdown" ? reading : NO_COMMENT);
    found.sections.push({ ...text, title: reading.opens, line: comment.lines[0]?.line ?? 1 });
  }
  if (reading.subject === "module" && !found.introduction) {
    found.title = reading.name?.replace(/\.lua$/i, "");
    found.introduction = descriptionIn(reading);
  }
}

function readComments(scan: Scan, stem: string, report: Report): [Map<Comment, Reading>, Surroundings] {
  const readings = new Map<Comment, Reading>();
  const found: Surroundings = { guides: [], tables: [], types: [], sections: [] };
  for (const comment of scan.comments) {
    const directive = standaloneDirective(comment);
    const reading = directive ? NO_COMMENT : readComment(comment);
    if (comment.cutAt && (directive || reading.documented)) report("comment-cut-short", comment.cutAt);
    if (!directive) {
      if (reading === NO_COMMENT) continue;
      readings.set(comment, reading);
      if (!findDirective(comment, "NODOC") && !reading.isPrivate) addDeclarations(found, scan, comment, reading);
      continue;
    }
    const { name, value, line } = directive;
    const lines = comment.lines.filter((each) => each.line > line);
    if (name === "AUTODOC_MODULE") [found.title, found.introduction] = [value, readIntroduction(lines)];
    else if (name === "AUTODOC_TABLE") found.tables.push(readTable(value || stem, line, lines));
    else found.guides.push({ title: value || stem, body: joinLines(dedent(lines))[0] ?? { text: "", line } });
  }
  return [readings, found];
}

/** Adds what comments without tags say of the file, or of a value such as `oUF.objects`. */
function addPlainText(found: Surroundings, scan: Scan, attached: ReadonlySet<Comment | undefined>): void {
  const { comments, code } = scan;
  const further: Passage[] = [];
  for (const comment of comments) {
    if (findDirective(comment, "NODOC") || standaloneDirective(comment)) continue;
    const isLeading = (comment.lines[0]?.line ?? 0) < (code[0]?.line ?? Number.POSITIVE_INFINITY);
    const header = isLeading && found.summary === undefined ? readHeader(comment) : undefined;
    found.summary ??= header?.summary;
    const isFree = !attached.has(comment) || (isLeading && comment.localAt !== undefined);
    const [headed, title] = isFree && !comment.marked ? [readHeaded(comment), titleOf(comment)] : [];
    if (title?.standsAlone) {
      const [name, line] = [`${title.owner}.${title.name}`, title.line];
      const notes = asMarkdown(comment.lines.filter((each) => each.line > line));
      if (title.list === undefined && variableBelow(scan, comment) === name)
        found.tables.push({ ...plainDescription(notes), name, line, fields: [] });
    } else if (headed?.introduction.notes.length) {
      const { text, line } = headed.title;
      if (found.introduction) further.push({ text: `## ${text}`, line }, ...headed.introduction.notes);
      else [found.title, found.introduction] = [text, headed.introduction];
    } else if (header && (isFree || comment.lines.some(({ text }) => /^\s*Name:/.test(text))))
      found.introduction ??= header.introduction;
  }
  if (found.introduction && further.length > 0)
    found.introduction = { ...found.introduction, notes: [...found.introduction.notes, ...further], plain: true };
}

/** Returns a function from a line to the title of the section that is open there. */
function sectionFinder(sections: readonly SectionDoc[]): (line: number) => string | undefined {
  const titles: (string | undefined)[] = [];
  for (const { line, title } of sections) {
    while (titles.length < line) titles.push(titles.at(-1));
    titles.push(title === "end" || title === "" ? undefined : title);
  }
  return (line) => titles[Math.min(line, titles.length - 1)];
}

/** Reads one Lua file into its API page, if any, and its `#AUTODOC_PAGE`s. */
export function readLuaFile(
  text: string,
  { addon, source, all, libraries = new Map() }: LuaFile,
  report: Report,
): DocsPage[] {
  const mayRegister = MAY_REGISTER.test(text);
  if (!all && !mayRegister && !MAY_HAVE_DOCS.test(text) && !PUBLIC_FUNCTION.test(text)) return [];
  const scan = withEntriesApart(scanLua(text));
  if (scan.unfinished) report("unfinished-token", scan.unfinished.line, scan.unfinished.kind);
  const stem = stemOf(source);
  const [readings, found] = readComments(scan, stem, report);
  const registered: LibraryTables = mayRegister ? registeredTables(scan.code, stem) : new Map();
  for (const [table, library] of registered) if (!libraries.has(table)) libraries.set(table, library);
  const libraryTables = registered.size > 0 ? registered : extendedTables(scan.code, libraries);
  const candidates = findCandidates(scan, readings, libraryTables);
  const attached = new Set(candidates.flatMap(({ comment, aside }) => [comment, aside]));
  reportLostText(readings, attached, report);
  for (const comment of scan.comments) {
    const isRead = attached.has(comment) || readings.has(comment) || findDirective(comment, "NODOC");
    const line = isRead ? undefined : labelledLineOf(comment);
    if (line !== undefined) report("detached-comment", line);
  }
  // LuaDoc takes the comment that opens a file as its introduction, even without a tag that says so.
  const opening = scan.header && !attached.has(scan.header) ? readings.get(scan.header) : undefined;
  if (opening?.deliberate && opening.subject === undefined && opening.documented)
    found.introduction ??= descriptionIn(opening);
  addPlainText(found, scan, attached);

  const directives = scan.comments.flatMap((comment) => comment.directives);
  const selection = { directives, all, isInherited: (table: string) => isInherited(table, scan.code) };
  const sectionAt = sectionFinder(found.sections);
  const functions = selectFunctions(candidates, selection, report).map((doc) => ({
    ...doc,
    section: doc.section || sectionAt(doc.line),
  }));
  const owners = new Set(functions.map(({ owner }) => owner));
  const types = found.types.filter(({ kind, name, variable }) => kind !== "class" || owners.has(variable ?? name));
  const sections = found.sections.filter(({ title }) => title !== "end" && title !== "");
  const { introduction, tables } = found;
  const page: ModulePage = {
    kind: "module",
    addon,
    name: source,
    source,
    title: found.title || stem,
    summary: found.summary,
    introduction,
    functions,
    tables,
    types: types.length > 0 ? types : undefined,
    sections: sections.length > 0 ? sections : undefined,
    library: [...registered.values()][0],
  };
  const guides = found.guides.map(
    ({ title, body }): GuidePage => ({ kind: "guide", addon, name: title, source, title, markup: "wikitext", body }),
  );
  return introduction || functions.length + tables.length + types.length > 0 ? [page, ...guides] : guides;
}
