import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { visibleText } from "./mediawiki-server.js";
import { check, codesOf, lines, read } from "./reading.js";

const LIGHT = "function Lamp:Light(colour, fade) end";
const light = (...comment) => read(lines(...comment, LIGHT)).functions[0];
const block = (...text) => light("--[[", ...text, "]]");
const texts = (passages = []) => passages.map(({ text }) => text);
const argumentsOf = (doc) =>
  doc.arguments.flatMap(({ name, optional, values }) =>
    values.map(({ type, description }) => [name, type, description.text, optional]),
  );

describe("a comment without tags or sections", () => {
  it("is the description, in every format", () => {
    const { functions, as } = read(lines("-- Puts the lamp out.", "function Lamp:Douse() end"));
    expect(functions).toMatchObject([{ documented: true, plain: true, notes: [{ text: "Puts the lamp out." }] }]);
    for (const format of ["wiki", "markdown", "html"]) expect(as(format)).toContain("Puts the lamp out.");
  });

  it("may open with a call, and list the arguments and results", () => {
    const doc = light(
      "--[[ Lamp:Light(colour[, fade])",
      "Lights the lamp.",
      "",
      "* colour - its name (string)",
      "* fade - how long it takes,",
      "  in seconds",
      "",
      "Returns:",
      "* `lit`: whether it did _(boolean)_",
      "--]]",
    );
    expect(texts(doc.notes)).toEqual(["Lights the lamp."]);
    expect(argumentsOf(doc)).toEqual([
      ["colour", "string", "its name", false],
      ["fade", undefined, "how long it takes,\nin seconds", true],
    ]);
    expect(doc.returns).toMatchObject([{ name: "lit", type: "boolean", description: { text: "whether it did" } }]);
  });

  it.each([
    ["colour: its name", undefined, false],
    ["colour (string) - its name", "string", false],
    ["colour [string/table] its name", "string/table", false],
    ["colour - string - its name", "string", false],
    ["- `colour`: its name _(string, optional)_", "string", true],
    ["[colour] - its name", undefined, true],
    ["@colour: its name", undefined, false],
    ["Parameters:\n  colour its name", undefined, false],
    ["Arguments:\n  colour (string) its name", "string", false],
  ])("describes an argument as %j", (text, type, optional) => {
    expect(argumentsOf(block("Lights it.", text))).toEqual([["colour", type, "its name", optional]]);
  });

  it.each(["colour matters here", "shade - not an argument", "```\ncolour - code\n```"])(
    "keeps %j as prose",
    (text) => {
      expect([argumentsOf(block(text)), texts(block(text).notes)]).toEqual([[], [text]]);
    },
  );

  it("keeps a link that opens an argument's text", () => {
    expect(argumentsOf(block("* colour: [Shade](https://example.invalid)"))[0][2]).toBe(
      "[Shade](https://example.invalid)",
    );
  });

  it("is not mistaken for tags when an argument is named like one", () => {
    const { page } = read(lines("-- Packs it.", "--@table: what to pack", "function A:Pack(table) end"));
    expect(page).toMatchObject({ tables: [], functions: [{ notes: [{ text: "Packs it." }] }] });
  });

  it("is not mistaken for Autodoc by a Note:, nor Autodoc for it by a type", () => {
    expect(read(lines("-- Lights it.", "-- Note: slowly.", LIGHT)).as("wiki")).toContain("Lights it.<br>Note: slowly.");
    expect(read(lines("-- Arguments: frame - its parent", "function A:One(frame) end")).as("wiki")).toContain(
      ": frame - its parent",
    );
  });

  it("keeps short lines apart, and joins wrapped ones", () => {
    const comment = ["-- Modes:", "-- :Light(1) dim", "-- Bright is the", "-- default."];
    expect(read(lines(...comment, LIGHT)).as("html")).toContain(
      "<p>Modes:<br>:Light(1) dim<br>Bright is the default.</p>",
    );
  });

  it.each([
    ["-- A cache of names.", false],
    ["-- Turns it to the given colour.", true],
  ])("takes %j across a local: %s", (comment, reaches) => {
    expect(light(comment, "local cache = {}").documented).toBe(reaches);
  });

  it("is a section if it is a boxed heading, and nothing if it is for a linter", () => {
    expect(light("------", "-- Public API", "------", "-- luacheck: ignore")).toMatchObject({
      documented: false,
      details: [{ label: "Section", description: { text: "Public API" } }],
    });
    expect(texts(light("------", "-- Lights it.", "------").notes)).toEqual(["Lights it."]);
  });

  it("is named in a warning if it is disabled code", () => {
    const { functions, findings } = read(lines("-- function Lamp:Old()", "-- end", LIGHT));
    expect([functions[0].notes, codesOf(findings)]).toEqual([[], ["3 comment-is-code"]]);
  });

  it("never fails --check", async () => {
    const comment = ["-- Lamp:Light(shade, time)", "-- Like :Gone().", "-- * shade - a", "-- * time - b"];
    expect(await check(lines(...comment, LIGHT))).toEqual([]);
  });
});

it("shows the text above Autodoc's first header everywhere but in the wiki", () => {
  const { as } = read(lines("-- Lamp:Light(shade)", "-- Lights it.", "-- Notes: Slowly.", LIGHT));
  expect(as("markdown")).toContain("fade)`\n\nLights it.\n\nSlowly.\n\nCalled as: `Lamp:Light(shade)`");
  expect(as("wiki")).not.toMatch(/Lights it|shade/);
});

it("shows every word of any comment above a method, or gives a warning", () => {
  const openings = [
    ..."* - Note: Notes: Returns: Arguments: Usage: Example: Parameters: [x]: <pre> Lamp:Light() colour: *\tfade".split(
      " ",
    ),
    ..."@param @return @usage @see @license @overload @author @since @within @section @odd @field @brief".split(" "),
    ..."@deprecated @protected @type @generic @raise @class @alias".split(" "),
    ...["", "", "   ", "@param colour", "colour -"],
  ];
  const comments = fc.array(fc.constantFrom(...openings), { minLength: 1, maxLength: 6 });
  const holds = fc.property(comments, fc.constantFrom("-- ", "--- "), (chosen, dashes) => {
    const comment = chosen.map((opening, index) => `${dashes}${opening} word${index}a word${index}b`);
    const { as, findings } = read(lines("local Lamp", ...comment, LIGHT));
    if (findings.some(({ code }) => code === "surplus-argument")) return;
    for (const text of [visibleText(/<main.*<\/main>/s.exec(as("html"))[0]), as("markdown")]) {
      for (const word of comment.join(" ").match(/word\w+/g)) expect(text, comment.join("\n")).toContain(word);
    }
  });
  fc.assert(holds, { numRuns: 500 });
});
