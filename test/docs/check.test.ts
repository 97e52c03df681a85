import { expect, it } from "vitest";
import { check, codesOf, lines } from "./reading.js";

it.each([
  ["a method without a comment", ["function A:One() end"], ["1 undocumented"]],
  ["an argument without a line", ["-- Args: table - a", "function A:One(a, b) end"], ["2 undocumented-argument"]],
  [
    "a line without an argument",
    ["-- Args: table - a", "-- table - b", "function A:One(a) end"],
    ["2 surplus-argument"],
  ],
  ["a misnamed argument", ["--- Text.", "---@param kind string", "function A:One(type) end"], ["2 unknown-argument"]],
  [
    "a missing method in the notes",
    ["-- Notes:", "-- Call :Gone() first.", "function A:One() end"],
    ["2 unknown-reference"],
  ],
  ["a missing method in @see", ["--- Text.", "-- @see A:Gone", "function A:One() end"], ["2 unknown-reference"]],
  [
    "missing functions in an example",
    ["-- Example: A:One()", "-- A:Gone()", "-- A.Lost{}", "function A:One() end"],
    ["2 unknown-reference", "3 unknown-reference"],
  ],
  ["a syntax error", ["-- Example:", "-- A:One()", "--", "-- if x do", "function A:One() end"], ["4 example-syntax"]],
  [
    "an example that only names its method",
    ["-- Example:", '-- local One = "A:One()" -- A:One()', "function A:One() end"],
    ["2 example-misses-function"],
  ],
  ["a namespace that is not there", ["-- #AUTODOC_NAMESPACE B", "function A:One() end"], ["1 unknown-namespace"]],
])("reports %s", async (_, source, expected) => {
  expect(codesOf(await check(lines(...source)))).toEqual(expected);
});

it("suggests the method that was meant", async () => {
  const source = ["-- Notes: After :RegisterListener.", "-- Example: A:DropListener()", "function A:AddListener() end"];
  expect(await check(lines(...source, "-- #NODOC", "function A:DropListener() end"))).toMatchObject([
    { message: ":RegisterListener does not exist", fix: "Did you mean AddListener?", severity: "error" },
    { message: "the example of A:AddListener never calls it; it calls DropListener", severity: "error" },
  ]);
});

it("accepts hidden methods, handlers, other objects, times and sketches", async () => {
  const source = lines(
    "-- Notes: At 12:30 it calls :Hidden(), :OnReady() and frame:Show(). See https://example.invalid/A:Page.",
    "-- Example:",
    "--   -- not run",
    "--   pcall(A.One, <anything>)",
    "function A:One() end",
    "-- #NODOC",
    "function A:Hidden() end",
  );
  expect(await check(source)).toEqual([]);
});

it.each([
  '@param id string Format: "bank:bag_slot"',
  '@param id string Format: "bank:Slot(1)"',
  "@param id string As in bank:bag_slot",
  "@param id string From any `:Get` function",
  "@param id string Given to LibSink-2.0's :Pour()",
  "@usage Call it with an id\n-- <pre>bank:Put(1)</pre>",
  "@usage lua bank.lua [OPTION]",
  "@usage bank:Put(id[, count])",
  "@usage bank:Put(<your id>) => true",
  "@usage bank:Put(function(a) return a end)(1) == 2",
  "@usage Put = function() bank:Put(1) end,",
  "@usage bank:Put(1)\n-- Note that this may fail.",
  "@usage bank:Put(function() ... end)",
])("finds no error in %j", async (tag) => {
  const source = lines(
    "--- Text.",
    `---${tag}`,
    "function bank:Put(id) end",
    "function bank:GetA() end function bank:GetB() end",
  );
  expect((await check(source)).filter(({ severity }) => severity === "error")).toEqual([]);
});

it("lets several Autodoc lines describe ...", async () => {
  expect(await check(lines("-- Args: value - the first", "-- tuple - the others", "function A:One(...) end"))).toEqual(
    [],
  );
});

it("still compiles an example that uses ... as Lua does", async () => {
  const source = lines(
    "-- Example: A:One(function(...) if ... then return ..., {...} end end",
    "function A:One(f) end",
  );
  expect(codesOf(await check(source))).toContain("1 example-syntax");
});
