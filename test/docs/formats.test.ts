import { runInNewContext } from "node:vm";
import MarkdownIt from "markdown-it";
import { describe, expect, it } from "vitest";
import { readDocs, renderDocs } from "../../src/index.js";
import { scratch } from "../support/scratch.js";
import { visibleText } from "./mediawiki-server.js";
import { fixture, lines, read } from "./reading.js";

async function render(format, ...paths) {
  const { model, warnings } = await readDocs(paths.map(fixture));
  expect(warnings).toEqual([]);
  return renderDocs(model, format);
}
const headingsOf = (wikitext) => wikitext.match(/^={2,3} .*/gm);
const FLEET = ["Fleet", "Fleet/Tutorial.md"];

describe("wiki", () => {
  it("opens a module with its introduction, and describes each type of an argument", async () => {
    const text = (await render("wiki", "LibHotkey")).get("API_Docs/LibHotkey/LibHotkey.lua.wiki");
    expect(text).toMatch(/^LibHotkey runs a function/);
    expect(headingsOf(text)).toEqual([
      "== Example ==",
      "== See also ==",
      "== API Documentation ==",
      '=== :Bind("name" , "keys" or {keys} , handler [, uses]) ===',
      '=== :Press("key") ===',
      '=== :Unbind("name") ===',
    ]);
    expect(text).toContain('; "keys" or {keys}\n: string - the key that starts it.\n: table - a list of keys');
    expect(text).toMatch(/= Notes =+\n\* Binding a name[^=]*\nThe handler runs/);
  });

  it("puts a tutorial beside the API, and instance methods apart from the class's", async () => {
    const files = await render("wiki", ...FLEET);
    expect(headingsOf(files.get("API_Docs/Fleet/Ship.lua.wiki")).slice(1)).toEqual([
      "== Ship: class methods ==",
      "=== Ship:Count() ===",
      '=== Ship:Launch("name" [, capacity]) ===',
      "== Ship: instance methods ==",
      "=== Ship.prototype:Cargo() ===",
      "=== Ship.prototype:Load(crates) ===",
    ]);
    expect(files.get("API_Docs/Fleet/Ship.lua.wiki")).toContain("[[API_Docs/Fleet/Tutorial|Tutorial]]");
    expect(files.get("API_Docs/Fleet/Tutorial.wiki")).toMatch(/== Launching ==\n.*'''class'''.*\n\n local petrel/);
    expect(files.get("API_Docs/Fleet.wiki").match(/\[\[.*?\]\]/g)).toEqual([
      "[[API_Docs/Fleet/Tutorial|Sailing with Fleet]]",
      "[[API_Docs/Fleet/Ship.lua|Ship]]",
    ]);
  });

  it("gives each field of a table its type, example and remarks", async () => {
    const text = (await render("wiki", "Ticker")).get("API_Docs/Ticker/Ticker.lua.wiki");
    expect(headingsOf(text).slice(2)).toEqual(["== Slot ==", "=== text ===", "=== compute ===", "=== width ==="]);
    expect(text).toMatch(/= compute =+\nfunction\(word\) - .*\n=+ Example =+\n( .*\n){2}=+ Remarks =+\nIt is not/);
  });
});

describe("markdown", () => {
  it("is a GitHub wiki whose links name its pages", async () => {
    const files = await render("markdown", ...FLEET);
    expect([...files.keys()]).toEqual(["Ship.md", "Tutorial.md", "Home.md", "_Sidebar.md"]);
    for (const name of ["Home.md", "_Sidebar.md"]) expect(files.get(name)).toMatch(/\]\(Tutorial\).*\]\(Ship\)/s);
    expect(files.get("Tutorial.md")).toContain("[`:Load`](Ship#shipprototypeloadcrates---number)");
  });

  it.each([
    ["* one\n** two\n* three", "- one\n  - two\n- three"],
    ["''a'' '''b''' un''tie''d <tt>c_d</tt>", "*a* **b** un<em>tie</em>d `c_d`"],
    ["; term : text", "* **term**: text"],
    ["2 * 3 * <b [x](y)", "2 \\* 3 \\* \\<b \\[x\\](y)"],
  ])("converts the wikitext %j", (wikitext, markdown) => {
    expect(read(lines("--[[ Notes:", wikitext, "]]", "function A:One() end")).as("markdown")).toContain(
      `One()\`\n\n${markdown}\n`,
    );
  });
});

describe("html", () => {
  it("links only to its own files and ids, or to the web", async () => {
    const files = await render("html", ...FLEET, "Ticker", "LibHotkey");
    const links = [...files]
      .filter(([name]) => name.endsWith(".html"))
      .flatMap(([name, html]) =>
        [...html.matchAll(/(?:href|src)="(?!https:|data:)([^"#]*)#?([^"]*)"/g)].map(([, file, id]) => [
          file || name,
          id,
        ]),
      );
    expect(links.length).toBeGreaterThan(50);
    for (const [file, id] of links) expect(files.get(file), file).toContain(id ? `id="${decodeURI(id)}"` : "");
  });

  it("highlights Lua, links its calls, and indexes names and text for the search", async () => {
    const files = await render("html", ...FLEET);
    expect(files.get("Tutorial.html")).toContain(
      '<span class="keyword">local</span> petrel = Ship:<a href="Ship.html#Ship:Launch">Launch</a>(<span class="string">',
    );
    expect(runInNewContext(`${files.get("search.js").split("\n")[0]} entries`)).toContainEqual([
      "Ship.prototype:Load",
      "Ship",
      "Ship.html#Ship.prototype:Load",
      expect.stringContaining("on the quay"),
    ]);
  });
});

describe("text that looks like markup", () => {
  const text = '</script><img src=x onerror="go()">';
  const source = lines(
    `-- #AUTODOC_MODULE ${text}`,
    `-- ${text} [[javascript:go()|link]]`,
    "",
    `-- Arguments: ${text} - ${text}`,
    `-- Example: print('${text}')`,
    "function A:One(a) end",
    `--- ${text} [link](javascript:go()) ![picture](https://example.invalid/a.png)`,
    `---@param a table<img> ${text}`,
    `---@paramsig ${text}`,
    `---@see ${text}`,
    "function A:Two(a) end",
  );

  it("stays text in HTML", () => {
    const html = read(source).as("html");
    expect(html).not.toMatch(/<img|href="javascript/);
    expect(html.match(/<\/script>/g)).toHaveLength(1);
    expect(visibleText(/<main.*<\/main>/s.exec(html)[0]).split(text)).toHaveLength(10);
  });

  it("stays text in Markdown", () => {
    const html = new MarkdownIt({ html: true }).render(read(source).as("markdown"));
    expect(html).not.toMatch(/<img src=x|<img>|<\/script|href="javascript/);
    expect(visibleText(html).split(text)).toHaveLength(10);
  });

  it.each(["wiki", "markdown", "html"])("cannot lead a %s page out of its folder or over the index", async (format) => {
    const pages = ["../../up", "index", "Home", "a|b#c"].map((name) => `--[[ #AUTODOC_PAGE ${name}\nText. ]]`);
    const { model } = await readDocs([scratch({ "A.lua": lines(...pages) })], { name: ".." });
    const paths = [...renderDocs(model, format).keys()];
    expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe({ wiki: 5, markdown: 6, html: 7 }[format]);
    for (const path of paths) expect(path).not.toMatch(/(^|\/)\.\.\/|[|#]/);
  });
});
