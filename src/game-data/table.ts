/**
 * Sorted rows in one string: "|NAME CELLS". A build asks for a few of the names, so it searches the string as it is and
 * decodes nothing. In most tables a row has one letter for each client; in the others, a text for each.
 */
export type NameTable = string;

const ROW = "|";
export const BETWEEN_TEXTS = ";";

export function writeTable(rows: ReadonlyMap<string, string>): NameTable {
  const names = [...rows.keys()].filter((name) => /^[!-{]+$/.test(name)).sort();
  return names.map((name) => `${ROW}${name} ${rows.get(name)}`).join("");
}

export function rowsOf(table: NameTable): Map<string, string> {
  return new Map(Array.from(table.matchAll(/\|(\S+) ([^|]*)/g), ([, name = "", cells = ""]) => [name, cells]));
}

export function marksIn(table: NameTable, name: string): string | undefined {
  let [low, high] = [0, table.length];
  while (low < high) {
    const start = table.lastIndexOf(ROW, (low + high) >>> 1);
    const gap = table.indexOf(" ", start);
    if (start < low || gap < 0) return undefined;
    const found = table.slice(start + 1, gap);
    const next = table.indexOf(ROW, gap);
    const end = next < 0 ? table.length : next;
    if (found === name) return table.slice(gap + 1, end);
    if (found > name) high = start;
    else low = end;
  }
  return undefined;
}

/** The names that hold any of these pieces of a name, in any letter case. */
export function namesWith(table: NameTable, pieces: readonly string[]): Set<string> {
  const pattern = new RegExp(pieces.map((piece) => piece.replace(/\W/g, "\\$&")).join("|"), "gi");
  const names = new Set<string>();
  for (const { index } of table.matchAll(pattern)) {
    const start = table.lastIndexOf(ROW, index);
    names.add(table.slice(start + 1, table.indexOf(" ", start)));
  }
  return names;
}

export function namesStarting(table: NameTable, start: string): string[] {
  const names: string[] = [];
  let at = table.indexOf(ROW + start);
  for (; at >= 0 && table.startsWith(start, at + 1); at = table.indexOf(ROW, at + 1))
    names.push(table.slice(at + 1, table.indexOf(" ", at)));
  return names;
}
