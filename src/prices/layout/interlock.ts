/** The filled slots of a row, ascending, each with its value. Other slots may hold anything. */
export type Row = readonly (readonly [slot: number, value: number])[];

export interface Interlocked {
  /** For each row, the cell where its slot 0 lies. Never less than 1. */
  readonly starts: Uint32Array;
  /** Cell 0 is unused, and so is any that holds FREE. */
  readonly cells: Int32Array;
}

export const FREE = -1;

// Both keep the work linear in the number of rows.
const ROWS_PER_BATCH = 4096;
const MATCHES_TRIED = 24;

class Cells {
  values = new Int32Array(0);
  end = 1;
  /** Leads from any cell towards the next free one. */
  private skip = new Int32Array(0);
  /** Leads from a cell to the one that took the same value before it, and from a value to the last that took it. */
  private sameBefore = new Int32Array(0);
  private readonly lastPlaceOf = new Map<number, number>();

  /** Makes sure of this many cells past the end. */
  reserve(count: number): void {
    const { values, skip, sameBefore } = this;
    if (this.end + count <= values.length) return;
    const capacity = 2 * (this.end + count);
    this.values = new Int32Array(capacity).fill(FREE);
    this.skip = new Int32Array(capacity).map((_, index) => index);
    this.sameBefore = new Int32Array(capacity);
    this.values.set(values);
    this.skip.set(skip);
    this.sameBefore.set(sameBefore);
  }

  /** The start at which the row reuses the most cells, if it can reuse at least half of what it needs. */
  bestOverlap(row: Row): number | undefined {
    let best: number | undefined;
    let mostShared = row.length / 2 - 1;
    for (const [slot, value] of row) {
      for (const place of this.latestPlacesOf(value)) {
        const shared = place > slot ? this.sharedAt(row, place - slot) : -1;
        if (shared === row.length) return place - slot;
        if (shared > Math.max(0, mostShared)) [best, mostShared] = [place - slot, shared];
      }
    }
    return best;
  }

  firstFit(row: Row, lowestStart: number): number {
    const firstSlot = row[0]?.[0] ?? 0;
    let place = this.nextFree(lowestStart + firstSlot);
    while (this.sharedAt(row, place - firstSlot) < 0) place = this.nextFree(place + 1);
    return place - firstSlot;
  }

  put(row: Row, start: number): void {
    for (const [slot, value] of row) {
      const place = start + slot;
      if (this.values[place] !== FREE) continue;
      this.values[place] = value;
      this.skip[place] = place + 1;
      this.end = Math.max(this.end, place + 1);
      this.sameBefore[place] = this.lastPlaceOf.get(value) ?? 0;
      this.lastPlaceOf.set(value, place);
    }
  }

  private latestPlacesOf(value: number): number[] {
    const places: number[] = [];
    for (
      let place = this.lastPlaceOf.get(value);
      place && places.length < MATCHES_TRIED;
      place = this.sameBefore[place]
    ) {
      places.push(place);
    }
    return places.reverse();
  }

  /** How many of the row's cells are there already; -1 if another value is in the way. */
  private sharedAt(row: Row, start: number): number {
    let shared = 0;
    for (const cell of row) {
      const present = this.values[start + cell[0]];
      if (present === cell[1]) shared++;
      else if (present !== FREE) return -1;
    }
    return shared;
  }

  private nextFree(from: number): number {
    const { skip } = this;
    let place = from;
    for (let next = skip[place] ?? place; next !== place; next = skip[place] ?? place) {
      skip[place] = skip[next] ?? next;
      place = next;
    }
    return place;
  }
}

/** Slides rows into each other's holes, fullest first, so that together they take few cells. */
export function interlock(rowCount: number, rowAt: (index: number) => Row, rowWidth: number): Interlocked {
  const cells = new Cells();
  const starts = new Uint32Array(rowCount).fill(1);
  for (let first = 0; first < rowCount; first += ROWS_PER_BATCH) {
    const length = Math.min(ROWS_PER_BATCH, rowCount - first);
    const batch = Array.from({ length }, (_, index) => ({ row: rowAt(first + index), index: first + index }));
    cells.reserve((length + 2) * rowWidth + 2);
    const floor = Math.max(1, cells.end - rowWidth);
    // Cells only fill up, so a shape never fits before the place where it last did.
    const lastFitOfShape = new Map<number, number>();
    for (const { row, index } of batch.sort((a, b) => b.row.length - a.row.length)) {
      if (row.length === 0) break;
      let start = cells.bestOverlap(row);
      if (start === undefined) {
        const shape = row.reduce((bits, [slot]) => bits + 2 ** slot, 0);
        start = cells.firstFit(row, lastFitOfShape.get(shape) ?? floor);
        lastFitOfShape.set(shape, start);
      }
      cells.put(row, start);
      starts[index] = start;
    }
  }
  return { starts, cells: cells.values.subarray(0, cells.end) };
}
