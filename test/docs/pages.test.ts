import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { escapeHtml } from "../../src/docs/formats/html-text.js";
import { readDocs, renderDocs } from "../../src/index.js";
import { scratch } from "../support/scratch.js";
import { visibleText } from "./mediawiki-server.js";
import { lines, read } from "./reading.js";

describe("a function in HTML and Markdown", () => {
  const { as } = read(
    lines(
      "---@class Bulb",
      "---@field watts number",
      "",
      "--- Fits a bulb.",
      "---@param room string where",
      "---@param spare? Bulb",
      "---@return Bulb[]? old # those taken out",
      "function Lamp:Fit(room, spare, quiet) end",
      "function Lamp:Bare(a) end",
      "-- Returns: boolean - whether it lit.",
      "function Lamp:Lit() end",
      "--- Dims.",
      "-- @paramsig level[, fade]",
      "function Lamp:Dim(...) end",
    ),
  );

  it("has its description first, then arguments, results and source", () => {
    expect(as("markdown")).toContain(
      lines(
        "### `Lamp:Fit(room, spare?, quiet) -> `[`Bulb`](#bulb)`[]?`\n",
        "Fits a bulb.\n",
        "#### Arguments\n",
        "* **`room`** (`string`): where",
        "* **`spare`** ([`Bulb`](#bulb), optional)\n",
        "#### Returns\n",
        "* **`old`** ([`Bulb`](#bulb)`[]?`): those taken out\n",
        "<sub>Defined in Lamp.lua:8</sub>",
      ),
    );
  });

  it("has a signature with its types linked", () => {
    const headings = as("html").match(/<h3.*?<\/h3>/g);
    expect(headings.map(visibleText)).toEqual([
      "Lamp:Bare(a)",
      "Lamp:Dim(level, fade?)",
      "Lamp:Fit(room, spare?, quiet) -> Bulb[]?",
      "Lamp:Lit() -> boolean",
    ]);
    expect(headings[2]).toContain('<a href="#bulb"><code>Bulb</code></a>');
  });

  it("pairs the names on the first line of Autodoc's Returns: with the types below", () => {
    const source = lines(
      "-- Returns: major, minor",
      "-- * string - its name",
      "-- * number - its version",
      "function A:One() end",
    );
    expect(read(source).as("markdown")).toMatch(
      /One\(\) -> string, number`.*\*\*`minor`\*\* \(`number`\): its version/s,
    );
  });

  it("is listed with its first sentence, and has no filler", () => {
    expect(as("markdown")).toMatch(/^\* \[`Fit`\]\(#.*\): Fits a bulb\.$/m);
    expect(as("markdown") + as("html")).not.toContain("needs documentation");
    expect(as("wiki")).toContain("needs documentation");
  });
});

it("escapes quotes, so that no address or name can leave its attribute", () => {
  expect(escapeHtml('<a b="c">&')).toBe("&#60;a b=&#34;c&#34;&#62;&#38;");
  const html = read(lines('--- [[https://example.invalid/"onclick="go()|x]]', "function A:One() end")).as("html");
  expect(html).toContain('href="https://example.invalid/&#34;onclick=&#34;go()"');
});

it("indexes the library first, then each folder, with a line about each page", async () => {
  const folder = scratch({
    "A.lua": lines("--- Starts up. Then rests.", "-- @module A", "", "function A:Start() end"),
    "Parts/Wick.lua": "function Wick:Trim() end function Wick:Dip() end",
    "Zed/Core.lua": 'local lib = LibStub:NewLibrary("LibLamp-1.0", 1) function lib:On() end',
  });
  const { model } = await readDocs([folder], { name: "Lights" });
  expect(renderDocs(model, "markdown").get("Home.md")).toBe(
    lines(
      "# Lights\n",
      "## Library\n",
      "* [LibLamp-1.0](Zed-Core): 1 function: On\n",
      "## API\n",
      "* [A](A): Starts up.\n",
      "## Parts/\n",
      "* [Wick](Parts-Wick): 2 functions: Dip, Trim",
    ),
  );
});

it("makes a site whose size grows in step with its pages", () => {
  const sizeOf = (count) => {
    const { page } = read("function A:One() end");
    const pages = Array.from({ length: count }, (_, index) => {
      const name = `P${1000 + index}`;
      return { ...structuredClone(page), name, source: `${name}.lua`, title: name };
    });
    const files = renderDocs({ version: 1, pages }, "html");
    expect(files.get("index.html")).toContain(`P${999 + count}.html`);
    return [...files.values()].join("").length;
  };
  expect(sizeOf(1000) / sizeOf(100)).toBeLessThan(10.5);
});

describe("links to the source", () => {
  function checkoutWith(remote) {
    const top = scratch({ "src/My lamp.lua": "\nfunction A:One() end", "src/New.lua": "function B:One() end" });
    for (const args of [
      ["init", "-q"],
      ["add", "src/My lamp.lua"],
      ["remote", "add", "origin", remote],
    ]) {
      execFileSync("git", args, { cwd: top });
    }
    return join(top, "src");
  }

  it.each([
    ["https://me:secret@github.com/o/r.git", "https://github.com/o/r/blob/HEAD/src/My%20lamp.lua"],
    ["git@github.com:o/r", "https://github.com/o/r/blob/HEAD/src/My%20lamp.lua"],
    ["ssh://git@gitlab.com:22/g/o/r.git", "https://gitlab.com/g/o/r/-/blob/HEAD/src/My%20lamp.lua"],
    ["https://example.invalid/o/r.git", undefined],
  ])("come from the remote %s, for tracked files", async (remote, url) => {
    const { model } = await readDocs([checkoutWith(remote)]);
    expect(model.pages.map(({ sourceUrl }) => sourceUrl)).toEqual([url, undefined]);
  });

  it("lead to the line, under an address that is given", async () => {
    const { model } = await readDocs([checkoutWith("nowhere")], { sourceUrl: "https://example.invalid/v1/" });
    expect(renderDocs(model, "html").get("My-lamp.html")).toContain(
      '<a href="https://example.invalid/v1/src/My%20lamp.lua#L2">My lamp.lua:2</a>',
    );
  });

  it("are left out if the repository is broken", async () => {
    const { model } = await readDocs([scratch({ ".git": "gitdir: gone", "A.lua": "function A:One() end" })]);
    expect(model.pages).toMatchObject([{ name: "A.lua", sourceUrl: undefined }]);
  });
});

it("still renders a model that the first release stored", () => {
  const text = { markup: "wikitext", notes: [{ text: "Lights it.", line: 1 }], examples: [], seeAlso: [] };
  const place = { owner: "A", name: "On", method: true, main: true, line: 2 };
  const functions = [{ ...place, ...text, signature: "", documented: true, arguments: [], returns: [] }];
  const pages = [{ kind: "module", addon: "A", name: "A.lua", source: "A.lua", title: "A", functions, tables: [] }];
  for (const format of ["wiki", "markdown", "html"]) {
    expect([...renderDocs({ version: 1, pages }, format).values()][0]).toContain("Lights it.");
  }
});
