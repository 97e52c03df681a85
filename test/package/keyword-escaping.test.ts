import fc from "fast-check";
import { expect, it } from "vitest";
import { embeddedLua, parseUiXml } from "../../src/addon/xml.js";
import { LuaVm } from "../../src/lua/vm.js";
import { replaceKeywords } from "../../src/package/steps/keywords.js";
import { TreeFile } from "../../src/tree/tree.js";
import { build, toc, ui } from "../support/addon.js";

const KEYWORD = "@project-version@";
const vm = await LuaVm.create();
const run = (source) => String(vm.run(Buffer.from(source, "latin1"))[0]);
const filled = (text, syntax, value) => replaceKeywords(TreeFile.of(text), syntax, { "project-version": value }).text();
const anyValue = fc.string({ unit: fc.constantFrom(..."\"'\\[]=<>&-é a"), minLength: 1, maxLength: 8 });

function luaOf(xml) {
  const { root, fault } = parseUiXml(xml);
  expect(fault).toBeUndefined();
  return embeddedLua(root, xml).at(-1).source;
}

it.each([
  `<Script>return "${KEYWORD}"</Script>`,
  `<Script>local a = 1 &lt; 2 <!-- " --> return &apos;${KEYWORD}&apos;</Script>`,
  `<Script><![CDATA[ return 1 < 2 and "${KEYWORD}"]]></Script>`,
  `<Frame text="a > 'b"><Scripts><OnShow/><OnLoad>return '${KEYWORD}'</OnLoad></Scripts></Frame>`,
  `<Binding name="X">return "${KEYWORD}"</Binding>`,
])("gives any value back from %s", (element) => {
  const holds = (value) => {
    expect(run(luaOf(filled(`<?xml version="1.0"?>\n${ui(element)}`, "xml", value)))).toBe(value);
  };
  fc.assert(fc.property(anyValue, holds), { seed: 1, numRuns: 200, examples: [['Jo "JJ" Smith'], ["]]>"]] });
});

it("keeps attributes, comments, text and long strings whole around any value", () => {
  const holds = (value) => {
    const xml = ui(`<Frame a="1 > 0" b='${KEYWORD}'/>`, `<!--${KEYWORD}-->`, `<A>]${KEYWORD}></A>`);
    expect(parseUiXml(filled(xml, "xml", value)).root.children[0].attributes.get("b").value).toBe(value);
    const lua = `--[[${KEYWORD}]] --[=[ ]${KEYWORD}]=]\nreturn [[<${KEYWORD}]]`;
    expect(run(filled(lua, "lua", value)).replaceAll(" ", "")).toBe(`<${value.replaceAll(" ", "")}`);
  };
  fc.assert(fc.property(anyValue, holds), { seed: 1, numRuns: 300 });
});

it.each([
  ["lua", `--[[ By ${KEYWORD} ]] x = [[${KEYWORD}!]] -- "${KEYWORD}`, "dependabot[bot]"],
  ["lua", `x = "${KEYWORD}"`, "O'Neill"],
  [
    "xml",
    `<Ui><!-- ${KEYWORD} --><A b="${KEYWORD}">${KEYWORD}</A><Script>-- ${KEYWORD}</Script></Ui>`,
    "O'Neill\\ > -",
  ],
])("changes nothing in %s that works as release.sh writes it", (syntax, text, value) => {
  expect(filled(text, syntax, value)).toBe(text.replaceAll(KEYWORD, value));
});

it("escapes for the code that a block turns on", async () => {
  const projectVersion = 'Jo "JJ" & Co--';
  const files = {
    "A.toc": toc("a.lua", "a.xml"),
    "a.lua": `--[===[@non-debug@\nreturn "${KEYWORD}"\n--@end-non-debug@]===]`,
    "a.xml": ui("<!--@non-debug@", `<Script>return "${KEYWORD}"</Script>`, "@end-non-debug@-->"),
  };
  const { full } = await build(files, { projectVersion });
  expect([run(full["A/a.lua"]), run(luaOf(full["A/a.xml"]))]).toEqual([projectVersion, projectVersion]);
});
