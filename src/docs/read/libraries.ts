import type { Token } from "../../lua/lexer.js";
import { markBodies, readPath } from "./scan.js";

/** The name of each table in the code that is a library, to the name that the library is registered under. */
export type LibraryTables = ReadonlyMap<string, string>;

export const MAY_REGISTER = /NewLibrary|AceLibrary\s*:\s*Register/;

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

/** `a = b` and `a = a or b`, where both are plain names, as pairs. */
function* renamings(code: readonly Token[]): Generator<[string, string]> {
  for (const [at, { text }] of code.entries()) {
    if (text !== "=") continue;
    const [path, next] = readPath(code, at + 1);
    const isWhole = code[next]?.kind !== "string" && !/^(?:and|[^\w;]+)$/.test(code[next]?.text ?? "");
    if (path.length > 0 && isWhole) yield [targetOf(code, at), path.join(".")];
  }
}

/** Adds the other names that the code gives to the same tables, as in `ns.lib = lib`. */
export function withOtherNames(tables: LibraryTables, code: readonly Token[]): LibraryTables {
  const all = new Map(tables);
  for (const [target, source] of tables.size > 0 ? renamings(code) : []) {
    const library = all.get(source);
    if (library !== undefined && target !== "" && !all.has(target)) all.set(target, library);
  }
  return all;
}

/** The tables that the file registers with LibStub, Rock or AceLibrary. Later ones inside a function are its tests. */
export function registeredTables(code: readonly Token[], fallbackName: string): LibraryTables {
  const tables = new Map<string, string>();
  const inBody = markBodies(code);
  for (const [at, { text }] of code.entries()) {
    if (code[at - 1]?.text !== ":" || code[at + 1]?.text !== "(" || (inBody[at] && tables.size > 0)) continue;
    if (text === "NewLibrary") {
      const table = assignedAt(code, at);
      if (table !== undefined) tables.set(table, stringAt(code, at + 2) ?? fallbackName);
    } else if (text === "Register" && code[at - 2]?.text === "AceLibrary") {
      const [path, comma] = readPath(code, at + 2);
      if (path.length > 0) tables.set(path.join("."), stringAt(code, comma + 1) ?? fallbackName);
    }
  }
  return withOtherNames(tables, code);
}

/** The tables through which a file adds to a library that another file registers, under its name there or from LibStub. */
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

/** Whether objects get their methods from the table, going by its name or by an `__index = table`. */
export function isPrototype(table: string, code: readonly Token[]): boolean {
  const isIndex = ({ text }: Token, at: number): boolean =>
    text === "__index" && code[at + 1]?.text === "=" && readPath(code, at + 2)[0].join(".") === table;
  return /proto(?:type)?$|mixin$/i.test(table) || code.some(isIndex);
}
