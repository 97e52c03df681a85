import { lexLua, type Token } from "../../lua/lexer.js";
import { type Comment, extendComment, isBlock, standaloneDirective, startComment } from "./comment.js";
import { titleOf } from "./title.js";

export interface Definition {
  readonly owner: string | undefined;
  readonly name: string;
  /** `function Owner:Name()` is a method; any other function kept in a named table is a field. */
  readonly form: "method" | "field" | "global" | "local";
  /** Undefined for an assignment whose value is not written as a function. */
  readonly parameters: readonly string[] | undefined;
  /** The name on the right of `Owner.Name = name`, dots included. */
  readonly aliasOf?: string | undefined;
  /** Whether it is inside a function or a table without a name, and so is no part of what the file offers. */
  readonly nested: boolean;
  readonly line: number;
  readonly comment: Comment | undefined;
}

export interface Scan {
  readonly tokens: readonly Token[];
  /** The tokens that are not comments. */
  readonly code: readonly Token[];
  readonly comments: readonly Comment[];
  /** The comment that stands before all code. */
  readonly header: Comment | undefined;
  readonly definitions: readonly Definition[];
  /** The first string or comment that is never closed. */
  readonly unfinished: Token | undefined;
}

function wordIn(token: Token | undefined): string | undefined {
  return token?.kind === "string" ? /^["']([A-Za-z_]\w*)["']$/.exec(token.text)?.[1] : undefined;
}

/** Whether the tokens are `local x` or `local x = value`, complete on their line. */
function isPlainLocal(tokens: readonly Token[]): boolean {
  const count = (pattern: RegExp): number => tokens.filter(({ text }) => pattern.test(text)).length;
  return tokens[0]?.text === "local" && count(/^function$/) === 0 && count(/^[({]$/) === count(/^[)}]$/);
}

/** A comment reaches across a `local` line, unless it is about that variable or stands alone. */
function passesLocals(comment: Comment): boolean {
  const has = (pattern: RegExp): boolean => comment.lines.some(({ text }) => pattern.test(text));
  if (standaloneDirective(comment) || has(/^\s*@(?:class|type|module|enum|alias|table)\b/)) return false;
  return !comment.marked || has(/^\s*@(?:param|return)\b/);
}

/** Two block comments may touch, and each document something else. */
function startsAnotherSubject(open: Comment, token: Token): boolean {
  if (open.blockAt === undefined || !isBlock(token)) return false;
  const next = startComment(token);
  extendComment(next, token);
  const title = titleOf(next);
  return title?.standsAlone === true && title.name !== titleOf(open)?.name;
}

/** Parts the comments from the code, and notes which token each run of comments stands above. */
function groupComments(source: string) {
  const tokens: Token[] = [];
  const code: Token[] = [];
  const comments: Comment[] = [];
  const above = new Map<Token, Comment>();
  let unfinished: Token | undefined;
  let header: Comment | undefined;
  let open: Comment | undefined;
  let reach = 0;
  let between: Token[] = [];
  for (const token of lexLua(source)) {
    tokens.push(token);
    if (token.unfinished) unfinished ??= token;
    const first = between[0];
    if (open && first && token.line > first.line) {
      if (isPlainLocal(between) && passesLocals(open) && !token.text.startsWith("---")) {
        above.delete(first);
        open.localAt = first.line;
        reach = first.line + 1;
      } else open = undefined;
      between = [];
    }
    if (token.line > reach) open = undefined;
    if (token.kind !== "comment") {
      if (open && between.push(token) === 1) above.set(token, open);
      code.push(token);
    } else if (code.at(-1)?.line !== token.line) {
      if (!open || startsAnotherSubject(open, token)) {
        open = startComment(token);
        between = [];
        comments.push(open);
        if (code.length === 0) header ??= open;
      }
      extendComment(open, token);
      open.next = tokens.length;
      reach = (open.lines.at(-1)?.line ?? token.line) + 1;
      if (isBlock(token) && (standaloneDirective(open) || /^\s*@(?:file|module)\s/m.test(token.text))) open = undefined;
    }
  }
  return { tokens, code, comments, above, header, unfinished };
}

/** Reads `a.b["c"]` or `["c"]`, and returns its names with the index after it. */
export function readPath(code: readonly Token[], start: number): [names: string[], next: number] {
  const first = code[start];
  const names = first?.kind === "name" ? [first.text] : [];
  for (let at = start + names.length; ; ) {
    const next = code[at + 1];
    const key = code[at]?.text === "[" && code[at + 2]?.text === "]" ? wordIn(next) : undefined;
    const name = code[at]?.text === "." && next?.kind === "name" ? next.text : key;
    if (name === undefined) return [names, at];
    names.push(name);
    at += key === undefined ? 2 : 3;
  }
}

function readParameters(code: readonly Token[], opening: number): string[] | undefined {
  if (code[opening]?.text !== "(") return undefined;
  const names: string[] = [];
  for (let at = opening + 1, token = code[at]; token; token = code[++at]) {
    if (token.text === ")") return names;
    if (token.kind === "name" || token.text === "...") names.push(token.text);
    else if (token.text !== ",") break;
  }
  return undefined;
}

/** The name at `at`, dots included, if it is the whole of a value. */
function soleName(code: readonly Token[], at: number): string | undefined {
  const [path, end] = code[at]?.kind === "name" ? readPath(code, at) : [[], at];
  const next = code[end];
  const continues = next && (next.kind === "string" || /^(?:and|or|[^\w,;}]+)$/.test(next.text));
  return continues ? undefined : path.join(".") || undefined;
}

