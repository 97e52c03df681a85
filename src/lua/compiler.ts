import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { Throttle } from "../tree/throttle.js";
import { type Compilation, LuaVm } from "./vm.js";

type Compile = (source: Uint8Array, wantsBytecode: boolean) => Promise<Compilation>;

export interface CompilerRequest {
  readonly source: Uint8Array<ArrayBuffer>;
  readonly wantsBytecode: boolean;
}

/** Set by the bundler: the bundle of compiler-thread.ts. Unbundled, there is nothing that a thread could run. */
declare const COMPILER_THREAD: string | undefined;

function onOwnThread(script: string): Compile {
  const worker = new Worker(createRequire(import.meta.url).resolve(script), { execArgv: [] });
  const asked: { resolve: (result: Compilation) => void; reject: (error: Error) => void }[] = [];
  worker.on("message", (result: Compilation) => asked.shift()?.resolve(result));
  worker.on("error", (error) => {
    compile = undefined;
    for (const { reject } of asked.splice(0)) reject(error);
  });
  worker.unref();
  return (source, wantsBytecode) =>
    new Promise((resolve, reject) => {
      asked.push({ resolve, reject });
      // A copy of its own: a Buffer may be a small view of a large one, all of which would be sent.
      const copy = new Uint8Array(source);
      worker.postMessage({ source: copy, wantsBytecode } satisfies CompilerRequest, [copy.buffer]);
    });
}

function onThisThread(): Compile {
  const vm = LuaVm.create();
  return async (source, wantsBytecode) => (await vm).compile(source, wantsBytecode);
}

let compile: Compile | undefined;
const throttle = new Throttle(2 ** 10);

/** Calling this early lets the compiler load while other work goes on. */
export function startCompiler(): Compile {
  compile ??= typeof COMPILER_THREAD === "string" ? onOwnThread(COMPILER_THREAD) : onThisThread();
  return compile;
}

/** What Lua 5.1 makes of a source. The work starts at once, but holds the process open only in `awaitCompiler`. */
export function compileLua(size: number, read: () => Uint8Array, wantsBytecode: boolean): Promise<Compilation> {
  return throttle.run(size, () => startCompiler()(read(), wantsBytecode));
}

let waiting = 0;
let keepAlive: NodeJS.Timeout | undefined;

export async function awaitCompiler<T>(work: Promise<T>): Promise<T> {
  if (waiting++ === 0) keepAlive = setInterval(() => {}, 2 ** 30);
  return work.finally(() => {
    if (--waiting === 0) clearInterval(keepAlive);
  });
}
