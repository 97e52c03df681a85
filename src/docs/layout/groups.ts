import { classOf, type FunctionDoc, type ModulePage, type SectionDoc } from "../model.js";

export interface FunctionGroup {
  /** Undefined for the methods of the file's namespace. */
  readonly title: string | undefined;
  readonly section: SectionDoc | undefined;
  readonly members: readonly FunctionDoc[];
}

/** The file's own methods first; then each section's; then each other owner's, a class before its prototype. */
export function groupFunctions({ functions, sections = [] }: ModulePage): FunctionGroup[] {
  const owners = new Set(functions.map(({ owner }) => owner));
  const titleOf = ({ main, owner, section }: FunctionDoc): string | undefined => {
    if (section !== undefined || main) return section;
    if (owner === undefined) return "Functions";
    if (owner !== classOf(owner)) return `${classOf(owner)}: instance methods`;
    return owners.has(`${owner}.prototype`) ? `${owner}: class methods` : owner;
  };
  const groups = new Map<string | undefined, FunctionDoc[]>();
  for (const { title, notes } of sections) if (notes.length > 0) groups.set(title, []);
  for (const doc of functions) if (!groups.get(titleOf(doc))?.push(doc)) groups.set(titleOf(doc), [doc]);
  const rank = ({ title, section }: FunctionGroup): number =>
    title === undefined ? 0 : (section?.line ?? Number.MAX_SAFE_INTEGER);
  const sectionTitled = new Map<string | undefined, SectionDoc>(
    sections.toReversed().map((section) => [section.title, section]),
  );
  return Array.from(groups, ([title, members]) => ({
    title,
    section: sectionTitled.get(title),
    members,
  })).sort((a, b) => rank(a) - rank(b) || ((a.title ?? "") < (b.title ?? "") ? -1 : 1));
}
