import type { Findings } from "../check/finding.js";
import type { Provenance } from "../check/subject.js";
import type { FileTree } from "../tree/tree.js";

/** Addon folders as a player would get them. */
export interface View {
  readonly tree: FileTree;
  readonly provenance: Provenance;
}

/** A checkout, folder or zip, opened to be looked at. */
export interface Inspection {
  /** The folder that findings' files are relative to. Undefined for a zip. */
  readonly root: string | undefined;
  /** One, unless the sources have to be built apart for each game. */
  readonly views: readonly View[];
  /** What was found while reading. */
  readonly findings: Findings;
  /** The folders of the externals that are not in the cache, as the settings name them. */
  readonly unfetched?: readonly string[];
  /** The same after these files on disk have changed, or undefined if it has to be opened anew. */
  withSaved?(files: readonly string[]): Promise<Inspection | undefined>;
}
