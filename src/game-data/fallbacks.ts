import { lexLua } from "../lua/lexer.js";
import type { BuildNames } from "./build-names.js";
import type { Difference, Replacement } from "./details.js";

/** A name that Blizzard's UI keeps only so that addons have time to move on. */
export interface Fallback {
  /** What it stands for or calls, the likeliest successor first. */
  readonly calls: readonly Replacement[];
  /** The patch that deprecated it. */
  readonly since?: string | undefined;
  /** The patch that is to remove it, or "next" for the next expansion. */
  removal?: string | undefined;
}

const IS_SWITCHED = /GetCVarBool\s*\(?\s*["']loadDeprecationFallbacks["']/;
const IS_ANNOUNCED = /^\W*-- These are \w+ (that were|are) deprecated/;
const PATH = /^[A-Za-z_][\w.]*$/;
const OPENERS = new Set(["function", "if", "do", "repeat"]);
/** A line of a guide such as "OldName(index) = C_Space.NewName(index)". */
const ADVICE = /^([A-Z][\w./]*)(?:\([^)\n]*\))?[ =]+(C_\w+\.\w+)/gm;

export function saysNextExpansion(text: string): boolean {
  return /removed (in|at|with) the next expansion/i.test(text);
}

/** The code's tokens, with each dotted path as one. */
function wordsOf(source: string): { words: string[]; comments: string[] } {
  const words: string[] = [];
  const comments: string[] = [];
  for (const { kind, text } of lexLua(source)) {
    if (kind === "comment") comments.push(text);
    else if (kind === "name" && words.at(-1) === "." && PATH.test(words.at(-2) ?? ""))
      words.push(`${words.splice(-2).join("")}${text}`);
    else if (text !== ";") words.push(text);
  }
  return { words, comments };
}

/** Where the function or the bracket that opens at `start` is closed. */
function endOf(words: readonly string[], start: number): number {
  let depth = 0;
  for (let at = start; at < words.length; at++) {
    const word = words[at] ?? "";
    if (OPENERS.has(word) || word === "(" || word === "{") depth++;
    else if (/^(end|until|\)|\})$/.test(word) && --depth === 0) return at;
  }
  return words.length;
}

function differenceAt(body: readonly string[], at: number, parameters: string): Difference {
  const close = endOf(body, at + 1);
  const passesAll = parameters === "..." || body.slice(at + 2, close).join("") === parameters;
  const isReturned = body[at - 1] === "return" && /^(end|else|elseif)$/.test(body[close + 1] ?? "end");
  const returnsAll = isReturned || !body.includes("return");
  return passesAll ? (returnsAll ? "nothing" : "results") : returnsAll ? "arguments" : "both";
}

/** `words` run from the bracket before the parameters to the function's end. */
function callsOf(name: string, words: readonly string[]): Replacement[] {
  const close = words.indexOf(")");
  const [parameters, body] = [words.slice(1, close).join(""), words.slice(close + 1)];
  const calls = body.flatMap((word, at) => {
    const isCall = body[at + 1] === "(" && body[at - 1] !== ":" && PATH.test(word) && /^[A-Z]/.test(word);
    return isCall && word !== name ? { name: word, differs: differenceAt(body, at, parameters) } : [];
  });
  // A fallback may first call helpers to convert its arguments, so the most similar name comes first.
  const own = new Set(name.match(/[A-Z][a-z]+/g));
  const likeness = ({ name: path }: Replacement): number =>
    new Set(path.match(/[A-Z][a-z]+/g)?.filter((part) => own.has(part))).size + (path.startsWith("C_") ? 1.5 : 0);
  return calls.sort((a, b) => likeness(b) - likeness(a));
}

/** The globals and members that the code sets outside its functions, each with what it leads to. */
function* definitionsIn(words: readonly string[]): Generator<[name: string, calls: Replacement[]]> {
  const locals = new Set<string>();
  for (let at = 0; at < words.length; at++) {
    const [word = "", second = "", third = "", fourth = ""] = words.slice(at, at + 4);
    if (word === "local") locals.add(second === "function" ? third : second);
    const name = word === "function" ? second : second === "=" ? word : "";
    const isGlobal = PATH.test(name) && !locals.has(name.split(".")[0] ?? "") && words[at - 1] !== "for";
    const start = second === "=" && (third === "function" || third === "{") ? at + 2 : at;
    if (words[start] === "function" || words[start] === "{") {
      const end = endOf(words, start);
      const rest = words.slice(words.indexOf("(", start), end);
      if (isGlobal && third !== ":") yield [name, words[start] === "{" ? [] : callsOf(name, rest)];
      at = end;
    } else if (isGlobal && third !== name) {
      // `X = X or {}` only makes sure of a table.
      const isAlias =
        PATH.test(third) && /^[A-Z]/.test(third) && /^(\w.*)?$/.test(fourth) && !/^(or|and)$/.test(fourth);
      yield [name, isAlias ? [{ name: third, differs: "nothing" }] : []];
    }
  }
}

/** Returns whether this is one of Blizzard's files of deprecated names. */
export function addFallbacks(names: BuildNames, source: string): boolean {
  const isDeprecated = IS_SWITCHED.test(source) || IS_ANNOUNCED.test(source.slice(0, 200));
  if (!isDeprecated && !/^\W*--\[\[[^\]]*\bupdated\b[^\]]*\bAPIs\b/.test(source.slice(0, 500))) return false;
  const { words, comments } = wordsOf(source);
  for (const [, olds = "", successor = ""] of comments.join("\n").matchAll(ADVICE))
    for (const old of olds.split("/")) if (!names.advice.has(old)) names.advice.set(old, successor);
  if (!isDeprecated) return false;

  const heading = comments.slice(0, 3).join(" ");
  const since = /deprecated in (\d+\.\d+(?:\.\d+)?)/i.exec(heading)?.[1];
  const patch = /removed (?:in|with|by) (?:patch )?(\d+\.\d+(?:\.\d+)?)/i.exec(heading)?.[1];
  const removal = patch ?? (saysNextExpansion(heading) ? "next" : undefined);
  for (const [name, calls] of definitionsIn(words)) names.fallbacks.set(name, { calls, since, removal });
  return true;
}
