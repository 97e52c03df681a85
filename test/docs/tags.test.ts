import { describe, expect, it } from "vitest";
import { codesOf, lines, read } from "./reading.js";

const value = ({ type, description }) => [type, description.text];

describe("LuaDoc", () => {
  it("reads a module and a function under another name", () => {
    const { page, functions, findings } = read(
      lines(
        "--- **Lamps** for all.",
        "-- @class file",
        "-- @name LibLamp-1.0.lua",
        "",
        "--- Dims the lamp.",
        "-- @name //lamp//:Dim",
        "-- @paramsig level[, fade]",
        "-- @param level The brightness,",
        "--   from 0 to 1",
        "-- @param fade Whether to fade",
        "-- @return true if it changed",
        "-- @usage",
        "-- lamp:Dim(0.5)",
        "local function dim(self, ...) end",
      ),
    );
    expect(page).toMatchObject({ title: "LibLamp-1.0", introduction: { notes: [{ text: "**Lamps** for all." }] } });
    expect(functions).toMatchObject([
      { owner: "lamp", name: "Dim", signature: "level[, fade]", examples: [{ text: "lamp:Dim(0.5)", line: 13 }] },
    ]);
    expect(value(functions[0].arguments[0].values[0])).toEqual([undefined, "The brightness,\nfrom 0 to 1"]);
    expect(functions[0].returns.map(value)).toEqual([[undefined, "true if it changed"]]);
    expect(findings).toEqual([]);
  });

  it.each([
    ["--- Text.\nfunction A.Dotted() end", "A.Dotted"],
    ["---\n-- Text.\nfunction A.Dotted() end", "A.Dotted"],
    ["--[[-- Text. ]]\nfunction Global() end", "Global"],
    ["--- Text.\nA.Assigned = function() end", "A.Assigned"],
    ['--- Text.\nA["Keyed"] = function(self) end', "A:Keyed"],
    ["A = {\n--- Text.\nInner = function() end }", "A.Inner"],
    ["--- Text.\nlocal function own() end\nA.Exported = own", "A.Exported"],
    ["--- Text.\n-- @name A:Generated\n-- @class function\n\nmixin(A)", "A:Generated"],
    ["--- Text.\nfunction A:OnEnable() end", "A:OnEnable"],
  ])("lists %j", (source, name) => {
    expect(read(source).functions).toMatchObject([{ notes: [{ text: expect.stringContaining("Text.") }] }]);
    expect(read(source).names).toEqual([name]);
  });

  it.each([
    ["--- Text.\nlocal function own() end", "2 left-out"],
    ["---@param a number\nhook(function(a) end)", "1 detached-comment"],
  ])("says that it does not list %j", (source, finding) => {
    expect(codesOf(read(source).findings)).toEqual([finding]);
  });

  it("reads LDoc's typed tags", () => {
    const comment = ["--- Text.", "-- @string a one", "-- @tparam[opt=3] number b two", "-- @treturn table all"];
    const [doc] = read(lines(...comment, "function A:One(a, b) end")).functions;
    expect(doc.signature).toBe('"a" [, b]');
    expect(value(doc.arguments[1].values[0])).toEqual(["number", "two (default: `3`)"]);
    expect(doc.returns.map(value)).toEqual([["table", "all"]]);
  });

  it("reads @param with a type in the place of the name, or before it", () => {
    const comment = ["--- Text.", "-- @param string|number  its name", "-- @param ?table c the rest"];
    const { functions, findings } = read(lines(...comment, "function A:One(a, b, c) end"));
    expect([functions[0].signature, findings]).toEqual(["a , b [, c]", []]);
    expect(functions[0].arguments.flatMap(({ values }) => values.map(value))).toEqual([
      ["string|number", "its name"],
      ["table", "the rest"],
    ]);
  });

  it("warns once of an unknown tag, and keeps the function", () => {
    const { names, findings } = read(lines("--- Text.", "-- @sinse 1", "-- @sinse 2", "function A.One() end"));
    expect(names).toEqual(["A.One"]);
    expect(findings).toMatchObject([{ code: "unknown-tag", severity: "warning", line: 2 }]);
  });

  it("reads WikiCreole's breaks and italics, but not in code", () => {
    const comment = ["--- Pass //true//.\\\\", "-- Or `a //b// c`:\\\\", "-- * this"];
    expect(read(lines(...comment, "function A:One() end")).as("markdown")).toContain(
      "Pass *true*.<br>Or `a //b// c`:\n\n- this",
    );
  });
});

