import type { Exclusion } from "../check/subject.js";
import { type PathMatcher, pathMatcher } from "../project/path-patterns.js";
import type { Project } from "../project/project.js";
import type { ReleaseType } from "../project/vcs/checkout.js";
import { ancestorsOf } from "../tree/paths.js";
import type { Recipe } from "./recipe.js";

/** What the settings say of each path from the package folder. */
export interface Selection {
  readonly isPlainCopy: PathMatcher;
  readonly isLeftOut: PathMatcher;
  /** Undefined unless it is left out. */
  readonly exclusionOf: (path: string) => Exclusion | undefined;
}

/** The `alpha-only` patterns, in a build that is no alpha. */
export function withheldPatterns({ pkgmeta }: Project, releaseType: ReleaseType): string[] {
  return releaseType === "alpha" ? [] : pkgmeta.alphaOnly.map(({ text }) => text);
}

/** `plain-copy` beats `ignore`, and `alpha-only` beats both. An external brings patterns of its own. */
export function selectionOf(
  { project, releaseType }: Pick<Recipe, "project" | "releaseType">,
  added: { readonly ignore?: readonly string[]; readonly plainCopy?: readonly string[] } = {},
): Selection {
  const ignore = [...project.pkgmeta.ignore.map(({ text }) => text), ...(added.ignore ?? [])];
  const withheld = withheldPatterns(project, releaseType);
  const isIgnored = pathMatcher(ignore);
  const isWithheld = pathMatcher(withheld);
  const isPlainCopy = pathMatcher([...project.pkgmeta.plainCopy.map(({ text }) => text), ...(added.plainCopy ?? [])]);
  const isLeftOut = (path: string): boolean => isWithheld(path) || (isIgnored(path) && !isPlainCopy(path));
  const exclusionOf = (path: string): Exclusion | undefined => {
    if (!isLeftOut(path)) return undefined;
    const [by, patterns] = isWithheld(path) ? (["alpha-only", withheld] as const) : (["ignore", ignore] as const);
    return { by, pattern: patterns.find((text) => pathMatcher([text])(path)) ?? "" };
  };
  return { isPlainCopy, isLeftOut, exclusionOf };
}

/** Whether a path is among `untracked`, or in a folder that is. A manual changelog is often generated, and ships. */
export function untrackedTest({ pkgmeta }: Project, untracked: ReadonlySet<string>): PathMatcher {
  return (path) =>
    untracked.size > 0 &&
    (untracked.has(path)
      ? path !== pkgmeta.manualChangelog?.path
      : ancestorsOf(path).some((folder) => untracked.has(`${folder}/`)));
}
