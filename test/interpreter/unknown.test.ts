import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Fault, OutOfBudget } from "../../src/interpreter/faults.js";
import { isNil, SOME, typeOf, UNKNOWN, Unknown } from "../../src/interpreter/values.js";
import { interpret, vm } from "./support.js";

const run = (source, options = {}) =>
  interpret(source, { globals: { u: UNKNOWN, v: UNKNOWN, n: SOME.number }, ...options });
const shown = (value) =>
  value instanceof Unknown
    ? `?${value.type ?? ""}`
    : isNil(value)
      ? "nil"
      : typeof value === "object"
        ? value.type
        : value;
const resultsOf = (source) => run(source).results.map(shown);

function failureOf(source, options?) {
  try {
    run(source, options);
  } catch (error) {
    return error;
  }
}

describe("a branch on an unknown value", () => {
  it.each([
    [
      "both sides write",
      "local t = { c = 1 } if u then t.a = 1 else t.b = 2 end return t.a, t.b, t.c, t.d",
      ["?", "?", 1, "nil"],
    ],
    [
      "equal locals stay known",
      "local a, b if u then a, b = 1, 'x' else a, b = 1, 'y' end return a, b",
      [1, "?string"],
    ],
    ["certainty returns at the join", "local t = {} if u and v or n > 1 then t.a = 1 end t.b = 2 return t.b", [2]],
    [
      "a return makes the rest a guess",
      "local t = {} local function f() if u then return end t.a = 1 end f() t.b = 2 return t.a, t.b",
      ["?", 2],
    ],
    ["a new table is known on its own path", "local r = 0 if u then local t = {} t.a = 0 r = t.a end return r", [0]],
    [
      "upvalues are written as guesses",
      "local a = 1 local function f() if u then a = 2 end end f() return a",
      ["?number"],
    ],
    ["an error ends only its path", "local t = {} if u then error('no') end t.a = 1 return t.a", [1]],
    ["a failure under a guess goes on", "local t = {} if u then t.x.y() t.a = 1 end return t.a", ["?"]],
    [
      "a write through either of two tables reaches both",
      "local a, b = {}, {} local t = u and a or b t.x = 1 return a.x, b.x, a.y",
      ["?", "?", "nil"],
    ],
    [
      "a loop with an unknown limit",
      "local t, s = {}, 0 for i = 1, n do t.a, s = 1, s + 1 end return t.a, s",
      ["?", "?number"],
    ],
    [
      "a loop with an unknown condition",
      "local s = 0 while u do if v then s = s + 1 else s = s + 2 end end return s",
      ["?number"],
    ],
    [
      "a loop that only a guess leaves",
      "local function f() while true do if u then return 1 end end end return f()",
      [1],
    ],
    [
      "a known loop under a guess runs in full",
      "local t = {} if u then local i = 0 while i < 9 do i = i + 1 if i == 9 then t.a = 1 end end end return t.a",
      ["?"],
    ],
    [
      "a loop over an unknown table",
      "local t = { a = 1 } for k, x in pairs(u) do t[k] = x end return t.a, t.b",
      [1, "?"],
    ],
    [
      "recursion over an unknown table",
      "local function copy(t) for _, x in pairs(t) do copy(x) end return 1 end return copy(u)",
      [1],
    ],
    [
      "a list that grows under a guess is not followed for ever",
      "local t = { 1 } for i in ipairs(t) do if u then table.insert(t, 1) break end end return 1",
      [1],
    ],
    [
      "a long guess stops following calls",
      "local t = {} local function f(x) x.a = 1 end if u then for i = 1, 20000 do end f(t) end return t.a, t.b",
      ["?", "?"],
    ],
    [
      "an unknown function may add to its arguments",
      "local a, b = {}, {} u(a) return a.x, #a, b.x",
      ["?", "?number", "nil"],
    ],
    [
      "an unknown function gives any number of results",
      "local a, b = u() return b, select('#', u()), #{ u() }",
      ["?", "?number", "?number"],
    ],
    [
      "pcall of unknown code may fail",
      "return (pcall(u)), (pcall(function() return u.x end)), (pcall(type, 1))",
      ["?boolean", "?boolean", true],
    ],
    [
      "types are kept where they are sure",
      "return type(n), n == 'a', 'a' .. u, ('%d'):format(n), not n",
      ["number", false, "?string", "?string", false],
    ],
    [
      "a coroutine that yields on a guess is lost",
      "local f = coroutine.wrap(function() if u then coroutine.yield(1) end return 2 end) return (f()), (f())",
      ["?", "?"],
    ],
    [
      "a removal under a guess hides the length",
      "local t = { 1, 2 } if u then table.remove(t) end return #t",
      ["?number"],
    ],
    [
      "an unknown order hides the items",
      "local t = { 1, 2 } table.sort(t, function() return u end) return t[1]",
      ["?"],
    ],
    [
      "a metatable set under a guess",
      "local t = {} if u then setmetatable(t, { __index = { a = 1 } }) end return t.a",
      ["?"],
    ],
  ])("%s", (_, source, expected) => {
    expect(resultsOf(source)).toEqual(expected);
  });

  it("never calls a value known that some real run would give otherwise", () => {
    const place = fc.constantFrom("a", "b", "t.x", "t.y", "G", "s.x");
    const condition = fc.constantFrom("u", "v", "not u", "u and v", "u or a == 1", "b == 2", "t.x", "u ~= v");
    const { block } = fc.letrec((tie) => ({
      statement: fc.oneof(
        { maxDepth: 4, depthIdentifier: "depth" },
        fc
          .tuple(place, fc.oneof(place, fc.constantFrom("1", "2", "nil", "u and 1 or 2", "get()")))
          .map(([to, from]) => `${to} = ${from}`),
        fc
          .tuple(condition, tie("block"), tie("block"))
          .map(([test, yes, no]) => `if ${test} then ${yes} else ${no} end`),
        fc
          .tuple(condition, tie("block"), tie("block"))
          .map(([test, x, y]) => `for i = 1, 2 do ${x} if ${test} then break end ${y} end`),
        fc
          .tuple(condition, tie("block"), tie("block"))
          .map(([test, x, y]) => `do local function f() ${x} if ${test} then return end ${y} end f() end`),
        fc
          .tuple(condition, tie("block"))
          .map(([test, x]) => `do local i = 0 repeat i = i + 1 ${x} until i == 2 or ${test} end`),
        fc.constantFrom("set(2)", "s = u and t or s"),
      ),
      block: fc.array(tie("statement"), { maxLength: 3, depthIdentifier: "depth" }).map((lines) => lines.join(" ")),
    }));
    let known = 0;
    fc.assert(
      fc.property(block, block, (first, second) => {
        const source = `local a, b, t, s = 1, nil, {}, {} G = 1
          local function get() return a end local function set(x) b = x end
          ${first} ${second} return a, b, t.x, t.y, G, s.x`;
        const { results } = run(source);
        for (const values of ["true, true", "true, false", "false, true", "false, false"]) {
          vm.run(`u, v = ${values} ${source}`).forEach((real, at) => {
            if (results[at] instanceof Unknown) expect([undefined, typeOf(real)]).toContain(results[at].type);
            else {
              expect(shown(results[at])).toBe(shown(real));
              known++;
            }
          });
        }
      }),
      { numRuns: 400 },
    );
    expect(known).toBeGreaterThan(2000);
  });
});

