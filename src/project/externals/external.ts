import type { History } from "../vcs/checkout.js";

/** An entry of `externals`, as written in the pkgmeta. */
export interface ExternalEntry {
  /** Where it goes in the package: relative, with forward slashes and no `..`. */
  readonly folder: string;
  readonly url: string;
  readonly type?: string | undefined;
  readonly selector?: { readonly kind: "tag" | "branch" | "commit"; readonly name: string } | undefined;
  readonly curseSlug?: string | undefined;
  readonly path?: string | undefined;
  /** For git: leave the submodules' folders empty. */
  readonly withoutSubmodules?: boolean | undefined;
  /** The pkgmeta, absolute or from the working folder. A relative `url` starts beside it. */
  readonly file: string;
  readonly line: number;
}

export interface FetchedExternal {
  readonly entry: ExternalEntry;
  /** The top of the checkout, in the cache; its `.pkgmeta` is here. It never changes once it exists. */
  readonly root: string;
  /** The subfolder of `root` to ship, with forward slashes; empty for all of it. */
  readonly path: string;
  /** File paths are from `root`. */
  readonly history: History;
}
