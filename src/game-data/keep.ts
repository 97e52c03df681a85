import { type GameDataFile, MARK, MARK_TABLES, TEXT_TABLES } from "./file.js";
import { BETWEEN_TEXTS, type NameTable, rowsOf, writeTable } from "./table.js";

/**
 * The data, with one client as an earlier file has it. Undefined if that file lacks the client, or its sources
 * disagreed then too.
 */
export function keepClient(data: GameDataFile, column: number, earlier: GameDataFile): GameDataFile | undefined {
  const from = earlier.clients.findIndex(({ flavour, isTest }) => !isTest && flavour === data.clients[column]?.flavour);
  const client = earlier.clients[from];
  // Format 1 does not say why a UI is not whole.
  if (!client || (client.isInconsistent ?? !client.wholeUi)) return undefined;

  function withColumn(table: NameTable, source: NameTable, separator: string, blank: string): NameTable {
    const [rows, kept] = [rowsOf(table), rowsOf(source)];
    for (const name of new Set([...rows.keys(), ...kept.keys()])) {
      const cells = rows.get(name)?.split(separator) ?? data.clients.map(() => blank);
      cells[column] = kept.get(name)?.split(separator)[from] ?? blank;
      rows.set(name, cells.join(separator));
    }
    return writeTable(rows);
  }

  const tables = { ...data.tables };
  for (const name of MARK_TABLES) tables[name] = withColumn(tables[name], earlier.tables[name], "", MARK.unknown);
  for (const name of TEXT_TABLES) tables[name] = withColumn(tables[name], earlier.tables[name], BETWEEN_TEXTS, "");
  tables.mentions = writeTable(new Map([...rowsOf(earlier.tables.mentions), ...rowsOf(tables.mentions)]));
  return { ...data, clients: data.clients.with(column, client), tables };
}
