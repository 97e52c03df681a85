import { describe, expect, it } from "vitest";
import { readDocs } from "../../src/index.js";
import { scratch } from "../support/scratch.js";
import { codesOf, lines, read } from "./reading.js";

const defining = (...names) => names.map((name) => `function ${name}() end`);
const LIB = 'local lib = LibStub:NewLibrary("LibLamp-1.0", 1)';
const METHODS = defining("lib:On", "lib:Off", "helper:A1a", "helper:B1b", "helper:C1c");

describe("a registered library", () => {
  it.each([
    [LIB],
    ['local MAJOR, MINOR = "LibLamp-1.0", 3\nlocal lib, old = LibStub:NewLibrary(MAJOR, MINOR)'],
    ['local MINOR, MAJOR = 3, "LibLamp-1.0"\nlocal lib = LibStub and _G.LibStub:NewLibrary(MAJOR, MINOR)'],
    ['local lib\nif LibStub then\nlib =\nLibStub:NewLibrary("LibLamp-1.0", 1) else lib = {} end'],
    ['ns.Lamp = Rock:NewLibrary("LibLamp-1.0", 1)\nlocal lib = ns.Lamp'],
    ['local lib = {}\nAceLibrary:Register(lib, "LibLamp-1.0", 1)'],
    ['local lib = {}\nLibStub.libs["LibLamp-1.0"] = lib'],
    [`${LIB}\ntest(function() local helper = LibStub:NewLibrary("Fake", 1) end)`],
  ])("is the namespace, though a helper has more methods: %j", (registration) => {
    const { page, names } = read(lines(registration, ...METHODS));
    expect([page.library, names]).toEqual(["LibLamp-1.0", ["lib:Off", "lib:On"]]);
  });

  it("lists its functions however they are defined, but not its private ones", () => {
    const source = lines(
      LIB,
      ...defining("lib.Dotted", "lib:_hidden", "lib:OnEvent"),
      "lib.Assigned = function(self, a) end",
      "lib.Kept = lib.Kept or function(b) end",
      "-- Counts.",
      "local function count(c) end",
      "frame.Count = count",
      "lib.Count = count",
      "lib.Old = lib.Assigned",
      "lib.version = MINOR",
    );
    const { functions, as } = read(source);
    expect(functions).toMatchObject([
      { name: "Assigned", method: true, signature: "a" },
      { name: "Count", owner: "lib", signature: "c", notes: [{ text: "Counts." }] },
      { name: "Dotted" },
      { name: "Kept", signature: "b" },
      { name: "Old", signature: "a", aliasOf: "lib:Assigned" },
    ]);
    expect(as("markdown")).toContain("Another name for [`lib:Assigned`](#libassigneda).");
  });

  it.each([
    ["tipPrototype", ""],
    ["lib.API", ""],
    ["Button", "local meta = { __index = Button }"],
  ])("comes before %s, which its users meet too", (table, code) => {
    const { as } = read(lines(LIB, code, ...defining(`${table}:Add`, `${table}:Clear`, "lib:Get")));
    expect(as("markdown").match(/(?<=^### `)[\w.:]+/gm)).toEqual(["lib:Get", `${table}:Add`, `${table}:Clear`]);
  });

  it("takes in what its other files add, and not what they add to another", async () => {
    const folder = scratch({
      "A.lua": lines(
        'local Lamp = LibStub("LibLamp-1.0")',
        'local Other = LibStub("Other")',
        ...defining("Lamp.Dim", "Other.Own"),
      ),
      "B.lua": lines("local lib = ns.Lamp", ...defining("lib.Flash")),
      "Core.lua": lines(LIB, "ns.Lamp = lib"),
    });
    const { pages } = (await readDocs([folder])).model;
    expect(pages.flatMap(({ functions }) => functions.map(({ name, library }) => `${library} ${name}`))).toEqual([
      "LibLamp-1.0 Dim",
      "LibLamp-1.0 Flash",
    ]);
  });

  it("gives way to #AUTODOC_NAMESPACE", () => {
    expect(read(lines("-- #AUTODOC_NAMESPACE helper", LIB, ...METHODS)).names).toHaveLength(3);
  });
});

it("does not count hidden names towards the namespace", () => {
  const hidden = [...defining("B:_one", "B:OnTwo", "B:THREE"), "-- #NODOC", ...defining("B:Four", "B:Five")];
  expect(read(lines(...hidden, ...defining("A:One", "A:Two"))).names).toEqual(["A:One", "A:Two"]);
});

it("lists with --all everything that the file defines and no comment hides", () => {
  const source = lines(
    ...defining("A:One", "B:_two", "B.Three", "Four"),
    "local function five() local function inner() end end",
    "-- #NODOC",
    "function A:Six() end",
  );
  expect(read(source, { all: true }).names).toEqual(["Four", "A:One", "B.Three", "B:_two", "five"]);
});

it("names a commented public function that it leaves out, and no other", () => {
  const names = ["helper:Shown", "Global", "helper:_own", "lib:PLAYER_LOGIN"];
  const source = lines(
    LIB,
    ...defining("lib:On"),
    ...defining(...names).flatMap((definition) => ["-- Text.", definition]),
    "-- Text.",
    "local function make()",
    "-- Text.",
    "frame.Inner = function() end end",
  );
  const { findings } = read(source);
  expect(codesOf(findings)).toEqual(["4 left-out", "6 left-out"]);
  expect(findings.map(({ message }) => message.split("): ")[1])).toEqual(["helper:Shown", "Global"]);
});

it("looks inside a function that wraps the whole file", () => {
  const body = lines(...defining("A:One", "A:Two"), "-- Text.", ...defining("B:Three"), "x = 1 ".repeat(100));
  expect(codesOf(read(lines("later[1] = function()", body, "end")).findings)).toEqual(["5 left-out"]);
});

it("names the annotation files that no TOC loads", async () => {
  const folder = scratch({ "A.toc": "A.lua", "A.lua": METHODS[0], "Types.lua": "---@meta", "Spare.lua": METHODS[1] });
  expect((await readDocs([folder])).warnings).toMatchObject([{ message: expect.stringMatching(/out: Types\.lua$/) }]);
});
