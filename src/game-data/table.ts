/**
 * Sorted rows in one string: "|NAME MARKS", with a mark for each client. A build asks for a few of the names, so it
 * searches the string as it is and decodes nothing.
 */
export type NameTable = string;

const ROW = "|";

export function writeTable(rows: ReadonlyMap<string, string>): NameTable {
  const names = [...rows.keys()].filter((name) => /^[!-{]+$/.test(name)).sort();
  return names.map((name) => `${ROW}${name} ${rows.get(name)}`).join("");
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
