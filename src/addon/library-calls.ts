import { perFile } from "../tree/tree.js";
import { glanceAt } from "./glance.js";

export interface LibraryUse {
  readonly name: string;
  /** Offset of the call in the file's byte string. */
  readonly start: number;
}

export interface LibraryCalls {
  /** The libraries that the file registers. LibStub, AceLibrary and LibRock count as registering themselves. */
  readonly provides: readonly string[];
  /** Calls that fail when the library is absent. They may be in comments or strings: lex before blaming one. */
  readonly requires: readonly LibraryUse[];
  /** Every library that the file asks for, the registries included. */
  readonly mentions: readonly string[];
}

const NAME = String.raw`(?:"([^"\n]+)"|'([^'\n]+)'|([A-Za-z_]\w*))`;
const REGISTRATION = new RegExp(
  String.raw`(?:LibStub|Rock):NewLibrary\s*\(\s*${NAME}|AceLibrary:Register\s*\(\s*[\w.]+\s*,\s*${NAME}`,
  "g",
);
const REQUEST = /\b(LibStub|AceLibrary|Rock)(?::Get(?:Library|Instance))?\s*\(?\s*["']([^"'\n]+)["']\s*(,?)/g;
const REGISTRIES: readonly (readonly [global: string, library: string, definition: RegExp])[] = [
  ["LibStub", "LibStub", /function LibStub[:.]NewLibrary/],
  ["AceLibrary", "AceLibrary", /function AceLibrary[:.]Register/],
  ["Rock", "LibRock-1.0", /function Rock[:.]NewLibrary/],
];
const NO_CALLS: LibraryCalls = { provides: [], requires: [], mentions: [] };

/** The string that `local MAJOR, MINOR = "Name", 1` gives a variable. */
function constantNamed(variable: string, text: string): string | undefined {
  return new RegExp(String.raw`\b${variable}\b[\w \t,]{0,80}=\s*["']([^"'\n]+)["']`).exec(text)?.[1];
}

function isCommentedOut(text: string, at: number): boolean {
  return /--[^\r\n]*$/.test(text.slice(Math.max(0, at - 200), at));
}

/** Item and quest data is full of the word "Rock", and too large to search as a string. */
function usesGlobal(bytes: Buffer, global: string): boolean {
  for (let at = bytes.indexOf(global); at >= 0; at = bytes.indexOf(global, at + 1)) {
    const after = bytes.toString("latin1", at + global.length, at + global.length + 64);
    if (/^\s*(\(\s*["']|[:.](New|Get|Register)|["']\w)/.test(after)) return true;
  }
  return false;
}

/** Finds library calls by pattern, since lexing every file would take longer than the rest of a build. */
export const libraryCallsOf = perFile((file): LibraryCalls => {
  if (!glanceAt(file).mayUseLibraries) return NO_CALLS;
  const lines = file.readLines();
  const registries = REGISTRIES.filter(([global]) => usesGlobal(lines, global));
  if (registries.length === 0) return NO_CALLS;
  const text = file.text();
  const provides = registries.filter(([, , definition]) => definition.test(text)).map(([, library]) => library);
  const mentions = new Set<string>();
  const noteRegistry = (call: string): void => {
    for (const [global, library] of registries) if (call.startsWith(global)) mentions.add(library);
  };
  for (const match of text.matchAll(REGISTRATION)) {
    if (isCommentedOut(text, match.index)) continue;
    const variable = match[3] ?? match[6];
    const name = variable ? constantNamed(variable, text) : (match[1] ?? match[2] ?? match[4] ?? match[5]);
    if (name) provides.push(name);
    noteRegistry(match[0]);
  }
  const requires: LibraryUse[] = [];
  for (const { 1: registry = "", 2: name = "", 3: silent, index } of text.matchAll(REQUEST)) {
    if (isCommentedOut(text, index)) continue;
    noteRegistry(registry);
    mentions.add(name);
    if (!silent) requires.push({ name, start: index });
  }
  // Copied, so that the short names do not keep the whole text alive.
  return structuredClone({ provides, requires, mentions: [...mentions] });
});
