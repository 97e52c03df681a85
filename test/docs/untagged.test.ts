import { describe, expect, it } from "vitest";
import { check, codesOf, lines, read } from "./reading.js";

const headingsOf = (lua) =>
  read(lua)
    .as("markdown")
    .match(/^#+ .*/gm)
    .map((line) => line.replace(/[`\\]/g, ""));

describe("a block comment that opens with a heading", () => {
  const BODY = lines("", "Shows the oil.", "", "## Options", "", ".tint - its colour", ".wick - its length", "]]");

  it.each([
    ["on the next line", `--[[\n# Element: Oil Bar\n${BODY}`],
    ["on the same line", `--[[ # Element: Oil Bar\n${BODY}`],
    ["under a remark", `-- Credits: many\n--[[\n# Element: Oil Bar\n${BODY}`],
    ["below some code", `local _, ns = ...\n\n--[[\n# Element: Oil Bar\n${BODY}`],
    ["right above a local function", `local a\n\n--[[ # Element: Oil Bar\n${BODY.trimEnd()}`],
  ])("%s is the page's introduction", (_, lua) => {
    const { page, as } = read(`${lua}\nlocal function Update() end`);
    expect(page.title).toBe("Element: Oil Bar");
    expect(as("markdown")).toMatch(/Shows the oil\.\n\n## Options\n\n. `\.tint` .+colour\n. `\.wick`/);
    expect(as("wiki")).toContain("Shows the oil.");
  });

  it("is joined by a second one", () => {
    expect(read(`--[[ # Oil\n${BODY}\n--[[ # Flame\nIt flickers.\n]]`).as("markdown")).toMatch(
      /## Flame\n\nIt flickers/,
    );
  });
});

describe("a signature in a comment", () => {
  const CALLBACK = lines(
    "--[[ Callback: Oil:PostUpdate(unit[, level])",
    "Called after an update.",
    "",
    "* unit - whose (string)",
    "--]]",
  );

  it.each([
    ["inside a function", `local function Update(self)\n${CALLBACK}if self.PostUpdate then end\nend`],
    ["above a local of another name", `${CALLBACK}local function Update(self) end`],
    ["above a local of that name", `${CALLBACK}local function PostUpdate(element, unit) end`],
    ["above a method of another table", `${CALLBACK}function mixin:PostUpdate(u, l) end`],
  ])("%s is the heading", (_, lua) => {
    const { functions, findings } = read(lua);
    expect(headingsOf(lua)).toEqual(["# Lamp", "## Callback", "### Oil:PostUpdate(unit, level?)", "#### Arguments"]);
    expect(functions[0].arguments[0].values[0]).toMatchObject({ type: "string", description: { text: "whose" } });
    expect(findings).toEqual([]);
  });

  it("leaves the function below it its own name, and may touch another", () => {
    const lua = `${CALLBACK}--[[ Override: Oil.Paint(self)\nPaints it.\n]]\nlocal a = 1\nfunction Lamp:Light() end`;
    expect(read(lua).names).toEqual(["Lamp:Light", "Oil.Paint", "Oil:PostUpdate"]);
  });

  it.each([
    "Oil:Fill(unit)\ncalled at last",
    "Oil:Fill(unit)\nÜber alles gießen",
    "Hook: Oil:Fill(unit)\nfor each unit",
  ])("is read in %j", (text) => expect(read(`--[[ ${text} ]]`).names).toEqual(["Oil:Fill"]));

  it("that cannot be read is named in a warning", () => {
    const lua = "local a\n--[[ Callback: Oil:Fill(unit = {})\nCalled at last. ]]\nif a then end";
    expect(codesOf(read(lua).findings)).toEqual(["2 detached-comment"]);
  });

  it("may name a value", () => {
    expect(read("--[[ Lamp.all\nArray of every lamp.\n--]]\nLamp.all = {}").as("markdown")).toMatch(
      /Lamp\.all`\n\nArray of/,
    );
  });

  it("that is named like a handler needs a label, or is named in a warning", () => {
    expect(read(CALLBACK.replace("PostUpdate", "OnUpdate")).names).toEqual(["Oil:OnUpdate"]);
    expect(read(CALLBACK.replace("Callback: Oil:PostUpdate", "Oil:OnUpdate")).findings).toMatchObject([
      { code: "left-out", message: expect.stringContaining("Oil:OnUpdate") },
    ]);
  });

  it.each([
    "--[[ self:Hide(now)\nself:Show() ]]",
    "--[[ self:Hide(now) ]]",
    "--[[ Lamp.lua\nPart of the addon. ]]",
    "--[[ self:SetAlpha(1)\nNot needed any more. ]]",
    "--[[ Usage: Lamp:Light(colour)\nCall it early. ]]",
    "-- self:Hide(now)\n-- Not needed any more.",
    "--[[ Callback: Oil:PostUpdate(unit)\nCalled after it.\n#NODOC\n]]",
  ])("is not seen in %j", (lua) => {
    expect(read(`${lua}\nlocal a = 1`).page).toBeUndefined();
  });

  it("makes no error of what its introduction says", async () => {
    expect(codesOf(await check(`--[[ # Oil\nCall Oil:SetHeight(1) first.\n]]\n\n${CALLBACK}`))).toEqual([
      "5 undocumented-argument",
    ]);
  });
});

describe("a header with Name: and Description:", () => {
  const header = (...rest) => ["Name: Lamp-1.0", "Description: Lights things.", ...rest];
  const forms = (text) => [`--[[\n${text.join("\n")}\n]]`, text.map((line) => `-- ${line}`).join("\n")];

  it.each(
    [
      header("License: MIT", "", "It burns oil,", "and never smokes."),
      header("It burns oil, and never smokes.", "License: MIT"),
      header("License: MIT", "It burns oil, and never smokes."),
      header("", "Hint: It burns oil, and never smokes.", "", "Copyright nobody, under MIT."),
    ].flatMap(forms),
  )("keeps its prose: %j", (comment) => {
    for (const format of ["markdown", "html", "wiki"]) {
      const page = read(`${comment}\nlocal lib = {}\nfunction lib:Light() end`).as(format);
      expect(page).toMatch(/Lights things\..*It burns oil, and never smokes\./s);
      expect(page).not.toContain("MIT");
    }
  });

  it("is only a summary if it has no more", () => {
    const { page } = read(`${forms(header("License: MIT"))[0]}\n\nfunction lib:Light() end`);
    expect([page.summary, page.introduction]).toEqual(["Lights things.", undefined]);
  });
});

describe("an argument without a name", () => {
  const argumentsOf = (...tags) => {
    const { functions, findings } = read(
      lines("--- Pours.", ...tags.map((tag) => `-- ${tag}`), "function Cup.Pour(cup, size) end"),
    );
    const each = functions[0].arguments.map(({ name, optional, values: [value] }) => [
      name,
      optional,
      value?.type,
      value?.description.text,
    ]);
    return [each.at(-1), findings];
  };

  it.each([
    ["[string|nil] How much.", ["size", false, "string|nil", "How much."]],
    ["(number, optional) How much.", ["size", true, "number", "How much."]],
    ["{Cups.Size} How much.", ["size", false, "Cups.Size", "How much."]],
    ["[size] How much.", ["size", true, undefined, "How much."]],
    ["the size to pour.", ["size", false, undefined, "the size to pour."]],
  ])("is documented by position: %s", (text, expected) => {
    expect(argumentsOf("@param cup Which.", `@param ${text}`)).toEqual([expected, []]);
  });

  it("counts in the list that @paramsig gives", () => {
    expect(argumentsOf("@name Cup:Pour", "@paramsig size", "@param [number] How much.")).toEqual([
      ["size", false, "number", "How much."],
      [],
    ]);
  });
});

describe("a comment's text", () => {
  const shown = (text) =>
    /<p>Is (.*?)<\/p>/s.exec(
      read(
        lines(
          "---@class Cup",
          "---@field size number",
          "local M = {}",
          `--- Is ${text}`,
          "function M.Drain() end",
          "--- Fills.",
          "function M:Fill() end",
        ),
      ).as("html"),
    )[1];

  it.each(["Cup.Fill", "Cup:Fill", "Cup#Fill", "M.Fill"])("links to lua://%s", (name) => {
    expect(shown(`[that](lua://${name})`)).toMatch(/^<a href="#[^"]*fill[^"]*">that<\/a>$/i);
  });

  it("links a field to its class, and leaves an unknown name as text", () => {
    expect(shown("[a](lua://Cup.size) [b](lua://Mug.Fill)")).toMatch(/^<a href="#cup">a<\/a> b$/i);
  });

  it.each([
    "Interface\\AddOns\\_Foo\\*.tga, size w*h*4",
    "Interface\\_Foo\\!Bar\\",
    "Interface\\\\AddOns\\\\Foo",
    "C:\\_a\\.b and ..\\Media\\#1",
    "Media/*.tga or Sounds/*.ogg",
    "(a+b)*c*(d) and UNIT_*, PLAYER_*",
  ])("keeps %s", (text) => expect(shown(text)).toBe(text));

  it("still has emphasis and escapes", () => {
    expect(shown("*a* **Media\\Foo** \\*b\\* c\\_d")).toBe("<em>a</em> <strong>Media\\Foo</strong> *b* c_d");
  });
});

it.each(["constructor", "__proto__", "toString"])("takes %s for a name like any other", async (name) => {
  const lua = lines(
    `---@class ${name}`,
    `---@field ${name} ${name}`,
    `local ${name} = {}`,
    `--- Does it.`,
    `---@${name} x`,
    `---@section ${name}`,
    "",
    "--- Goes.",
    `---@param ${name} ${name}`,
    `function ${name}:${name}(${name}) end`,
  );
  const { names, as } = read(lua);
  expect(names).toEqual([`${name}:${name}`]);
  for (const format of ["wiki", "markdown", "html", "json"]) expect(as(format)).not.toMatch(/native code|\[object/);
  expect((await check(lua)).filter(({ severity }) => severity === "error")).toEqual([]);
});
