import { LIMITS } from "../limits.js";
import { lexLua } from "../lua/lexer.js";
import { LuaVm } from "../lua/vm.js";
import { toByteString, withoutBom } from "../tree/text.js";
import { perFile, type TreeFile } from "../tree/tree.js";
import { readBytecode } from "./bytecode.js";

/** What decides whether, and how, a Lua file can be joined. It is read from bytecode, where scopes are settled. */
export interface LuaFacts {
  /** Of the top level only, as are the next three. */
  readonly usesVarargs: boolean;
  readonly returns: boolean;
  readonly returnsValue: boolean;
  readonly stackSize: number;
  /** The 5.0 compiler would refuse its `...` or its upvalues. */
  readonly needsLua51: boolean;
  /** `function(...)` has a hidden local of that name. */
  readonly usesGlobalArg: boolean;
  readonly usesBundleNames: boolean;
  readonly readsStack: boolean;
  readonly setsEnvironment: boolean;
  /** For a file that calls `import`: the last part of each of its strings, any of which may name a file. */
  readonly imports: readonly string[] | undefined;
}

export interface LuaInspector {
  /** Undefined for a file that does not compile, or is too large to try. */
  readonly factsOf: (file: TreeFile) => LuaFacts | undefined;
  readonly compiles: (source: Buffer) => boolean;
}

/** The locals of a bundle start with this. */
export const BUNDLE_NAME_PREFIX = "addonsmith_";

const LUA50_UPVALUES = 32;
const IMPORT_FROM_TABLE = /_G\s*(?:\.\s*|\[\s*["'])(?:import|require)\b/;
/** Syntax levels and nested C calls share one limit. A wrapper uses a few, so a file that is near it counts as refused. */
const SPARE_LEVELS = 16;
const DUMP = `
collectgarbage()
local source = ...
local function compile(levels)
  if levels == 0 then return (loadstring(source, "")) end
  local ok, chunk = pcall(compile, levels - 1)
  return ok and chunk
end
local chunk = source:byte() ~= 27 and compile(${SPARE_LEVELS})
return chunk and string.dump(chunk)`;

function lastPartOf(name: string): string {
  const bare = name.toLowerCase().replace(/\.lua$/, "");
  return bare.split(/[./\\]/).at(-1) ?? bare;
}

function inspect(vm: LuaVm, source: Buffer): LuaFacts | undefined {
  const [dump] = vm.run(DUMP, { args: [source] });
  const functions = Buffer.isBuffer(dump) ? readBytecode(dump) : [];
  const [main] = functions;
  if (!main) return undefined;
  const globals = new Set(functions.flatMap((compiled) => compiled.globals));
  const mentions = (name: string): boolean => functions.some(({ strings }) => strings.includes(name));
  const imports = ["import", "require"].some(
    (name) => globals.has(name) || (mentions(name) && IMPORT_FROM_TABLE.test(toByteString(source))),
  );
  return {
    usesVarargs: main.usesVarargs,
    returns: main.returns,
    returnsValue: main.returnsValue,
    stackSize: main.stackSize,
    needsLua51: functions.some(({ usesVarargs, upvalues }) => usesVarargs || upvalues > LUA50_UPVALUES),
    usesGlobalArg: globals.has("arg"),
    usesBundleNames: [...globals].some((name) => name.startsWith(BUNDLE_NAME_PREFIX)),
    readsStack: mentions("debugstack"),
    setsEnvironment: mentions("setfenv") || globals.has("module"),
    imports: imports ? functions.flatMap(({ strings }) => strings.map(lastPartOf)) : undefined,
  };
}

let inspector: Promise<LuaInspector> | undefined;

/** One for the process, so that variants share what it has learnt. */
export function luaInspector(): Promise<LuaInspector> {
  inspector ??= LuaVm.create().then((vm) => ({
    factsOf: perFile((file) => (file.size > LIMITS.luaBytes ? undefined : inspect(vm, withoutBom(file.read())))),
    compiles: (source) => vm.syntaxFault(source) === undefined,
  }));
  return inspector;
}

/** Whether Lua 5.0 splits a file into the tokens that 5.1 does, and knows them all. */
export const lexesInLua50 = perFile((file): boolean => {
  const source = toByteString(withoutBom(file.read()));
  const modern = lexLua(source, "5.1");
  for (const { text, end } of lexLua(source, "5.0")) {
    if (modern.next().value?.end !== end || /^(?:[#%]|0x)/i.test(text)) return false;
  }
  return true;
});
