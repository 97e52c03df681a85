export type Entry = readonly [key: number, value: number | string];

// Bytes that 64-bit Lua 5.1 spends on a slot of a table's array part, and of its hash part.
export const ARRAY_SLOT = 16;
const HASH_SLOT = 40;

// A function holds at most 262,143 constants, and Lua 5.0 as many list entries in a constructor.
const ENTRIES_PER_FUNCTION = 60_000;
const LONGEST_LIST = 200_000;
const FIELDS_PER_LINE = 8;

export function hashHeap(entries: number): number {
  return entries === 0 ? 0 : HASH_SLOT * 2 ** (32 - Math.clz32(entries - 1));
}

/** A constructor rounds the size of its list up to four significant bits. */
function listHeap(length: number): number {
  const step = 2 ** Math.max(0, 28 - Math.clz32(length));
  return ARRAY_SLOT * Math.ceil(length / step) * step;
}

function tableOf(fields: readonly (string | number)[]): string {
  const lines = [];
  for (let at = 0; at < fields.length; at += FIELDS_PER_LINE) {
    lines.push(`${fields.slice(at, at + FIELDS_PER_LINE).join(",")},`);
  }
  return `{\n${lines.join("\n")}\n}`;
}

function keyedFields(entries: readonly Entry[]): string[] {
  return entries.map(([key, value]) => `[${key}]=${value}`);
}

/** An expression for a table of any size, written as `[key]=value`. */
export function keyedTable(entries: { readonly length: number; slice(start: number, end: number): Entry[] }): string {
  if (entries.length <= ENTRIES_PER_FUNCTION) return tableOf(keyedFields(entries.slice(0, entries.length)));
  const parts = [];
  for (let at = 0; at < entries.length; at += ENTRIES_PER_FUNCTION) {
    parts.push(`add(function() return ${keyedTable(entries.slice(at, at + ENTRIES_PER_FUNCTION))} end)`);
  }
  return `(function()
local all = {}
local function add(part)
for key, value in pairs(part()) do all[key] = value end
end
${parts.join("\n")}
return all
end)()`;
}

export interface Directory {
  readonly heap: number;
  /** The share of the keys that lie in the hash part, which is slower. */
  readonly hashedShare: number;
  /** An expression for the table, given a value for each key. */
  write(values: ArrayLike<number>): string;
}

/** Plans a table with these ascending keys: the dense low ones as a list, and the far ones by key. */
export function planDirectory(keys: Uint32Array): Directory {
  let best = { heap: hashHeap(keys.length), listLength: 0, listed: 0 };
  let listed = 0;
  for (const key of keys) {
    if (key > LONGEST_LIST) break;
    if (key === 0) continue;
    const heap = listHeap(key) + hashHeap(keys.length - ++listed);
    if (heap <= best.heap) best = { heap, listLength: key, listed };
  }
  return {
    heap: best.heap,
    hashedShare: 1 - best.listed / keys.length,
    write(values) {
      const slice = (start: number, end: number): Entry[] =>
        Array.from(keys.subarray(start, end), (key, index) => [key, values[start + index] ?? "nil"]);
      if (keys.length > ENTRIES_PER_FUNCTION) return keyedTable({ length: keys.length, slice });
      const list = new Array<number | string>(best.listLength).fill("nil");
      const keyed: Entry[] = [];
      for (const entry of slice(0, keys.length)) {
        if (entry[0] >= 1 && entry[0] <= best.listLength) list[entry[0] - 1] = entry[1];
        else keyed.push(entry);
      }
      return tableOf([...list, ...keyedFields(keyed)]);
    },
  };
}
