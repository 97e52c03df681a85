import type { Report } from "../findings.js";
import { type DetailDoc, type FunctionDoc, type Passage, qualifiedName } from "../model.js";
import { matchTitle, signatureOf } from "../signature.js";
import { pairArguments } from "./arguments.js";
import { type Comment, type CommentLine, joinLines, splitBanner, standaloneDirective } from "./comment.js";
import type { Resolved } from "./exports.js";
import { readLooseValue } from "./loose-value.js";
import { isBuiltInList } from "./lua-type.js";
import { isDisabledCode, readPlainComment, type Subject } from "./plain.js";
import { type FunctionComment, headerIn, readFunctionSections, readPreamble } from "./sections.js";
import { splitTags } from "./tag.js";
import { readTags, type TaggedComment } from "./tags.js";
import { parametersIn, type Title, titleOf } from "./title.js";

export interface Reading extends TaggedComment {
  /** Whether it is a LuaDoc or LuaLS comment, whose function is listed whatever its name or owner. */
  readonly deliberate: boolean;
  readonly documented: boolean;
  readonly preamble?: readonly Passage[];
  /** Set for a comment without tags or sections. A titled one opens with a call of its function. */
  readonly plain?: "titled" | "untitled" | "code" | undefined;
  /** The signature that opens a plain comment, and is shown in place of the definition's. */
  readonly title?: Title | undefined;
}

export const NO_COMMENT: Reading = { ...readTags([], []), markup: "wikitext", deliberate: false, documented: false };

/** Headers that only Autodoc uses. Any comment may say "Note:", "Returns:" or "Example:". */
const isAutodocHeader = (word: string | undefined): boolean => /^(?:Arguments|Args|Notes|Remarks)$/.test(word ?? "");

function hasText({ notes, examples, seeAlso, arguments: list, returns }: FunctionComment): boolean {
  return [notes, examples, seeAlso, list, returns].some(({ length }) => length > 0);
}

function withDetail(reading: Reading, label: string, description: Passage | undefined): Reading {
  return description ? { ...reading, details: [...(reading.details ?? []), { label, description }] } : reading;
}

function withSections(prose: readonly CommentLine[], tagged: TaggedComment): TaggedComment & Pick<Reading, "preamble"> {
  const isMarked = prose.some(({ tripleDash, text }) => tripleDash && text);
  const sections = readFunctionSections(prose, isMarked);
  const hasArguments = sections.arguments.length > 0;
  const further = (hasArguments ? tagged.arguments : []).flatMap(({ name = "", values }): DetailDoc[] =>
    values.map(({ type = "", description }) => ({
      label: name,
      description: { ...description, text: `${type} ${description.text}`.trim() },
    })),
  );
  return {
    ...tagged,
    markup: "wikitext",
    preamble: isMarked ? [] : readPreamble(prose),
    notes: [...sections.notes, ...tagged.notes],
    examples: [...sections.examples, ...tagged.examples],
    seeAlso: [...sections.seeAlso, ...tagged.seeAlso],
    details: [...further, ...(tagged.details ?? [])],
    arguments: hasArguments ? sections.arguments : tagged.arguments,
    returns: [...sections.returns, ...tagged.returns],
  };
}

/** Reads a comment as Autodoc sections, as tags, or as sections followed by tags. Any other gives NO_COMMENT. */
export function readComment(comment: Comment): Reading {
  const [banner, lines] = splitBanner(comment);
  const [prose, tags] = splitTags(lines);
  const headers = prose.flatMap(({ text }) => headerIn(text) ?? []);
  const marked = comment.marked || (comment.bare && headers.length === 0);
  if (!marked && tags.length + headers.length === 0) return NO_COMMENT;
  const tagged = readTags(prose, tags);
  const hasTags = tags.length > tagged.unknownTags.length;
  const deliberate = marked || ((comment.ruled || comment.bare) && hasTags);
  const isTagStyle = deliberate || hasTags;
  const hasSections = headers.some((word) => !isTagStyle || isAutodocHeader(word));
  if (!hasSections && !isTagStyle) return NO_COMMENT;
  const reading = hasSections ? withSections(splitTags(comment.lines)[0], readTags([], tags)) : tagged;
  const documented = reading.deprecated !== undefined || hasText(reading);
  return withDetail({ ...reading, deliberate, documented }, "Section", hasSections ? undefined : banner);
}

/** Whether a comment with tags or headers is free prose all the same: it opens with text, or names its arguments. */
function onlyLooksFormal(lines: readonly CommentLine[], reading: Reading, { parameters }: Subject): boolean {
  if (reading.deliberate) return false;
  const tags = lines.flatMap(({ text }) => /^\s*@(\w+:?)/.exec(text)?.[1] ?? []);
  if (tags.length > 0) return !tags.includes("param") && parameters.some((name) => tags.includes(`${name}:`));
  const first = lines.find(({ line }) => line === reading.arguments[0]?.line)?.text.replace(/^\s*Arg\w+:/, "");
  const { name = "" } = readLooseValue(first ?? "", "listed") ?? {};
  // In `frame - its parent`, the first word may be a type as well as a name.
  const fitsAutodoc = first?.trim().startsWith(`${name} - `) && reading.arguments.length <= parameters.length;
  if (name === parameters[0] && !isBuiltInList(name) && !fitsAutodoc) return true;
  return (reading.preamble?.length ?? 0) > 0 && !lines.some(({ text }) => isAutodocHeader(headerIn(text)));
}

