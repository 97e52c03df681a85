import type { Report } from "../findings.js";
import { classOf, type FunctionDoc, qualifiedName } from "../model.js";
import { type Directive, findDirective } from "./comment.js";
import { type Candidate, describeFunction } from "./function.js";

export interface Selection {
  readonly directives: readonly Directive[];
  /** List every function that the author did not hide. */
  readonly all: boolean;
  readonly isInherited: (table: string) => boolean;
}

/** Not named like an event, a handler or a private method. */
const hasPublicName = ({ name }: Candidate): boolean =>
  /[a-z]/.test(name) && /^[A-Za-z]/.test(name) && !/^On[A-Z]/.test(name);

const isForced = ({ comment }: Candidate): boolean => findDirective(comment, "FORCE_DOC", "EXPLICIT_DOC") !== undefined;

/** Whether its comment has tags or Autodoc's sections. */
const isFormal = ({ reading }: Candidate): boolean => reading.documented && !reading.plain;

const hasComment = ({ reading }: Candidate): boolean => reading.documented || reading.plain !== undefined;

function namedNamespaces(candidates: readonly Candidate[], directives: readonly Directive[], report: Report): string[] {
  const chosen = directives.flatMap(({ name, value, line }) => {
    const namespace = name === "AUTODOC_NAMESPACE" ? /^[\w.]+/.exec(value)?.[0] : undefined;
    if (namespace === undefined) return [];
    const isUsed = candidates.some(({ owner = "" }) => classOf(owner) === classOf(namespace));
    if (!isUsed) report("unknown-namespace", line, namespace);
    return [namespace];
  });
  return [...new Set(chosen)];
}

/** The owner of most methods, as a list of one or none. The first wins a tie. */
function largestNamespace(candidates: readonly Candidate[]): string[] {
  const counts = new Map<string, number>();
  for (const { form, owner = "" } of candidates) if (form === "method") counts.set(owner, (counts.get(owner) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, 1)
    .map(([owner]) => owner);
}

/** A class and its prototype belong together, once either half has a documented method. */
function partnersOf(namespaces: readonly string[], candidates: readonly Candidate[]): string[] {
  const classes = new Set(namespaces.map(classOf));
  return candidates
    .filter((each) => each.form === "method" && isFormal(each) && classes.has(classOf(each.owner ?? "")))
    .map(({ owner = "" }) => owner);
}

/**
 * The tables beside a library that are public too: those named as its objects' prototypes, and the largest if it is
 * inherited from, a part of the library, or documented for Autodoc.
 */
function companionsOf(
  visible: readonly Candidate[],
  libraries: readonly string[],
  { isInherited }: Selection,
): string[] {
  const others = visible.filter(({ library }) => library === undefined);
  const isPublic = (table: string): boolean =>
    libraries.some((library) => table.startsWith(`${library}.`)) ||
    others.some((each) => each.owner === table && isFormal(each) && !each.reading.deliberate) ||
    isInherited(table);
  const prototypes = others
    .map(({ owner = "" }) => owner)
    .filter((owner) => /(?:proto(?:type)?|methods)$/i.test(owner));
  return [...prototypes, ...largestNamespace(others).filter((table) => /mixin$/i.test(table) || isPublic(table))];
}

function reasonToOmit(candidate: Candidate, namespaces: ReadonlySet<string>): string | undefined {
  const { form, owner = "", reading, library } = candidate;
  if (form === "local") return "local";
  if ((reading.deliberate && reading.documented) || reading.title?.label) return undefined;
  const isInside = namespaces.has(owner);
  if (reading.plain !== "titled" && !(isInside && library !== undefined)) {
    if (form !== "method") return "not defined as Namespace:Method";
    if (!isInside) return "outside the file's namespace";
  }
  return hasPublicName(candidate) ? undefined : "named like a handler or a private method";
}

function withoutDuplicates(listed: readonly Candidate[], report: Report): Candidate[] {
  const kept = new Map<string, Candidate>();
  const key = ({ owner, name }: Candidate): string => `${owner} ${name}`;
  const rank = (candidate: Candidate): number => Number(candidate.reading.documented) + Number(isFormal(candidate));
  for (const candidate of listed) {
    const earlier = kept.get(key(candidate));
    if (!earlier || rank(candidate) > rank(earlier)) kept.set(key(candidate), candidate);
  }
  for (const candidate of listed) {
    const winner = kept.get(key(candidate)) ?? candidate;
    const matters = candidate.form === "method" || hasComment(candidate);
    if (winner !== candidate && matters) report("defined-twice", candidate.line, qualifiedName(candidate), winner.line);
  }
  return [...kept.values()];
}

/** Applies the selection rules, and reports each documented function that they leave out unasked. */
export function selectFunctions(candidates: readonly Candidate[], selection: Selection, report: Report): FunctionDoc[] {
  const { directives, all } = selection;
  const hiddenFrom = directives.find(({ name }) => name === "NODOC_DEFAULT")?.line ?? Number.POSITIVE_INFINITY;
  const shown = candidates.filter(
    (each) =>
      isForced(each) || !(findDirective(each.comment, "NODOC") || each.line > hiddenFrom || each.reading.isPrivate),
  );
  const visible = shown.filter((each) => hasPublicName(each) || isForced(each));
  const named = namedNamespaces(candidates, directives, report);
  const registered = named.length > 0 ? [] : visible.filter(({ library }) => library !== undefined);
  const fallback =
    registered.length > 0
      ? registered.map(({ owner = "" }) => owner)
      : largestNamespace(visible.length > 0 ? visible : candidates);
  const chosen = named.length > 0 ? named : fallback;
  const own = new Set([...chosen, ...partnersOf(chosen, candidates)]);
  const namespaces = new Set([...own, ...(registered.length > 0 ? companionsOf(visible, chosen, selection) : [])]);

  const omitted = new Map<string, { line: number; names: string[] }>();
  const listed = shown.filter((candidate) => {
    const reason = isForced(candidate) ? undefined : reasonToOmit(candidate, namespaces);
    if (reason === undefined || (all && (!candidate.nested || isFormal(candidate)))) return true;
    const isPublic = candidate.form !== "local" && !candidate.nested && hasPublicName(candidate);
    const isMeantForReaders = isFormal(candidate) || candidate.reading.title?.standsAlone;
    if (!isMeantForReaders && !(isPublic && hasComment(candidate))) return false;
    const group = omitted.get(reason) ?? { line: candidate.line, names: [] };
    group.names.push(qualifiedName(candidate));
    omitted.set(reason, group);
    return false;
  });
  for (const [reason, { line, names }] of omitted) report("left-out", line, reason, names);
  for (const each of listed)
    if (each.reading.plain === "code") report("comment-is-code", each.line, qualifiedName(each));

  // Headings can do without the owner only where the page is about one plain namespace.
  const subjects = new Set(registered.length > 0 ? registered.map(({ library }) => library) : chosen);
  const isPlain = subjects.size <= 1 && !listed.some(({ owner = "" }) => owner !== classOf(owner));
  const isMain = (candidate: Candidate): boolean =>
    isPlain && (own.has(candidate.owner ?? "") || (candidate.method && isForced(candidate)));
  return withoutDuplicates(listed, report)
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name))
    .map((candidate) => describeFunction(candidate, isMain(candidate), report));
}
