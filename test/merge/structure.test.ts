import { describe, expect, test } from "vitest";
import { isBundle } from "../../src/addon/bundle-names.js";
import { mergeTree } from "../../src/merge/merge.js";
import { MERGE_MODES } from "../../src/merge/modes.js";
import { bundlesOf, expectSameBehaviour, toc, treeOf, ui } from "./client.js";
import { CLIENTS } from "./walk.js";

/** Lua files that record their own name. */
function lua(...paths) {
  return Object.fromEntries(paths.map((path) => [`${path}.lua`, `record(${JSON.stringify(path)}, ...)`]));
}

const scripts = (...paths) => paths.map((path) => `<Script file="${path}"/>`).join("\n");
const anonymous = (text) => text.replace(/merged-\w{8}/g, "merged");
const textOf = (tree, path) => anonymous(tree.get(path).read().toString());
const linesOf = (tree, path = "A/A.toc") => textOf(tree, path).split("\n").slice(1, -1);
const survivors = (tree) => [...tree.keys()].filter((path) => !isBundle(path) && !path.endsWith(".toc")).sort();
const BOTH = [CLIENTS.retail, CLIENTS.classic];

describe.each(MERGE_MODES)("--merge %s", (mode) => {
  const same = (files, clients) => expectSameBehaviour(files, mode, clients);

  test("opens out XML that only loads files, in any spelling", async () => {
    const { tree, opened } = await same({
      "A/A.toc": toc(["LIBS\\embeds.xml", "ü & x.lua"]),
      "A/Libs/embeds.xml": `\uFEFF<?xml version="1.0"?><!-- hi -->${ui('<Include file="L/l.xml"/><include FILE="root.lua"/>')}`,
      "A/Libs/L/l.xml": ui(scripts("L.LUA", "..\\up.lua")),
      ...lua("A/Libs/L/l", "A/Libs/up", "A/root", "A/ü & x"),
    });
    expect(linesOf(tree)).toEqual(["merged.lua"]);
    expect(survivors(tree)).toEqual([]);
    expect(opened).toEqual([{ flavour: "retail", before: 6, after: 1 }]);
  });

  test("changes only the TOC lines that it replaces", async () => {
    const head = "\xEF\xBB\xBF## Interface: 120105\r\n## Notes: caf\xE9\r\n\r\n";
    const { tree } = await same({
      "A/A.toc": Buffer.from(`${head}a.lua\r\n# why\r\nb.lua\r\n  gone/x.lua \r\nc.lua\r\nd.lua`, "latin1"),
      ...lua("A/a", "A/b", "A/c", "A/d"),
    });
    expect(anonymous(tree.get("A/A.toc").text())).toBe(`${head}merged.lua\r\n# why\r\n  gone/x.lua \r\nmerged.lua\r\n`);
  });

  test("keeps references to absent files, in order and rebased", async () => {
    const { tree } = await same({
      "A/A.toc": toc(["Libs\\embeds.xml", "c.lua"]),
      "A/Libs/embeds.xml": ui(scripts("X\\x.lua", "a.lua", "b.lua", "Libs\\Y\\y.xml", "d.lua")),
      ...lua("A/Libs/a", "A/Libs/b", "A/Libs/d", "A/c"),
    });
    expect(linesOf(tree)).toEqual(["Libs\\X\\x.lua", "merged.lua", "Libs\\Y\\y.xml", "merged.lua"]);
  });

  test("keeps frames and inline scripts in their place between Lua files, byte for byte", async () => {
    const frame = '<Frame name="F" text="é &amp; x"><Scripts><OnLoad>a() -- b\r\nc()</OnLoad></Scripts></Frame>';
    const inline = '<Script><![CDATA[ record("inline", select("#", ...), 1 < 2) ]]></Script>';
    const { tree, trace } = await same({
      "A/A.toc": toc(["a.lua", "ui\\one.xml", "d.lua", "two.xml", "e.lua"]),
      "A/ui/one.xml": ui([scripts("b.lua"), frame, scripts("c.lua")].join("\n")),
      "A/two.xml": ui(`${inline}<ScopedModifier forbidden="true"><Frame name="G"/></ScopedModifier>`),
      ...lua("A/a", "A/ui/b", "A/ui/c", "A/d", "A/e"),
    });
    expect(trace).toContain("inline 0 true");
    expect(linesOf(tree)).toEqual(["merged.lua", "merged.xml", "e.lua"]);
    const xml = textOf(
      tree,
      bundlesOf(tree).find((path) => path.endsWith(".xml")),
    );
    expect(xml).toContain(frame);
    expect(xml).toContain(inline);
  });

  test("leaves an XML file that has nothing to be joined with", async () => {
    const { tree, original } = await same({
      "A/A.toc": toc(["a.lua", "b.lua", "frames.xml"]),
      "A/frames.xml": ui('<Frame name="F"/><Frame name="G"/>'),
      ...lua("A/a", "A/b"),
    });
    expect(linesOf(tree)).toEqual(["merged.lua", "frames.xml"]);
    expect(tree.get("A/frames.xml")).toBe(original.get("A/frames.xml"));
  });

  test.each([
    ["is malformed", `<Ui>${scripts("in.lua")}<Frame></Ui>`],
    [
      "loads a file inside ScopedModifier",
      ui(`<ScopedModifier scriptsUseGivenEnv="true">${scripts("in.lua")}</ScopedModifier>`),
    ],
    ["has a Script with both a file and text", ui('<Script file="in.lua">record("after")</Script>')],
    ["uses a namespace prefix of its own", '<Ui xmlns:w="urn:w"><w:Frame/></Ui>'],
    ["is not UTF-8", Buffer.from(ui('<Frame text="caf\xE9"/>'), "latin1")],
    ["names a texture by a relative path", ui('<Texture file="art\\x"/>')],
    ["loads a file of another addon", ui(scripts("..\\..\\Other\\x.lua"))],
    ["loads a file that a TOC line cannot name", ui(scripts("[Game].lua"))],
  ])("leaves XML that %s", async (_, xml) => {
    const { tree, original } = await same({
      "A/A.toc": toc(["one.xml", "sub\\odd.xml", "two.xml", "a.lua", "b.lua"]),
      "A/one.xml": ui("<Frame/>"),
      "A/two.xml": ui("<Button/>"),
      "A/sub/odd.xml": xml,
      ...lua("A/sub/in", "A/sub/[Game]", "A/a", "A/b"),
    });
    expect(tree.get("A/sub/odd.xml")).toBe(original.get("A/sub/odd.xml"));
    expect(tree.has("A/sub/in.lua")).toBe(true);
    expect(tree.has("A/a.lua")).toBe(false);
  });

  test("never merges Bindings.xml, even when it is listed", async () => {
    const files = { "A/A.toc": toc(["one.xml", "Bindings.xml", "two.xml", "a.lua", "b.lua"]), ...lua("A/a", "A/b") };
    for (const name of ["one", "Bindings", "two"]) files[`A/${name}.xml`] = ui(`<Frame name="${name}"/>`);
    expect(linesOf((await same(files)).tree)).toEqual(["one.xml", "Bindings.xml", "two.xml", "merged.lua"]);
  });

  test("joins only neighbours with equal conditions, and keeps the conditions", async () => {
    const [main, german] = ["[AllowLoadGameType mainline]", "[AllowLoadTextLocale deDE]"];
    const lines = [
      `a.lua ${main}`,
      `${main} b.xml`,
      `c.lua ${german}`,
      `d.lua ${german}`,
      "e.lua [Bootstrap]",
      "f.lua [Bootstrap]",
    ];
    const { tree, opened } = await same(
      {
        "A/A.toc": toc(lines, "120105, 11509"),
        "A/b.xml": ui(scripts("b.lua", "gone.lua")),
        ...lua(..."abcdef".split("").map((name) => `A/${name}`)),
      },
      [...BOTH, { ...CLIENTS.retail, locale: "deDE" }],
    );
    expect(linesOf(tree)).toEqual([
      `merged.lua ${main}`,
      `gone.lua ${main}`,
      `merged.lua ${german}`,
      ...lines.slice(4),
    ]);
    expect(opened).toEqual([
      { flavour: "retail", before: 5, after: 3 },
      { flavour: "classic", before: 2, after: 2 },
    ]);
  });

  test("keeps a line with a variable, and merges inside the XML that it names without moving a line", async () => {
    const { tree } = await same(
      {
        "A/A.toc": toc(["[Family]\\load.xml"], "120105, 11509"),
        "A/Mainline/load.xml": ui(`<Include\nfile="..\\shared.xml"/>\n${scripts("a.lua", "b.lua")}\n<Frame/>`),
        "A/Classic/load.xml": ui('<Include file="..\\shared.xml"/>'),
        "A/shared.xml": ui(scripts("s.lua", "t.lua")),
        ...lua("A/Mainline/a", "A/Mainline/b", "A/s", "A/t"),
      },
      BOTH,
    );
    expect(survivors(tree)).toEqual(["A/Classic/load.xml", "A/Mainline/load.xml"]);
    const bundle = '<Script file="..\\merged.lua"/>';
    expect(linesOf(tree, "A/Mainline/load.xml")).toEqual([bundle, "", bundle, "", "<Frame/>", "</Ui>"]);
  });

  test("does not let the root fallback find another file for an absent one", async () => {
    const { trace } = await same({
      "A/A.toc": toc(["[Family]\\load.xml"]),
      "A/Mainline/load.xml": ui('<Include file="d\\inner.xml"/>'),
      "A/Mainline/d/inner.xml": ui(scripts("x.lua")),
      ...lua("A/d/x"),
    });
    expect(trace).toEqual(["missing x.lua"]);
  });

  test("shares bundles between TOCs, so that no source ships twice", async () => {
    const { tree } = await same(
      {
        "A/A_Mainline.toc": toc(["a.lua", "b.lua", "m.lua", "c.lua", "d.lua"]),
        "A/A_Vanilla.toc": toc(["a.lua", "b.lua", "c.lua", "d.lua"], 11509),
        ...lua("A/a", "A/b", "A/c", "A/d", "A/m"),
      },
      BOTH,
    );
    expect(bundlesOf(tree)).toHaveLength(2);
    expect(linesOf(tree, "A/A_Mainline.toc")).toEqual(["merged.lua", "m.lua", "merged.lua"]);
  });

  test.each([
    ["another addon", { "B/B.toc": toc(["..\\A\\x.xml"]) }],
    ["a TOC under another name", { "A/Spare.toc": toc(["x.xml"]) }],
    ["a line for an unknown client", { "A/A_Vanilla.toc": toc(["x.xml [AllowLoadGameType plunderstorm]"], 11509) }],
    ["a line with its own environment", { "A/A_Vanilla.toc": toc(["x.xml [LoadIntoEnvironment secure]"], 11509) }],
  ])("keeps the files that %s names", async (_, more) => {
    const files = { "A/A.toc": toc(["a.lua", "b.lua", "x.xml"]), "A/x.xml": ui(scripts("x.lua", "y.lua")), ...more };
    const { tree } = await same({ ...files, ...lua("A/a", "A/b", "A/x", "A/y") });
    expect(survivors(tree)).toEqual(["A/x.lua", "A/x.xml", "A/y.lua"]);
  });

  test("keeps duplicates and cycles for the client to report", async () => {
    const { tree, trace } = await same({
      "A/A.toc": toc(["a.lua", "b.lua", "twice.lua", "x.xml", "loop.xml"]),
      "A/x.xml": ui(scripts("twice.lua")),
      "A/loop.xml": ui('<Include file="loop.xml"/>'),
      ...lua("A/a", "A/b", "A/twice"),
    });
    expect(trace.filter((line) => line.startsWith("duplicate"))).toHaveLength(2);
    expect(linesOf(tree)).toEqual(["merged.lua", "twice.lua", "x.xml", "loop.xml"]);
  });

  test("keeps the spelling by which a file sees its own path", async () => {
    const { trace } = await same({
      "A/A.toc": toc(["MODULES\\m.xml"]),
      "A/modules/m.xml": ui(scripts("Own.lua")),
      "A/modules/own.lua": "record(debugstack())",
    });
    expect(trace).toEqual(["Interface/AddOns/A/MODULES/Own.lua:1"]);
  });
});

