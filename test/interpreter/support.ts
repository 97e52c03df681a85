import { Budget } from "../../src/interpreter/budget.js";
import { openLibraries } from "../../src/interpreter/library/index.js";
import { Machine } from "../../src/interpreter/machine.js";
import { readChunk } from "../../src/lua/bytecode.js";
import { LuaVm } from "../../src/lua/vm.js";

export const vm = await LuaVm.create();

function compile(source) {
  const { bytecode, fault } = vm.compile(Buffer.from(source, "latin1"), true);
  return bytecode ? readChunk(Buffer.from(bytecode.buffer)) : fault;
}

/** Runs a chunk on the interpreter. `globals` are set first. */
export function interpret(source, { globals = {}, instructions = 50_000_000, bytes = 2 ** 30 } = {}) {
  const machine = new Machine(new Budget(instructions, bytes), compile);
  openLibraries(machine);
  for (const [name, value] of Object.entries(globals)) machine.globals.set(name, value);
  const chunk = compile(source);
  if (chunk.message) throw new Error(`line ${chunk.line}: ${chunk.message}`);
  return { machine, results: machine.call(machine.load(chunk, { name: "chunk", firstLine: 1 }), []) };
}

/** `show(...)` notes its arguments, and `try(f, ...)` what `pcall` gives. The chunk returns all the notes. */
export const logged = (body) => `local log = {}
local function text(value, depth)
  if value ~= value then return "nan" end
  if type(value) == "table" and depth < 3 then
    local parts = {}
    for key, item in next, value do parts[#parts + 1] = text(key, 3) .. "=" .. text(item, depth + 1) end
    table.sort(parts)
    return "{" .. table.concat(parts, ",") .. "}"
  end
  if type(value) == "string" then return ("%q"):format(value) end
  return (type(value) == "number" or type(value) == "boolean") and tostring(value) or type(value)
end
local function show(...)
  local parts = {}
  for i = 1, select("#", ...) do parts[i] = text((select(i, ...)), 0) end
  log[#log + 1] = table.concat(parts, " ")
end
local function try(...) show(pcall(...)) end
do ${body}
end
return table.concat(log, "\\n")`;

/** The lines that a body notes, on the interpreter and in real Lua. */
export function onBoth(body) {
  const source = logged(body);
  const real = vm.run(Buffer.from(source, "latin1"))[0].toString("latin1");
  return [interpret(source).results[0].split("\n"), real.split("\n")];
}
