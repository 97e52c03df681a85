import fc from "fast-check";
import { expect, it } from "vitest";
import { parseToc } from "../../src/addon/toc.js";
import { parseUiXml } from "../../src/addon/xml.js";
import { checkTree } from "../../src/check/check.js";
import { Findings } from "../../src/check/finding.js";
import { tryLogin } from "../../src/check/login.js";
import { TreeFile } from "../../src/tree/tree.js";

const HOSTILE = ["constructor", "__proto__", "prototype", "toString", "valueOf", "hasOwnProperty", "length"];
const word = (...usual) => fc.constantFrom(...HOSTILE, ...usual);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));

const value = joined(word("", "$parent.", "$parent"), word("", "true", ".lua", ".xml", "Lid"));
const attributes = fc.uniqueArray(
  fc.tuple(
    word(..."name inherits mixin file parentKey relativeKey method function virtual intrinsic key point".split(" ")),
    fc.oneof(word("true"), value),
  ),
  { selector: ([name]) => name, maxLength: 4 },
);
const tag = word(..."Frame Frames Scripts OnLoad Anchors Anchor Layers Texture KeyValue Script Include".split(" "));
const { element } = fc.letrec((tie) => ({
  element: fc.record({
    tag,
    attributes,
    children: fc.oneof({ maxDepth: 4 }, fc.constant([]), fc.array(tie("element"), { maxLength: 3 })),
    lua: fc.oneof(
      fc.constant(""),
      word().map((name) => `self.${name}:${name}(${name})`),
    ),
  }),
}));

function written({ tag, attributes, children, lua }) {
  const start = [tag, ...attributes.map(([name, text]) => `${name}="${text}"`)].join(" ");
  const content = children.length > 0 ? children.map(written).join("\n") : lua;
  return content === "" ? `<${start}/>` : `<${start}>${content}</${tag}>`;
}

const condition = fc.oneof(
  fc.constant(""),
  joined(word(" [AllowLoadGameType ", " [AllowLoadTextLocale ", " ["), word(), word("]")),
);
const directive = fc.tuple(
  word("Dependencies", "SavedVariables", "LoadWith", "AddonCompartmentFunc", "Interface-"),
  word(),
);
const tocLine = joined(
  fc.oneof(
    directive.map(([name, text]) => `## ${name}: ${text}`),
    value,
  ),
  condition,
);

it("XML with hostile names reads as it was written", () => {
  const shapeOf = ({ tag, attributes, children }) => [tag, attributes, children.map(shapeOf)];
  const read = ({ writtenName, attributes, children }) => [
    writtenName,
    Array.from(attributes, ([name, { value }]) => [name, value]),
    children.map(read),
  ];
  fc.assert(fc.property(element, (root) => void expect(read(parseUiXml(written(root)).root)).toEqual(shapeOf(root))));
});

it("a TOC with hostile names reads as it was written", () => {
  fc.assert(
    fc.property(fc.array(directive), (directives) => {
      const toc = parseToc(directives.map(([name, text]) => `## ${name}: ${text}`).join("\n"));
      expect(toc.directives.map(({ name, value }) => [name, value])).toEqual(directives);
    }),
  );
});

it("the whole check takes hostile names anywhere, and takes none for a member of JavaScript's", async () => {
  const addon = fc.record({ name: word("A"), suffix: word(), lines: fc.array(tocLine), elements: fc.array(element) });
  await fc.assert(
    fc.asyncProperty(addon, async ({ name, suffix, lines, elements }) => {
      const toc = ["## Interface: 120105", `${suffix}.xml`, ...lines].join("\n");
      const texts = [
        [`${name}.toc`, toc],
        [`${name}_${suffix}.toc`, toc],
        [`${suffix}.xml`, `<Ui>${elements.map(written).join("\n")}</Ui>`],
        [`${suffix}/${suffix}.lua`, `-- addonsmith-ignore: ${suffix}`],
      ];
      const tree = new Map(texts.map(([path, text]) => [`${name}/${path}`, TreeFile.of(text)]));
      const findings = new Findings();
      findings.turnOnAllRules();
      await checkTree(tree, {}, findings);
      await tryLogin(tree, {}, findings);
      for (const { code, message, fix } of findings.list())
        expect(`${code} ${message} ${fix}`).not.toMatch(/xml-malformed|native code|\[object |: undefined/);
    }),
  );
});
