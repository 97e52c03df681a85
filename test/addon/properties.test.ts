import { execFileSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { blockFaults } from "../../src/addon/block-markers.js";
import { pruneTree } from "../../src/addon/prune.js";
import { dependenciesOf, parseToc, tocOf } from "../../src/addon/toc.js";
import { parseUiXml } from "../../src/addon/xml.js";
import { checkTree } from "../../src/check/check.js";
import { InputError } from "../../src/errors.js";
import { removeDoNotPackage, switchBlocks } from "../../src/package/steps/blocks.js";
import { replaceKeywords } from "../../src/package/steps/keywords.js";
import { withLineEndings } from "../../src/package/steps/line-endings.js";
import { addOptionalDeps } from "../../src/package/steps/optional-deps.js";
import { rewriteInterface } from "../../src/package/steps/toc-rewrite.js";
import { pathMatcher } from "../../src/project/path-patterns.js";
import { parsePkgmeta } from "../../src/project/pkgmeta/pkgmeta.js";
import { Compressor } from "../../src/tree/compressor.js";
import { applyEdits } from "../../src/tree/edits.js";
import { TreeFile } from "../../src/tree/tree.js";
import { readZip } from "../../src/tree/zip-read.js";
import { zipTree } from "../../src/tree/zip-write.js";
import { isInstalled } from "../support/cli.js";
import { isWindows } from "../support/platform.js";
import { scratch, writeFiles } from "../support/scratch.js";

const bytes = fc.uint8Array({ maxLength: 4 }).map((array) => Buffer.from(array).toString("latin1"));
const soup = (...pieces) =>
  fc
    .array(fc.oneof({ arbitrary: fc.constantFrom("\n", "\r\n", "\r", " ", ...pieces), weight: 9 }, bytes), {
      maxLength: 40,
      size: "max",
    })
    .map((parts) => parts.join(""));
const fileOf = (text) => TreeFile.of(Buffer.from(text, "latin1"));
const holds = (...args) =>
  fc.assert(
    fc.asyncProperty(...args.slice(0, -1), async (...values) => void (await args.at(-1)(...values))),
    { numRuns: 300 },
  );

const tocText = soup(
  "## Interface: ",
  "120105",
  "11200",
  "##",
  "#",
  ":",
  ",",
  "a.lua",
  "a.xml",
  "..\\",
  "[AllowLoadGameType ",
  "[Family]",
  "]",
  "#@debug@",
  "#@end-debug@",
  "\xEF\xBB\xBF",
);
const xmlText = soup(
  "<Ui>",
  "</Ui>",
  "<Script",
  "<Include",
  ' file="a.lua"',
  " file='a.xml'",
  "/>",
  ">",
  "</Script>",
  "<!--",
  "-->",
  "<![CDATA[",
  "]]>",
  "&amp;",
  "&",
  '"',
  "<?xml?>",
  "<!--@debug@-->",
);
const luaText = soup(
  "--",
  "[[",
  "]]",
  "[==[",
  '"',
  "'",
  "\\",
  "--@debug@",
  "--@end-debug@",
  "@project-version@",
  "x=1",
  "function",
  "#",
  "LibStub(",
);
const filler = fc.stringMatching(/^[a-z =\xe0-\xff]{0,8}$/);

describe("readers take any bytes", () => {
  it("the check, on a TOC, XML and Lua", () =>
    holds(tocText, xmlText, luaText, async (toc, xml, lua) => {
      const texts = { "A/A.toc": `a.xml\na.lua\n${toc}`, "A/a.xml": xml, "A/a.lua": lua };
      const tree = new Map(Object.entries(texts).map(([path, text]) => [path, fileOf(text)]));
      for (const { line, message } of await checkTree(tree))
        expect([line >= 1, message.length > 0]).toEqual([true, true]);
    }));

  it("TOC lines cover the file", () =>
    holds(tocText, (text) => {
      expect(
        parseToc(text)
          .lines.map(({ start, end }) => text.slice(start, end))
          .join(""),
      ).toBe(text.replace(/^\xEF\xBB\xBF/, ""));
    }));

  it("XML positions point at their elements", () =>
    holds(
      fc.array(fc.tuple(filler, fc.constantFrom("\n", "\r\n", "\r", "<!-- <Script/> -->"))),
      fc.boolean(),
      (items, bom) => {
        const elements = items.map(([name]) => `<Script file="${name}"/>`);
        const text = `${bom ? "\xEF\xBB\xBF" : ""}<Ui>${elements.map((element, index) => items[index][1] + element).join("")}</Ui>`;
        expect(parseUiXml(text).loads.map(({ element }) => text.slice(element.start, element.end))).toEqual(elements);
      },
    ));

  it("the pkgmeta is read or refused", () =>
    holds(
      soup(
        "ignore:",
        "externals:",
        "addonsmith:",
        "move-folders:",
        "libs:",
        "rules:",
        "url: ",
        "  ",
        "\t",
        "- ",
        "[",
        "]",
        "{",
        "}",
        "&a",
        "*a",
        "<<: ",
        '"',
        "#",
        "|",
        "a",
        ":",
      ),
      async (text) => {
        const outcome = await parsePkgmeta(text, "f").catch((error) => error);
        expect(outcome instanceof InputError || Array.isArray(outcome.ignore)).toBe(true);
      },
    ));

  it("a damaged zip is read or refused", async () => {
    const pieces = [];
    await zipTree(
      new Map([
        ["A/a", fileOf("a".repeat(99))],
        ["A/b", fileOf("b")],
      ]),
      0,
      new Compressor(),
      (bytes) => pieces.push(bytes),
    );
    const [zip, folder] = [Buffer.concat(pieces), scratch()];
    await holds(fc.array(fc.tuple(fc.nat(zip.length - 1), fc.nat(255)), { minLength: 1 }), async (changes) => {
      const damaged = Buffer.from(zip);
      for (const [at, byte] of changes) damaged[at] = byte;
      const outcome = await readZip(join(writeFiles(folder, { zip: damaged }), "zip"))
        .then(({ files }) => [...files.values()].map((file) => file.read()))
        .catch((error) => error);
      expect(outcome instanceof InputError || Array.isArray(outcome)).toBe(true);
    });
  });

  it.skipIf(isWindows || !isInstalled("bash"))("ignore patterns match as the shell's do (needs bash)", () => {
    const word = (...pieces) =>
      fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 }).map((parts) => parts.join(""));
    const cases = fc.sample(
      fc.tuple(word("a", "b", "/", "*", "?", "[ab]", "[!a]", "."), word("a", "b", "/", ".")),
      2000,
    );
    const script = `while read -r p f; do p=\${p%/\\*}; case $f in $p | $p/*) [ -n "$p" ] && echo true || echo false;; *) echo false;; esac; done`;
    const verdicts = execFileSync("bash", ["-c", script], {
      input: cases.map((pair) => `${pair.join(" ")}\n`).join(""),
      encoding: "utf8",
    });
    expect(cases.map(([pattern, path]) => String(pathMatcher([pattern])(path)))).toEqual(verdicts.trim().split("\n"));
  });
});