test("an addon that would open no fewer files is left as it is", async () => {
  const original = treeOf({ "A/A.toc": toc(["x.xml"]), "A/x.xml": ui(`${scripts("a.lua")}<Frame/>`), ...lua("A/a") });
  const { tree, lineMap } = await mergeTree(original, { mode: "function" });
  expect(tree).toEqual(original);
  expect(lineMap).toBeUndefined();
});

test("includes nested thousands deep do not overflow the stack", async () => {
  const chain = Array.from({ length: 5000 }, (_, index) => [
    `A/${index}.xml`,
    ui(`<Include file="${index + 1}.xml"/>`),
  ]);
  const { tree } = await mergeTree(treeOf({ "A/A.toc": toc(["0.xml"]), ...Object.fromEntries(chain) }), { mode: "do" });
  expect(tree.has("A/4999.xml")).toBe(true);
});

test("an earlier merge's bundle goes once nothing loads it", async () => {
  const merge = async (tree) => (await mergeTree(tree, { mode: "do" })).tree;
  const version = (source) => treeOf({ "A/A.toc": toc(["a.lua", "b.lua"]), "A/a.lua": source, "A/b.lua": "" });
  const unpackedOver = new Map([...(await merge(version("old()"))), ...version("new()")]);
  expect(bundlesOf(await merge(unpackedOver))).toEqual(bundlesOf(await merge(version("new()"))));
});
