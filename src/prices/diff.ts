export interface PriceChange {
  readonly id: number;
  /** Undefined for an item that is added. */
  readonly before: number | undefined;
  /** Undefined for an item that is removed. */
  readonly after: number | undefined;
}

export function diffPrices(old: ReadonlyMap<number, number>, current: ReadonlyMap<number, number>): PriceChange[] {
  return [...new Set([...old.keys(), ...current.keys()])]
    .map((id) => ({ id, before: old.get(id), after: current.get(id) }))
    .filter(({ before, after }) => before !== after)
    .sort((a, b) => a.id - b.id);
}