describe("rewriters leave the rest alone", () => {
  it("edits, with lines traced back", () =>
    holds(fc.array(fc.boolean()), (kept) => {
      const lines = kept.map((_, index) => `${String(index + 1).padStart(3)}\n`);
      const { text, formerLine } = applyEdits(
        lines.join(""),
        kept.flatMap((keep, index) => (keep ? [] : { start: index * 4, end: index * 4 + 4, text: "" })),
      );
      const left = text.split("\n").slice(0, -1).map(Number);
      expect(left.map((_, index) => formerLine(index + 1))).toEqual(left);
    }));

  it("line endings", () =>
    holds(luaText, fc.constantFrom("lf", "crlf"), (text, ending) => {
      const expected = text
        .replaceAll("\0", "")
        .replace(/\r$/, "")
        .replace(/\r?\n/g, ending === "lf" ? "\n" : "\r\n");
      expect(withLineEndings(Buffer.from(text, "latin1"), ending).toString("latin1")).toBe(expected);
    }));

  it("keywords", () =>
    holds(luaText, fc.constantFrom("lua", "xml", undefined), (text, syntax) => {
      expect(replaceKeywords(fileOf(text), syntax, { "project-version": "v1" }).text()).toBe(
        text.replaceAll("@project-version@", "v1"),
      );
    }));

  it("build blocks", () =>
    holds(
      fc.constantFrom(["lua", "--", ""], ["xml", "<!--", "-->"], ["toc", "#", ""]),
      filler,
      filler,
      filler,
      ([syntax, open, close], before, inside, after) => {
        const block = (name) =>
          fileOf(`${before}\n${open}@${name}@${close}\n${inside}\n${open}@end-${name}@${close}\n${after}`);
        const switched = switchBlocks(block("debug"), syntax, new Map([["debug", false]])).text();
        expect([
          switched.startsWith(`${before}\n`),
          switched.endsWith(`\n${after}`),
          blockFaults(switched, syntax),
        ]).toEqual([true, true, []]);
        expect(removeDoNotPackage(block("do-not-package"), syntax).text()).toBe(`${before}\n${after}`);
      },
    ));

  it("OptionalDeps and Interface lines", () =>
    holds(tocText, (text) => {
      const entries = (file) => tocOf(file).entries.map(({ line }) => line.text);
      const [withDeps, renumbered] = [addOptionalDeps(fileOf(text), ["X"]), rewriteInterface(fileOf(text), [11509])];
      expect(dependenciesOf(tocOf(withDeps))).toContain("X");
      expect(renumbered.text()).toContain("## Interface: 11509");
      expect([entries(withDeps), entries(renumbered)]).toEqual([entries(fileOf(text)), entries(fileOf(text))]);
    }));

  it("pruning", () =>
    holds(fc.array(fc.tuple(fc.boolean(), filler)), fc.constantFrom("\n", "\r\n"), (items, lineBreak) => {
      const xml = (all) =>
        [
          "<Ui>",
          ...items.flatMap(([exists, note]) => [
            `<!--${note}-->`,
            ...(exists || all ? [`\t<Script file="${exists}.lua"/>`] : []),
          ]),
          "</Ui>",
        ].join(lineBreak);
      const tree = new Map([
        ["A/A.toc", fileOf("a.xml")],
        ["A/a.xml", fileOf(xml(true))],
        ["A/true.lua", fileOf("")],
      ]);
      expect(pruneTree(tree).tree.get("A/a.xml").text()).toBe(xml(false));
    }));
});

it.each([
  ["TOC", (text) => parseToc(text), ["[AllowLoad ", "\r", " ", "#"]],
  ["XML", (text) => parseUiXml(`<Ui>${text}</Ui>`), ["<a ", "<a b='", "<!--", "&", " ", "<a/>"]],
  ["markers", (text) => blockFaults(text, "lua"), ["--@debug@", "--@end-debug@", "@a", "[=", '"']],
  ["pkgmeta", (text) => parsePkgmeta(`ignore:\n  - a${text}b`, "f"), [" ", "'", ":", "\r", "\n - a"]],
])("the %s reader finishes on long runs of one piece", async (_, read, pieces) => {
  for (const piece of pieces) expect(await read(piece.repeat(50_000))).toBeDefined();
});
