import { asInputError, type InputError, type Warning } from "../errors.js";
import { type CheckResult, fetchExternalsOf, prepareCheck } from "../inspect/check-addon.js";
import type { CheckOptions } from "../inspect/check-inspection.js";
import { inspectTarget, openTarget } from "../inspect/inspect.js";
import type { Inspection } from "../inspect/view.js";
import { collectingWarnings } from "../package/options.js";
import { extensionOf } from "../tree/paths.js";
import type { TreeFile } from "../tree/tree.js";
import { changesInAddon, trackedListOf } from "./changes.js";

export type CheckEvent =
  | {
      readonly kind: "checked";
      readonly result: CheckResult;
      /** All those about the settings that still hold. `onWarning` hears of each once. */
      readonly warnings: readonly Warning[];
      readonly milliseconds: number;
    }
  | { readonly kind: "failed"; readonly error: InputError };

const PARSED = [".lua", ".xml", ".toc"];

/** Puts the earlier object in place of each file that is as it was, and with it all that was worked out from it. */
function reusingFiles(now: Inspection, earlier: Inspection | undefined, changed: ReadonlySet<string>): Inspection {
  const views = now.views.map(({ tree, provenance }, index) => {
    const reused = ([path, file]: [string, TreeFile]): [string, TreeFile] => {
      const old = earlier?.views[index]?.tree.get(path);
      // A file on disk is read anew each time, so only the watcher can tell that it has changed.
      const maybe =
        old && PARSED.includes(extensionOf(path)) && old.origin === file.origin && !changed.has(file.origin ?? "");
      return [path, maybe && old.size === file.size && old.read().equals(file.read()) ? old : file];
    };
    return { tree: new Map(Array.from(tree, reused)), provenance };
  });
  return { ...now, views };
}

/** Checks at once, and again on each save. A fault at the start is thrown; a later one is an event. */
export async function* watchCheck(path?: string, given: CheckOptions = {}): AsyncGenerator<CheckEvent> {
  // The inner one passes each warning on once. The outer one is emptied whenever the settings are read anew.
  const options = collectingWarnings(collectingWarnings(given));
  const first = await openTarget(path, options);
  const check = await prepareCheck(first, options);
  const { project } = first;
  const also = project ? [project.pkgmeta.file, ...trackedListOf(project.root)] : [];

  let inspection: Inspection | undefined;
  const unseen = new Set<string>();
  async function inspectAnew(): Promise<Inspection> {
    if (inspection) options.warnings.length = 0;
    const target = await openTarget(path, { ...options, onProgress: undefined });
    if (unseen.has(target.project?.pkgmeta.file ?? "")) await fetchExternalsOf(target, options);
    return reusingFiles(await inspectTarget(target, options), inspection, unseen);
  }

  for await (const { changed } of changesInAddon(project?.root ?? first.path, { also })) {
    const started = performance.now();
    for (const file of changed) unseen.add(file);
    try {
      inspection = (await inspection?.withSaved?.([...unseen])) ?? (await inspectAnew());
      unseen.clear();
      const result = await check(inspection);
      yield { kind: "checked", result, warnings: [...options.warnings], milliseconds: performance.now() - started };
    } catch (fault) {
      const error = asInputError(fault);
      if (!error || changed.length === 0) throw error ?? fault;
      yield { kind: "failed", error };
    }
  }
}
