import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { errorCode } from "../errors.js";

/** What crosses between Lua and JavaScript. Strings come back as bytes; tables and functions as undefined. */
export type LuaValue = Buffer | number | boolean | undefined;

export interface LuaSyntaxFault {
  readonly line: number | undefined;
  readonly message: string;
}

export interface Compilation {
  readonly fault?: LuaSyntaxFault | undefined;
  /** What `string.dump` gives. */
  readonly bytecode?: Uint8Array<ArrayBuffer> | undefined;
}

export interface RunOptions {
  /** Shown in errors as a file name. */
  readonly name?: string;
  /** The chunk's `...`. */
  readonly args?: readonly (LuaValue | string)[];
  /** After a time-out the machine is unusable: make a new one. */
  readonly timeLimitMs?: number;
}

/** A chunk did not compile, raised an error or ran out of time. */
export class LuaError extends Error {
  constructor(
    message: string,
    readonly timedOut: boolean = false,
  ) {
    super(message);
  }
}

/** The C API, called directly: the package's own wrappers re-encode strings and cut them at a zero byte. */
interface LuaModule {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  _luaL_newstate(): number;
  _luaL_openlibs(state: number): void;
  _luaL_loadbuffer(state: number, source: number, size: number, name: number): number;
  _lua_pcall(state: number, argumentCount: number, resultCount: number, handler: number): number;
  _lua_checkstack(state: number, extra: number): number;
  _lua_gettop(state: number): number;
  _lua_settop(state: number, top: number): void;
  _lua_type(state: number, index: number): number;
  _lua_gc(state: number, what: number, data: number): number;
  _lua_toboolean(state: number, index: number): number;
  _lua_tonumber(state: number, index: number): number;
  _lua_tolstring(state: number, index: number, size: number): number;
  _lua_objlen(state: number, index: number): number;
  _lua_pushnil(state: number): void;
  _lua_pushboolean(state: number, value: number): void;
  _lua_pushnumber(state: number, value: number): void;
  _lua_pushlstring(state: number, pointer: number, size: number): void;
}

/** Set by the bundler, which puts the file beside the code. */
declare const BUNDLED_LUA_BINARY: string | undefined;

const TYPE_BOOLEAN = 1;
const TYPE_NUMBER = 3;
const TYPE_STRING = 4;
const ALL_RESULTS = -1;
const COLLECT_GARBAGE = 2;
const ESCAPE_BYTE = 0x1b;

const SANDBOX = `
io, package, require, module, dofile, loadfile, load = nil
os = { clock = os.clock, date = os.date, difftime = os.difftime, time = os.time }
debug = { traceback = debug.traceback, getinfo = debug.getinfo }
print = function() end`;

/** Real Lua 5.1, in WebAssembly, with no access to files, processes or the terminal. */
export class LuaVm {
  private readonly state: number;

  private constructor(private readonly lua: LuaModule) {
    this.state = lua._luaL_newstate();
    lua._luaL_openlibs(this.state);
    this.run(SANDBOX);
  }

  static async create(): Promise<LuaVm> {
    const { default: wasmoon } = await import("wasmoon-lua5.1");
    const binary = typeof BUNDLED_LUA_BINARY === "string" ? BUNDLED_LUA_BINARY : "wasmoon-lua5.1/dist/liblua5.1.wasm";
    const api = await wasmoon.LuaApi.initialize(createRequire(import.meta.url).resolve(binary));
    return new LuaVm(api.module as unknown as LuaModule);
  }

  /** Compiles source (without a BOM) and returns what the compiler says against it, if anything. */
  syntaxFault(source: string | Uint8Array): LuaSyntaxFault | undefined {
    return this.compile(source, false).fault;
  }

