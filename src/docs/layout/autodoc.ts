import type { Catalog } from "../catalog.js";
import { Linker } from "../links.js";
import type { ArgumentDoc, DocsPage, FieldDoc, FunctionDoc, ModulePage, TableDoc, TypeDoc } from "../model.js";
import { argumentLabel, displayName } from "../signature.js";
import { type Block, type Inline, paragraph } from "../text/blocks.js";
import { groupFunctions } from "./groups.js";
import { heading, section, Writer } from "./writer.js";

const GENERATED_NOTE =
  "Note: This documentation is auto-generated. Please note that direct modifications may be overwritten on next autogenerate.";
const NO_DESCRIPTION = "type - (needs documentation)";

function valueBlocks(writer: Writer, { values }: ArgumentDoc, lead: readonly Inline[] = []): Block[][] {
  const described = values
    .map((value, index) => writer.value(value, index === 0 ? lead : []))
    .filter(({ length }) => length > 0);
  return described.length > 0 ? described : [[paragraph(NO_DESCRIPTION)]];
}

function functionBlocks(catalog: Catalog, page: DocsPage, doc: FunctionDoc): Block[] {
  const writer = new Writer(catalog, page, doc, doc);
  const terms = doc.arguments.map((argument) => ({
    term: [argumentLabel(argument)],
    details: valueBlocks(writer, argument),
  }));
  return [
    { ...heading(3, `${displayName(doc)}(${doc.signature})`), subject: doc, literal: true },
    ...writer.standing(doc),
    ...section(4, "Arguments", terms.length > 0 ? [{ type: "terms", items: terms }] : []),
    ...section(4, "Notes", writer.prose(doc.notes)),
    ...section(4, "Returns", writer.results(doc.returns)),
    ...writer.closing(4),
    ...writer.details(),
  ];
}

function tableBlocks(catalog: Catalog, page: DocsPage, doc: TableDoc | TypeDoc): Block[] {
  const { kind, definition } = "kind" in doc ? doc : { kind: "class", definition: undefined };
  const linker = new Linker(catalog, page, doc);
  const writer = new Writer(catalog, page, doc, doc);
  const valuesOf = (field: FieldDoc): Block[][] =>
    valueBlocks(
      new Writer(catalog, page, field, doc),
      field,
      field.optional ? [{ type: "emphasis", children: ["optional"] }] : [],
    );
  const inFull = (field: FieldDoc): Block[] => {
    const own = new Writer(catalog, page, field, doc);
    return [
      { ...heading(3, field.name), literal: true },
      ...valuesOf(field).flat(),
      ...section(4, "Example", own.examples()),
      ...section(4, "Remarks", own.prose(field.notes)),
      ...section(4, "See also", own.seeAlso()),
    ];
  };
  // A value of an enum or alias needs no description.
  const detailsOf = (field: FieldDoc): Block[][] =>
    kind === "class" ? valuesOf(field) : field.values.map((value) => writer.value(value));
  const terms = (): Block => ({
    type: "terms",
    items: doc.fields.map((field) => ({ term: [field.name], details: detailsOf(field) })),
  });
  // An annotated field is one line, which does not need a heading of its own.
  const isBrief = doc.markup === "markdown" && doc.fields.length > 0;
  return [
    { ...heading(2, doc.name), subject: doc, literal: true },
    ...(doc.parents ? [paragraph("Inherits from ", ...linker.type(doc.parents), ".")] : []),
    ...(definition ? [paragraph("Stands for ", ...linker.type(definition), ".")] : []),
    ...writer.prose(doc.notes, 3),
    ...writer.closing(3),
    ...writer.details(),
    ...(isBrief ? [terms()] : doc.fields.flatMap(inFull)),
  ];
}

/** A page as WowAce's Autodoc laid it out. */
export function autodocBlocks(catalog: Catalog, page: ModulePage): Block[] {
  const writer = page.introduction && new Writer(catalog, page, page.introduction, page);
  const functions = groupFunctions(page).flatMap(({ title, section: own, members }) => [
    ...(title === undefined ? [] : [heading(2, title)]),
    ...(own ? new Writer(catalog, page, own).prose(own.notes) : []),
    ...members.flatMap((doc) => functionBlocks(catalog, page, doc)),
  ]);
  return [
    ...(writer ? [...writer.prose(page.introduction?.notes ?? [], 2), ...writer.closing(2), ...writer.details()] : []),
    ...(functions.length > 0 ? [heading(2, "API Documentation")] : []),
    paragraph({ type: "emphasis", children: [GENERATED_NOTE] }),
    ...functions,
    ...page.tables.flatMap((doc) => tableBlocks(catalog, page, doc)),
    ...(page.types ?? []).flatMap((doc) => (doc.kind === "class" ? [] : tableBlocks(catalog, page, doc))),
  ];
}
