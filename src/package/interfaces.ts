import { findBlocks, GAME_KEYWORDS } from "../addon/block-markers.js";
import {
  FLAVOURS,
  flavourOfInterface,
  flavourOfType,
  flavoursOfSuffix,
  GAME_TYPES,
  type GameType,
} from "../addon/flavours.js";
import { type Directive, directivesNamed, INTERFACE, numbersOn, parseToc, type Toc, tocOf } from "../addon/toc.js";
import { admits, statedInterfaces } from "../addon/toc-view.js";
import type { Findings, Place } from "../check/finding.js";
import { checkInterfaceLine, checkInterfaceLines } from "../check/rules/tocs/interface-lines.js";
import type { ProjectToc } from "../project/project-tocs.js";
import type { TreeFile } from "../tree/tree.js";
import { removeDoNotPackage, type Switches, switchBlocks } from "./steps/blocks.js";

/** The Interface numbers that a project TOC offers. */
export interface TocInterfaces {
  /** What the clients make of its `## Interface:` lines. */
  readonly base: readonly number[];
  /** From `## Interface-Type:` lines. */
  readonly typed: ReadonlyMap<GameType, readonly number[]>;
  /** Both together; a typed line replaces the base numbers of its type. */
  readonly byType: ReadonlyMap<GameType, readonly number[]>;
  /** The games that its `## AllowLoadGameType` or `## ExcludeLoadGameType` keeps out. */
  readonly refused: readonly GameType[];
}

const typeOf = (value: number): GameType => flavourOfInterface(value).type;

/** The TOC before its game is known. Of the directives in game blocks only a first Interface line counts, which names it. */
function outsideGameBlocks(file: TreeFile): Toc {
  const toc = tocOf(file);
  const blocks = findBlocks(file.text(), "toc").filter(
    ({ keyword, opener }) => GAME_KEYWORDS.has(keyword) && opener?.form === "live",
  );
  const isInBlock = ({ line }: Directive): boolean =>
    blocks.some(({ opener, closer }) => opener && closer && opener.start < line.start && line.start < closer.start);
  const [first] = directivesNamed(toc, INTERFACE);
  return { ...toc, directives: toc.directives.filter((directive) => directive === first || !isInBlock(directive)) };
}

/** The old way to give another game's number: a commented Interface line in a `@non-…@` block. */
function commentedInterface({ lines }: Toc, type: GameType): number[] {
  let inBlock = false;
  for (const { text } of lines) {
    if (/@(end-)?non-[-a-z]*@/.test(text)) inBlock = !text.includes("@end-");
    const commented = inBlock ? /#[ \t]*(##.*)/.exec(text)?.[1] : undefined;
    const numbers = commented ? directivesNamed(parseToc(commented), INTERFACE).flatMap(numbersOn) : [];
    if (numbers.length > 0 && numbers.every((value) => typeOf(value) === type)) return numbers;
  }
  return [];
}

function typedInterfaces({ directives }: Toc, place: Place, findings: Findings): Map<GameType, number[]> {
  const typed = new Map<GameType, number[]>();
  for (const flavour of FLAVOURS) {
    const directive = flavour.aliases
      .map((alias) => directives.find(({ name }) => name.toLowerCase() === `interface-${alias}`))
      .find(Boolean);
    if (!directive) continue;
    checkInterfaceLine(directive, { readers: [flavour], label: `## ${directive.name}` }, place, findings);
    if (numbersOn(directive).length > 0) typed.set(flavour.type, numbersOn(directive));
  }
  return typed;
}

export function readInterfaces(
  { path, suffix, file: source }: ProjectToc,
  switches: Switches,
  wanted: GameType | undefined,
  findings: Findings,
): TocInterfaces {
  // A build with its debug code on keeps do-not-package blocks too.
  const file = switchBlocks(switches.get("debug") ? source : removeDoNotPackage(source, "toc"), "toc", switches);
  const place = { path, file };
  const toc = outsideGameBlocks(file);
  const hasValues = checkInterfaceLines(toc, suffix, place, findings);
  const typed = suffix ? new Map<GameType, number[]>() : typedInterfaces(tocOf(file), place, findings);
  const refused = GAME_TYPES.filter((type) => !admits(toc, flavourOfType(type)));

  const stated = statedInterfaces(toc);
  const admitted = stated.filter((value) => admits(toc, flavourOfInterface(value)));
  // A TOC that keeps out all its games is the check's to report.
  const base = admitted.length > 0 ? admitted : stated;
  for (const type of admitted.length > 0 ? refused : []) typed.delete(type);
  const byType = new Map([
    ...base.map((value): [GameType, number[]] => [
      typeOf(value),
      base.filter((other) => typeOf(other) === typeOf(value)),
    ]),
    ...typed,
  ]);
  const commented =
    wanted && wanted !== "retail" && !suffix && !byType.has(wanted) ? commentedInterface(toc, wanted) : [];
  if (wanted && commented.length > 0) return { base: commented, typed, byType: byType.set(wanted, commented), refused };
  if (!hasValues && typed.size === 0) findings.add("interface-missing", place, { game: undefined });
  return { base, typed, byType, refused };
}

/** With `-g`, each addon whose plain TOC the game would read must have a number for that game. */
export function checkGameIsOffered(
  tocs: ReadonlyMap<ProjectToc, TocInterfaces>,
  type: GameType,
  findings: Findings,
): void {
  for (const [{ path, file, suffix }, { base, byType, refused }] of tocs) {
    const stem = path.slice(0, -".toc".length).toLowerCase();
    const hasOwnToc = [...tocs.keys()].some(
      (other) =>
        other.path.toLowerCase().startsWith(stem) && flavoursOfSuffix(other.suffix).includes(flavourOfType(type)),
    );
    if (suffix || hasOwnToc || refused.includes(type)) continue;
    if (byType.has(type) || (type === "retail" && base.length > 0)) continue;
    findings.add("interface-missing", { path, file }, { game: type });
  }
}
