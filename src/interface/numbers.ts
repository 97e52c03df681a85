import { FLAVOURS, type Flavour } from "../addon/flavours.js";

/** 5.0 to 5.4 are the first Mists of Pandaria's. They have no flavour of their own, and Mists Classic began at 5.5. */
const isFirstMists = (value: number): boolean => value >= 50000 && value < 50500;

/** The game that an Interface number belongs to. Undefined for an old client's, and for one that no game has had. */
export function currentFlavourOf(value: number): Flavour | undefined {
  const flavour = FLAVOURS.find(({ interfaces: [low, high] }) => value >= low && value <= high);
  return flavour?.family === undefined || isFirstMists(value) ? undefined : flavour;
}

/** What a game runs now, as Interface numbers. */
export interface GameNumbers {
  readonly live: number;
  /** Those of the test realms that are ahead of the live game, in ascending order. */
  readonly test: readonly number[];
}

/**
 * One line's numbers for one game, brought up to date. Each missing number takes the place of the highest outdated
 * one, or else goes last, so the list does not grow from patch to patch.
 */
export function updatedNumbers(written: readonly number[], { live, test }: GameNumbers): number[] {
  const numbers = [...written];
  // Whoever lists only a coming patch does not claim the live one.
  const claimsLive = written.some((value) => value <= live);
  for (const wanted of (claimsLive ? [live, ...test] : test).filter((value) => !written.includes(value))) {
    const outdated = numbers.filter((value) => value < live);
    if (outdated.length > 0) numbers[numbers.indexOf(Math.max(...outdated))] = wanted;
    else numbers.push(wanted);
  }
  return numbers;
}
