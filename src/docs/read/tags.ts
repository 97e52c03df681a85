import type { DetailDoc, Example, FieldDoc, Passage, ResultDoc, TableDoc, TypeDoc } from "../model.js";
import { dedent, joinLines } from "./comment.js";
import { readNamedType } from "./named-types.js";
import type { DescribedArgument, FunctionComment } from "./sections.js";
import { passage, type Tag, textOf } from "./tag.js";
import {
  type OpenTable,
  openTable,
  readField,
  readNamedValue,
  readParam,
  readResults,
  splitLeadingType,
} from "./tag-values.js";
import { readUsage } from "./usage.js";

/** What the LuaDoc, LDoc and LuaLS tags of one comment say. */
export interface TaggedComment extends FunctionComment {
  /** What the comment says that it is about, if it does. */
  readonly subject: "function" | "module" | "other" | undefined;
  readonly name: string | undefined;
  readonly signature: string | undefined;
  readonly deprecated: string | undefined;
  /** The section that `@section` opens, and the one that `@within` puts this function in. */
  readonly opens: string | undefined;
  readonly within: string | undefined;
  readonly isPrivate: boolean;
  readonly tables: readonly TableDoc[];
  readonly types: readonly TypeDoc[];
  readonly unknownTags: readonly Passage[];
}

const SHORTHAND_TYPES = new Map([
  ["string", "string"],
  ["number", "number"],
  ["int", "integer"],
  ["bool", "boolean"],
  ["func", "function"],
  ["tab", "table"],
  ["thread", "thread"],
]);
/** These steer an editor, and tell a reader nothing. */
const EDITOR_TAG = /^(?:as|cast|diagnostic|meta|public)$/;
const PRIVACY_TAG = /^(?:private|package|local|lfunction)$/;
const ARGUMENT_OR_RESULT_TAG = /^(?:t?param|vararg|t?return|returns|string|number|int|bool|func|tab|thread)$/;
const NAMING_TAG = /^(?:name|function|table|module|classmod|script|file)$/;
const DETAIL_TAG = /^(?:async|author|copyright|fixme|license|nodiscard|protected|release|since|todo|version|warning)$/;
const CODE_DETAIL_TAG = /^(?:generic|operator|source|type)$/;

