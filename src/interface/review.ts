import type { Flavour } from "../addon/flavours.js";
import type { Edit } from "../tree/edits.js";
import type { InterfaceLine, WrittenNumber } from "./lines.js";
import { currentFlavourOf, type GameNumbers, updatedNumbers } from "./numbers.js";

/** One game's numbers on one line. */
export interface InterfaceEntry {
  readonly line: number;
  /** Null for an old client's numbers, and for those of no known game. */
  readonly flavour: string | null;
  /** `not-live`: no such game is running. */
  readonly status: "behind" | "current" | "ahead" | "not-live";
  readonly before: readonly number[];
  readonly after: readonly number[];
}

function editsFor(written: readonly WrittenNumber[], after: readonly number[], separator: string): Edit[] {
  return written.flatMap(({ value, start, end }, index) => {
    const own = index === written.length - 1 ? after.slice(index) : after.slice(index, index + 1);
    return own.length === 1 && own[0] === value ? [] : [{ start, end, text: own.join(separator) }];
  });
}

function statusOf(
  before: readonly number[],
  game: GameNumbers | undefined,
  changes: boolean,
): InterfaceEntry["status"] {
  if (!game) return "not-live";
  if (changes) return "behind";
  return before.includes(game.live) ? "current" : "ahead";
}

/** How a line stands against the running games, and the edits that bring it up to date. */
export function reviewLine(
  { line, numbers, separator }: InterfaceLine,
  games: ReadonlyMap<Flavour, GameNumbers>,
): { entry: InterfaceEntry; edits: Edit[] }[] {
  return [...new Set(numbers.map(({ value }) => currentFlavourOf(value)))].map((flavour) => {
    const written = numbers.filter(({ value }) => currentFlavourOf(value) === flavour);
    const before = written.map(({ value }) => value);
    const game = flavour && games.get(flavour);
    const after = game ? updatedNumbers(before, game) : before;
    const edits = editsFor(written, after, separator);
    const status = statusOf(before, game, edits.length > 0);
    return { entry: { line, flavour: flavour?.id ?? null, status, before, after }, edits };
  });
}
