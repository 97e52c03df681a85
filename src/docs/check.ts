import { lexLua } from "../lua/lexer.js";
import { LuaVm } from "../lua/vm.js";
import { Catalog, MENTION, SOLE_MENTION } from "./catalog.js";
import { illustratedIn, isSketch } from "./examples.js";
import { type DocsFinding, inReadingOrder, type Report, reporter } from "./findings.js";
import { type DocsPage, descriptionsOf, type FunctionDoc, type Passage, qualifiedName } from "./model.js";
import { type Project, textOf } from "./project.js";
import { scanLua, wordsIn } from "./read/scan.js";

export interface Coverage {
  readonly documented: number;
  readonly functions: number;
}

/** Each one is a search through all the page's functions. */
const SUGGESTIONS_PER_PAGE = 100;

const functionsOf = (page: DocsPage): readonly FunctionDoc[] => (page.kind === "module" ? page.functions : []);

export function coverageOf(pages: readonly DocsPage[]): Coverage {
  const functions = pages.flatMap(functionsOf);
  return { documented: functions.filter(({ documented }) => documented).length, functions: functions.length };
}

function reportGaps(doc: FunctionDoc, report: Report): void {
  const name = qualifiedName(doc);
  if (!doc.documented) report("undocumented", doc.line, name);
  for (const argument of doc.documented && doc.aliasOf === undefined ? doc.arguments : []) {
    if (argument.values.length === 0) report("undocumented-argument", doc.line, name, argument.name);
  }
}

/** The name that shares most of its two ends with this one, if they make up half of it. */
function mostSimilar(name: string, candidates: readonly string[]): string | undefined {
  let [best, bestScore]: [string | undefined, number] = [undefined, name.length / 2 - 0.5];
  for (const other of candidates) {
    const limit = Math.min(name.length, other.length);
    let [start, end] = [0, 0];
    while (start < limit && name[start] === other[start]) start += 1;
    while (start + end < limit && name.at(-1 - end) === other.at(-1 - end)) end += 1;
    if (start + end > bestScore) [best, bestScore] = [other, start + end];
  }
  return best;
}

