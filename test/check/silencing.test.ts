import { describe, expect, it } from "vitest";
import { Findings } from "../../src/check/finding.js";
import { checkAddon } from "../../src/index.js";
import { brief, build, findingsIn, script, toc, ui } from "../support/addon.js";

const lua = (text) => ({ "A.toc": toc("a.lua"), "a.lua": text });
const xml = (...lines) => ({ "A.toc": toc("a.xml"), "a.xml": ui(...lines) });
const keyword = 'v = "@project-version@"';

describe("an addonsmith-ignore comment", () => {
  it.each([
    ["on the line", lua(`${keyword} -- addonsmith-ignore: keyword-unreplaced`)],
    ["above it, in a list", lua(`\uFEFF\t--addonsmith-ignore: a-b ,keyword-unreplaced (why)\r\n${keyword}`)],
    ["stacked", lua(`-- addonsmith-ignore: keyword-unreplaced\n--[[ addonsmith-ignore: a-b ]]\n${keyword}`)],
    ["in XML, on the line", xml(`${script("gone.lua")} <!-- addonsmith-ignore: file-missing -->`)],
    ["in XML, above it", xml("<!--addonsmith-ignore: file-missing-->", script("gone.lua"))],
    ["in Lua in XML", xml("<Script>", "-- addonsmith-ignore: lua-syntax", "x x", "</Script>")],
    ["in a TOC", { "A.toc": toc("# addonsmith-ignore: file-missing", "gone.lua") }],
    ["anywhere, for a whole file", { "A.toc": toc(), "a.lua": "\n\n-- addonsmith-ignore: lua-unused" }],
  ])("silences %s", async (_, files) => {
    expect(await findingsIn(files)).toEqual([]);
  });

  it.each([
    ["another code", lua(`${keyword} -- addonsmith-ignore: keyword`)],
    ["the line below code", lua(`x = 1 -- addonsmith-ignore: keyword-unreplaced\n${keyword}`)],
    ["two lines down", lua(`-- addonsmith-ignore: keyword-unreplaced\n\n${keyword}`)],
    ["from a string", lua(`${keyword}, "-- addonsmith-ignore: keyword-unreplaced"`)],
    ["the line below an element", xml("<Frame/><!-- addonsmith-ignore: file-missing -->", script("gone.lua"))],
  ])("does not silence %s", async (_, files) => {
    expect(await findingsIn(files)).toHaveLength(1);
  });

  it.each(["function", "loadstring"])("holds in a build with --merge %s", async (merge) => {
    const silence = "addonsmith-ignore: file-missing";
    const files = {
      "A.toc": toc("a.lua", `# ${silence}`, "gone.lua", "b.lua", "x.xml", "y.xml"),
      "x.xml": ui(script("c.lua"), `<!-- ${silence} -->`, script("lost.lua"), "<Frame/>"),
      "y.xml": ui(`${script("away.lua")} <!-- ${silence} -->`, script("d.lua")),
      ...Object.fromEntries(["a", "b", "c", "d"].map((name) => [`${name}.lua`, "x = 1"])),
    };
    expect((await build(files, { merge })).findings).toEqual([]);
  });

  it("holds where a build moves lines, and in the zip", async () => {
    const lines = ["#@debug@", "dev.lua", "#@end-debug@", "# addonsmith-ignore: file-missing", "gone.lua"];
    const { findings, zips } = await build({ "A.toc": toc(...lines) });
    expect(brief([...findings, ...(await checkAddon(zips[0].path)).findings])).toEqual([]);
  });
});

it("merges the game builds that a finding rests on", () => {
  const findings = new Findings();
  const add = (path, flavour, build) => findings.add("bindings-listed", { path, flavour, build }, { written: "x" });
  add("a", "retail", "12.1.5.1");
  add("a", "classic", undefined);
  add("a", "mists", "5.5.4.2");
  add("b", "retail", undefined);
  const [a, b] = findings.list();
  expect(a).toMatchObject({ flavours: ["retail", "classic", "mists"], builds: ["12.1.5.1", "5.5.4.2"] });
  expect(b).not.toHaveProperty("builds");
});

it("merges by facts: the worst severity, with its words, and every related place", () => {
  const findings = new Findings();
  const add = (flavour, written, others, atMost) => {
    const related = others.map((line) => ({ path: "a", line }));
    const facts = { written, hint: { kind: "comment" }, others: others.length };
    findings.add("file-missing", { path: "a", flavour, related }, facts, atMost);
  };
  add("retail", "x.lua", [2], "warning");
  add("classic", "x.lua", [2, 3]);
  add("mists", "x.lua", [4], "warning");
  add("mists", "y.lua", [], "warning");
  const taken = new Findings();
  for (const finding of [...findings.list(), ...findings.list()]) taken.include(finding);
  expect(taken.list()).toMatchObject([
    {
      severity: "error",
      message: "x.lua (like 2 more) does not exist",
      flavours: ["retail", "classic", "mists"],
      related: [{ line: 2 }, { line: 3 }, { line: 4 }],
    },
    { severity: "warning", message: "y.lua does not exist" },
  ]);
});
