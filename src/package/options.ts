import type { Warning } from "../errors.js";
import type { MergeMode } from "../merge/modes.js";
import type { Variant } from "../publish/release.js";

export const VARIANTS: readonly Variant[] = ["full", "nolib", "libs"];

/** Which project to read, and for which game. Relative paths are from `cwd`. */
export interface ProjectOptions {
  readonly cwd?: string | undefined;
  /** The project's root (`-t`). Default: found from `cwd`. */
  readonly root?: string | undefined;
  /** The settings file (`-m`). */
  readonly pkgmeta?: string | undefined;
  /** A game type, or a comma list of versions (`-g`). */
  readonly game?: string | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

/** The flags of `addonsmith package`. Unlike the command, the function uploads only when asked to. */
export interface PackageOptions extends ProjectOptions {
  readonly releaseDir?: string | undefined;
  /** `FILE:LABEL` templates (`-n`). */
  readonly name?: string | undefined;
  readonly projectVersion?: string | undefined;
  readonly variants?: readonly Variant[] | undefined;
  readonly skipCopy?: boolean | undefined;
  readonly skipExternals?: boolean | undefined;
  readonly skipLocalization?: boolean | undefined;
  readonly skipZip?: boolean | undefined;
  /** Build on top of the folders that are in the release folder (`-o`). */
  readonly keepExisting?: boolean | undefined;
  readonly splitToc?: boolean | undefined;
  readonly unixLineEndings?: boolean | undefined;
  readonly prune?: boolean | undefined;
  /** Default: what `addonsmith.merge` says. False turns that off. */
  readonly merge?: MergeMode | false | undefined;
  /** Any warning stops the release with a StrictError, before anything is uploaded. */
  readonly strict?: boolean | undefined;
  /** Default: true. */
  readonly check?: boolean | undefined;
  readonly offline?: boolean | undefined;
  readonly dryRun?: boolean | undefined;
  /** Default: false. */
  readonly upload?: boolean | undefined;
  readonly skipCurseforge?: boolean | undefined;
  readonly curseforgeId?: string | undefined;
  readonly wowinterfaceId?: string | undefined;
  readonly wagoId?: string | undefined;
}

/** Options that also keep each warning, given once however many variants raise it. */
export function collectingWarnings<Options extends ProjectOptions>(
  options: Options,
): Options & { warnings: Warning[] } {
  const warnings: Warning[] = [];
  const onWarning = (warning: Warning): void => {
    if (warnings.some((earlier) => JSON.stringify(earlier) === JSON.stringify(warning))) return;
    warnings.push(warning);
    options.onWarning?.(warning);
  };
  return { ...options, onWarning, warnings };
}
