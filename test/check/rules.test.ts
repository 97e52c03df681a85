import { describe, expect, it } from "vitest";
import { brief, findingsIn, include, library, script, toc, ui } from "../support/addon.js";

const lua = (text, number = 120105) => ({ "A.toc": `## Interface: ${number}\na.lua`, "a.lua": text });
const xml = (text) => ({ "A.toc": toc("a.xml"), "a.xml": text });
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

describe("faults", () => {
  it.each([
    ["file-missing A.toc:3", { "A.toc": toc("gone.lua") }],
    ["file-missing a.xml:2", xml(ui(include("gone.xml")))],
    ["file-encoding a.lua:1", lua(Buffer.from("\uFEFFx = 1", "utf16le"))],
    ["file-encoding A.toc:1", { "A.toc": Buffer.from(toc(), "utf16le") }],
    ["xml-malformed a.xml:3", xml(ui("<Frame>"))],
    ["xml-malformed a.xml:2", xml(ui('<Frame text="a & b"/>'))],
    ["xml-malformed a.xml:2", xml(ui("<!-- a -- b -->"))],
    ["xml-malformed a.xml:1", xml(`<!DOCTYPE Ui [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>\n${ui("&b;")}`)],
    ["xml-malformed a.xml:1", xml(`${"<a>".repeat(50_000)}${"</a>".repeat(50_000)}`)],
    ["xml-malformed a.xml:2", xml(ui(`${"<a>".repeat(499)}<a/>${"</a>".repeat(499)}`))],
    ["include-cycle b.xml:2", { ...xml(ui(include("b.xml"))), "b.xml": ui(include("A.XML")) }],
    [
      "include-too-deep 63.xml:2",
      { "A.toc": toc("0.xml"), ...Object.fromEntries(times(65, (n) => [`${n}.xml`, ui(include(`${n + 1}.xml`))])) },
    ],
    ["lua-syntax a.lua:2", lua("x = 1\nx += 1")],
    ["lua-syntax a.lua:1", lua("goto done")],
    ["lua-syntax a.lua:202", lua(`${times(201, (n) => `local v${n}`).join("\n")}\nreturn`)],
    ["lua-syntax a.xml:4", xml(ui("<Frame><Scripts><OnLoad>", "if x", "y()</OnLoad></Scripts></Frame>"))],
    ["lua-too-large a.lua:1", lua(Buffer.alloc(64 * 2 ** 20 + 1, "?"))],
    ["lua50-syntax a.lua:2", lua("-- #1 %\nx = #{}", 11200)],
    ["lua50-syntax a.lua:1", lua("function f(...) return ... end", 11200)],
    ["interface-missing A.toc:1", { "A.toc": "## Title: A" }],
    ["interface-invalid A.toc:1", { "A.toc": "## Interface: 12.1.5" }],
    ["interface-mismatch A_Mists.toc:1", { "A_Mists.toc": "## Interface: 11509" }],
    ["toc-missing B.toc:1", { "B.toc": toc() }],
    ["block-unclosed a.lua:1", lua("--@debug@")],
    ["block-unopened a.lua:1", lua("--@end-debug@")],
    ["block-misspelt a.lua:1", lua("--@debgu@\n--@end-debug@")],
    ["block-ignored a.lua:1", lua("-- @debug@\n-- @end-debug@")],
    ["duplicate-load a.xml:2", { "A.toc": toc("a.lua", "a.xml"), "a.lua": "", "a.xml": ui(script("a.lua")) }],
    ["toc-suffix-unknown A_Era.toc:1", { "A.toc": toc(), "A_Era.toc": toc() }],
    ["bindings-listed A.toc:3", { "A.toc": toc("Bindings.xml"), "Bindings.xml": "<Bindings/>" }],
    ["keyword-unreplaced a.lua:2", lua('\nv = "@project-version@"')],
    ["toc-line-misread A.toc:3", { "A.toc": toc("  # note") }],
    ["toc-line-misread A.toc:3", { "A.toc": toc(`## Notes: ${"x".repeat(1024)}`) }],
    ["toc-line-misread A.toc:3", { "A.toc": toc("a.lua [AllowLoadGameType retail]"), "a.lua": "" }],
    ["locale-file-missing A.toc:3", { "A.toc": toc("[TextLocale].lua"), "enUS.lua": "" }],
    ["lua-unused b.lua:1", { ...lua(""), "b.lua": "" }],
    ["lua-unused old:1", { ...lua(""), "old/b.lua": "", "old/deep/c.lua": "" }],
    ["lua-unused a.test.lua:1", { ...lua(""), "a.test.lua": "", "b.test.lua": "" }],
  ])("%# %s", async (expected, files) => {
    expect(brief(await findingsIn(files))).toEqual([expected]);
  });

  it.each([
    [{ "A.toc": toc("Cofnig.lua"), "Config.lua": "" }, "Did you mean Config.lua?"],
    [{ "A.toc": toc("Config.lua"), "ui/Config.lua": "" }, "Did you mean ui/Config.lua?"],
    [{ "A.toc": toc("a.lua # why") }, "comment on a line of its own"],
  ])("says what a missing file was meant to be", async (files, fix) => {
    expect((await findingsIn(files))[0].fix).toContain(fix);
  });

  it.each(["x =\u00A01", "x = “a”", "local é", Buffer.from("f(x\xA0)", "latin1")])(
    "names a character that is not ASCII in %s",
    async (source) => {
      const [{ message, fix }] = await findingsIn(lua(source));
      expect(message).toContain("not ASCII");
      expect(fix).toContain("no-break space");
    },
  );

  it.each([
    [["warning"], ["#@version-tbc@", "## Notes: Old", "# why", "#@end-version-tbc@"]],
    [["warning"], ["#@non-version-tbc@", "# ## Notes: New", "#@end-non-version-tbc@"]],
    [
      ["error", "error"],
      ["#@version-tbc@", "a.lua", "#@end-version-tbc@"],
    ],
    [
      ["error", "error"],
      ["#@non-version-tbc@", "# a.lua", "#@end-non-version-tbc@"],
    ],
    [["error"], ["#@version-bcc@", "## Notes: Old", "#@end-version-tbc@"]],
  ])("gives %j for the misspelt markers in %j", async (severities, lines) => {
    const findings = await findingsIn({ "A.toc": toc(...lines), "a.lua": "" });
    expect(findings.filter(({ code }) => code === "block-misspelt").map(({ severity }) => severity)).toEqual(
      severities,
    );
  });

  it("names the games on which a fault shows, and -g limits them", async () => {
    const files = { "A.toc": "## Interface: 120105, 11509, 50504\n[Family].lua", "Mainline.lua": "" };
    expect(await findingsIn(files)).toMatchObject([{ flavours: ["classic", "mists"] }]);
    expect(await findingsIn(files, { game: "retail" })).toEqual([]);
  });
});

