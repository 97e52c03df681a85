import fc from "fast-check";

const pick = (words) => fc.constantFrom(...words.split(" "));
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(" "));

const variable = pick("a b c G t.x t.y t[a] o.z");
const atom = fc.oneof(
  { weight: 3, arbitrary: variable },
  { weight: 3, arbitrary: pick("0 1 2 3 -1 0.5 7 100") },
  pick('nil true false "" "x" "10" "0x1F" "1e2" t o p'),
);

/** Lua programs that always end, and whose results do not hang on the order of a table's keys. */
export const { block: program } = fc.letrec((tie) => {
  const [expression, block] = [tie("expression"), tie("block")];
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthIdentifier: "expression" },
      { weight: 3, arbitrary: atom },
      {
        weight: 3,
        arbitrary: joined("(", expression, pick("+ - * / % .. == ~= < <= > >= and or and or"), expression, ")"),
      },
      joined("(", pick("not - not"), expression, ")"),
      joined("#(", expression, ")"),
      joined(pick("type( tonumber( id( two( o( o:method( select('#', select(2,0,"), expression, ")"),
      joined("(", expression, ").x"),
      joined("{ x =", expression, ", [2.5] =", expression, "}"),
      joined("select('#', unpack({ 1, two(", expression, ") }, 1, 3))"),
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: "statement" },
      { weight: 2, arbitrary: joined("try(function()", variable, "=", expression, "end)") },
      { weight: 2, arbitrary: joined("try(function() return", expression, ",", expression, "end)") },
      joined(pick("a,b b,c,a c,G"), "=", atom, ", two(", atom, ")"),
      joined("local", pick("a b c a,b"), "=", atom),
      joined("if", atom, "then", block, "elseif", atom, "==", atom, "then", block, "else", block, "end"),
      joined("for i =", pick("1,3 3,1,-1 1,0 0.5,2"), "do keep(function() i = i + 1 return i, a end)", block, "end"),
      joined("for i, v in ipairs({ 5, 6 }) do a = v", block, "if", atom, "then break end end"),
      joined("do local n = 0 while n < 2 do n = n + 1 local m = n keep(function() return m end)", block, "end end"),
      joined("do local n = 0 repeat n = n + 1 local done = n > 1", block, "until done or", atom, "end"),
      joined("try(function(...) show(...)", block, "if", atom, "then error(", atom, ") end return ... end,", atom, ")"),
      joined(
        "do local co = coroutine.create(function(x)",
        block,
        "c = coroutine.yield(x, a) return",
        expression,
        "end) for i = 1, 3 do show(coroutine.resume(co, i)) end end",
      ),
    ),
    block: fc.array(tie("statement"), { maxLength: 4, depthIdentifier: "statement" }).map((lines) => lines.join(";\n")),
  };
});

export const around = (body) => `
local a, b, c, t, kept = 1, "2", nil, { x = 3 }, {}
G = nil
local function id(...) return ... end
local function two(x) return x, 2 end
local function keep(f) kept[#kept + 1] = f end
local meta = {
  __index = function(self, key) if key == "method" then return two end return key end,
  __newindex = function(self, key, value) show(key, value) end,
  __call = function(self, x) return x end,
  __add = function(x, y) return type(x) .. type(y) end,
  __concat = function(x, y) return 4 end,
  __unm = function() return "minus" end,
  __eq = function() return true end,
  __lt = function(x, y) return rawequal(x, y) end,
}
local o, p = setmetatable({}, meta), setmetatable({}, meta)
do ${body} end
show(a, b, c, G, t.x, t.y)
for _, f in ipairs(kept) do try(f) end`;

const patternItem = joined(
  pick("a b . %a %d %s %W [ab] [^a] [a-c%d] %. %b() %f[%w] () %1 ( ) [ % ^ $"),
  pick("* + - ?   "),
).map((item) => item.replace(" ", ""));
export const pattern = fc
  .array(
    fc.oneof(
      { weight: 5, arbitrary: patternItem },
      patternItem.map((item) => `(${item})`),
    ),
    { maxLength: 4 },
  )
  .map((items) => items.join(""));
export const subject = fc.string({ unit: fc.constantFrom(..."aab c1.(2)"), maxLength: 10 });
