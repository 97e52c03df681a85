/**
 * Reads the table that Blizzard's version service and launcher write: a header of `Name!TYPE:size` fields, `##` comments
 * and rows, all split by `|`. Returns one column by another, named in lower case. Undefined if the text is no such table.
 */
export function columnByKey(text: string, key: string, column: string): Map<string, string> | undefined {
  const [header = [], ...rows] = text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => line.split("|"));
  const names = header.map((field) => field.replace(/!.*/, "").toLowerCase());
  const [keyAt, valueAt] = [names.indexOf(key), names.indexOf(column)];
  if (keyAt < 0 || valueAt < 0 || rows.some(({ length }) => length !== header.length)) return undefined;
  return new Map(rows.map((row) => [row[keyAt] ?? "", row[valueAt] ?? ""]));
}

/** "1.15.10.70001" is 11510. */
export function interfaceOf(version: string): number | undefined {
  const [, major, minor, patch] = /^(\d{1,2})\.(\d{1,2})\.(\d{1,2})\.\d+$/.exec(version) ?? [];
  return major === undefined ? undefined : Number(major) * 10000 + Number(minor) * 100 + Number(patch);
}
