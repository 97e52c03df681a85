import { expect, it } from "vitest";
import { outlineOf } from "../../src/lua/compiled.js";
import { branchesAround, globalPath, lineAt, outcomeAt } from "../../src/lua/outline/values.js";
import { TreeFile } from "../../src/tree/tree.js";

function show(value) {
  if (typeof value !== "object" || value === null) return value === null ? "?" : String(value ?? "nil");
  if (value.kind === "read") return globalPath(value) ?? `${show(value.owner)}.${value.key}`;
  if (value.kind === "variable")
    return `${value.local.name}{${[value, ...value.assignments].map((at) => show(at.value))}}`;
  if (value.kind === "choice") return `(${value.options.map(show).join("|")})`;
  if (value.kind === "operation") return `${value.operator}(${value.operands.map(show)})`;
  return value.kind === "call" ? `${show(value.value)}()` : value.kind;
}

async function probe(code) {
  const { calls } = await outlineOf(TreeFile.of(code));
  return calls.find(({ value }) => globalPath(value) === "probe");
}

it.each([
  ['local a = "x" probe(a .. 1)', "x1"],
  ['local a = "old" function f() probe(a) end a = "new"', "a{old,new}"],
  ['local a = "old" function f() probe(a) end function g() return function() a = "new" end end', "a{old,new}"],
  ["local a = 1 while x do probe(a) a = 2 end", "a{1,2}"],
  ["do local a = 1 a = 2 end local b = 3 probe(b)", "3"],
  ["local low, high = 1 probe(high)", "high{nil}"],
  ["local a probe(a)", "a{nil}"],
  ["local function f() probe(f) end", "function"],
  ["local function f() probe(f) f = 1 end", "f{function,1}"],
  ["local _, ns = ... probe(ns.tools)", "addon-table.tools"],
  ["probe(select(2, ...))", "addon-table"],
  ["probe(_G.A.b)", "A.b"],
  ["local _G = _G or getfenv(0) probe(_G.A.b)", "A.b"],
  ["probe(A or B)", "(A|B)"],
  ["local a = A local c = a or 1 probe(c)", "(A|1)"],
  ["probe(A and 1 or 2)", "(1|2)"],
  ["probe(A and { a = 1 } or { b = 2 })", "(table|table)"],
  ["probe(A or { 1 })", "(A|table)"],
  ["probe(A and B)", "(false|B)"],
  ["probe(A < 1)", "(false|true)"],
  ["local a = 1 a = B or 2 probe(a)", "a{1,B,2}"],
  ["local a, b = F() probe(b)", "result(F())"],
  ["for _, v in pairs(T) do probe(v) end", "?"],
  ["local a = 5 for i = 1, 2 do probe(i) end", "?"],
  ["function f(...) probe(arg) end", "?"],
])("follows %s", async (code, value) => {
  expect(show((await probe(code)).args[0])).toBe(value);
});

it.each([
  ["if A then probe() end", ["A true"]],
  ["if A then f() end probe()", []],
  ["if A then f() else probe() end", ["A undefined"]],
  ["if not A then return end probe()", ["A true"]],
  ["if A == nil then probe() end", ["A false"]],
  ["if A and B.c then probe() end", ["B.c true", "A true"]],
  ["for _, v in pairs(T) do if A then break end end probe()", []],
])("knows the tests around %s", async (code, tests) => {
  const call = await probe(code);
  expect(Array.from(branchesAround(call), (at) => `${show(at.test)} ${outcomeAt(at, call.pc)}`)).toEqual(tests);
});

it("tells a colon from a dot, and gives lines", async () => {
  const { calls } = await outlineOf(TreeFile.of("A:b(A.c(A),\nA:d())\nA.e(A)"));
  expect(calls.map((call) => [call.value.key, call.hasColon, call.hasOpenArgs, lineAt(call)])).toEqual([
    ["c", false, false, 1],
    ["d", true, false, 2],
    ["b", true, true, 1],
    ["e", false, false, 3],
  ]);
});