function proseOf(page: DocsPage): Passage[] {
  if (page.kind === "guide") {
    // Code in a guide defines methods of its own.
    const code = /^ *(```|~~~).*?^ *\1|<(pre|source|syntaxhighlight)\b.*?<\/\2>/gms;
    return [{ ...page.body, text: page.body.text.replace(code, (block) => block.replace(/.+/g, "")) }];
  }
  // A plain comment is written for whoever reads the code, and may speak of anything.
  const functions = page.functions.filter(({ plain }) => !plain);
  const values = [
    ...functions.flatMap((doc) => [...doc.arguments.flatMap((argument) => argument.values), ...doc.returns]),
    ...page.tables.flatMap(({ fields }) => fields.flatMap((field) => field.values)),
  ];
  return [
    ...descriptionsOf(page).flatMap(({ notes, plain }) => (plain ? [] : notes)),
    ...values.map(({ description }) => description),
  ];
}

/** Checks the names on one page against the code. A name exists if the code, or an example on the page, has it. */
class ReferenceChecker {
  private readonly defined: ReadonlySet<string>;
  /** How many of the page's functions start with each text. */
  private beginnings: Map<string, number> | undefined;
  private suggestionsLeft = SUGGESTIONS_PER_PAGE;

  constructor(
    private readonly catalog: Catalog,
    private readonly page: DocsPage,
    private readonly words: ReadonlySet<string>,
    private readonly report: Report,
  ) {
    const examples = illustratedIn(page).flatMap((each) => each.examples);
    this.defined = new Set(examples.flatMap(({ text }) => scanLua(text).definitions.map(({ name }) => name)));
  }

  checkProse(): void {
    const { page, catalog } = this;
    for (const passage of proseOf(page)) {
      const isAboutUs = !this.namesOtherLibrary(passage.text);
      passage.text.split("\n").forEach((text, index) => {
        let [read, isQuoted] = [0, false];
        for (const { 0: whole, groups = {}, index: at } of text.matchAll(MENTION)) {
          const { owner, mark, name = "" } = groups;
          const isCall = text[at + whole.length] === "(";
          const looksLikeMethod = isCall || (mark === ":" && at + (owner?.length ?? 0) > 0 && /^[A-Z]/.test(name));
          const isOurs =
            owner === undefined ? isAboutUs && /[\s(`'>*]/.test(text[at - 1] ?? " ") : catalog.hasOwner(owner);
          for (; read < at; read++) if (text[read] === '"') isQuoted = !isQuoted;
          if (isOurs && looksLikeMethod && !isQuoted && !this.exists(name) && (isCall || !this.namesFamily(name)))
            this.checkName(whole, name, passage.line + index);
        }
      });
    }
    for (const { text, line } of page.kind === "module" ? descriptionsOf(page).flatMap(({ seeAlso }) => seeAlso) : []) {
      for (const item of text.split(/,\s*/)) {
        const { owner, name } = SOLE_MENTION.exec(item)?.groups ?? {};
        const isOurs = name !== undefined && (owner === undefined || catalog.hasOwner(owner));
        if (isOurs && !catalog.findTarget(item, page)) this.checkName(item, name, line);
      }
    }
  }

  /** Checks the calls on documented objects, and that the examples use the function that they stand under. */
  checkExamples(examples: readonly Passage[], doc: FunctionDoc | undefined): void {
    const calls: string[] = [];
    let isUsed = false;
    for (const example of examples) {
      const tokens = [...lexLua(example.text)];
      tokens.forEach(({ kind, text, line }, index) => {
        if (kind !== "name") return;
        const [owner = "", mark] = [tokens[index - 2]?.text, tokens[index - 1]?.text];
        const isMember = mark === ":" || mark === ".";
        // A member may be passed on instead of called, as in `pcall(Lamp.Light, Lamp)`.
        isUsed ||= text === doc?.name && (isMember || !doc.method);
        if (!isMember || !/^[({"']/.test(tokens[index + 1]?.text ?? "")) return;
        calls.push(text);
        if (this.catalog.hasOwner(owner)) this.checkName(owner + mark + text, text, example.line + line - 1);
      });
    }
    const [first] = examples;
    if (!doc || !first || isUsed) return;
    this.report("example-misses-function", first.line, qualifiedName(doc), mostSimilar(doc.name, calls));
  }

  /** In a text that speaks of `LibSink-2.0`, a bare `:Pour()` may well be that library's. */
  private namesOtherLibrary(text: string): boolean {
    const { page } = this;
    const own = `${page.addon} ${page.title} ${page.kind === "module" ? page.library : ""}`;
    return text.match(/\bLib[A-Z]\w+|\b[A-Z]\w+(?=-\d+\.\d)/g)?.some((name) => !own.includes(name)) ?? false;
  }

  /** Whether several functions start with the name, as in "all `:Schedule` functions". */
  private namesFamily(name: string): boolean {
    if (!this.beginnings) {
      this.beginnings = new Map();
      for (const doc of functionsOf(this.page)) {
        for (let length = 1; length <= doc.name.length; length++) {
          const beginning = doc.name.slice(0, length);
          this.beginnings.set(beginning, (this.beginnings.get(beginning) ?? 0) + 1);
        }
      }
    }
    return (this.beginnings.get(name) ?? 0) > 1;
  }

  /** OnEnable and its like are for the reader to define. */
  private exists(name: string): boolean {
    return /^On[A-Z]/.test(name) || this.words.has(name) || this.defined.has(name) || this.catalog.hasFunction(name);
  }

  private checkName(reference: string, name: string, line: number): void {
    if (this.exists(name)) return;
    const candidates = this.suggestionsLeft-- > 0 ? functionsOf(this.page) : [];
    const similar = mostSimilar(
      name,
      candidates.map((doc) => doc.name),
    );
    this.report("unknown-reference", line, reference, similar);
  }
}

/** Finds where the documentation is incomplete or contradicts the code, the reader's own findings included. */
export async function checkProject(project: Project): Promise<DocsFinding[]> {
  const findings = [...project.findings];
  const catalog = new Catalog(project.model.pages);
  const words = new Set<string>();
  for (const source of project.sources) {
    if (source.role !== "guide") for (const word of wordsIn(await textOf(source))) words.add(word);
  }
  const lua = await LuaVm.create();
  for (const [page, file] of project.origins) {
    const report = reporter(findings, file);
    const references = new ReferenceChecker(catalog, page, words, report);
    for (const doc of functionsOf(page)) reportGaps(doc, report);
    references.checkProse();
    for (const { examples, function: doc } of illustratedIn(page)) {
      references.checkExamples(examples, doc);
      for (const example of examples) {
        const fault = isSketch(example) ? undefined : lua.syntaxFault(example.text);
        if (fault) report("example-syntax", example.line + (fault.line ?? 1) - 1, fault.message);
      }
    }
  }
  return inReadingOrder(findings);
}