describe("LuaLS", () => {
  it.each([
    ["a string the name", "string", "the name", false],
    ["a? number # a count", "number", "a count", true],
    ["a Frame? @the parent", "Frame", "the parent", true],
    ["a table<string, number[]> by name", "table<string, number[]>", "by name", false],
    ["a fun(x: number, y?: string): boolean the test", "fun(x: number, y?: string): boolean", "the test", false],
    ['a "on" | "off"', '"on" | "off"', "", false],
  ])("reads @param %s", (text, type, description, optional) => {
    const [argument] = read(lines(`---@param ${text}`, "function A:One(a) end")).functions[0].arguments;
    expect([...value(argument.values[0]), argument.optional]).toEqual([type, description, optional]);
  });

  it("pairs arguments by name, and reads several results", () => {
    const comment = ["---@param b number", "---@param a string", "---@return boolean ok, string? reason"];
    expect(read(lines(...comment, "function A:One(a, b) end")).functions).toMatchObject([
      {
        signature: '"a" , b',
        returns: [
          { name: "ok", type: "boolean" },
          { name: "reason", type: "string?" },
        ],
      },
    ]);
  });

  it("reads a class with its public fields", () => {
    const comment = ["---@class Bulb : Part, Light", "---@field watts? number drawn", "---@field private id number"];
    const { page, functions } = read(lines(...comment, "local Bulb = {}", "function Bulb:Fit() end"));
    expect(page.tables).toMatchObject([
      { name: "Bulb", parents: "Part, Light", fields: [{ name: "watts", optional: true }] },
    ]);
    expect(functions).toMatchObject([{ name: "Fit", documented: false }]);
  });

  it("hides private functions and marks deprecated ones", () => {
    const source = lines("---@private", "function A:Own() end", "---@deprecated Use :New.", "function A:Old() end");
    expect(read(source).functions).toMatchObject([{ name: "Old", deprecated: "Use :New." }]);
  });
});

it("gives the three styles, in one file, one shape", () => {
  const { functions } = read(
    lines(
      "-- Arguments: string - the room",
      "function A:Autodoc(room) end",
      "--- ",
      "-- @tparam string room the room",
      "function A:LuaDoc(room) end",
      "---@param room string the room",
      "function A:LuaLS(room) end",
    ),
  );
  const shape = {
    signature: '"room"',
    arguments: [{ values: [{ type: "string", description: { text: "the room" } }] }],
  };
  expect(functions).toMatchObject([shape, shape, shape]);
});

describe("@method and @brief", () => {
  it("describe the function below", () => {
    const { functions, findings } = read(
      lines("-- @method Light", "-- @brief Lights it.", "function Lamp:Light() end"),
    );
    expect([functions, findings]).toMatchObject([
      [{ owner: "Lamp", name: "Light", notes: [{ text: "Lights it." }] }],
      [],
    ]);
  });

  it("describe a class and methods that are defined further down", () => {
    const { page, functions, names, findings } = read(
      lines(
        "-- @object Cat prototype",
        "-- @brief What cats share.",
        "-- @method purr",
        "-- @brief Purrs.",
        "-- @param (...) The reasons.",
        "-- @metamethod Cat call",
        "-- @brief Makes one.",
        "local Cat",
        "do",
        "function Dog.prototype:purr() end",
        "function Cat.prototype:purr(...) end",
        "end",
      ),
    );
    expect(page.tables).toMatchObject([{ name: "Cat.prototype", notes: [{ text: "What cats share." }] }]);
    expect([names.filter((name) => name.startsWith("Cat")), findings]).toEqual([
      ["Cat:__call", "Cat.prototype:purr"],
      [],
    ]);
    expect(functions.find(({ line }) => line === 11)).toMatchObject({ documented: true, signature: "..." });
  });
});