/** Empty parentheses above a function that has parameters only say that it is one. */
function signatureIn(comment: Pick<Comment, "lines" | "blockAt">, { name, parameters }: Subject): Title | undefined {
  const title = titleOf(comment);
  const isWhole = title?.list?.trim() || parameters.every((parameter) => parameter === "self");
  return title?.name === name && title.list !== undefined && isWhole ? title : undefined;
}

function readPlain(comment: Comment, subject: Subject): Reading {
  const [banner, all] = splitBanner(comment);
  const isTitle = banner !== undefined && banner.text === subject.name;
  // What stands above a `local` is about that variable, unless it speaks of the function.
  const names = new Set([subject.name, ...subject.parameters, "Returns", "Return"]);
  const reaches = all.some(({ text }) => text.split(/\W+/).some((word) => names.has(word)));
  const lines = reaches ? all : all.filter(({ line }) => line > (comment.localAt ?? 0));
  const first = lines.find(({ text, rule }) => text !== "" && !rule);
  if (!first) return withDetail(NO_COMMENT, "Section", isTitle ? undefined : banner);
  if (isDisabledCode(lines, subject.name)) return { ...NO_COMMENT, plain: "code" };
  const title = signatureIn(
    { lines: [...lines], blockAt: lines === comment.lines ? comment.blockAt : undefined },
    subject,
  );
  const read = readPlainComment(lines, { ...subject, title });
  const plain = title || matchTitle(first.text, subject.name)?.list !== undefined ? "titled" : "untitled";
  return withDetail(
    { ...NO_COMMENT, ...read, plain, title, documented: hasText(read) },
    "Section",
    isTitle ? undefined : banner,
  );
}

/** Completes the reading of a definition's comment with what needs the function's own names. */
export function readAbove({ name, parameters = [], comment, aside }: Resolved, reading: Reading): Reading {
  const subject = { name, parameters };
  const isPlain =
    comment &&
    !standaloneDirective(comment) &&
    (reading === NO_COMMENT || onlyLooksFormal(comment.lines, reading, subject));
  const [remark] = joinLines(
    (aside?.lines ?? []).filter(({ rule }) => !rule).map((each) => ({ ...each, text: each.text.trim() })),
  );
  return withDetail(isPlain ? readPlain(comment, subject) : reading, "Note", remark);
}

/** A function that a page could list: a definition, a comment with an `@name`, or both. */
export interface Candidate extends Resolved {
  readonly reading: Reading;
  readonly method: boolean;
  readonly library: string | undefined;
}

const isMethod = ({ form, parameters }: Resolved): boolean =>
  form === "method" || (form === "field" && parameters?.[0] === "self");

export function asCandidate(definition: Resolved, reading: Reading, library: string | undefined): Candidate {
  const candidate = { ...definition, reading, library, method: isMethod(definition) };
  // Ace3 writes a stand-in for the owner in italics: `//addon//:GetName`.
  const given = /^(?:([\w.-]+)([.:]))?(\w+)/.exec((reading.deliberate && reading.name?.replaceAll("//", "")) || "");
  if (!given) return candidate;
  const [, owner, separator, name = ""] = given;
  if (owner)
    return {
      ...candidate,
      owner,
      name,
      method: separator === ":",
      form: definition.form === "method" ? "method" : "field",
    };
  return { ...candidate, name, form: definition.form === "local" ? "global" : definition.form };
}

export function describeFunction(candidate: Candidate, main: boolean, report: Report): FunctionDoc {
  const { name, line, reading, library, original } = candidate;
  const { title } = reading;
  const { owner, method } = title?.owner === undefined ? candidate : title;
  const { markup, notes, examples, seeAlso, returns, deprecated, signature, details, preamble, plain } = reading;
  const all = title ? parametersIn(title.list ?? "") : candidate.parameters;
  const hasSelf = method && all?.[0] === "self";
  const parameters = all?.slice(Number(hasSelf));
  const described = reading.arguments.filter((argument) => !method || argument.name !== "self");
  // A plain comment promises nothing about its names, so they are never wrong.
  const callee = { name: qualifiedName(candidate), parameters, signature };
  const list = pairArguments(described, callee, plain ? () => {} : report);
  const aliasOf =
    original && original.form !== "local" ? qualifiedName({ ...original, method: isMethod(original) }) : undefined;
  return {
    owner,
    definedOn: owner === candidate.owner ? undefined : candidate.owner,
    name,
    method,
    main,
    line,
    signature: signature ?? (hasSelf ? undefined : title?.list?.trim()) ?? signatureOf(list),
    documented: reading.documented || aliasOf !== undefined,
    deprecated,
    markup,
    arguments: list,
    notes,
    returns,
    examples,
    seeAlso,
    details: details?.length ? details : undefined,
    preamble: preamble?.length ? preamble : undefined,
    plain: plain === "titled" || plain === "untitled" || undefined,
    library,
    section: reading.within ?? title?.label,
    aliasOf,
  };
}
