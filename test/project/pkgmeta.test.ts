import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { CODES } from "../../src/check/catalogue.js";
import { pathMatcher } from "../../src/project/path-patterns.js";
import { EXTERNAL_KEYS } from "../../src/project/pkgmeta/externals.js";
import { OWN_KEYS } from "../../src/project/pkgmeta/own-settings.js";
import { KEYS, parsePkgmeta, readPkgmeta } from "../../src/project/pkgmeta/pkgmeta.js";
import { projectRoot } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

const parse = (text) => parsePkgmeta(text, ".pkgmeta");
const ignored = async (text) => (await parse(text)).ignore.map((item) => item.text);

describe("what release.sh reads and YAML refuses", () => {
  it("takes symbols as text, repeated keys, and uneven indentation", async () => {
    expect(await ignored("ignore:\n  - *.md\n     - !a\nignore:\n - @b")).toEqual(["*.md", "!a", "@b"]);
    expect(await parse("package-as: A\npackage-as:!B")).toMatchObject({ packageAs: "!B", warnings: [] });
  });

  it("reads externals whatever their depth", async () => {
    const { externals } = await parse(
      "externals:\n  a: https://h/a\n    b:\n  url: https://h/b\n  tag: 1.0\n  type: svn",
    );
    expect(externals).toMatchObject([
      { folder: "a", url: "https://h/a", line: 2 },
      { folder: "b", url: "https://h/b", type: "svn", selector: { kind: "tag", name: "1.0" } },
    ]);
  });
});

describe("what YAML reads and release.sh misreads", () => {
  it.each([
    "ignore:\n- a\n- b",
    "ignore: [a, 'b']",
    "ignore: [\n  a,\n  b\n]",
    '"ignore" :\n  - a # why\n  - b  ',
    "---\n{ ignore: [a, b] }",
    "plain-copy: &both\n  - a\n  - b\nignore: *both",
    "ignore:\r\t- a\r\t- b",
  ])("%j", async (text) => {
    expect(await ignored(text)).toEqual(["a", "b"]);
  });

  it("reads booleans in any case, a URL on the next line, and folded text", async () => {
    const text =
      'enable-nolib-creation: True\nwowi-archive-previous: "No"\nexternals:\n  a:\n    https://h/a\nchangelog-title: >\n  My\n  title';
    expect(await parse(text)).toMatchObject({
      createsNolib: true,
      wowinterface: { archivesPrevious: false },
      externals: [{ folder: "a", url: "https://h/a" }],
      changelogTitle: "My title",
    });
  });

  it.each([
    ["UTF-8 with a BOM", Buffer.from("\uFEFFchangelog-title: é\r\n")],
    ["UTF-16", Buffer.from("\uFEFFchangelog-title: é\r\n", "utf16le")],
    ["Windows-1252", Buffer.from("changelog-title: é\r\n", "latin1")],
  ])("reads %s", async (_, bytes) => {
    expect((await readPkgmeta(join(scratch({ file: bytes }), "file"))).changelogTitle).toBe("é");
  });
});

describe("mistakes", () => {
  it.each([
    ["\npackage_as: A", 2, 'Did you mean "package-as"?'],
    ["externals:\n  a:\n    url: u\n    tga: v1", 4, 'Did you mean "tag"?'],
    ["addonsmith:\n  keep-lib: [a]", 2, 'Did you mean "keep-libs"?'],
    ["ignore: a", 1, 'Put each item on its own line, after "  - ".'],
    ["enable-toc-creation: maybe", 1, "Write yes or no."],
  ])("warns of %j", async (text, line, fix) => {
    expect((await parse(text)).warnings).toMatchObject([{ line, fix }]);
  });

  it.each([
    ["package-as: A\naddonsmith:\n  libs: [a", 3],
    ["addonsmith:\n  rules: [a]", 2],
  ])("refuses %j", async (text, line) => {
    await expect(parse(text)).rejects.toMatchObject({ name: "InputError", line });
  });

  it("takes 100 uses of an alias, and refuses more in any section", async () => {
    const using = (times) => `package-as: A\nignore:\n  - &a x\n${"  - *a\n".repeat(times)}`;
    expect(new Set(await ignored(using(100)))).toEqual(new Set(["x"]));
    await expect(parse(using(101))).rejects.toMatchObject({
      line: 2,
      message: expect.stringContaining("limit of 100"),
    });
  });

  it("refuses aliases that multiply", async () => {
    const levels = Array.from({ length: 12 }, (_, n) => `  k${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
    await expect(parse(["addonsmith:", "  k0: &a0 [x]", ...levels].join("\n"))).rejects.toThrow(/alias/);
  });
});

it("has a JSON Schema with the keys that are read", () => {
  const { properties, $defs } = JSON.parse(readFileSync(`${projectRoot}schema/pkgmeta.schema.json`, "utf8"));
  const keysOf = (node) => Object.keys(node.properties).sort();
  expect(keysOf({ properties })).toEqual(KEYS.toSorted());
  expect(keysOf($defs.external)).toEqual(EXTERNAL_KEYS.toSorted());
  expect(keysOf(properties.addonsmith)).toEqual(OWN_KEYS.toSorted());
  expect(properties.addonsmith.properties.rules.propertyNames.enum.toSorted()).toEqual(CODES);
});

it.each(["constructor", "__proto__", "toString"])("takes the name %s as any other", async (name) => {
  const text = `${name}: 1\nexternals:\n  ${name}: ./l\naddonsmith:\n  ${name}:\n    libs: x\n`;
  const { warnings, externals, libs } = await parsePkgmeta(text, ".pkgmeta");
  expect(warnings.map(({ message }) => message)).toEqual([`unknown key "${name}"`, `unknown key "addonsmith.${name}"`]);
  expect([externals[0].folder, libs]).toEqual([name, []]);
  expect(pathMatcher([`[[:${name}:]a]`])("n")).toBe(false);
});
