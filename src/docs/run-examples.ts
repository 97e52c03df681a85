import { statSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../errors.js";
import { LuaError, LuaVm } from "../lua/vm.js";
import { TreeFile } from "../tree/tree.js";
import { illustratedIn, isSketch } from "./examples.js";
import { type DocsFinding, inReadingOrder, reporter } from "./findings.js";
import { classOf, type Passage } from "./model.js";
import { type Project, textOf } from "./project.js";
import { joinLines } from "./read/comment.js";

export interface RunExamplesOptions {
  readonly setup?: string | undefined;
  readonly timeLimitMs: number;
}

export interface ExampleResults {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
  readonly findings: readonly DocsFinding[];
}

/** The game's short names for Lua's own functions, and the loader. Nothing else of the game's API is imitated. */
const PRELUDE = `
for name in ("byte char find len lower match rep sub upper"):gmatch("%a+") do _G["str" .. name] = string[name] end
for name in ("abs ceil floor max min random sqrt"):gmatch("%a+") do _G[name] = math[name] end
format, gmatch, gsub, sort, tinsert, tremove = string.format, string.gmatch, string.gsub, table.sort, table.insert, table.remove
date, time = os.date, os.time
function wipe(t) for key in pairs(t) do t[key] = nil end return t end
table.wipe = wipe

local private, compile, afterLoad = {}, loadstring
function __addonsmith_load(source, name, addon, namespace)
  if not source then return afterLoad and afterLoad() end
  local chunk, fault = compile(source, "@" .. name)
  if not chunk then error(fault, 0) end
  private[addon] = private[addon] or {}
  local result = chunk(addon, private[addon])
  if name == "setup" and type(result) == "function" then afterLoad = result end
  if namespace and type(result) == "table" and rawget(_G, namespace) == nil then _G[namespace] = result end
end`;

interface Chunk {
  readonly origin: string;
  readonly text: string;
  readonly addon: string;
  /** The global under which to put a table that the file returns. */
  readonly namespace?: string | undefined;
  /** Short, because Lua cuts a long name in its messages. */
  readonly label: string;
}

/** Runs Lua and returns what went wrong, if anything. */
function attempt(run: () => unknown): string | undefined {
  try {
    run();
    return undefined;
  } catch (error) {
    // Endless recursion through C functions overflows JavaScript's stack or WebAssembly's before Lua notices.
    if (error instanceof LuaError || error instanceof RangeError || (error as Error).name === "RuntimeError") {
      return (error as Error).message;
    }
    throw error;
  }
}

interface Place {
  readonly origin: string;
  readonly line: number | undefined;
  readonly cause: string;
}

/** Splits Lua's `label:line: cause`, for a label that one of the chunks has. */
function locate(message: string, chunks: readonly Chunk[]): Place | undefined {
  const [, label, line, cause = ""] = /^(\w+):(\d+): (.*)/s.exec(message) ?? [];
  const chunk = chunks.find((each) => each.label === label);
  return chunk && { origin: chunk.origin, line: Number(line), cause };
}

/** A new machine with the chunks loaded in order, or the fault of the first that fails. */
async function prepare(chunks: readonly Chunk[], timeLimitMs: number): Promise<LuaVm | InputError> {
  const lua = await LuaVm.create();
  lua.run(PRELUDE);
  const steps = chunks.map((chunk) => ({ chunk, args: [chunk.text, chunk.label, chunk.addon, chunk.namespace] }));
  const afterLoad = chunks.filter(({ label }) => label === "setup").map((chunk) => ({ chunk, args: [] }));
  for (const { chunk, args } of [...steps, ...afterLoad]) {
    const message = attempt(() => lua.run("__addonsmith_load(...)", { args, timeLimitMs }));
    if (message === undefined) continue;
    const { origin, line, cause } = locate(message, chunks) ?? {
      origin: chunk.origin,
      line: undefined,
      cause: message,
    };
    const fix =
      chunk.label === "setup" || / near '/.test(cause)
        ? undefined
        : "If it needs the game's API, define stand-ins in a file and pass it with --setup.";
    return new InputError(`failed to load, so no example was run: ${cause}`, { file: origin, line, fix });
  }
  return lua;
}

/** The set-up file comes first, to stand in for the game; or last, if it turns out to need the library. */
async function findLoadOrder(
  library: readonly Chunk[],
  setup: Chunk | undefined,
  timeLimitMs: number,
): Promise<readonly Chunk[]> {
  const faults: InputError[] = [];
  for (const order of setup
    ? [
        [setup, ...library],
        [...library, setup],
      ]
    : [library]) {
    const result = await prepare(order, timeLimitMs);
    if (result instanceof LuaVm) return order;
    faults.push(result);
  }
  throw faults.every(({ file }) => file === setup?.origin) ? faults.at(-1) : faults[0];
}

async function chunksOf({ sources, origins }: Project): Promise<Chunk[]> {
  const namespaces = new Map<string, string>();
  for (const [page, origin] of origins) {
    const owned = page.kind === "module" ? (page.functions.find(({ main }) => main) ?? page.functions[0]) : undefined;
    if (owned?.owner !== undefined) namespaces.set(origin, classOf(owned.definedOn ?? owned.owner));
  }
  const chunks = sources
    .filter(({ runs }) => runs)
    .map(async (source, index) => {
      const { origin, addon } = source;
      return { origin, addon, text: await textOf(source), namespace: namespaces.get(origin), label: `file${index}` };
    });
  return Promise.all(chunks);
}

/** Runs each example in a machine of its own. A guide's blocks run as one program. */
export async function runExamples(
  project: Project,
  { setup, timeLimitMs }: RunExamplesOptions,
): Promise<ExampleResults> {
  const all = [...project.origins.keys()].flatMap(illustratedIn).flatMap(({ examples }) => examples);
  const hasWork = !all.every(isSketch);
  const library = hasWork ? await chunksOf(project) : [];
  const setupText = setup && (await textOf({ origin: setup, file: TreeFile.onDisk(setup, statSync(setup).size) }));
  const setupChunk = setup
    ? { origin: setup, text: setupText ?? "", addon: library[0]?.addon ?? "", label: "setup" }
    : undefined;
  const order = hasWork ? await findLoadOrder(library, setupChunk, timeLimitMs) : [];
  const findings: DocsFinding[] = [];
  let [passed, skipped] = [0, 0];
  for (const [page, origin] of project.origins) {
    for (const { subject, examples } of illustratedIn(page)) {
      const runnable = examples.filter((example) => !isSketch(example));
      skipped += examples.length - runnable.length;
      const linesOf = ({ text, line }: Passage): Passage[] =>
        text.split("\n").map((each, index) => ({ text: each, line: line + index }));
      for (const { text, line } of page.kind === "guide" ? joinLines(runnable.flatMap(linesOf)) : runnable) {
        const lua = await prepare(order, timeLimitMs);
        if (lua instanceof InputError) throw lua;
        // Blank lines in front make Lua count as the file does.
        const example = { origin, addon: page.addon, label: "example", text: "\n".repeat(line - 1) + text };
        const message = attempt(() => lua.run(example.text, { name: example.label, timeLimitMs }));
        if (message === undefined) {
          passed += 1;
          continue;
        }
        const own = locate(message, [example]);
        const deeper = locate(message, order);
        const cause = own?.cause ?? (deeper ? `${basename(deeper.origin)}:${deeper.line}: ${deeper.cause}` : message);
        reporter(findings, origin)("example-failed", own?.line ?? line, subject, cause);
      }
    }
  }
  return { passed, failed: findings.length, skipped, findings: inReadingOrder(findings) };
}