describe("no false alarm for", () => {
  it.each([
    ["another case and slash", { "A.toc": toc("SUB/a.LUA"), "sub/A.lua": "" }],
    [
      "a BOM, CRLF and Latin-1",
      {
        "A.toc": `\uFEFF${toc("a.lua", "a.xml")}`.replaceAll("\n", "\r\n"),
        "a.lua": Buffer.from("\xEF\xBB\xBF-- \xE9", "latin1"),
        "a.xml": `\uFEFF${ui()}`,
      },
    ],
    ["CR line breaks", { "A.toc": toc("a.lua").replaceAll("\n", "\r"), "a.lua": "" }],
    ["spaces and accents in a path", { "A.toc": toc("my dir\\é.lua  "), "my dir/é.lua": "" }],
    [
      "XML's fallback to the addon's root",
      { "A.toc": toc("x\\a.xml"), "x/a.xml": ui(script("y\\a.lua")), "y/a.lua": "" },
    ],
    ["another addon's files", xml(ui(include("..\\Other\\x.xml"), include("Interface\\FrameXML\\Fonts.xml")))],
    ["XML at the limit of depth", xml(ui(`${"<a>".repeat(499)}${"</a>".repeat(499)}`))],
    ["tags that JavaScript reserves", xml(ui('<constructor __proto__="x"><__proto__/><toString/></constructor>'))],
    ["a reference in a comment", xml(ui(`<!-- ${script("gone.lua")} -->`))],
    [
      "a file for another game",
      { "A.toc": toc("gone.lua [AllowLoadGameType vanilla]", "gone.lua [ExcludeLoadGameType standard]") },
    ],
    [
      "one file under two locales",
      { "A.toc": toc("a.lua [AllowLoadTextLocale esES]", "a.lua [AllowLoadTextLocale esMX]"), "a.lua": "" },
    ],
    ["break with a semicolon", lua("while x do break; end")],
    ["Lua 5.0's own syntax", lua("function f(...) return [[a [[b]] c]], '%#', arg.n end", 11200)],
    ["a marker in a string", lua('x = "--@debug@"')],
    [
      "a library asked for silently, or later",
      {
        "A.toc": toc("## Dependencies: LibStub", "a.lua", "M.lua"),
        "a.lua": 'LibStub("M", true)\nfunction f() LibStub("M") end',
        "M.lua": library("M"),
      },
    ],
    [
      "a library's spare files",
      {
        "A.toc": toc("## Dependencies: LibStub", "Libs\\M\\M.lua"),
        "Libs/M/M.lua": library("M"),
        "Libs/M/tests/t.lua": "?",
      },
    ],
  ])("%s", async (_, files) => {
    expect(await findingsIn(files)).toEqual([]);
  });
});
