/** Each path that differs only in letter case from an earlier one, with that one. */
export function caseTwins(paths: Iterable<string>): [later: string, earlier: string][] {
  const seen = new Map<string, string>();
  return [...paths].flatMap((path) => {
    const earlier = seen.get(path.toLowerCase());
    if (earlier === undefined) seen.set(path.toLowerCase(), path);
    return earlier === undefined ? [] : [[path, earlier]];
  });
}
