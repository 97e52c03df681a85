import { posix } from "node:path";
import { expect } from "vitest";
import { isBundle } from "../../src/addon/bundle-names.js";
import { LuaVm } from "../../src/lua/vm.js";
import { lineMapIn } from "../../src/merge/line-map.js";
import { mergeTree } from "../../src/merge/merge.js";
import { traceText } from "../../src/merge/trace.js";
import { TreeFile } from "../../src/tree/tree.js";
import { CLIENTS, walk } from "./walk.js";

// Keeps its own copies of the built-ins, as the real client is out of an addon's reach.
const GAME = `
local loadstring, xpcall, unpack, select, tostring, type, concat = loadstring, xpcall, unpack, select, tostring, type, table.concat
local getinfo, error, log, tables, names, returned = debug.getinfo, error, {}, {}, {}, {}
function record(...)
  local parts = {}
  for i = 1, select("#", ...) do
    local value = select(i, ...)
    parts[i] = names[value] or (type(value) == "table" or type(value) == "function") and type(value) or tostring(value)
  end
  log[#log + 1] = concat(parts, " ")
end
local record = record
local handler = function(message) record("error:", message) end
function geterrorhandler() return handler end
function seterrorhandler(new) handler = new end
function debugstack(level)
  local info = getinfo((level or 1) + 1, "Sl")
  return info.source:sub(2) .. ":" .. info.currentline
end
function import(name)
  local value = returned[name:lower()]
  if value == nil then error("cannot import " .. name, 0) end
  return value
end
function client_run(source, name, addon, importName)
  local values = {}
  if addon then
    tables[addon] = tables[addon] or {}
    names[tables[addon]] = "table of " .. addon
    values = { addon, tables[addon] }
  end
  local chunk, message = loadstring(source, name)
  if not chunk then return handler(message) end
  local ok, value = xpcall(function() return chunk(unpack(values)) end, function(message) return handler(message) end)
  if ok and importName then returned[importName] = value or false end
end
function client_log() return concat(log, "\\1") end
debug = nil`;

export const toc = (lines, number = 120105) => `## Interface: ${number}\n${lines.map((line) => `${line}\n`).join("")}`;
export const ui = (body) => `<Ui xmlns="http://www.blizzard.com/wow/ui/">\n${body}\n</Ui>\n`;

export function treeOf(files) {
  return new Map(Object.entries(files).map(([path, contents]) => [path, TreeFile.of(contents)]));
}

export function bytesOf(tree) {
  return new Map(Array.from(tree, ([path, file]) => [path, file.read()]));
}

export function bundlesOf(tree) {
  return [...tree.keys()].filter(isBundle);
}

/** Loads every addon of a tree in real Lua 5.1, and returns what happened, in order. */
export async function play(tree, client = CLIENTS.retail, prelude = "") {
  const vm = await LuaVm.create();
  vm.run(GAME);
  vm.run(prelude);
  for (const { kind, addon, path, scope, source } of walk(bytesOf(tree), client)) {
    if (kind === "open") continue;
    if (scope) vm.run("record(...)", { args: ["in", scope] });
    if (kind === "lua") {
      const name = `@Interface/AddOns/${path}`.replaceAll("/", client.family ? "/" : "\\");
      const importName = path.toLowerCase().slice(0, -4).replaceAll("/", ".");
      const args = [Buffer.from(source, "latin1"), name, client.family && addon, importName];
      vm.run("client_run(...)", { args });
    } else if (kind === "inline") vm.run("client_run(...)", { args: [source, "=inline"] });
    // Which of an absent file's two places is named is all that may differ.
    else
      vm.run("record(...)", {
        args: [kind, source ?? (kind === "missing" ? posix.basename(path).toLowerCase() : path)],
      });
  }
  const log = vm.run("return client_log()")[0].toString("latin1");
  return log === "" ? [] : log.split("\x01");
}

/** The same, with places in bundles traced back. */
export async function playTraced(tree, client, prelude) {
  const map = new Map(bundlesOf(tree).flatMap((path) => [...lineMapIn(tree.get(path).read(), path)]));
  return (await play(tree, client, prelude)).map((line) => traceText(line, map));
}

/** Merges, and requires the same trace from both trees on each client. `loadstring` must manage without a line map. */
export async function expectSameBehaviour(files, mode, clients = [CLIENTS.retail], prelude = "") {
  const original = treeOf(files);
  const result = await mergeTree(original, { mode });
  const traces = [];
  for (const client of clients) {
    const trace = await play(original, client, prelude);
    expect(await (mode === "loadstring" ? play : playTraced)(result.tree, client, prelude)).toEqual(trace);
    traces.push(trace);
  }
  return { ...result, original, trace: traces[0] };
}
