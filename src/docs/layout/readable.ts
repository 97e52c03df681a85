import { posix } from "node:path";
import type { Catalog } from "../catalog.js";
import { Linker } from "../links.js";
import {
  type ArgumentDoc,
  type Description,
  type FieldDoc,
  type FunctionDoc,
  type ModulePage,
  qualifiedName,
  type TableDoc,
  type TypeDoc,
} from "../model.js";
import { parameterList, resultsOf, resultTypes, splitPreamble } from "../signature.js";
import { type Block, code, type Heading, type Inline, paragraph, type Subject, type Term } from "../text/blocks.js";
import { type FunctionGroup, groupFunctions } from "./groups.js";
import { firstSentence } from "./summary.js";
import { heading, section, Writer } from "./writer.js";

/** With fewer functions than this, a list of them saves no scrolling. */
const INDEXED_FROM = 4;

const aside = (...children: readonly Inline[]): Block => ({ type: "paragraph", children, role: "aside" });
const values = (items: readonly Term[]): Block[] =>
  items.length > 0 ? [{ type: "terms", items, role: "values" }] : [];

/** The layout of HTML and Markdown pages: what a thing does comes first, and what is not documented is not shown. */
class ReadablePage {
  constructor(
    private readonly catalog: Catalog,
    private readonly page: ModulePage,
  ) {}

  blocks(): Block[] {
    const { page } = this;
    const unplaced = new Set<TableDoc | TypeDoc>([...page.tables, ...(page.types ?? [])]);
    const isLibrary = ({ members }: FunctionGroup): number => Number(members[0]?.library !== undefined);
    const groups = groupFunctions(page).sort((a, b) => isLibrary(b) - isLibrary(a));
    const tablesOf = new Map<string | undefined, (TableDoc | TypeDoc)[]>();
    for (const table of unplaced) {
      const owner = table.variable ?? table.name;
      if (!tablesOf.get(owner)?.push(table)) tablesOf.set(owner, [table]);
    }
    const functions = groups.flatMap((group) => {
      const [first] = group.members;
      const own = first?.section ? undefined : tablesOf.get(first?.owner)?.shift();
      if (own) unplaced.delete(own);
      return this.group(group, own, groups.length);
    });
    return [
      aside(...(page.library ? ["Registered as ", code(page.library), " in "] : ["Defined in "]), this.source()),
      ...(page.introduction
        ? this.described(page.introduction, page, 2)
        : page.summary
          ? [paragraph(page.summary)]
          : []),
      ...functions,
      ...[...unplaced].flatMap((table) => [...this.table(table), ...this.fields(table, 4)]),
    ];
  }

  private writer(doc: Description, subject: Subject | undefined): Writer {
    return new Writer(this.catalog, this.page, doc, subject);
  }

  private type(type: string, subject?: Subject): Inline[] {
    return new Linker(this.catalog, this.page, subject).typeAsCode(type);
  }

  private source(line?: number): Inline {
    const { source, sourceUrl } = this.page;
    const [label, fragment] = line === undefined ? [source, ""] : [`${posix.basename(source)}:${line}`, `#L${line}`];
    return sourceUrl ? { type: "link", address: sourceUrl + fragment, children: [label] } : label;
  }

  private described(doc: Description, subject: Subject | undefined, level: number): Block[] {
    const writer = this.writer(doc, subject);
    return [...writer.prose(doc.notes, level), ...writer.closing(level), ...writer.details()];
  }

  /** A LuaLS class and the methods of its table share one heading. */
  private group({ title, section: own, members }: FunctionGroup, table: TableDoc | undefined, groups: number): Block[] {
    const [first] = members;
    const name = groups > 1 ? (first?.library ?? first?.owner) : undefined;
    const isLibrary = first?.library !== undefined && title === first.owner;
    return [
      ...(table ? this.table(table) : [heading(2, (isLibrary ? first.library : (title ?? name)) ?? "Functions")]),
      ...(own ? this.described(own, undefined, 4) : []),
      ...(members.length >= INDEXED_FROM ? [this.index(members)] : []),
      ...members.flatMap((doc) => this.function(doc)),
      ...(table ? this.fields(table, 3) : []),
    ];
  }

