import type { Warning } from "../../errors.js";
import type { Remote } from "./remote.js";

export type VcsKind = "git" | "svn" | "hg";
export type ReleaseType = "release" | "beta" | "alpha";

/** The values behind the `@project-…@` and `@file-…@` keywords. */
export interface Commit {
  /** For git this walks all history when first read, so read it only when a keyword asks for it. */
  readonly revision: string;
  readonly hash: string;
  readonly abbreviatedHash: string;
  readonly author: string;
  /** Unix seconds. */
  readonly timestamp: number;
}

export interface ProjectVersion {
  readonly version: string;
  /** Set when the checkout is exactly at a tag. */
  readonly tag: string | undefined;
  readonly previousTag: string | undefined;
  readonly commit: Commit;
  /** `OWNER/NAME`, when the remote is on GitHub. */
  readonly githubRepository: string | undefined;
  readonly remote?: Remote | undefined;
  /** History is cut short, so the version, revision and changelog may be wrong. */
  readonly shallow: boolean;
}

/** What keyword replacement needs to know of a project or an external. */
export interface History {
  version(): Promise<ProjectVersion>;
  /** The last commit of each file, by its forward-slash path from the root. Files without history are left out. */
  lastCommits(paths: readonly string[]): Promise<Map<string, Commit>>;
}

/** Something that is committed, but has no contents in the working tree. */
export interface AbsentPath {
  readonly path: string;
  readonly cause: "submodule" | "sparse" | "link";
}

/** A folder under version control. It may lie below the repository's top. */
export interface Checkout extends History {
  readonly kind: VcsKind;
  /** Untracked and ignored paths, from the root, with forward slashes. A wholly untracked folder may stand as `name/`. */
  untrackedPaths(): Promise<Set<string>>;
  /** Tracked paths that were changed, added or deleted since the last commit, from the root. A submodule is one path. */
  editedPaths(): Promise<string[]>;
  /** Folders that the repository records as submodules, nested ones too, from the root. */
  submodulePaths(): Promise<string[]>;
  /** What the author did not delete, and a build would lack all the same. */
  absentPaths?(): Promise<AbsentPath[]>;
  /** Full commit messages since the previous tag, in changelog order, as byte strings. */
  messagesSince(version: ProjectVersion): Promise<string[]>;
  /** The same messages, wrapped with a hanging indent, from a client whose changelog is laid out that way. */
  wrappedMessagesSince?(version: ProjectVersion): Promise<string[]>;
}

export function releaseTypeOf(tag: string | undefined): ReleaseType {
  if (tag === undefined || /alpha/i.test(tag)) return "alpha";
  return /beta/i.test(tag) ? "beta" : "release";
}

/** What a `shallow` version costs. */
export function shortHistoryWarning(kind: VcsKind): Warning {
  return kind === "svn"
    ? {
        message: "svn keeps tags and messages on its server, so the version may be wrong and the changelog is empty",
        fix: "Build a release without --offline.",
      }
    : {
        message: "this is a shallow clone, so the version, revision numbers and changelog may be wrong",
        fix: 'Run "git fetch --unshallow --tags", or check out with fetch-depth: 0.',
      };
}