/** For each token, whether it is in the body of a function, other than one that wraps most of a long file. */
export function markBodies(code: readonly Token[]): boolean[] {
  const changes = new Int32Array(code.length + 1);
  const blocks: number[] = [];
  code.forEach(({ kind, text }, at) => {
    if (kind !== "keyword") return;
    if (text === "function" || text === "do" || text === "if") blocks.push(at);
    const start = text === "end" ? (blocks.pop() ?? at) : at;
    if (start === at || code[start]?.text !== "function" || at - start > Math.max(code.length * 0.75, 200)) return;
    changes[start + 1] = 1;
    changes[at] = -1;
  });
  let depth = 0;
  return code.map((_, at) => {
    depth += changes[at] ?? 0;
    return depth > 0;
  });
}

/** The index of `function` in the value at `at`, which may also be `Lib.Name or function() end`. */
function functionIn(code: readonly Token[], at: number): number | undefined {
  const [, end] = readPath(code, at);
  const start = code[end]?.text === "or" ? end + 1 : at;
  return code[start]?.text === "function" ? start : undefined;
}

function findDefinitions(code: readonly Token[], above: ReadonlyMap<Token, Comment>): Definition[] {
  const definitions: Definition[] = [];
  const locals = new Set<string>();
  const inBody = markBodies(code);
  /** The names of the table constructors that are open; undefined for one that has none. */
  const tables: (string[] | undefined)[] = [];
  for (let at = 0, token = code[0]; token; token = code[++at]) {
    if (token.text === "{") tables.push(undefined);
    else if (token.text === "}") tables.pop();
    const before = code[at - 1]?.text;
    const isField = tables.length > 0 && (before === "{" || before === "," || before === ";");
    const isLocal = token.text === "local";
    const startsPath = token.kind === "name" || (isField && token.text === "[");
    if (!isLocal && token.text !== "function" && (!startsPath || before === "." || before === ":")) continue;

    const start = at;
    const isStatement = code[at + Number(isLocal)]?.text === "function";
    let [path, next] = readPath(code, at + Number(isLocal) + Number(isStatement));
    if (path.length === 0) continue;
    if (isLocal) {
      locals.add(path[0] ?? "");
      for (let more = next; code[more]?.text === ","; more += 2) locals.add(code[more + 1]?.text ?? "");
    }
    const isMethod = isStatement && code[next]?.text === ":" && code[next + 1]?.kind === "name";
    if (isMethod) [path, next] = [[...path, code[next + 1]?.text ?? ""], next + 2];
    at = next - 1;
    if (!isStatement && code[next]?.text !== "=") continue;

    const holder = isField ? tables.at(-1) : [];
    const fullPath = [...(holder ?? []), ...path];
    const value = isStatement ? undefined : code[next + 1]?.text;
    if (value === "{") {
      tables.push(holder && fullPath.length < 10 ? fullPath : undefined);
      at = next + 1;
      continue;
    }
    const name = fullPath.pop() ?? "";
    const owner = fullPath.join(".") || undefined;
    const keyword = isStatement ? next - 1 : functionIn(code, next + 1);
    const parameters = keyword === undefined ? undefined : readParameters(code, keyword + 1);
    const aliasOf = !isStatement && owner ? soleName(code, next + 1) : undefined;
    const comment = above.get(token);
    if (!parameters && (isStatement || (!aliasOf && !comment))) continue;
    const form = isMethod ? "method" : owner ? "field" : isField || locals.has(name) ? "local" : "global";
    const nested = inBody[start] === true || !holder;
    definitions.push({ owner, name, form, parameters, aliasOf, nested, line: token.line, comment });
  }
  return definitions;
}

/** Finds a file's comments and definitions. It works on tokens, so text in a string or comment defines nothing. */
export function scanLua(source: string): Scan {
  const { tokens, code, comments, above, header, unfinished } = groupComments(source);
  return { tokens, code, comments, header, definitions: findDefinitions(code, above), unfinished };
}

/** Every name in the code, and every string that could be one. */
export function* wordsIn(source: string): Generator<string> {
  for (const token of lexLua(source)) {
    const word = token.kind === "name" ? token.text : wordIn(token);
    if (word) yield word;
  }
}
