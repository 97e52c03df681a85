import { flavourOfType, type GameType } from "../../addon/flavours.js";
import { directivesNamed, INTERFACE, tocOf } from "../../addon/toc.js";
import type { Edit } from "../../tree/edits.js";
import type { TreeFile } from "../../tree/tree.js";
import type { TocInterfaces } from "../interfaces.js";

/** Puts these numbers on every Interface line, adding one if there is none, and drops `## Interface-…` lines. */
export function rewriteInterface(file: TreeFile, numbers: readonly number[] | undefined): TreeFile {
  const toc = tocOf(file);
  const { lines } = toc;
  const edits: Edit[] = lines
    .filter(({ text }) => /^##[ \t]*Interface-/i.test(text))
    .map(({ start, end }) => ({ start, end, text: "" }));
  if (!numbers) return file.edit(edits);
  const text = `## Interface: ${numbers.join(", ")}`;
  const rewritten = directivesNamed(toc, INTERFACE).map(({ line: { start, text: old } }) => ({
    start,
    end: start + old.length,
    text,
  }));
  const top = lines[0]?.start ?? 0;
  return file.edit([...(rewritten.length > 0 ? rewritten : [{ start: top, end: top, text: `${text}\n` }]), ...edits]);
}

/** The numbers that a TOC gets for one game, or undefined if its line is right as it stands. */
export function numbersFor({ base, byType }: TocInterfaces, type: GameType | undefined): readonly number[] | undefined {
  const numbers = type && byType.get(type);
  return numbers && numbers.join() !== base.join() ? numbers : undefined;
}

export interface SplitToc {
  readonly path: string;
  readonly type: GameType;
  readonly numbers: readonly number[];
}

/**
 * One TOC for each typed line, and for each game that would otherwise read one of those, as Forever reads `_Mainline`.
 * Games that share a suffix, as Wrath and Titan do, share the file.
 */
export function splitTocs(path: string, { typed, byType }: TocInterfaces): SplitToc[] {
  const suffixOf = (type: GameType): string | undefined => flavourOfType(type).splitSuffix;
  const written = [...typed.keys()].map(suffixOf);
  const misled = [...byType.keys()].filter((type) => written.includes(flavourOfType(type).family));
  return [...new Set([...written, ...misled.map(suffixOf)])].flatMap((suffix) => {
    const sharing = [...byType].filter(([type]) => suffixOf(type) === suffix);
    const type = sharing[0]?.[0];
    return type
      ? {
          path: `${path.slice(0, -".toc".length)}_${suffix}.toc`,
          type,
          numbers: sharing.flatMap(([, numbers]) => numbers),
        }
      : [];
  });
}
