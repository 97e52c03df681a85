/** Edit distance, counting a swap of neighbours as one edit. Any that is `limit` or more is given as `limit`. */
function distance(a: string, b: string, limit: number): number {
  let older: number[] = [];
  let previous: number[] = [];
  for (let column = 0; column <= b.length; column++) previous.push(column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    let least = row;
    for (let column = 1; column <= b.length; column++) {
      const swapped = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      const edits = Math.min(
        (previous[column] ?? 0) + 1,
        (current[column - 1] ?? 0) + 1,
        (previous[column - 1] ?? 0) + (a[row - 1] === b[column - 1] ? 0 : 1),
        swapped ? (older[column - 2] ?? 0) + 1 : limit,
      );
      current.push(edits);
      least = Math.min(least, edits);
    }
    if (least >= limit) return limit;
    older = previous;
    previous = current;
  }
  return previous[b.length] ?? 0;
}

/** No more than the distance, and quick enough to rule out most of a long list. */
function lackedLetters(word: string, other: string): number {
  let lacked = 0;
  for (let at = 0; at < word.length; at++) if (!other.includes(word.charAt(at))) lacked++;
  return lacked;
}

/** The candidate that `word` is most likely a slip for, ignoring letter case. */
export function nearest(word: string, candidates: Iterable<string>, tolerance = 2): string | undefined {
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = tolerance + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const lower = candidate.toLowerCase();
    const edits = lackedLetters(wanted, lower) < bestDistance ? distance(wanted, lower, bestDistance) : bestDistance;
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** "Did you mean …?", or else the whole list of choices. */
export function suggestion(word: string, choices: readonly string[]): string {
  const near = nearest(word, choices, 3);
  return near ? `Did you mean "${near}"?` : `The choices are ${choices.join(", ")}.`;
}
