import type { Token } from "../../lua/lexer.js";
import { markBodies, readPath } from "./scan.js";

/** The name of each table in the code that is a library, to the name that the library is registered under. */
export type LibraryTables = ReadonlyMap<string, string>;

export const MAY_REGISTER = /NewLibrary|AceLibrary\s*:\s*Register|LibStub\.libs/;

/** The string that the argument at `at` is, or that a `local MAJOR, MINOR = "name", 1` gives it. */
function stringAt(code: readonly Token[], at: number): string | undefined {
  const literal = (token: Token | undefined) => /^["']([^"'\\]+)["']$/.exec(token?.text ?? "")?.[1];
  const name = code[at]?.text;
  if (code[at]?.kind !== "name") return literal(code[at]);
  for (let start = 0; start < at; start += 1) {
    if (code[start]?.text !== name) continue;
    let [before, equals] = [0, start + 1];
    while (code[start - 2 * before - 1]?.text === ",") before += 1;
    while (code[equals]?.text === ",") equals += 2;
    if (code[equals]?.text === "=") return literal(code[equals + 1 + 2 * before]);
  }
  return undefined;
}

/** The first name on the left of the `=` at `equals`. */
function targetOf(code: readonly Token[], equals: number): string {
  let start = equals - 1;
  while (/^[.,]$/.test(code[start - 1]?.text ?? "")) start -= 2;
  return readPath(code, start)[0].join(".");
}

/** What the value that holds the token at `at` is assigned to, if the `=` is on its line or the one above. */
function assignedAt(code: readonly Token[], at: number): string | undefined {
  const firstLine = (code[at]?.line ?? 0) - 1;
  for (let before = at; before > at - 40 && (code[before]?.line ?? -1) >= firstLine; before -= 1) {
    const { kind, text } = code[before] as Token;
    if (text === "=") return targetOf(code, before) || undefined;
    if (kind === "keyword" && !/^(?:and|or)$/.test(text)) break;
  }
  return undefined;
}

/** Adds the other names that the code gives to the same tables, as in `ns.lib = lib`. */
function withOtherNames(tables: LibraryTables, code: readonly Token[]): LibraryTables {
  const all = new Map(tables);
  for (let at = 0; all.size > 0 && at < code.length; at += 1) {
    if (code[at]?.text !== "=") continue;
    const [path, next] = readPath(code, at + 1);
    const library = all.get(path.join("."));
    if (library === undefined || code[next]?.kind === "string" || /^(?:and|[^\w;]+)$/.test(code[next]?.text ?? ""))
      continue;
    const target = targetOf(code, at);
    if (target !== "" && !all.has(target)) all.set(target, library);
  }
  return all;
}

/** The table that a call or assignment at `at` registers, and the index of the name that it gets. */
function registrationAt(code: readonly Token[], at: number): [table: string | undefined, name: number] | undefined {
  const [object, mark, word] = [code[at - 2]?.text, code[at - 1]?.text, code[at]?.text];
  if (word === "NewLibrary" && mark === ":") return [assignedAt(code, at), at + 2];
  if (word === "Register" && object === "AceLibrary") {
    const [path, comma] = readPath(code, at + 2);
    return [path.join("."), comma + 1];
  }
  // `LibStub.libs[MAJOR] = lib`
  const isDirect = word === "libs" && object === "LibStub" && code[at + 4]?.text === "=";
  return isDirect ? [readPath(code, at + 5)[0].join("."), at + 2] : undefined;
}

/** The tables that the file registers with LibStub, Rock or AceLibrary. Later ones inside a function are its tests. */
export function registeredTables(code: readonly Token[], fallbackName: string): LibraryTables {
  const tables = new Map<string, string>();
  let inBody: boolean[] | undefined;
  for (let at = 0; at < code.length; at += 1) {
    const [table, name = at] = registrationAt(code, at) ?? [];
    if (!table) continue;
    if (tables.size > 0) inBody ??= markBodies(code);
    if (!inBody?.[at]) tables.set(table, stringAt(code, name) ?? fallbackName);
  }
  return withOtherNames(tables, code);
}

/** The tables through which a file adds to another file's library: named as they are there, or got from LibStub. */
export function extendedTables(code: readonly Token[], elsewhere: LibraryTables): LibraryTables {
  const names = new Set(elsewhere.values());
  const tables = new Map(elsewhere);
  for (const [at, { text }] of names.size > 0 ? code.entries() : []) {
    if (!/^(?:LibStub|GetLibrary)$/.test(text) || code[at + 1]?.text !== "(") continue;
    const [table, name = ""] = [assignedAt(code, at), stringAt(code, at + 2)];
    const isWhole = !(code[at + 3]?.text === ")" && /^[.:]$/.test(code[at + 4]?.text ?? ""));
    if (table !== undefined && isWhole && names.has(name)) tables.set(table, name);
  }
  return withOtherNames(tables, code);
}

/** Whether the code says `__index = table`, so that objects get their methods from it. */
export function isInherited(table: string, code: readonly Token[]): boolean {
  return code.some(
    ({ text }, at) => text === "__index" && code[at + 1]?.text === "=" && readPath(code, at + 2)[0].join(".") === table,
  );
}
