/** An addon's name and those of its dependencies, all in lower case. */
export type Dependencies = ReadonlyMap<string, readonly string[]>;

const stemOf = (name: string): string => /^[^a-z\d]*[a-z\d]*/.exec(name)?.[0] ?? name;

/** Kettle_Options goes with Kettle; so do KettleOptions and Kettle-Core, if one depends on the other. */
function partnersOf(name: string, dependencies: Dependencies): string[] {
  const isAlike = (other: string): boolean =>
    stemOf(other) === stemOf(name) || name.startsWith(other) || other.startsWith(name);
  const shorter = Array.from(name.matchAll(/[-_ .]/g), ({ index }) => name.slice(0, index));
  return [...shorter, ...(dependencies.get(name) ?? []).filter(isAlike)].filter((other) => dependencies.has(other));
}

/** Groups the addons that are parts of one product, and so know each other's names whichever loads first. */
export function suitesOf(dependencies: Dependencies): Map<string, readonly string[]> {
  const suites = new Map(Array.from(dependencies.keys(), (name) => [name, [name]]));
  for (const name of dependencies.keys()) {
    for (const partner of partnersOf(name, dependencies)) {
      const [smaller = [], larger = []] = [suites.get(name) ?? [], suites.get(partner) ?? []].sort(
        (a, b) => a.length - b.length,
      );
      if (smaller === larger) continue;
      for (const member of smaller) {
        larger.push(member);
        suites.set(member, larger);
      }
    }
  }
  return suites;
}

/** A suite, and all those that it depends on, directly or not. */
export function suitesSeenBy(
  suite: readonly string[],
  suites: ReadonlyMap<string, readonly string[]>,
  dependencies: Dependencies,
): (readonly string[])[] {
  const seen = new Set([suite]);
  for (const members of seen) {
    for (const name of members.flatMap((member) => dependencies.get(member) ?? [])) {
      const other = suites.get(name);
      if (other) seen.add(other);
    }
  }
  return [...seen];
}
