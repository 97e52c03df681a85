import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { expect, it } from "vitest";
import { readGuide } from "../../src/docs/read/guide.js";
import { splitType } from "../../src/docs/read/lua-type.js";
import { renderDocs } from "../../src/docs/render.js";
import { MARKUP_PIECES, markupSoup, soupOf } from "./markup-soup.js";
import { visibleText } from "./mediawiki-server.js";
import { lines, read } from "./reading.js";

const holds = (...parts) => fc.assert(fc.property(...parts), { numRuns: 300 });
const COMMENT_OPENINGS = [
  ..."Arguments: Notes: Returns: Example: Field: #FORCE_DOC #AUTODOC_MODULE #AUTODOC_TABLE #AUTODOC_PAGE".split(" "),
  ..."@param @return @class @field @name @see @usage @paramsig @tparam @table @deprecated @odd".split(" "),
  "See also:",
  "",
];
const commentLine = fc
  .tuple(fc.constantFrom("\n-- ", "\n---"), fc.constantFrom(...COMMENT_OPENINGS), markupSoup)
  .map(([dashes, opening, text]) => `${dashes}${opening} ${text.replaceAll("\n", "\n--")}`);
const code = fc.oneof(
  fc.constantFrom("\nfunction A:One(a, ...) end", "\nfunction A.prototype:Two() end", "\nA.b = function(a) end", "\n"),
  soupOf(["\n", "function ", "local ", "A", ...".:(){}=,\"'", "--[[", "]]"]),
);
const luaSoup = fc
  .array(fc.oneof(commentLine, commentLine, code), { maxLength: 25, size: "max" })
  .map((parts) => parts.join(""));
const OWN_TAG = /^<\/?(?:a|p|h\d|ul|ol|li|dl|dt|dd|pre|code|span|em|strong|br|wbr|hr|blockquote|table|tr|th|td)\b/;

function expectSoundPages(model) {
  for (const format of ["wiki", "markdown", "json"]) expect(() => renderDocs(model, format)).not.toThrow();
  for (const [name, html] of renderDocs(model, "html")) {
    const main = name.endsWith(".html") ? /<main id="content">(.*)<\/main>/s.exec(html)[1] : "";
    expect(main.match(/<.{0,12}?(?=[ >])/gs)?.filter((tag) => !OWN_TAG.test(tag)) ?? []).toEqual([]);
  }
}

it("renders any Lua, with only its own HTML tags and findings inside the file", () => {
  holds(luaSoup, (lua) => {
    const { model, findings } = read(lua);
    expectSoundPages(model);
    for (const { line } of findings) expect(line).toBeLessThanOrEqual(lua.split("\n").length);
  });
});

it("renders any guide, with only its own HTML tags", () => {
  holds(soupOf([...MARKUP_PIECES, "\n", "\n", "\n\n"], 60), fc.constantFrom("G.md", "G.wiki"), (text, name) => {
    expectSoundPages({ version: 1, pages: [readGuide(text, "Lights", name)] });
  });
});

it("reads the same whatever the line ends", () => {
  holds(luaSoup, (lua) => {
    expect(read(lua.replaceAll("\n", "\r\n")).model).toEqual(read(lua).model);
  });
});

it("finds nothing in a string", () => {
  holds(luaSoup, (lua) => {
    expect(read(`x = [=====[${lua} ]=====]\nfunction B:Real() end`).names).toEqual(["B:Real"]);
  });
});

it("keeps examples byte for byte in Markdown and HTML", () => {
  holds(markupSoup, (soup) => {
    const example = `x${soup.replaceAll("\n", "\nx").replace(/[ \t]+$/gm, "")}`;
    const { as } = read(lines("--[=====[ Example:", example, "]=====]", "function A:One() end"));
    expect(new MarkdownIt().parse(as("markdown"), {}).find(({ type }) => type === "fence").content).toBe(
      `${example}\n`,
    );
    expect(visibleText(/<pre.*<\/pre>/s.exec(as("html"))[0])).toBe(example);
  });
});

it("keeps plain text plain in Markdown", () => {
  holds(markupSoup, (soup) => {
    const text = `${soup.replace(/\s+/g, " ").trim()}x`;
    const { as } = read(lines(`--- ${text.replace(/[!-/:-@[-`{-~]/g, "\\$&")}`, "function A:Two() end"));
    const html = new MarkdownIt({ html: true }).render(as("markdown").split("Two()`\n")[1].split("\n<sub>")[0]);
    expect(visibleText(html).trim()).toBe(text);
  });
});

it("finds the end of any LuaLS type", () => {
  const { type } = fc.letrec((tie) => {
    const pair = (write) => fc.tuple(tie("type"), tie("type")).map(([a, b]) => write(a, b));
    return {
      type: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom("string", "ns.Lamp?", "number[]", '"a b"'),
        pair((a, b) => `${a} | ${b}`),
        pair((a, b) => `table<${a}, ${b}>`),
        pair((a, b) => `{ a: ${a}, b: ${b} }`),
        pair((a, b) => `(fun(x: ${a}): ${b})`),
      ),
    };
  });
  holds(type, (text) => {
    expect(splitType(`${text} the rest`)).toEqual([text, " the rest"]);
  });
});