describe("further tags", () => {
  const pageOf = (format, ...comment) => read(lines("--- Text.", ...comment, "function A:One() end")).as(format);

  it.each(["wiki", "markdown", "html"])("are shown in %s, with the prose after them", (format) => {
    const tags = [
      "@author Jo",
      "@since 1.2",
      "@protected",
      "@within Lighting",
      "@license MIT",
      "After one.",
      "@overload fun()",
      "After two.",
    ];
    const text = pageOf(format, ...tags.map((tag) => `-- ${tag}`));
    for (const shown of [
      "Author: Jo",
      "Since: 1.2",
      "Protected",
      "Lighting",
      "License: MIT",
      "After one.",
      "After two.",
    ]) {
      expect(text).toContain(shown);
    }
  });

  it("put functions under their @section", () => {
    const source = lines("function A:Zap() end", "--- About wicks.", "-- @section Wicks", "", "function A:Trim() end");
    expect(read(source).as("markdown")).toMatch(/A:Zap.*## Wicks\n\nAbout wicks\.\n\n### `A:Trim/s);
  });

  it.each([
    ["one<br>two<BR/> `<br>` <b>x</b>", "one<br>two<br><code>&#60;br&#62;</code> &#60;b&#62;x&#60;/b&#62;"],
    ["[[https://example.org/x|the guide]]", '<a href="https://example.org/x">the guide</a>'],
    ["t[key](x)", "t[key](x)"],
    ["<pre>a  < b</pre>", "<code>a  &#60; b</code></pre>"],
  ])("read the markup %j", (text, html) => {
    expect(pageOf("html", `-- ${text}`)).toContain(html);
  });

  it("mend a web link in double brackets for a wiki too", () => {
    const source = lines("-- Notes: [[https://example.org/x|the guide]]", "function A:One() end");
    expect(read(source).as("wiki")).toContain("\n[https://example.org/x the guide]\n");
  });

  it.each([
    [["Call it so:", "<pre>A:One()</pre>"], { text: "A:One()", line: 3, caption: "Call it so:" }],
    [["Call it so:", "A:One()"], { text: "A:One()", line: 3, caption: "Call it so:" }],
    [["", "```lua", "A:One()", "```"], { text: "A:One()", line: 4, caption: undefined }],
    [['A:One("<pre>")'], { text: 'A:One("<pre>")', line: 2, caption: undefined }],
  ])("part the prose of @usage %j from its code", (usage, example) => {
    const comment = usage.map((text, index) => `-- ${index === 0 ? "@usage " : ""}${text}`);
    expect(read(lines("--- Text.", ...comment, "function A:One() end")).functions[0].examples).toEqual([example]);
  });
});

it("lists enums and aliases with their values, and links to them", () => {
  const { page, as } = read(
    lines(
      "--- How bright.",
      "---@enum Level",
      "local Level = {",
      "  Low = 1, -- for the night",
      "  -- for reading",
      '  ["High"] = bit.lshift(1, 2),',
      "}",
      "---@alias Mode",
      '---| "on" # lit',
      "---| '\"off\"'",
      "---@alias Id string|number",
      "",
      "---@param level Level",
      "---@return Mode",
      "function A:Set(level) end",
    ),
  );
  const valuesOf = ({ fields }) => fields.map(({ name, values }) => [name, ...value(values[0])]);
  expect(page.types).toMatchObject([
    { kind: "enum", name: "Level", notes: [{ text: "How bright." }] },
    { kind: "alias", name: "Mode" },
    { kind: "alias", name: "Id", definition: "string|number" },
  ]);
  expect(page.types.flatMap(valuesOf)).toEqual([
    ["Low", "1", "for the night"],
    ["High", "bit.lshift(1, 2)", "for reading"],
    ['"on"', undefined, "lit"],
    ['"off"', undefined, ""],
  ]);
  expect(as("markdown")).toMatch(/\[`Mode`\]\(#mode\).*\[`Level`\]\(#level\).*for reading/s);
  expect(as("wiki")).toMatch(/\[\[#Level\|Level\]\].*== Level ==.*for reading/s);
});