  private index(members: readonly FunctionDoc[]): Block {
    const items = members.map((doc): Term => {
      const summary = firstSentence(this.description(doc));
      const term: Inline = { type: "reference", target: { subject: doc }, children: [code(doc.name)] };
      return { term: [term], details: summary ? [[paragraph(summary)]] : [] };
    });
    if (items.filter(({ details }) => details.length > 0).length * 3 >= items.length)
      return { type: "terms", items, role: "index" };
    return { type: "paragraph", children: items.flatMap(({ term }) => [" · ", ...term]).slice(1), role: "index" };
  }

  private description(doc: FunctionDoc): Block[] {
    const writer = this.writer(doc, doc);
    return [...writer.standing(doc), ...writer.prose(splitPreamble(doc).text), ...writer.prose(doc.notes)];
  }

  private function(doc: FunctionDoc): Block[] {
    const writer = this.writer(doc, doc);
    const types = resultTypes(doc);
    const signature = [code(qualifiedName(doc)), code(`(${parameterList(doc)})`)];
    const title: Heading = {
      type: "heading",
      level: 3,
      children: types ? [...signature, code(" -> "), ...this.type(types)] : signature,
      subject: doc,
      literal: true,
    };
    const described = doc.arguments.filter((argument) => argument.values.length > 0);
    const { call } = splitPreamble(doc);
    return [
      title,
      ...this.description(doc),
      ...section(4, "Arguments", values(described.map((argument) => this.term(argument, writer, doc)))),
      ...section(4, "Returns", this.results(doc, writer)),
      ...writer.closing(4),
      ...(call ? [aside("Called as: ", code(call))] : []),
      ...writer.details(),
      { type: "paragraph", children: ["Defined in ", this.source(doc.line)], role: "source" },
    ];
  }

  private term({ name, optional, documentedAs, values: each }: ArgumentDoc, writer: Writer, subject: Subject): Term {
    const type = this.type([...new Set(each.flatMap((value) => value.type ?? []))].join(" or "), subject);
    const remarks = [type, optional ? ["optional"] : [], documentedAs ? ["documented as ", code(documentedAs)] : []];
    const details = each.map((value) => writer.value(each.length > 1 ? value : { description: value.description }));
    return {
      term: [code(name)],
      type: remarks.flatMap((remark) => (remark.length > 0 ? [", ", ...remark] : [])).slice(1),
      details: details.filter(({ length }) => length > 0),
    };
  }

  private results(doc: FunctionDoc, writer: Writer): Block[] {
    const results = resultsOf(doc);
    if (results.every(({ type, name }) => type === undefined && name === undefined)) return writer.results(results);
    const items = results.map(({ name, type = "", description }): Term => {
      const details = [writer.value({ description })].filter(({ length }) => length > 0);
      return { term: name ? [code(name)] : [], type: this.type(type), details };
    });
    // The signature has already said all that bare types do.
    return items.every(({ term, details }) => term.length + details.length === 0) ? [] : values(items);
  }

  private fields(doc: TableDoc | TypeDoc, level: number): Block[] {
    const title = "kind" in doc && doc.kind !== "class" ? "Values" : "Fields";
    const term = (field: FieldDoc): Term => this.term(field, this.writer(field, doc), doc);
    const inFull = (field: FieldDoc): Block[] => [
      { type: "heading", level: 3, children: [code(field.name)], literal: true },
      ...values([{ ...term(field), term: [] }].filter(() => field.values.length > 0)),
      ...this.described(field, doc, 4),
    ];
    // An annotated field is one line, which does not need a heading of its own.
    return doc.markup === "markdown" ? section(level, title, values(doc.fields.map(term))) : doc.fields.flatMap(inFull);
  }

  private table(doc: TableDoc | TypeDoc): Block[] {
    const definition = "kind" in doc ? doc.definition : undefined;
    return [
      { type: "heading", level: 2, children: [code(doc.name)], subject: doc, literal: true },
      ...(doc.parents ? [paragraph("Inherits from ", ...this.type(doc.parents, doc), ".")] : []),
      ...(definition ? [paragraph("Stands for ", ...this.type(definition, doc), ".")] : []),
      ...this.described(doc, doc, 4),
      { type: "paragraph", children: ["Defined in ", this.source(doc.line)], role: "source" },
    ];
  }
}

export function readableBlocks(catalog: Catalog, page: ModulePage): Block[] {
  return new ReadablePage(catalog, page).blocks();
}
