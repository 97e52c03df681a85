import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { around, pattern, program, subject } from "./programs.js";
import { onBoth } from "./support.js";

function expectAgreement(body) {
  const [ours, real] = onBoth(body);
  expect(ours).toEqual(real);
  return real;
}

describe("with no unknown value, the interpreter agrees with real Lua 5.1", () => {
  it("on generated programs, errors and their words included", () => {
    const lines = [];
    fc.assert(
      fc.property(fc.array(program, { minLength: 3, maxLength: 3 }), (blocks) => {
        lines.push(...expectAgreement(around(blocks.map((block) => `do ${block} end`).join("\n"))));
      }),
      { numRuns: Number(process.env.PROGRAMS ?? 400) },
    );
    expect(lines.filter((line) => line.startsWith("true")).length).toBeGreaterThan(500);
    expect(lines.filter((line) => line.includes("attempt to")).length).toBeGreaterThan(100);
  });

  it("on generated patterns", () => {
    fc.assert(
      fc.property(subject, pattern, fc.integer({ min: -3, max: 4 }), (text, written, start) => {
        expectAgreement(`local s, p = "${text}", "${written}"
          try(string.find, s, p, ${start}) try(string.match, s, p) try(string.find, s, p, 1, true)
          try(string.gsub, s, p, "<%0%1%%>") try(string.gsub, s, p, { a = 1, b = false }, ${start})
          try(string.gsub, s, p, function(x, y) return y end)
          try(function() for x, y in s:gmatch(p) do show(x, y) end end)`);
      }),
      { numRuns: 1000 },
    );
  });

  it("on generated numbers and formats", () => {
    const number = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: -9999, max: 9999 }).map((value) => value / 8),
    );
    const format = fc.tuple(
      fc.constantFrom("", "-", "+", "0", " "),
      fc.constantFrom("", "9"),
      fc.constantFrom("", ".0", ".2", ".12"),
    );
    fc.assert(
      fc.property(number, fc.nat(2 ** 31 - 1), format, (value, whole, parts) => {
        const [real, integers] = [[..."efgEG"], [..."dixXo"]].map((styles) =>
          styles.map((style) => `%${parts.join("")}${style}`),
        );
        expectAgreement(`local x, n = tonumber("${value}"), ${whole}
          show(x, x .. "", math.floor(x), math.ceil(x), x % 3, math.fmod(x, 3)) show(math.frexp(x)) show(math.modf(x))
          show(("${real.join("|")}"):format(x, x, x, x, x), ("${integers.join("|")}"):format(-n, n, n, n, n))`);
      }),
      { numRuns: 500 },
    );
  });

  it("on generated uses of a list", () => {
    const step = fc.constantFrom(
      ..."table.insert(t,#t) table.insert(t,1,7) show(table.remove(t)) show(table.remove(t,1)) t[#t+1]=2 t[#t]=nil table.sort(t) table.sort(t,greater) show(unpack(t)) show(table.concat(t,'-'),table.maxn(t)) clear()".split(
        " ",
      ),
    );
    fc.assert(
      fc.property(fc.array(step, { maxLength: 30, size: "max" }), (steps) => {
        expectAgreement(`local t = { 3, 1, 2, k = 1 }
          local function greater(x, y) return x > y end
          local function clear() for key in pairs(t) do t[key] = nil end end
          ${steps.join(" ")} show(t, #t)`);
      }),
    );
  });

  it.each([
    `show(#{ 1, nil, 3 }, #{ n = 1 }, select(-1, 1, 2), tonumber("z", 36), tonumber("8", 8), tonumber(" 1 "), tonumber("1 2"))`,
    `local t = {} t[3] = 3 t[2] = 2 t[1] = 1 show(#t, next({}), rawequal(t, t), rawget(t, 1), rawset(t, 4, 4))`,
    `try(error) try(error, "x") try(error, { 1 }) try(function() error("x", 2) end) try(function() error("x", 0) end)`,
    `local function f() error("up", 2) end\ntry(function()\nf()\nend) try(assert, false) try(function() assert(nil, "no") end)`,
    `show(xpcall(function() error("a") end, function(e) return e .. "!" end)) show(xpcall(function() return 1, 2 end, print))`,
    `try(function() ipairs(nil) end) try(function() table.insert({}, 1, 2, 3) end) try(function() string.rep() end)`,
    `try(function() for i = 1, {} do end end) try(function() local t = {} t[nil] = 1 end) try(function() t = {} t[0/0] = 1 end)`,
    `local f = loadstring("return x, ...") setfenv(f, { x = 5 }) show(f(6), getfenv(f).x, getfenv(1) == _G, loadstring("x ="))`,
    `try(loadstring("error('x')")) try(loadstring("error('x')", "=name")) try(loadstring("\\nlocal a = b.c", "@file"))`,
    `local function f() setfenv(1, { y = 1 }) return y, show end show(f())`,
    `local function f(...) return arg.n, arg[2] end show(f(1, 2, 3))`,
    `local next = coroutine.wrap(function(a) local b = coroutine.yield(a + 1) error(b) end) show(next(1)) try(next, "e") try(next)`,
    `local co = coroutine.create(function() show(pcall(coroutine.yield)) show(coroutine.status(coroutine.running())) end) show(coroutine.resume(co)) show(coroutine.status(co))`,
    `local t = setmetatable({}, { __metatable = "no", __tostring = function() return "T" end }) show(getmetatable(t), tostring(t)) try(setmetatable, t, {})`,
    `local base = { a = 1 } local t = setmetatable({}, { __index = setmetatable({}, { __index = base }), __newindex = base }) t.b = 2 show(t.a, t.b, t, base)`,
    `show(("a\\0b\\200"):byte(1, -1)) show(string.char(65, 200):lower():upper():reverse():rep(2), ("hello"):sub(-3, -2), ("%5s|%-5s|%.1s|%c|%%"):format("a", "b", "cd", 65))`,
    `local t = { ${Array.from({ length: 26_000 }, (_, index) => index % 9)} } show(#t, t[25990])`,
    `table.foreachi({ 4, 5 }, show) show(table.foreach({ k = 1 }, function(k) return k end), table.getn({ 1 }), math.max(1, 3), math.min(2, -1), math.ldexp(3, 2), 2 ^ 0.5)`,
  ])("on case %#", (body) => {
    expect(expectAgreement(body).join("")).not.toBe("");
  });
});