it("follows a function that recurses on its own guess only once", () => {
  expect(run("local function walk(t) if t.next then walk(t.next) end end walk(u)").machine.instructions).toBeLessThan(
    30,
  );
});

describe("an error", () => {
  it("names the look-up that gave the nil, however far it has travelled", () => {
    const fault = failureOf("local ns = {}\nlocal L = ns.L\nlocal function f(x) return x.Hello end\nf(L)");
    expect(fault).toBeInstanceOf(Fault);
    expect(fault.message).toBe("chunk:3: attempt to index local 'x' (a nil value)");
    expect(fault.culprit.gaps[0].name).toBe("L");
  });

  it("that the code raises is put down to the nil that it has just tested, and not to an old one", () => {
    expect(failureOf("local t = {} if not t.lib then error('needs it') end").culprit.gaps[0].name).toBe("lib");
    expect(failureOf("local t = {} if t.lib then end for i = 1, 99 do end error('other')").culprit).toBeUndefined();
  });
});

describe("the budget", () => {
  it.each([
    ["instructions", "while true do pcall(function() while true do end end) end"],
    ["instructions", "string.find(('a'):rep(40), ('a*'):rep(40) .. 'b')"],
    ["instructions", "local t = {} for i = 1, 5000 do table.insert(t, 1, i) end"],
    ["memory", "local s = 'x' while true do s = s .. s end"],
    ["memory", "pcall(string.rep, 'x', 2 ^ 40)"],
    ["memory", "local t = {} while true do t = { t } end"],
    ["memory", "local s = ('x'):rep(9999) s:gsub('.', { x = s })"],
    ["stack", "local function f() return 1 + f() end f()"],
    ["stack", "local t = setmetatable({}, { __index = function(t, k) return t[k] end }) return t.x"],
    ["stack", "local function f() coroutine.wrap(f)() end f()"],
  ])("runs out of %s in %s", (resource, source) => {
    const failure = failureOf(source, { instructions: 1_000_000, bytes: 2 ** 23 });
    expect(failure).toBeInstanceOf(OutOfBudget);
    expect(failure.resource).toBe(resource);
  });

  it("offers no way to a file, a process or precompiled code", () => {
    expect(
      resultsOf("return io, os, require, dofile, loadfile, debug, package, string.dump, (loadstring('\\27Lua'))"),
    ).toEqual(Array(9).fill("nil"));
  });
});
