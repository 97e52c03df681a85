import { type ReleaseType, releaseTypeOf } from "./checkout.js";

/** How to tell a project's tags from those of other addons in the same repository. */
export interface TagRule {
  /** The setting, which decides alone. */
  readonly prefix?: string | undefined;
  /** What the project is called, and what the addons beside it are. */
  readonly ownNames?: readonly string[];
  readonly otherNames?: readonly string[];
}

/** These count as releases, but are not what an author means if the commit has a plainer tag too. */
const CANDIDATE = /(?<![a-z])(rc|pre|prerelease|preview|dev|test|nightly|snapshot)(?![a-z])|\d[ab]\d/i;

/** The longest name that the tag starts with, as in `Kettle-1.2`, `kettle/v1.2` or `Kettle1.2`; else empty. */
function nameIn(tag: string, { ownNames = [], otherNames = [] }: TagRule): string {
  const fits = (name: string): boolean =>
    tag.toLowerCase().startsWith(name.toLowerCase()) && /^(\P{L}|v\d)/iu.test(tag.slice(name.length));
  // Kettle_Options is a part of Kettle, and may be released under its tags.
  const isParent = (name: string): boolean => ownNames.some((own) => own.startsWith(`${name}_`));
  return (
    [...ownNames, ...otherNames.filter((name) => !isParent(name))]
      .filter(fits)
      .sort((a, b) => b.length - a.length)[0] ?? ""
  );
}

/** Whether the tag is marked as another project's. */
export function isForeignTag(tag: string, rule: TagRule): boolean {
  if (rule.prefix !== undefined) return !tag.startsWith(rule.prefix);
  const name = nameIn(tag, rule);
  return name !== "" && !rule.ownNames?.includes(name);
}

/** The start of a tag that names the project, not the version. */
export function prefixOfTag(tag: string, rule: TagRule): string {
  return isForeignTag(tag, rule) ? "" : tag.slice(0, (rule.prefix ?? nameIn(tag, rule)).length);
}

/** Once one of several addons has tags in its own name, only those count. Until then it shares the nameless ones. */
export function ownTags(all: readonly string[], rule: TagRule): string[] {
  const possible = all.filter((tag) => !isForeignTag(tag, rule));
  const named = rule.otherNames?.length ? possible.filter((tag) => prefixOfTag(tag, rule) !== "") : [];
  return named.length > 0 ? named : possible;
}

/** `AlphaMap-1.0` is no alpha. */
export function releaseTypeOfTag(tag: string, rule: TagRule): ReleaseType {
  return releaseTypeOf(tag.slice(prefixOfTag(tag, rule).length));
}

function rankOf(tag: string, rule: TagRule): number {
  const version = tag.slice(prefixOfTag(tag, rule).length);
  const type = releaseTypeOf(version);
  if (type !== "release") return type === "beta" ? 2 : 3;
  // A tag such as "latest" is moved along, and names no version.
  if (!/\d/.test(version)) return 4;
  return CANDIDATE.test(version) ? 1 : 0;
}

/** Of one commit's tags, the one that names it: a release before a beta before an alpha, and then the first given. */
export function bestTag(tags: readonly string[], rule: TagRule, preferred?: string): string | undefined {
  return tags.find((tag) => tag === preferred) ?? tags.toSorted((a, b) => rankOf(a, rule) - rankOf(b, rule))[0];
}