/** LuaDoc's `@class` says what kind of thing the comment describes; LuaLS's names a class. */
function subjectOf({ name, head }: Tag): TaggedComment["subject"] | "table" {
  const kind = name === "class" ? head.text : name;
  if (kind === "function" || kind === "table") return kind;
  // In LuaLS, `@module "name"` imports a file.
  if (/^(?:file|module|classmod|script)$/.test(kind)) return /^["']/.test(head.text) ? "other" : "module";
  return /^(?:class|type|alias|enum|section)$/.test(name) ? "other" : undefined;
}

function subjectOfAll(tags: readonly Tag[]): TaggedComment["subject"] {
  const subjects = tags.map(subjectOf);
  if (subjects.includes("module")) return "module";
  if (subjects.includes("function") || tags.some(({ name }) => ARGUMENT_OR_RESULT_TAG.test(name))) return "function";
  return subjects.some(Boolean) ? "other" : undefined;
}

function detailOf(tag: Tag): DetailDoc[] {
  const text = textOf(tag);
  // A keyword that version control never filled in, such as `$Id$`, says nothing.
  if (/^\$\w+:? ?\$$/.test(text)) return [];
  const label = tag.name.charAt(0).toUpperCase() + tag.name.slice(1);
  return [{ label, description: passage(CODE_DETAIL_TAG.test(tag.name) ? `\`\` ${text} \`\`` : text, tag) }];
}

export function readTags(prose: readonly Passage[], tags: readonly Tag[]): TaggedComment {
  const notes = joinLines(dedent(prose));
  const described: DescribedArgument[] = [];
  const returns: ResultDoc[] = [];
  const examples: Example[] = [];
  const seeAlso: Passage[] = [];
  const details: DetailDoc[] = [];
  const unknownTags: Passage[] = [];
  const classes: OpenTable[] = [];
  const types: TypeDoc[] = [];
  const looseFields: FieldDoc[] = [];
  const single: Partial<Record<string, string>> = {};
  const subject = subjectOfAll(tags);
  // `@table:` is how some comments describe an argument of that name.
  const isNamed = tags.some(({ name, head }) => NAMING_TAG.test(name) && /^\S+$/.test(head.text));
  const hasTable = isNamed && tags.some((tag) => subjectOf(tag) === "table");
  const declaresType =
    subject === "other" && tags.some(({ name }) => /^(?:class|table|alias|enum|section)$/.test(name));
  for (const tag of tags) {
    const { name, head } = tag;
    const text = textOf(tag);
    const isForFunctions = ARGUMENT_OR_RESULT_TAG.test(name) || name === "deprecated" || name === "within";
    if (isForFunctions && (subject === "module" || declaresType)) details.push(...detailOf(tag));
    else if (name === "param") described.push(readParam(tag, text));
    else if (SHORTHAND_TYPES.has(name)) described.push(readNamedValue(tag, text, SHORTHAND_TYPES.get(name)));
    else if (name === "vararg") described.push(readNamedValue(tag, `... ${text}`));
    else if (name === "tparam" || name === "treturn") {
      const [type, rest] = splitLeadingType(text);
      if (name === "tparam") described.push(readNamedValue(tag, rest, type));
      else returns.push({ type, description: passage(rest, tag) });
    } else if (name === "return" || name === "returns") returns.push(...readResults(tag));
    else if (name === "usage" || name === "example") {
      const usage = readUsage([head, ...dedent(tag.rest)]);
      examples.push(...usage.examples);
      notes.push(...usage.notes);
    } else if (name === "see") seeAlso.push(passage(text, tag));
    else if (name === "brief" || name === "summary") notes.unshift(passage(text, tag));
    else if (name === "description" || name === "note") notes.push(passage(text, tag));
    else if (name === "raise") notes.push(passage(`Raises an error: ${text}`, tag));
    else if (name === "overload") notes.push(passage(`Also called as \`\` ${text} \`\`.`, tag));
    else if (name === "field" || name === "tfield") {
      if (classes.length > 0 || hasTable) (classes.at(-1)?.fields ?? looseFields).push(...readField(tag));
      else if (text !== "") details.push(...detailOf({ ...tag, name: "field" }));
    } else if (/^(?:paramsig|deprecated|section|within)$/.test(name)) {
      if (single[name] === undefined) single[name] = text;
      else details.push(...detailOf(tag));
    } else if (name === "alias" || name === "enum") types.push(readNamedType(tag));
    else if (name === "class") {
      if (subjectOf(tag) === "other") classes.push(openTable(tag));
    } else if (NAMING_TAG.test(name)) {
      // A module's name is a title, and may have several words.
      const [, own = text, remark = ""] =
        subject === "module" ? [] : (/^([^\s(]+(?: ?\(.*\))?)\s+(.*)/.exec(text) ?? []);
      single.name = own || single.name;
      if (remark !== "") notes.push(passage(remark, tag));
    } else if (!EDITOR_TAG.test(name) && !PRIVACY_TAG.test(name)) {
      details.push(...detailOf(tag));
      if (!DETAIL_TAG.test(name) && !CODE_DETAIL_TAG.test(name)) unknownTags.push({ text: name, line: head.line });
    }
  }

  if (hasTable)
    classes.unshift({ name: single.name ?? "", line: tags[0]?.head.line ?? 1, notes: [], fields: looseFields });
  const own = { markup: "markdown", notes, examples, seeAlso, details } as const;
  const none = { markup: "markdown", notes: [], examples: [], seeAlso: [] } as const;
  // The comment's own text belongs to the first table or type that it declares.
  const firstLine = Math.min(classes[0]?.line ?? Number.POSITIVE_INFINITY, types[0]?.line ?? Number.POSITIVE_INFINITY);
  const withText = <T extends OpenTable | TypeDoc>(table: T) => {
    const shared = table.line === firstLine && subject === "other" ? own : none;
    return { ...table, ...shared, notes: [...shared.notes, ...table.notes] };
  };
  return {
    ...own,
    arguments: described,
    returns,
    subject,
    name: single.name,
    signature: single.paramsig ?? /^[^(]+\((.+)\)$/.exec(single.name ?? "")?.[1],
    deprecated: single.deprecated,
    opens: single.section,
    within: single.within,
    isPrivate: tags.some(({ name }) => PRIVACY_TAG.test(name)),
    unknownTags,
    tables: classes.map(withText),
    types: types.map(withText),
  };
}
