import { isBundle } from "../addon/bundle-names.js";
import type { Place, SourceLine } from "../check/finding.js";
import { InputError } from "../errors.js";
import { lineMapIn, type Span } from "../merge/line-map.js";
import { perFile } from "../tree/tree.js";

const spansOf = perFile((file): readonly Span[] => {
  try {
    return [...lineMapIn(file.read(), "").values()].flat();
  } catch (error) {
    // A bundle whose map is damaged still loads, and its own lines are all that can be named.
    if (error instanceof InputError) return [];
    throw error;
  }
});

/** Where a line of a merged file was written. */
export function sourceInBundle({ path, file, line: wanted }: Place): SourceLine | undefined {
  if (!file || wanted === undefined || !isBundle(path)) return undefined;
  const span = spansOf(file).find(({ line, count }) => wanted >= line && wanted < line + count);
  return span && { source: span.source, line: wanted - span.line + span.sourceLine };
}