  compile(source: string | Uint8Array, wantsBytecode: boolean): Compilation {
    if (source[0] === ESCAPE_BYTE) return { fault: { line: 1, message: "precompiled code is not accepted" } };
    const { lua, state } = this;
    lua._lua_settop(state, 0);
    this.load("return string.dump(...)", "dump");
    const message = this.load(source, "chunk") ? undefined : this.errorText();
    const isDumped = wantsBytecode && message === undefined && lua._lua_pcall(state, 1, 1, 0) === 0;
    const bytecode = isDumped ? this.bytesAt(-1).slice() : undefined;
    lua._lua_settop(state, 0);
    // Loading alone never steps the collector enough to keep up.
    lua._lua_gc(state, COLLECT_GARBAGE, 0);
    if (message === undefined) return { bytecode };
    const located = /^chunk:(\d+): ([\s\S]*)/.exec(message);
    return { fault: { line: located ? Number(located[1]) : undefined, message: located?.[2] ?? message } };
  }

  /** Runs a chunk and returns its results. Globals persist from one run to the next. Throws LuaError. */
  run(source: string | Uint8Array, { name = "chunk", args = [], timeLimitMs }: RunOptions = {}): LuaValue[] {
    const { lua, state } = this;
    lua._lua_settop(state, 0);
    if (!this.load(source, name)) throw new LuaError(this.errorText());
    lua._lua_checkstack(state, args.length);
    for (const value of args) this.push(value);
    const call = (): number => lua._lua_pcall(state, args.length, ALL_RESULTS, 0);
    if ((timeLimitMs === undefined ? call() : withTimeLimit(call, timeLimitMs)) !== 0)
      throw new LuaError(this.errorText());
    return Array.from({ length: lua._lua_gettop(state) }, (_, index) => this.valueAt(index + 1));
  }

  private load(source: string | Uint8Array, name: string): boolean {
    const status = this.withCopy(`@${name}\0`, (namePointer) =>
      this.withCopy(source, (pointer, size) => this.lua._luaL_loadbuffer(this.state, pointer, size, namePointer)),
    );
    return status === 0;
  }

  private withCopy<T>(data: string | Uint8Array, use: (pointer: number, size: number) => T): T {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    const pointer = this.lua._malloc(bytes.length + 1);
    if (pointer === 0) throw new LuaError("not enough memory");
    this.lua.HEAPU8.set(bytes, pointer);
    try {
      return use(pointer, bytes.length);
    } finally {
      this.lua._free(pointer);
    }
  }

  private push(value: LuaValue | string): void {
    const { lua, state } = this;
    if (value === undefined) lua._lua_pushnil(state);
    else if (typeof value === "boolean") lua._lua_pushboolean(state, Number(value));
    else if (typeof value === "number") lua._lua_pushnumber(state, value);
    else this.withCopy(value, (pointer, size) => lua._lua_pushlstring(state, pointer, size));
  }

  private valueAt(index: number): LuaValue {
    const { lua, state } = this;
    const type = lua._lua_type(state, index);
    if (type === TYPE_BOOLEAN) return lua._lua_toboolean(state, index) !== 0;
    if (type === TYPE_NUMBER) return lua._lua_tonumber(state, index);
    return type === TYPE_STRING ? Buffer.from(this.bytesAt(index)) : undefined;
  }

  /** A view of Lua's own memory. */
  private bytesAt(index: number): Uint8Array {
    const { lua, state } = this;
    const pointer = lua._lua_tolstring(state, index, 0);
    return lua.HEAPU8.subarray(pointer, pointer + lua._lua_objlen(state, index));
  }

  private errorText(): string {
    return this.valueAt(-1)?.toString() ?? "error with a value that is not a string";
  }
}

/** V8's watchdog also stops loops that a Lua hook cannot: inside pcall, or inside a pattern match. */
function withTimeLimit(call: () => number, timeout: number): number {
  try {
    return runInNewContext("call()", { call }, { timeout });
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT")
      throw new LuaError(`still running after ${timeout} ms`, true);
    throw error;
  }
}
